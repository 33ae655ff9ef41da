package sgl

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/prune"
	"github.com/sglab/sglab/sgl/internal/refine"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/verdict"
)

// refine goes past the paper, if that was asked for, and then prunes to the budget
// of edges. If it is cancelled, the run keeps the graph of the last round.
func (r *run) refine(ctx context.Context) error {
	if r.report.Params.Refine == model.RefineNone {
		return nil
	}
	err := r.show(&r.report.Seconds.Scale, model.Snapshot{
		Phase: model.PhaseScale, Graph: r.graph, Round: model.Round{Error: float64(r.report.FitError)},
	})
	if err != nil {
		return err
	}
	defer r.lap(&r.report.Seconds.Refine)
	method := r.fromVoltages
	if r.data.HasCurrents() {
		method = r.fromCurrents
	}
	result, err := method(ctx)
	if err != nil {
		return err
	}
	r.graph.Edges, r.report.Estimates = slices.Clone(result.Edges), slices.Clone(result.Estimates) // other runs may share them
	r.report.FitError, r.report.Refinement = model.Float(result.FitError), &result.Refinement
	r.add(remarks{notes: result.Notes, warnings: result.Warnings})
	return nil
}

// fromCurrents recovers the network by Kirchhoff's law, or fits it to the voltages.
func (r *run) fromCurrents(ctx context.Context) (refine.Result, error) {
	key, method := r.report.Params, refine.Weights
	if key.Refine == model.RefineFull {
		key.Density, method = math.Inf(1), refine.Full
	}
	found, err := r.refineOnce(ctx, key, func(o *outcome, show func(model.Snapshot) error) (err error) {
		o.recovered, err = method(ctx, refine.Task{
			Data: r.data, Learned: r.graph.Edges, Candidates: r.knn.graph.Edges,
			Watch: func(edges, added []model.Edge, round model.Round) error {
				return show(model.Snapshot{Graph: r.graph.WithEdges(edges), Added: added, Round: round})
			},
		})
		return err
	})
	switch {
	case err != nil:
		return refine.Result{}, err
	case len(found.recovered.Edges) > r.maxEdges():
		return r.pruneRefined(ctx, found.recovered)
	}
	return found.recovered, nil
}

// pruneRefined takes a refined network down to the budget, and judges what is left.
func (r *run) pruneRefined(ctx context.Context, whole refine.Result) (refine.Result, error) {
	e, err := evidence.New(ctx, r.data)
	if err != nil {
		return refine.Result{}, err
	}
	const maxShown = 3_000_000 // edges in all the rounds, since each holds a graph
	shown := 0
	edges, err := prune.Prune(ctx, r.graph.WithEdges(whole.Edges), r.maxEdges(), func(edges []model.Edge) error {
		if shown > maxShown {
			return nil
		}
		shown += len(edges)
		fitError, _, err := evidence.VoltageErrors(ctx, e.Given.X, e.Given.Y, edges, 0, 1e-3)
		if err != nil {
			return err
		}
		audit, err := verdict.Check(ctx, e, edges, nil)
		if err != nil {
			return err
		}
		return r.showRound(model.Snapshot{Graph: r.graph.WithEdges(edges), Round: model.Round{
			Doing: fmt.Sprintf("pruning to %d edges", r.maxEdges()), Settled: audit.Met, SettledShare: audit.Share, Error: fitError,
		}})
	})
	if err != nil {
		return refine.Result{}, err
	}
	return judgePruned(ctx, e, whole, edges)
}

// judgePruned gives the verdict on what is left of a refined network.
func judgePruned(ctx context.Context, e *evidence.Evidence, whole refine.Result, edges []model.Edge) (refine.Result, error) {
	// Pruning sees no measurements, but the refined network was fitted to them
	// all. What that gained it over held-out ones is charged to the pruned one.
	fitError, _, err := evidence.VoltageErrors(ctx, e.Given.X, e.Given.Y, edges, 0, 1e-6)
	if err != nil {
		return refine.Result{}, err
	}
	optimism := max(0, float64(whole.HoldoutError*whole.HoldoutError)-whole.FitError*whole.FitError)
	heldOut := math.Sqrt(fitError*fitError + optimism)
	pruned, err := verdict.Judge(ctx, e, edges, heldOut, len(e.Independent))
	if err != nil {
		return refine.Result{}, err
	}
	pruned.Estimates = nil // a conductance also stands for those that were dropped, so it estimates none

	if whole.Verdict == model.Poor {
		pruned.Verdict = model.Poor
	}
	pruned.Advice, pruned.Warnings = whole.Advice, whole.Warnings
	if whole.Verdict != model.Poor && (whole.Advice == "" || heldOut > math.Sqrt2*float64(whole.HoldoutError)) {
		pruned.Advice = "the budget of edges limits it; raise density for a closer network"
	}
	for _, note := range whole.Notes {
		if !slices.Contains(pruned.Notes, note) {
			pruned.Notes = append(pruned.Notes, "before pruning, "+note)
		}
	}
	pruned.Notes = append(pruned.Notes, fmt.Sprintf("the refined network, whose verdict was %s, was pruned from %d edges to %d",
		whole.Verdict, len(whole.Edges), len(edges)))
	return pruned, nil
}
