// Package verdict says how far a refined network can be trusted.
package verdict

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/sgl/internal/refine/radial"

	"github.com/sglab/sglab/internal/numeric/topology"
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
	closeShare       = 0.9  // of the nodes meet Kirchhoff's law
	closeError       = 0.05 // of the held-out voltages
	closeConductance = 0.25 // the standard errors' share of the conductances, in norm
)

// poorError is the error on held-out voltages, beyond their noise, of a poor result.
const poorError = 0.5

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

// sort orders the edges by their ends, and the estimates with them.
func (r *Result) sort() {
	order := make([]int32, len(r.Edges))
	for k := range order {
		order[k] = int32(k)
	}
	slices.SortFunc(order, func(a, b int32) int { return topology.ByEnds(r.Edges[a], r.Edges[b]) })
	edges, estimates := make([]model.Edge, len(order)), make([]model.Estimate, len(order))
	for k, at := range order {
		edges[k], estimates[k] = r.Edges[at], r.Estimates[at]
	}
	r.Edges, r.Estimates = edges, estimates
}

// Certify returns the peeler's network if it is whole and meets Kirchhoff's law
// at every node, in the held-out measurements too. The peeler may have worked on
// a mixture of e's measurements.
func Certify(ctx context.Context, e *evidence.Evidence, p *exact.Peeler) (r Result, ok bool, err error) {
	if p.Open > 0 {
		return Result{}, false, nil
	}
	r.Edges, r.Estimates = peeled(p)
	if _, pieces := topology.Largest(model.Graph{Nodes: e.N, Edges: r.Edges}); pieces > 1 {
		return Result{}, false, nil
	}
	progress.Step(ctx, "checking the network")
	a, err := Check(ctx, p.Evidence, r.Edges, p.Stars)
	if err != nil || a.Share < 1 {
		return Result{}, false, err
	}
	const tol = 1e-2 // the error is rounding, of which two digits are enough
	all, heldOut, err := evidence.VoltageErrors(ctx, p.X, p.Y, r.Edges, p.Fitted, tol)
	if p.Mixed && err == nil {
		all, _, err = evidence.VoltageErrors(ctx, e.Given.X, e.Given.Y, r.Edges, 0, tol)
	}
	if err != nil || all > closeError {
		return Result{}, false, err
	}
	r.FitError, r.Refinement = all, model.Refinement{Verdict: model.Approximate, SettledShare: 1, HoldoutError: model.Float(heldOut)}
	noise := math.Sqrt(e.Noise)
	switch undriven := e.Undriven(); {
	case undriven > 0 && !p.Determined || p.DeadEnds != nil:
		r.note("the network meets Kirchhoff's law everywhere, but so may others: %d of the nodes have no current of their own", undriven)
		r.markUndriven(e)
		r.Advice = adviceOnUndriven(e, undriven)
		if r.tooDoubtful() {
			r.Verdict = model.Predictive
		}
	case noise > ExactNoise || a.worst > exactImbalance || r.FitError > exactError:
		r.note("the network meets Kirchhoff's law everywhere, but only to within errors of about %.1g in the data", noise)
		r.Advice = "noise in the data limits it; an exact result takes readings good to seven digits"
	default:
		r.Verdict = model.Exact
		const worthTelling = 1e-10
		if noise > worthTelling {
			r.note("the network is exact as far as the data tell, which have errors of about %.1g", noise)
		}
	}
	r.sort()
	return r, true, nil
}

// A Fit is a connected network that was fitted to the voltages.
type Fit struct {
	Edges   []model.Edge
	HeldOut float64
	Rank    int           // how many of the fitted measurements were independent
	Peeler  *exact.Peeler // if the first edges are its network
	// Restricted says that the edges were not free to be the network's own.
	Restricted bool
}

