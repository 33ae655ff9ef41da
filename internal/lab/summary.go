package lab

import (
	"context"
	"errors"

	"github.com/sglab/sglab/internal/numeric/cluster"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
)

// A Summary is what is worth keeping of a finished run's quality.
type Summary struct {
	Spectrum    *Spectrum
	Scores      *model.Scores     // nil without a truth
	Validation  *model.Validation // nil where a truth or currents can judge
	Clustering  *model.Clustering // nil without labels
	Unvalidated error             // why the held-out scores are lacking, where they are needed
}

// Summary waits for the run to end, and judges its result.
func (r *Run) Summary(ctx context.Context) (*Summary, error) {
	state, err := r.await(ctx)
	if err != nil {
		return nil, err
	}
	last := Subject(len(state.Steps) - 1)
	spectrum, err := r.Spectrum(ctx, last)
	if err != nil {
		return nil, err
	}
	summary := &Summary{Spectrum: spectrum}
	if state.Problem.Truth != nil {
		q, err := r.Quality(ctx, last)
		if err != nil {
			return nil, err
		}
		summary.Scores = q.Scores
	}
	if labels := state.Problem.Data.Labels; labels != nil {
		clusters, err := r.Clusters(ctx, last)
		if err != nil {
			return nil, err
		}
		summary.Clustering = new(cluster.Score(converted[int](clusters), labels))
	}
	if !state.Problem.NeedsValidation() {
		return summary, nil
	}
	return cached(ctx, r, &r.validated, last, func() (*Summary, error) {
		v, err := state.Problem.Validate(ctx, r.Job.Params, state.Graph(last))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		summary.Unvalidated = err
		if v.NeighbourError.Defined() && err == nil || v.LabelAgreement.Defined() && errors.Is(err, run.ErrTooFewMeasurements) {
			summary.Validation = &v
		}
		return summary, nil
	})
}
