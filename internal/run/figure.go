package run

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/drawing"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// figure shows a finished run: the learned network, how the loop converged and
// the spectrum, each beside the truth where there is one.
func (pr *Problem) figure(ctx context.Context, result model.Snapshot) (figure.Figure, error) {
	report, learned := result.Report, score.NewProfile(result.Graph)
	settings := figure.Settings(report.Params, func(p model.Parameter) bool { return p.Name == "m" })
	f := figure.Figure{
		Title:   "The network learned from " + filepath.Base(pr.source.Spec.Input),
		Caption: fmt.Sprintf("M = %d, %s. The colours are ", report.Measurements, settings),
	}
	if result.Graph.Labels != nil {
		f.Caption += "the labels."
	} else {
		f.Caption += "spectral clusters."
	}

	guide := drawing.Guide{Anchor: drawing.Anchor(pr.Data), Clusters: report.Params.Clusters, Vectors: max(report.Params.R, report.Params.Clusters) - 1}
	network, err := figure.Spectral(ctx, "Learned network", learned, guide)
	if err != nil {
		return f, err
	}
	spectral := network.Drawing
	if err := network.OpenOut(ctx); err != nil {
		return f, err
	}
	convergence := figure.Sensitivity(nil, report.History)
	convergence.Note = fmt.Sprintf("%s at iteration %d", report.Stop, report.Iterations)
	switch report.Stop {
	case model.Exhausted:
		convergence.Note = fmt.Sprintf("no candidates left after iteration %d", report.Iterations)
	case model.AtBudget:
		convergence.Note = fmt.Sprintf("at the budget of edges after iteration %d", report.Iterations)
	}
	progress.Step(ctx, "finding eigenvalues")
	values, err := learned.Eigenvalues(ctx)
	if err != nil {
		return f, err
	}
	if pr.Truth == nil {
		spectrum := figure.Spectrum("Spectrum", figure.Series{Y: values, Ink: figure.LearnedInk, Kind: figure.Dots})
		if !report.Scale.Defined() {
			spectrum.Note = "the scale is arbitrary without currents"
		}
		f.Rows = [][]figure.Panel{{network, convergence, spectrum}}
		return f, nil
	}

	truth, err := pr.TruthProfile(ctx)
	if err != nil {
		return f, err
	}
	guide.Kept = pr.Kept
	if pr.Kept == nil {
		guide.Previous = spectral
	}
	original, err := figure.Spectral(ctx, "True network", truth, guide)
	if err != nil {
		return f, err
	}
	if pr.Kept == nil {
		original.PlaceLike(network)
	}
	a, err := score.Eigenvalues(ctx, learned, truth, pr.Kept)
	spectrum := figure.Spectrum("Spectrum",
		figure.Series{Name: "true", Y: a.True, Ink: figure.TrueInk},
		figure.Series{Name: "learned", Y: a.Learned, Ink: figure.LearnedInk, Kind: figure.Dots})
	spectrum.Note = figure.Agreement(a)
	if pr.Kept != nil {
		spectrum.Note += ", after fitting one common scale"
	} else if !report.Scale.Defined() {
		spectrum.Note += "; the scale is arbitrary without currents"
	}
	f.Rows = [][]figure.Panel{{original, network}, {convergence, spectrum}}
	return f, err
}
