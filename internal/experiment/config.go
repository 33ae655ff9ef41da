package experiment

import (
	"cmp"
	"context"
	"fmt"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/drawing"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/sweep"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// A config holds what all experiments share.
type config struct {
	params   model.Params // the paper's, with the first seed
	seeds    int          // how often a run is repeated
	sides    []int        // of the grids that are timed
	announce func(what string)
}

func fullConfig(seed int) config {
	b := config{params: model.DefaultParams(), seeds: 5, sides: []int{32, 50, 80, 125, 200, 316, 500}}
	b.params.Seed = seed
	return b
}

// maxRepeated is the size of the largest network whose runs are repeated.
const maxRepeated = 50_000

// A trial is one finished run.
type trial struct {
	*run.Problem
	network        *network
	steps          []model.Snapshot // of the loop
	result         model.Snapshot
	report         *model.Report
	learned, truth *score.Profile
	spectrum       score.Agreement
}

func learn(ctx context.Context, n *network, p model.Params) (*trial, error) {
	problem, err := n.source.Problem(ctx, p)
	if err != nil {
		return nil, err
	}
	t := &trial{Problem: problem, network: n}
	for t.result, err = range problem.Run(ctx, p) {
		if err != nil {
			return nil, err
		}
		if t.result.Phase == model.PhaseLoop {
			t.steps = append(t.steps, t.result)
		}
	}
	t.report, t.learned = t.result.Report, score.NewProfile(t.result.Graph)
	if t.truth, err = problem.TruthProfile(ctx); err != nil {
		return nil, err
	}
	t.spectrum, err = score.Eigenvalues(ctx, t.learned, t.truth, t.Kept)
	return t, err
}

// repeat learns once for each seed.
func (b *config) repeat(ctx context.Context, n *network, p model.Params) ([]*trial, error) {
	b.announce(n.label())
	runs := []model.Params{p}
	for n.source.Nodes() <= maxRepeated && len(runs) < b.seeds {
		p.Seed++
		runs = append(runs, p)
	}
	return each(ctx, runs, func(p model.Params) (*trial, error) { return learn(ctx, n, p) })
}

// each applies f to the items, on all cores.
func each[T, R any](ctx context.Context, items []T, f func(T) (R, error)) ([]R, error) {
	results, errs := make([]R, len(items)), make([]error, len(items))
	err := parallel.For(ctx, len(items), 1, func(i, _ int) { results[i], errs[i] = f(items[i]) })
	return results, cmp.Or(err, cmp.Or(errs...))
}

// median returns the median of something over the items.
func median[T any, F ~float64](items []T, of func(T) F) float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = float64(of(item))
	}
	return figure.Median(values)
}

func (t *trial) iterations() float64    { return float64(t.report.Iterations) }
func (t *trial) density() float64       { return float64(t.report.EdgesPerNode) }
func (t *trial) spectrumError() float64 { return float64(t.spectrum.Error) }
func (t *trial) correlation() float64   { return float64(t.spectrum.Correlation) }

func density(g model.Graph) float64 { return float64(len(g.Edges)) / float64(g.Nodes) }

// scaled returns the profile of one of the run's graphs after Step 5.
func (t *trial) scaled(ctx context.Context, g model.Graph) (*score.Profile, error) {
	g, err := sgl.Scale(ctx, g, t.Data)
	return score.NewProfile(g), err
}

// drawTruth returns the true network's panel, and a guide that makes the
// drawings of learned ones face the same way.
func (t *trial) drawTruth(ctx context.Context) (figure.Network, drawing.Guide, error) {
	guide := drawing.Guide{Anchor: drawing.Anchor(t.Data), Kept: t.Kept}
	panel, err := figure.Spectral(ctx, t.network.label()+", true", t.truth, guide)
	if err != nil {
		return panel, guide, err
	}
	return panel, drawing.Guide{Anchor: panel.Drawing.Points}, nil
}

// draw returns the learned network's panel, with the guide from drawTruth.
func (t *trial) draw(ctx context.Context, title string, guide drawing.Guide) (figure.Network, error) {
	if t.Kept != nil {
		whole := guide.Anchor
		guide.Anchor = make([]model.Point, len(t.Kept))
		for i, node := range t.Kept {
			guide.Anchor[i] = whole[node]
		}
	}
	return figure.Spectral(ctx, title, t.learned, guide)
}

// A table is the lines of a CSV file. Each starts with a network and a seed.
type table [][]string

func newTable(columns ...string) table {
	return table{append([]string{"network", "origin", "seed"}, columns...)}
}

func (tb *table) add(n *network, seed int, cells ...any) {
	line := []string{n.label(), n.origin(), fmt.Sprint(seed)}
	for _, cell := range cells {
		switch v := cell.(type) {
		case float64:
			line = append(line, sweep.Cell(v))
		case model.Float:
			line = append(line, sweep.Cell(float64(v)))
		default:
			line = append(line, fmt.Sprint(v))
		}
	}
	*tb = append(*tb, line)
}

// newSpectrumTable returns a table for addSpectrum.
func newSpectrumTable(columns ...string) table {
	return newTable(append(columns, "nodes", "edges", "edges_per_node", "iterations",
		"eigenvalue_error", "eigenvalue_correlation", "i", "true_eigenvalue", "learned_eigenvalue")...)
}

// addSpectrum adds a line for each eigenvalue of each trial.
func (tb *table) addSpectrum(trials []*trial, cells ...any) {
	for _, t := range trials {
		r, a := t.report, t.spectrum
		for i := range a.True {
			tb.add(t.network, r.Params.Seed, append(cells[:len(cells):len(cells)],
				r.Nodes, r.Edges, r.EdgesPerNode, r.Iterations, a.Error, a.Correlation, i+2, a.True[i], a.Learned[i])...)
		}
	}
}
