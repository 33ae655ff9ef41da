package sgl

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/likelihood"
)

// A likeliest is a finished full refinement without currents. It does not start
// from the paper's graph, so runs that differ only in the loop's parameters or
// in density can share it.
type likeliest struct {
	model  model.Model
	k      int
	rounds []round
	result *likelihood.Result
}

type round struct {
	edges []model.Edge
	model.Round
}

// maximiseLikelihood is refinement without currents. If it is cancelled, the run
// keeps the graph of the last round.
func (r *run) maximiseLikelihood(ctx context.Context) error {
	const minNeighbours = 12 // which hold nearly all the edges of a mesh
	p := r.report.Params
	err := r.show(&r.report.Seconds.Scale, model.Snapshot{Phase: model.PhaseScale, Graph: r.graph, Round: model.Round{Error: math.NaN()}})
	if err != nil {
		return err
	}
	defer r.lap(&r.report.Seconds.Refine)
	task := likelihood.Task{X: r.data.X, Model: p.Model, K: max(minNeighbours, p.K), Watch: func(edges []model.Edge, round model.Round) error {
		r.graph.Edges = edges
		return r.show(&r.report.Seconds.Refine, model.Snapshot{Phase: model.PhaseRefine, Graph: r.graph, Round: round})
	}}
	var result *likelihood.Result
	if p.Refine == model.RefineWeights {
		task.Edges = r.graph.Edges
		if task.HeldEdges, err = r.edgesWithoutHoldOut(ctx); err == nil {
			result, err = likelihood.Learn(ctx, task)
		}
	} else if result, err = r.likeliestFor(ctx, task); err == nil {
		result, err = result.Prune(ctx, task, r.maxEdges())
	}
	if err != nil {
		return err
	}
	r.graph.Edges, r.report.Estimates, r.report.Refinement = slices.Clone(result.Edges), result.Estimates, new(result.Refinement)
	r.add(remarks{notes: result.Notes})
	return nil
}

// edgesWithoutHoldOut returns the edges that the loop learns without the last
// fifth of the measurements. The run's own have seen it, and would flatter.
func (r *run) edgesWithoutHoldOut(ctx context.Context) ([]model.Edge, error) {
	h, err := newHoldOut(r.data, model.PrepareNone)
	if errors.Is(err, ErrTooFewMeasurements) {
		return r.graph.Edges, nil
	} else if err != nil {
		return nil, err
	}
	p := r.report.Params
	p.Refine, p.Prepare = model.RefineNone, model.PrepareNone
	g, _, err := h.learner.result(ctx, p)
	return g.Edges, err
}

// likeliestFor does the task, or plays back the last one if that was the same.
// A run never waits for another's, whose watcher may be holding it up.
func (l *Learner) likeliestFor(ctx context.Context, task likelihood.Task) (_ *likelihood.Result, err error) {
	watch := task.Watch
	if known := l.likeliest.Load(); known != nil && known.model == task.Model && known.k == task.K {
		for _, r := range known.rounds {
			if err := cmp.Or(ctx.Err(), watch(r.edges, r.Round)); err != nil {
				return nil, err
			}
		}
		return known.result, nil
	}
	done := &likeliest{model: task.Model, k: task.K}
	task.Watch = func(edges []model.Edge, r model.Round) error {
		done.rounds = append(done.rounds, round{edges, r})
		return watch(edges, r)
	}
	if done.result, err = likelihood.Learn(ctx, task); err == nil {
		l.likeliest.Store(done)
	}
	return done.result, err
}
