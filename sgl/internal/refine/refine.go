// Package refine goes past the paper: it uses the currents to recover the
// network itself, and says how far the result can be trusted.
//
// On clean data, package exact settles one node after another by Kirchhoff's
// current law. Where that leaves nodes open, package fit fits several networks
// to the voltages and lets held-out measurements choose. Package verdict judges
// the result. docs/method.md describes each.
package refine

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/exact"
	"github.com/sglab/sglab/sgl/internal/refine/fit"
	"github.com/sglab/sglab/sgl/internal/refine/verdict"
)

// A Task is what refinement starts from.
type Task struct {
	Data       model.Measurements // with currents
	Learned    []model.Edge       // the paper's result, which is connected and scaled
	Candidates []model.Edge       // the kNN graph
	// Watch is called after each round with a connected network, and with those
	// of its edges that are new. An error from it ends the refinement.
	Watch func(edges, added []model.Edge, round model.Round) error
}

// A Result is a refined network, which is connected, with its verdict.
type Result = verdict.Result

// A refinement is one task in progress.
type refinement struct {
	Task
	*evidence.Evidence
	rounds, shown int     // the rounds that may still be shown, and the peeler's edges that were
	shownError    float64 // the held-out error of the last fit shown
}

// Rounds hold a graph each, so large networks get few. Only on small ones does a
// round of the peeler pay for a solve to tell its error.
const (
	maxRounds   = 20
	roundsNodes = 1_500_000 // rounds × nodes
	smallNodes  = 5000
)

func newRefinement(ctx context.Context, t Task) (*refinement, error) {
	e, err := evidence.New(ctx, t.Data)
	return &refinement{Task: t, Evidence: e, shownError: math.Inf(1), rounds: max(2, min(maxRounds, roundsNodes/t.Data.X.Rows))}, err
}

// Weights keeps the learned edges and refits their conductances.
func Weights(ctx context.Context, t Task) (Result, error) {
	r, err := newRefinement(ctx, t)
	if err != nil {
		return Result{}, err
	}
	progress.Step(ctx, "refitting conductances")
	p := exact.NewPeeler(r.Evidence, r.near())
	var truth Result
	if r.Noise <= verdict.ExactNoise*verdict.ExactNoise {
		var whole bool
		// If the learned edges happen to be the true ones, the law gives their
		// conductances to every digit.
		truth, whole, err = r.peel(ctx, p, func(string) error { return nil })
		if err != nil || whole && sameEnds(truth.Edges, t.Learned) {
			return truth, err
		}
	}
	s := r.newSelection(ctx)
	if err = s.Decide(ctx); err == nil && truth.Verdict == model.Exact {
		err = s.Augment(ctx, truth.Edges)
	}
	if err != nil {
		return Result{}, err
	}
	return r.judge(ctx, s, p.Rank)
}

// Full recovers edges and conductances.
func Full(ctx context.Context, t Task) (Result, error) {
	r, err := newRefinement(ctx, t)
	if err != nil {
		return Result{}, err
	}
	progress.Step(ctx, "recovering the network")
	near := r.near()
	p := exact.NewPeeler(r.Evidence, near)
	result, whole, err := r.peel(ctx, p, func(doing string) error { return r.showPeeler(ctx, p, doing) })
	if err != nil || whole {
		return result, err
	}
	s := r.newSelection(ctx)
	if err = s.TryStarts(ctx, p.Edges, p.Settled, near); err == nil {
		err = s.Decide(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	return r.judge(ctx, s, p.Rank)
}

// near returns each node's first candidates.
func (r *refinement) near() [][]int32 {
	const maxNear = 10
	return topology.Adjacent(r.N, r.Candidates, maxNear)
}

// peel settles all the nodes that it can, and returns their network if that is
// all of them.
func (r *refinement) peel(ctx context.Context, p *exact.Peeler, show func(doing string) error) (result Result, whole bool, err error) {
	waves := 12
	if r.N > smallNodes {
		waves = min(8, r.rounds/2)
	}
	if err := p.Peel(ctx, waves, show); err != nil {
		return Result{}, false, err
	}
	return verdict.Certify(ctx, p)
}

func (r *refinement) newSelection(ctx context.Context) *fit.Selection {
	return fit.NewSelection(r.Evidence, r.Learned, func(name string, best fit.Outcome) error { return r.showFit(ctx, name, best) })
}

func (r *refinement) judge(ctx context.Context, s *fit.Selection, rank int) (Result, error) {
	edges, heldOut, err := s.Finish(ctx)
	if err != nil {
		return Result{}, err
	}
	return verdict.Judge(ctx, r.Evidence, edges, heldOut, rank)
}

// showFit shows a fitted network if it is the best yet.
func (r *refinement) showFit(ctx context.Context, name string, best fit.Outcome) error {
	if r.rounds <= 0 || best.HeldOut >= r.shownError {
		return nil
	}
	a, err := verdict.Check(ctx, r.Evidence, best.Edges, nil)
	if err != nil {
		return err
	}
	r.rounds, r.shownError = r.rounds-1, best.HeldOut
	return r.Watch(best.Edges, nil, model.Round{
		Doing: "fitting " + name + " to the voltages", Settled: a.Met, SettledShare: a.Share, Error: best.All,
	})
}

// showPeeler shows the edges found so far, with the learned ones standing in
// among the open nodes.
func (r *refinement) showPeeler(ctx context.Context, p *exact.Peeler, doing string) (err error) {
	if len(p.Edges) == r.shown || r.rounds <= 1 && p.Open > 0 {
		return nil
	}
	edges, added := topology.Patch(p.Edges, p.Settled, r.Learned), slices.Clip(p.Edges[r.shown:])
	round := model.Round{
		Doing: doing, Settled: slices.Clone(p.Settled), SettledShare: float64(r.N-p.Open) / float64(r.N), Error: math.NaN(),
	}
	if r.N <= smallNodes {
		if round.Error, _, err = evidence.VoltageErrors(ctx, r.Data.X, r.Data.Y, edges, 0, 1e-3); err != nil {
			return err
		}
	}
	r.rounds, r.shown = r.rounds-1, len(p.Edges)
	return r.Watch(edges, added, round)
}

func sameEnds(sorted, edges []model.Edge) bool {
	edges = slices.SortedFunc(slices.Values(edges), topology.ByEnds)
	return slices.EqualFunc(sorted, edges, func(a, b model.Edge) bool { return topology.Key(a) == topology.Key(b) })
}
