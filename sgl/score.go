package sgl

import (
	"context"
	"errors"

	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// Compare scores a learned network against the true one. Nodes are matched by
// name where both have names, and otherwise by position. If either network is
// in pieces, only the scores on edges are defined.
func Compare(ctx context.Context, learned, truth model.Graph) (model.Scores, error) {
	if err := errors.Join(learned.Validate(), truth.Validate()); err != nil {
		return model.Scores{}, err
	}
	truth, err := topology.Match(truth, learned)
	if err != nil {
		return model.Scores{}, err
	}
	return score.Compare(ctx, score.NewProfile(learned), score.NewProfile(truth), nil)
}

// Objective returns the paper's objective F = log det Θ − Tr(XᵀΘX)/M, where
// Θ = L + I/σ² (equation 2). As in the paper, the determinant is taken over the
// first 50 nonzero eigenvalues. Compare networks only after [Scale]: before it,
// the trace merely counts edges.
func Objective(ctx context.Context, g model.Graph, data model.Measurements, sigma2 float64) (float64, error) {
	if err := checkPair(g, data); err != nil {
		return 0, err
	}
	eigenvalues, err := score.NewProfile(g).Eigenvalues(ctx)
	if err != nil {
		return 0, err
	}
	return score.Objective(eigenvalues, g, data, sigma2), nil
}