// Judge gives the verdict on a network whose edges were given, and whose
// conductances were fitted to measurements of which rank were independent.
func Judge(ctx context.Context, e *evidence.Evidence, edges []model.Edge, heldOut float64, rank int) (Result, error) {
	return JudgeFit(ctx, e, Fit{Edges: edges, HeldOut: heldOut, Rank: rank, Restricted: true})
}

// JudgeFit gives the verdict on a fit, and an estimate for each of its edges.
func JudgeFit(ctx context.Context, e *evidence.Evidence, f Fit) (r Result, err error) {
	progress.Step(ctx, "checking the network")
	if r.Edges, r.Estimates, err = estimate(ctx, e, f); err != nil {
		return Result{}, err
	}
	undriven := e.Undriven()
	if undriven > 0 && f.Rank < e.N-1 {
		r.note("%d of the nodes have no current of their own, so the measurements do not fix the edges around them", undriven)
		r.markUndriven(e)
	}
	if err := r.measure(ctx, e, f.HeldOut); err != nil {
		return Result{}, err
	}
	// With few equations to a node, wrong edges can meet the law too.
	overdetermined := f.Rank*e.N >= 3*len(r.Edges) || f.Rank == e.N-1
	r.conclude(e, f, r.SettledShare >= closeShare && !r.tooDoubtful() && overdetermined)
	return r, nil
}

// JudgeFeeder gives the verdict on a tree.
func JudgeFeeder(ctx context.Context, e *evidence.Evidence, f *radial.Feeder) (Result, error) {
	r := Result{Edges: f.Edges, Estimates: f.Estimates}
	r.note("a tree explains the measurements, so the network is taken to be radial")
	if f.Reactive {
		r.note("the data break reciprocity, as AC readings do, so the resistances are effective ones; the standard errors do not cover reactance")
	}
	if err := r.measure(ctx, e, f.HeldOut); err != nil {
		return Result{}, err
	}
	r.conclude(e, Fit{HeldOut: f.HeldOut, Rank: len(e.Independent)}, !r.tooDoubtful())
	if f.Reactive && r.Verdict == model.Approximate {
		r.Advice = "no resistor network fits these readings exactly, probably because of reactive power and losses; rely on the lines more than on their resistances"
	}
	return r, nil
}

// measure fills in the errors and the share of nodes that are settled.
func (r *Result) measure(ctx context.Context, e *evidence.Evidence, heldOut float64) error {
	r.sort()
	a, err := Check(ctx, e, r.Edges, nil)
	if err != nil {
		return err
	}
	if e.M == 1 {
		heldOut = math.NaN()
	}
	r.SettledShare, r.HoldoutError = model.Float(a.Share), model.Float(heldOut)
	r.FitError, _, err = evidence.VoltageErrors(ctx, e.Given.X, e.Given.Y, r.Edges, 0, 1e-3)
	return err
}

// conclude gives the verdict, where sound says that the edges pass their own checks.
func (r *Result) conclude(e *evidence.Evidence, f Fit, sound bool) {
	// The edges were chosen from all the voltages, so with very few measurements
	// the one that is held out proves nothing.
	const minRank = 4
	noise := min(e.RelativeNoise(), poorError)
	held := float64(r.HoldoutError)
	excess := math.Sqrt(max(0, held*held-noise*noise) / (1 - noise*noise))
	switch {
	case !(excess <= poorError) || r.FitError >= 1 || f.Rank < min(minRank, e.N-1):
		r.Verdict = model.Poor
	case sound && held <= closeError && r.uncertainty() <= closeConductance:
		r.Verdict = model.Approximate
	default:
		r.Verdict = model.Predictive
	}
	if e.Transposed() {
		r.note("these data would suit a resistor network if nodes and measurements changed places; check which way round they were read")
	}
	if like := limitsOfHoldOut(e, f.Rank); like != "" {
		r.note("the held-out error speaks only for currents like those measured, which %s; under others the error may be far larger", like)
	}
	r.Advice = advice(e, f, excess)
}
