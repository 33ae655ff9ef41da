package sgl

import (
	"context"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine"
)

// refine goes past the paper. If it is cancelled, the run keeps the graph of the
// last round.
func (r *run) refine(ctx context.Context) error {
	method := refine.Full
	switch r.report.Params.Refine {
	case model.RefineNone:
		return nil
	case model.RefineWeights:
		method = refine.Weights
	}
	err := r.show(&r.report.Seconds.Scale, model.Snapshot{
		Phase: model.PhaseScale, Graph: r.graph, Round: model.Round{Error: float64(r.report.FitError)},
	})
	if err != nil {
		return err
	}
	defer r.lap(&r.report.Seconds.Refine)
	result, err := method(ctx, refine.Task{
		Data: r.data, Learned: r.graph.Edges, Candidates: r.knn.graph.Edges,
		Watch: func(edges, added []model.Edge, round model.Round) error {
			r.graph.Edges, r.report.FitError = edges, model.Float(round.Error)
			return r.show(&r.report.Seconds.Refine, model.Snapshot{Phase: model.PhaseRefine, Graph: r.graph, Added: added, Round: round})
		},
	})
	if err != nil {
		return err
	}
	r.graph.Edges, r.report.FitError, r.report.Refinement = result.Edges, model.Float(result.FitError), &result.Refinement
	r.report.Estimates = result.Estimates
	r.add(remarks{result.Notes, result.Warnings})
	return nil
}
