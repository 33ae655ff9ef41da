package run

import (
	"context"
	"errors"
	"fmt"

	"github.com/sglab/sglab/internal/numeric/cluster"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// ErrTooFewMeasurements is [sgl.ErrTooFewMeasurements].
var ErrTooFewMeasurements = sgl.ErrTooFewMeasurements

// Checks say what to find out about a result.
type Checks struct {
	Scores     bool // against a truth and labels, where there are any
	Validation bool
}

// Judge adds the outcome of some checks to the report of a run with p.
func (pr *Problem) Judge(ctx context.Context, p model.Params, result model.Snapshot, checks Checks) error {
	if checks.Scores {
		if err := pr.addScores(ctx, result); errors.Is(err, ErrTooLarge) {
			addWarning(result.Report, "the result was not scored: "+err.Error())
		} else if err != nil {
			return err
		}
	}
	if checks.Scores && result.Graph.Labels != nil {
		a, err := pr.annotate(ctx, result)
		if err != nil {
			return err
		}
		result.Report.Clustering = new(cluster.Score(a.Clusters, a.Labels))
	}
	if !checks.Validation {
		return nil
	}
	return pr.addValidation(ctx, p, result)
}

// addScores puts the scores against the truth, if any, into a result's report.
func (pr *Problem) addScores(ctx context.Context, result model.Snapshot) error {
	learned, report := score.NewProfile(result.Graph), result.Report
	// The paper's graph of a file is scored as it is, as `sglab compare` would.
	if pr.Truth != nil && pr.Kept == nil && !pr.Data.HasCurrents() && (report.Refinement != nil || pr.source.Simulated()) {
		truth, err := pr.TruthProfile(ctx)
		if err != nil {
			return err
		}
		a, err := score.Eigenvalues(ctx, learned, truth, nil)
		if err != nil {
			return err
		}
		learned = score.NewProfile(result.Graph.Scaled(score.CommonScale(a.Learned, a.True)))
		report.Notes = append(report.Notes, "the errors against the truth are taken after fitting one common scale")
	}
	scores, err := pr.Scores(ctx, learned)
	if err == nil {
		report.Scores = scores
	}
	return err
}

// NeedsValidation reports whether validation is all there is to judge runs by:
// the problem has no truth and no currents.
func (pr *Problem) NeedsValidation() bool { return pr.Truth == nil && !pr.Data.HasCurrents() }

// Validate is [sgl.Learner.Validate], for the result of a run with p.
func (pr *Problem) Validate(ctx context.Context, p model.Params, learned model.Graph) (model.Validation, error) {
	progress.Step(ctx, "validating")
	v, err := pr.learner.Validate(progress.With(ctx, nil), p, learned)
	if err != nil && ctx.Err() == nil && !errors.Is(err, ErrTooFewMeasurements) {
		err = fmt.Errorf("%s: without the last fifth of the measurements: %w", pr.source.Spec.Input, err)
	}
	return v, err
}

// addValidation puts the validation into a result's report, or a warning that
// says why there is none.
func (pr *Problem) addValidation(ctx context.Context, p model.Params, result model.Snapshot) error {
	v, err := pr.Validate(ctx, p, result.Graph)
	report := result.Report
	if errors.Is(err, ErrTooFewMeasurements) {
		addWarning(report, err.Error())
		err = nil
	}
	if v.NeighbourError.Defined() || v.LabelAgreement.Defined() {
		report.Validation = &v
	}
	return err
}

func addWarning(report *model.Report, text string) {
	report.Notes, report.Warnings = append(report.Notes, text), append(report.Warnings, text)
}
