// Package verdict says how far a refined network can be trusted.
package verdict

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/exact"
)

// What it takes to be called exact. Errors are relative, as root mean squares.
const (
	ExactNoise     = 5e-7 // the data have at least about seven digits
	exactImbalance = 1e-3 // at the worst node, of its currents
	exactError     = 1e-4 // of the voltages
)

// What it takes to be called an approximation.
const (
	closeShare = 0.9  // of the nodes meet Kirchhoff's law
	closeError = 0.05 // of the held-out voltages
	// maxImbalance is the imbalance, as a share of a node's currents, above which the
	// law does not count as met even if noise would explain it.
	maxImbalance = 0.2
)

// An Audit is the outcome of checking Kirchhoff's law on all the measurements.
type Audit struct {
	Met   []bool
	Share float64
	worst float64 // the largest imbalance, as a share of its node's currents
}

// Check checks the law at every node, to within what the noise explains. Where
// known is not nil, it gives the variance of the currents at each node.
func Check(ctx context.Context, e *evidence.Evidence, edges []model.Edge, known []evidence.Star) (Audit, error) {
	margin := 2 + 20/float64(e.M)
	if known != nil {
		margin = 4 * exact.RoundingMargin
	}
	a, lists := Audit{Met: make([]bool, e.N)}, topology.Incident(e.N, edges)
	imbalance := make([]float64, e.N)
	err := parallel.For(ctx, e.N, 1024, func(lo, hi int) {
		left := make([]float64, e.M)
		for i := int32(lo); i < int32(hi); i++ {
			var l evidence.Star
			if known != nil {
				l.CurrentVariance = known[i].CurrentVariance
			}
			copy(left, e.Y.Row(int(i)))
			own := e.X.Row(int(i))[:len(left)]
			for _, at := range lists[i] {
				j, w := topology.FarEnd(edges[at], i), edges[at].W
				for k, v := range e.X.Row(int(j))[:len(left)] {
					left[k] -= w * (own[k] - v)
				}
				l.Add(w, e.VoltageVariance(j))
			}
			misfit := simd.SquaredLength(left) / float64(e.M)
			imbalance[i] = math.Sqrt(misfit / e.CurrentScale(i))
			a.Met[i] = misfit <= margin*e.ExpectedImbalance(i, l) && imbalance[i] <= maxImbalance
		}
	})
	count := 0
	for i, met := range a.Met {
		a.worst = max(a.worst, imbalance[i])
		if met {
			count++
		}
	}
	a.Share = float64(count) / float64(e.N)
	return a, err
}

// A Result is a refined network, which is connected, with its verdict.
type Result struct {
	model.Refinement
	Edges           []model.Edge
	FitError        float64
	Estimates       []model.Estimate // one for each edge
	Notes, Warnings []string         // no warning is among the notes
}

func (r *Result) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Certify returns the peeler's network if it is whole and meets Kirchhoff's law
// at every node, in the held-out measurements too.
func Certify(ctx context.Context, p *exact.Peeler) (result Result, ok bool, err error) {
	e := p.Evidence
	if _, pieces := topology.Largest(model.Graph{Nodes: e.N, Edges: p.Edges}); p.Open > 0 || pieces > 1 {
		return Result{}, false, nil
	}
	progress.Step(ctx, "checking the network")
	result.Edges = slices.Clone(p.Edges)
	slices.SortFunc(result.Edges, topology.ByEnds)
	a, err := Check(ctx, e, result.Edges, p.Stars)
	if err != nil || a.Share < 1 {
		return Result{}, false, err
	}
	const tol = 1e-2 // the error is rounding, of which two digits are enough
	all, heldOut, err := evidence.VoltageErrors(ctx, e.X, e.Y, result.Edges, p.Fitted, tol)
	if e.Mixed && err == nil {
		all, _, err = evidence.VoltageErrors(ctx, e.Given.X, e.Given.Y, result.Edges, 0, tol)
	}
	if err != nil || all > closeError {
		return Result{}, false, err
	}
	result.FitError, result.Refinement = all, model.Refinement{Verdict: model.Approximate, SettledShare: 1, HoldoutError: model.Float(heldOut)}
	noise := math.Sqrt(e.Noise)
	switch undriven := e.Undriven(); {
	case undriven > 0 && !p.Determined:
		result.note("the network meets Kirchhoff's law everywhere, but so may others: %d of the nodes have no current of their own", undriven)
	case noise > ExactNoise || a.worst > exactImbalance || result.FitError > exactError:
		result.note("the network meets Kirchhoff's law everywhere, but only to within errors of about %.1g in the data", noise)
	default:
		result.Verdict = model.Exact
		const worthTelling = 1e-10
		if noise > worthTelling {
			result.note("the network is exact as far as the data tell, which have errors of about %.1g", noise)
		}
	}
	return result, true, nil
}

// Judge gives the verdict on a network that was fitted to the voltages, of which
// rank measurements were independent.
func Judge(ctx context.Context, e *evidence.Evidence, edges []model.Edge, heldOut float64, rank int) (Result, error) {
	progress.Step(ctx, "checking the network")
	result := Result{Edges: slices.SortedFunc(slices.Values(edges), topology.ByEnds)}
	if e.Transposed() {
		result.note("these data would suit a resistor network if nodes and measurements changed places; check which way round they were read")
	}
	undriven := e.Undriven()
	if undriven > 0 && rank < e.N-1 {
		result.note("%d of the nodes have no current of their own, so the measurements do not fix the edges around them", undriven)
	}
	a, err := Check(ctx, e, result.Edges, nil)
	if err != nil {
		return Result{}, err
	}
	if result.FitError, _, err = evidence.VoltageErrors(ctx, e.Given.X, e.Given.Y, result.Edges, 0, 1e-6); err != nil {
		return Result{}, err
	}
	if e.M == 1 {
		heldOut = math.NaN()
	}
	result.Verdict, result.SettledShare, result.HoldoutError = model.Predictive, model.Float(a.Share), model.Float(heldOut)
	// With few equations to a node, wrong edges can meet the law too.
	overdetermined := rank*e.N >= 3*len(edges) && undriven == 0 || rank == e.N-1
	if a.Share >= closeShare && heldOut <= closeError && overdetermined {
		result.Verdict = model.Approximate
	}
	return result, nil
}
