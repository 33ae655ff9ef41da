package sgl

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine"
	"github.com/sglab/sglab/sgl/internal/refine/likelihood"
)

// A refined is a refinement that several runs share, such as those that differ
// only in density.
type refined struct {
	turn    chan struct{} // held by the run that computes it
	outcome atomic.Pointer[outcome]
}

// An outcome is the rounds of a refinement and its result, which never change.
type outcome struct {
	rounds    []model.Snapshot
	recovered refine.Result      // from currents
	likeliest *likelihood.Result // from voltages alone
}

// refineOnce shows the rounds of a refinement and returns its outcome: that of an
// earlier run with the same key, or else what compute makes of it.
func (r *run) refineOnce(ctx context.Context, key model.Params, compute func(o *outcome, show func(model.Snapshot) error) error) (*outcome, error) {
	shared, err := r.refinements.Get(ctx, key, func() (*refined, error) { return &refined{turn: make(chan struct{}, 1)}, nil })
	if err != nil {
		return nil, err
	}
	select {
	case shared.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	endTurn := sync.OnceFunc(func() { <-shared.turn })
	defer endTurn()
	if known := shared.outcome.Load(); known != nil {
		endTurn()
		return known, r.replay(ctx, known)
	}

	var found outcome
	err = compute(&found, func(s model.Snapshot) error {
		// A watcher may itself be waiting for a run that waits for this one.
		const patience = 100 * time.Millisecond
		defer time.AfterFunc(patience, endTurn).Stop()
		found.rounds = append(found.rounds, s)
		return r.showRound(s)
	})
	if err == nil {
		shared.outcome.Store(&found)
	}
	return &found, err
}

func (r *run) replay(ctx context.Context, known *outcome) error {
	for _, s := range known.rounds {
		if err := cmp.Or(r.showRound(s), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) showRound(s model.Snapshot) error {
	s.Phase, r.graph, r.report.FitError = model.PhaseRefine, s.Graph, model.Float(s.Round.Error)
	return r.show(&r.report.Seconds.Refine, s)
}
