package refine

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// What it takes to be called exact. Errors are relative, as root mean squares.
const (
	exactNoise     = 5e-7 // the data have at least about seven digits
	exactImbalance = 1e-3 // at the worst node, of its currents
	exactError     = 1e-4 // of the voltages
)

// What it takes to be called an approximation.
const (
	closeShare = 0.9  // of the nodes meet Kirchhoff's law
	closeError = 0.05 // of the held-out voltages
	// telling is the imbalance, as a share of a node's currents, above which the
	// law does not count as met even if noise would explain it.
	telling = 0.2
)

// An audit is the outcome of checking Kirchhoff's law on all the measurements.
type audit struct {
	met   []bool
	share float64
	worst float64 // the largest imbalance, as a share of its node's currents
}

// audit checks the law at every node, to within what the noise explains. Where
// known is not nil, it gives the slack that each node is due.
func (e *evidence) audit(ctx context.Context, edges []model.Edge, known []load) (audit, error) {
	margin := 2 + 20/float64(e.m)
	if known != nil {
		margin = 4 * roundingMargin
	}
	a, lists := audit{met: make([]bool, e.n)}, incident(e.n, edges)
	imbalance := make([]float64, e.n)
	err := parallel.For(ctx, e.n, 1024, func(lo, hi int) {
		left := make([]float64, e.m)
		for i := int32(lo); i < int32(hi); i++ {
			var l load
			if known != nil {
				l.slack = known[i].slack
			}
			copy(left, e.y.Row(int(i)))
			own := e.x.Row(int(i))[:len(left)]
			for _, at := range lists[i] {
				j, w := farEnd(edges[at], i), edges[at].W
				for k, v := range e.x.Row(int(j))[:len(left)] {
					left[k] -= w * (own[k] - v)
				}
				l.add(w, e.jitter(j))
			}
			misfit := square(left) / float64(e.m)
			imbalance[i] = math.Sqrt(misfit / e.scale(i))
			a.met[i] = misfit <= margin*e.expected(i, l) && imbalance[i] <= telling
		}
	})
	count := 0
	for i, met := range a.met {
		if a.worst = max(a.worst, imbalance[i]); met {
			count++
		}
	}
	a.share = float64(count) / float64(e.n)
	return a, err
}

// certify returns the ledger's network if it is whole and meets Kirchhoff's law
// at every node, in the held-out measurements too.
func (r *refinement) certify(ctx context.Context, l *ledger) (result Result, ok bool, err error) {
	if l.open > 0 || len(connect(r.n, slices.Clip(l.edges), r.Learned)) > len(l.edges) {
		return Result{}, false, nil
	}
	progress.Step(ctx, "checking the network")
	result.Edges = slices.Clone(l.edges)
	slices.SortFunc(result.Edges, topology.ByEnds)
	a, err := r.audit(ctx, result.Edges, l.loads)
	if err != nil || a.share < 1 {
		return Result{}, false, err
	}
	const tol = 1e-2 // the error is rounding, of which two digits are enough
	all, heldOut, err := voltageErrors(ctx, r.x, r.y, result.Edges, l.fitted, tol)
	if evened := &r.x.Data[0] != &r.Data.X.Data[0]; evened && err == nil {
		all, _, err = voltageErrors(ctx, r.Data.X, r.Data.Y, result.Edges, 0, tol)
	}
	if err != nil || all > closeError {
		return Result{}, false, err
	}
	result.FitError, result.Refinement = all, model.Refinement{Verdict: model.Approximate, SettledShare: 1, HoldoutError: model.Float(heldOut)}
	switch undriven := r.undriven(); {
	case undriven > 0 && !l.determined:
		r.note("the network meets Kirchhoff's law everywhere, but so may others: %d of the nodes have no current of their own", undriven)
	case r.noise > exactNoise*exactNoise || a.worst > exactImbalance || result.FitError > exactError:
		r.note("the network meets Kirchhoff's law everywhere, but only to within errors of about %.1g in the data", math.Sqrt(r.noise))
	default:
		if result.Verdict = model.Exact; r.noise > 1e-10*1e-10 {
			r.note("the network is exact as far as the data tell, which have errors of about %.1g", math.Sqrt(r.noise))
		}
	}
	result.Notes = r.notes
	return result, true, nil
}

// judge gives the verdict on a network that was fitted to the voltages.
func (r *refinement) judge(ctx context.Context, edges []model.Edge, heldOut float64, rank int) (Result, error) {
	progress.Step(ctx, "checking the network")
	if r.transposed(r.Data) {
		r.note("these data would suit a resistor network if nodes and measurements changed places; check which way round they were read")
	}
	undriven := r.undriven()
	if undriven > 0 && rank < r.n-1 {
		r.note("%d of the nodes have no current of their own, so the measurements do not fix the edges around them", undriven)
	}
	result := Result{Edges: slices.SortedFunc(slices.Values(edges), topology.ByEnds), Notes: r.notes}
	a, err := r.audit(ctx, result.Edges, nil)
	if err != nil {
		return Result{}, err
	}
	if result.FitError, _, err = voltageErrors(ctx, r.Data.X, r.Data.Y, result.Edges, 0, 1e-6); err != nil {
		return Result{}, err
	}
	if r.m == 1 {
		heldOut = math.NaN()
	}
	result.Verdict, result.SettledShare, result.HoldoutError = model.Predictive, model.Float(a.share), model.Float(heldOut)
	// With few equations to a node, wrong edges can meet the law too.
	overdetermined := rank*r.n >= 3*len(edges) && undriven == 0 || rank == r.n-1
	if a.share >= closeShare && heldOut <= closeError && overdetermined {
		result.Verdict = model.Approximate
	}
	return result, nil
}
