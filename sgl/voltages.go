package sgl

import (
	"context"
	"errors"
	"math"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine"
	"github.com/sglab/sglab/sgl/internal/refine/likelihood"
)

// fromVoltages finds the likeliest network, where there are no currents.
func (r *run) fromVoltages(ctx context.Context) (refine.Result, error) {
	const minNeighbours = 12 // which hold nearly all the edges of a mesh
	key := r.report.Params
	task := likelihood.Task{X: r.data.X, Model: key.Model, K: max(minNeighbours, key.K)}
	if key.Refine == model.RefineFull { // it does not start from the paper's graph
		key = model.Params{Refine: key.Refine, Model: task.Model, K: task.K}
	}
	watchedBy := func(show func(model.Snapshot) error) likelihood.Task {
		task.Watch = func(edges []model.Edge, round model.Round) error {
			return show(model.Snapshot{Graph: r.graph.WithEdges(edges), Round: round})
		}
		return task
	}
	found, err := r.refineOnce(ctx, key, func(o *outcome, show func(model.Snapshot) error) (err error) {
		if key.Refine == model.RefineWeights {
			task.Edges = r.graph.Edges
			if task.HeldEdges, err = r.edgesWithoutHoldOut(ctx); err != nil {
				return err
			}
		}
		o.likeliest, err = likelihood.Learn(ctx, watchedBy(show))
		return err
	})
	if err != nil {
		return refine.Result{}, err
	}
	best, err := found.likeliest.Prune(ctx, watchedBy(r.showRound), r.maxEdges())
	if err != nil {
		return refine.Result{}, err
	}
	return refine.Result{Refinement: best.Refinement, Edges: best.Edges, Estimates: best.Estimates, Notes: best.Notes, FitError: math.NaN()}, nil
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
