// Package refine goes past the paper: it uses the currents to recover the
// network itself, and says how far the result can be trusted.
//
// On clean data a ledger settles one node after another by Kirchhoff's current
// law. Where that leaves nodes open, several networks are fitted to the voltages
// by descent, and measurements held out of the fit choose among them.
// docs/method.md describes both.
package refine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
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

// A Result is a refined network, which is connected.
type Result struct {
	model.Refinement
	Edges    []model.Edge
	FitError float64
	Notes    []string
}

// A refinement is one task in progress.
type refinement struct {
	Task
	*evidence
	rounds, shown int     // the rounds that may still be shown, and the ledger's edges that were
	shownError    float64 // the held-out error of the last fit shown
	notes         []string
}

// Rounds hold a graph each, so large networks get few. Only on small ones does a
// round of the ledger pay for a solve to tell its error.
const (
	mostRounds  = 20
	roundsNodes = 1_500_000 // rounds × nodes
	smallNodes  = 5000
)

func newRefinement(ctx context.Context, t Task) (*refinement, error) {
	e, err := newEvidence(ctx, t.Data)
	return &refinement{Task: t, evidence: e, shownError: math.Inf(1), rounds: max(2, min(mostRounds, roundsNodes/t.Data.X.Rows))}, err
}

// Weights keeps the learned edges and refits their conductances.
func Weights(ctx context.Context, t Task) (Result, error) {
	r, err := newRefinement(ctx, t)
	if err != nil {
		return Result{}, err
	}
	progress.Step(ctx, "refitting conductances")
	l := r.newLedger()
	var truth Result
	if r.noise <= exactNoise*exactNoise {
		var whole bool
		// If the learned edges happen to be the true ones, the law gives their
		// conductances to every digit.
		truth, whole, err = r.settleAll(ctx, l, func(string) error { return nil })
		if err != nil || whole && sameEnds(truth.Edges, t.Learned) {
			return truth, err
		}
		r.notes = nil
	}
	c := r.newContest()
	if err = c.decide(ctx); err == nil && truth.Verdict == model.Exact {
		err = c.rehearse(ctx, truth.Edges)
	}
	if err != nil {
		return Result{}, err
	}
	return c.result(ctx, l.rank)
}

// Full recovers edges and conductances.
func Full(ctx context.Context, t Task) (Result, error) {
	r, err := newRefinement(ctx, t)
	if err != nil {
		return Result{}, err
	}
	progress.Step(ctx, "recovering the network")
	l := r.newLedger()
	near := l.near // the ledger replaces it as it looks further
	result, whole, err := r.settleAll(ctx, l, func(doing string) error { return r.showLedger(ctx, l, doing) })
	if err != nil || whole {
		return result, err
	}
	c := r.newContest()
	if err = c.enterAll(ctx, l, near); err == nil {
		err = c.decide(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	return c.result(ctx, l.rank)
}

func (r *refinement) newLedger() *ledger {
	const mostNear = 10
	return newLedger(r.evidence, adjacent(r.n, r.Candidates, mostNear))
}

// settleAll settles all the nodes that it can, and returns their network if that
// is all of them.
func (r *refinement) settleAll(ctx context.Context, l *ledger, show func(doing string) error) (result Result, whole bool, err error) {
	if !l.calibrate() {
		return Result{}, false, nil
	}
	waves := 12
	if r.n > smallNodes {
		waves = min(8, r.rounds/2)
	}
	if err = l.sweep(ctx, breadthFirst(l.near), waves, show); err == nil {
		err = l.widen(ctx, show)
	}
	if err != nil {
		return Result{}, false, err
	}
	return r.certify(ctx, l)
}

func (r *refinement) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// showLedger shows the edges found so far, with the learned ones standing in
// among the open nodes.
func (r *refinement) showLedger(ctx context.Context, l *ledger, doing string) (err error) {
	if len(l.edges) == r.shown || r.rounds <= 1 && l.open > 0 {
		return nil
	}
	edges, added := patch(l.edges, l.settled, r.Learned), slices.Clip(l.edges[r.shown:])
	round := model.Round{
		Doing: doing, Settled: slices.Clone(l.settled), SettledShare: float64(r.n-l.open) / float64(r.n), Error: math.NaN(),
	}
	if r.n <= smallNodes {
		if round.Error, _, err = voltageErrors(ctx, r.Data.X, r.Data.Y, edges, 0, 1e-3); err != nil {
			return err
		}
	}
	r.rounds, r.shown = r.rounds-1, len(l.edges)
	return r.Watch(edges, added, round)
}

func sameEnds(sorted, edges []model.Edge) bool {
	edges = slices.SortedFunc(slices.Values(edges), topology.ByEnds)
	return slices.EqualFunc(sorted, edges, func(a, b model.Edge) bool { return topology.Key(a) == topology.Key(b) })
}
