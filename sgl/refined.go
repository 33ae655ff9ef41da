package sgl

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine"
)

// A refined is the refinement that runs share if they differ only in density.
type refined struct {
	turn    chan struct{} // held by the run that computes it
	outcome atomic.Pointer[outcome]
}

type outcome struct {
	rounds []model.Snapshot
	result refine.Result
}

// refineOnce shows the rounds of refinement and returns its result, from an
// earlier run if it can.
func (r *run) refineOnce(ctx context.Context) (refine.Result, error) {
	key, method := r.report.Params, refine.Weights
	if key.Refine == model.RefineFull {
		key.Density, method = math.Inf(1), refine.Full
	}
	shared, err := r.refinements.Get(ctx, key, func() (*refined, error) { return &refined{turn: make(chan struct{}, 1)}, nil })
	if err != nil {
		return refine.Result{}, err
	}
	select {
	case shared.turn <- struct{}{}:
	case <-ctx.Done():
		return refine.Result{}, ctx.Err()
	}
	endTurn := sync.OnceFunc(func() { <-shared.turn })
	defer endTurn()
	if known := shared.outcome.Load(); known != nil {
		endTurn()
		return r.replay(ctx, known)
	}

	var found outcome
	found.result, err = method(ctx, refine.Task{
		Data: r.data, Learned: r.graph.Edges, Candidates: r.knn.graph.Edges,
		Watch: func(edges, added []model.Edge, round model.Round) error {
			// A watcher may itself be waiting for a run that waits for this one.
			const patience = 100 * time.Millisecond
			defer time.AfterFunc(patience, endTurn).Stop()
			s := model.Snapshot{Graph: r.graph.WithEdges(edges), Added: added, Round: round}
			found.rounds = append(found.rounds, s)
			return r.showRound(s)
		},
	})
	if err == nil {
		shared.outcome.Store(&found)
	}
	return found.own(), err
}

func (r *run) replay(ctx context.Context, known *outcome) (refine.Result, error) {
	for _, s := range known.rounds {
		if err := cmp.Or(r.showRound(s), ctx.Err()); err != nil {
			return refine.Result{}, err
		}
	}
	return known.own(), nil
}

// own returns a result that its receiver may change.
func (o *outcome) own() refine.Result {
	result := o.result
	result.Edges, result.Estimates = slices.Clone(result.Edges), slices.Clone(result.Estimates)
	return result
}
