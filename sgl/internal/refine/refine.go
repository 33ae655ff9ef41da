// Package refine goes past the paper: it uses the currents to recover the
// network itself, and says how far the result can be trusted.
//
// On clean data, package exact settles one node after another by Kirchhoff's
// current law. Where that leaves nodes open, package radial tries a tree, and
// package fit fits several networks to the voltages and lets held-out measurements
// choose. Package verdict judges the result. docs/refinement.md describes each.
package refine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/exact"
	"github.com/sglab/sglab/sgl/internal/refine/fit"
	"github.com/sglab/sglab/sgl/internal/refine/radial"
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
	p := exact.NewPeeler(r.Evidence, r.near(r.Candidates))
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
	if err := r.checkMemory(); err != nil {
		return Result{}, err
	}
	s := r.newSelection(ctx)
	if err = s.Decide(ctx); err == nil && truth.Verdict == model.Exact {
		err = s.Augment(ctx, truth.Edges)
	}
	if err != nil {
		return Result{}, err
	}
	edges, _, heldOut, err := s.Finish(ctx)
	if err != nil {
		return Result{}, err
	}
	return verdict.Judge(ctx, r.Evidence, edges, heldOut, p.Rank)
}

// Full recovers edges and conductances.
func Full(ctx context.Context, t Task) (Result, error) {
	const clean = 1e-6 // a fit error that leaves nothing for a tree to gain
	r, err := newRefinement(ctx, t)
	if err != nil {
		return Result{}, err
	}
	progress.Step(ctx, "recovering the network")
	p, peeled, whole, err := r.recover(ctx)
	if err != nil || whole && (peeled.Verdict == model.Exact || peeled.FitError < clean || len(peeled.Edges) == r.N-1) {
		return peeled, err
	}
	var feeder *radial.Feeder
	if hasLoops := len(p.Edges) >= r.N && r.RelativeNoise() <= verdict.ExactNoise; !hasLoops {
		feeder, err = radial.Fit(ctx, r.Evidence, r.Candidates)
	}
	switch {
	case err != nil:
		return Result{}, err
	case feeder != nil && feeder.Adequate:
		return r.judgeFeeder(ctx, feeder)
	case whole:
		return peeled, nil
	}
	f, err := r.fit(ctx, p, feeder)
	if err != nil {
		return Result{}, err
	}
	const lead = 0.02 // that more edges must have over a tree
	if feeder != nil && f.HeldOut > (1-lead)*feeder.HeldOut {
		return r.judgeFeeder(ctx, feeder)
	}
	return verdict.JudgeFit(ctx, r.Evidence, f)
}

// recover settles all the nodes that it can: on whitened measurements if the currents
// are correlated, and on the plain ones if that leaves any open. It returns the
// peeler that got furthest, and its network if that is whole.
func (r *refinement) recover(ctx context.Context) (best *exact.Peeler, result Result, whole bool, err error) {
	views := []*evidence.Evidence{r.Evidence}
	if r.Correlated {
		white, err := r.Whitened(ctx)
		if err != nil {
			return nil, Result{}, false, err
		}
		if white != nil {
			views = []*evidence.Evidence{white, r.Evidence}
		}
	}
	for k, e := range views {
		// The paper's candidates come from the voltages as they were given.
		if e != r.Evidence || k == 0 && r.Supply != 0 {
			if r.Candidates, err = evidence.Neighbours(ctx, e.X, maxNear/2); err != nil {
				return nil, Result{}, false, err
			}
		}
		p := exact.NewPeeler(e, r.near(r.Candidates))
		r.shown = 0
		if result, whole, err = r.peel(ctx, p, func(doing string) error { return r.showPeeler(ctx, p, doing) }); err != nil || whole {
			return p, result, whole, err
		}
		if best == nil || p.Open < best.Open {
			best = p
		}
	}
	return best, Result{}, false, nil
}

// fit fits networks to the voltages, among them one that keeps what p has settled.
func (r *refinement) fit(ctx context.Context, p *exact.Peeler, feeder *radial.Feeder) (verdict.Fit, error) {
	if err := r.checkMemory(); err != nil {
		return verdict.Fit{}, err
	}
	s, f := r.newSelection(ctx), verdict.Fit{Rank: p.Rank}
	hints := fit.Hints{Settled: p.Settled, Near: r.near(r.Candidates)}
	hints.Known, _ = p.Network()
	if feeder != nil {
		hints.Tree = feeder.Edges
	}
	err := s.TryStarts(ctx, hints)
	if err == nil {
		err = s.Revise(ctx)
	}
	if err == nil {
		err = s.Decide(ctx)
	}
	if err != nil {
		return f, err
	}
	var fixed int
	f.Edges, fixed, f.HeldOut, err = s.Finish(ctx)
	if fixed > 0 {
		f.Peeler = p
	}
	return f, err
}

// checkMemory refuses a fit to the voltages that would not have room. Two starts are
// in hand at a time, each with its voltages, adjoints, factor and past steps.
func (r *refinement) checkMemory() error {
	const perValue, perNode = 7 * 8, 2000 // bytes
	return memory.Check(float64(r.N)*(perValue*float64(r.M)+perNode), fmt.Sprintf("fitting %d nodes to their voltages", r.N), "lower m, or set refine to none")
}

// maxNear is how many first candidates a node has.
const maxNear = 10

func (r *refinement) near(candidates []model.Edge) [][]int32 {
	return topology.Adjacent(r.N, candidates, maxNear)
}

// peel settles all the nodes that it can, and returns their network if that is
// all of them.
func (r *refinement) peel(ctx context.Context, p *exact.Peeler, show func(doing string) error) (result Result, whole bool, err error) {
	waves := 12
	if r.N > smallNodes {
		waves = max(1, min(8, r.rounds/2))
	}
	if err := p.Peel(ctx, waves, show); err != nil {
		return Result{}, false, err
	}
	return verdict.Certify(ctx, r.Evidence, p)
}

func (r *refinement) newSelection(ctx context.Context) *fit.Selection {
	return fit.NewSelection(r.Evidence, r.Learned, func(name string, best fit.Outcome) error { return r.showFit(ctx, name, best) })
}

// judgeFeeder shows a tree, and gives its verdict.
func (r *refinement) judgeFeeder(ctx context.Context, f *radial.Feeder) (Result, error) {
	result, err := verdict.JudgeFeeder(ctx, r.Evidence, f)
	if err != nil {
		return Result{}, err
	}
	r.rounds, r.shownError = 1, math.Inf(1)
	return result, r.showFit(ctx, "a tree", fit.Outcome{Edges: result.Edges, All: result.FitError, HeldOut: f.HeldOut})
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
	edges, added := topology.Patch(p.Edges, p.Settled, r.Learned), slices.Clip(p.Edges[min(r.shown, len(p.Edges)):])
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
