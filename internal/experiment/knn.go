package experiment

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/model"
)

// An assessment is how one of a run's graphs fares.
type assessment struct {
	density  float64
	unscaled float64 // F before Step 5
	scaled   float64 // F after it
	spectrum score.Agreement
}

// assess takes a graph as the loop holds it, before scaling.
func (t *trial) assess(ctx context.Context, g model.Graph) (assessment, error) {
	profile, err := t.scaled(ctx, g)
	if err != nil {
		return assessment{}, err
	}
	spectrum, err := score.Eigenvalues(ctx, profile, t.truth, nil)
	if err != nil {
		return assessment{}, err
	}
	values, sigma2 := spectrum.Learned, t.report.Params.Sigma2
	before := floats.ScaleTo(make([]float64, len(values)), g.Edges[0].W/profile.Graph.Edges[0].W, values)
	return assessment{
		density: density(g), spectrum: spectrum,
		unscaled: score.Objective(before, g, t.Data, sigma2), scaled: score.Objective(values, profile.Graph, t.Data, sigma2),
	}, nil
}

// A comparison is a run's result and its 5NN graph.
type comparison struct{ sgl, knn assessment }

func (t *trial) compareWithKNN(ctx context.Context) (c comparison, err error) {
	if c.sgl, err = t.assess(ctx, t.result.Graph.Scaled(1/float64(t.report.Scale))); err != nil {
		return c, err
	}
	c.knn, err = t.assess(ctx, t.result.Candidates)
	return c, err
}

// againstKNN makes the paper's comparison on the first network, and compares
// the spectra on the others too.
func againstKNN(ctx context.Context, b *config, networks []*network) (finding, error) {
	f := finding{table: newTable("graph", "iteration", "edges_per_node", "objective", "objective_unscaled",
		"eigenvalue_error", "i", "true_eigenvalue", "eigenvalue")}
	elsewhere := &Claim{Says: "Not claimed: the same on the paper's other networks", Test: "a lower eigenvalue error than the 5NN graph"}
	errors := byNetwork{}
	var panels []figure.Panel
	for i, n := range networks {
		trials, err := b.repeat(ctx, n, b.params)
		if err != nil {
			return f, err
		}
		comparisons, err := each(ctx, trials, func(t *trial) (comparison, error) { return t.compareWithKNN(ctx) })
		if err != nil {
			return f, err
		}
		for j, c := range comparisons {
			f.addAssessment(trials[j], "SGL", trials[j].iterations(), c.sgl)
			f.addAssessment(trials[j], "5NN", math.NaN(), c.knn)
			errors.add(n, c.sgl.spectrum.Error, c.knn.spectrum.Error)
		}
		if i > 0 {
			ours, theirs := spectrumErrors(comparisons)
			elsewhere.add(n, ours < theirs, "%s: %s against %s", n.label(), figure.Percent(ours), figure.Percent(theirs))
			continue
		}
		f.claims = append([]*Claim{iterationsClaim(trials, 90)}, comparisonClaims(n, comparisons)...)
		if panels, err = f.comparisonPanels(ctx, trials[0], comparisons[0]); err != nil {
			return f, err
		}
	}
	f.claims = append(f.claims, elsewhere)
	f.figure = figure.Figure{
		Title: "SGL against the 5NN graph",
		Caption: fmt.Sprintf("(a) to (c) are on %s with seed %d. F is taken over the first 50 eigenvalues, and higher is better. "+
			"Before the edge scaling of Step 5, its trace term is just the number of edges.", networks[0].label(), b.params.Seed),
		Rows: [][]figure.Panel{panels[:2], {panels[2], errors.chart("Eigenvalue error on each network", figure.Axis{Label: "mean relative error", Log: true})}},
	}
	return f, nil
}

func (f *finding) addAssessment(t *trial, graph string, iteration float64, a assessment) {
	for i, value := range a.spectrum.Learned {
		f.table.add(t.network, t.report.Params.Seed, graph, iteration, a.density, a.scaled, a.unscaled, a.spectrum.Error, i+2, a.spectrum.True[i], value)
	}
}

func spectrumErrors(comparisons []comparison) (sgl, knn float64) {
	return median(comparisons, func(c comparison) model.Float { return c.sgl.spectrum.Error }),
		median(comparisons, func(c comparison) model.Float { return c.knn.spectrum.Error })
}

func comparisonClaims(n *network, comparisons []comparison) []*Claim {
	both := func(of func(assessment) float64) (sgl, knn float64) {
		return median(comparisons, func(c comparison) float64 { return of(c.sgl) }), median(comparisons, func(c comparison) float64 { return of(c.knn) })
	}
	objective := &Claim{Says: "SGL reaches a higher objective F than the scaled 5NN graph, on fe_4elt2", Test: "a higher F, with both graphs scaled"}
	ours, theirs := both(func(a assessment) float64 { return a.scaled })
	oursBefore, theirsBefore := both(func(a assessment) float64 { return a.unscaled })
	objective.add(n, ours > theirs, "%s: %.0f against %.0f (before scaling, %.0f against %.0f)", n.label(), ours, theirs, oursBefore, theirsBefore)

	sparser := &Claim{Says: "Its graph is much sparser than the 5NN graph", Test: fmt.Sprintf("at most 1/%g of the edges", much)}
	ours, theirs = both(func(a assessment) float64 { return a.density })
	sparser.add(n, much*ours <= theirs, "%s: %.2f edges per node against %.2f", n.label(), ours, theirs)

	spectrum := &Claim{Says: "Its spectrum is much closer to the truth than the 5NN graph's", Test: fmt.Sprintf("at most 1/%g of the eigenvalue error", much)}
	ours, theirs = spectrumErrors(comparisons)
	spectrum.add(n, much*ours <= theirs, "%s: %s against %s", n.label(), figure.Percent(ours), figure.Percent(theirs))
	return []*Claim{objective, sparser, spectrum}
}

// comparisonPanels follows F through a run, and sets the spectra side by side.
func (f *finding) comparisonPanels(ctx context.Context, t *trial, c comparison) ([]figure.Panel, error) {
	course, err := each(ctx, t.steps[:max(0, len(t.steps)-1)], func(s model.Snapshot) (assessment, error) { return t.assess(ctx, s.Graph) })
	if err != nil {
		return nil, err
	}
	for i, a := range course {
		f.addAssessment(t, "SGL so far", float64(i+1), a)
	}
	course = append(course, c.sgl)
	objective := func(title string, of func(assessment) float64) figure.Chart {
		line := figure.Series{Name: "SGL", X: figure.Count(1, len(course)), Ink: figure.LearnedInk}
		for _, a := range course {
			line.Y = append(line.Y, of(a))
		}
		return figure.Chart{
			Title: title, X: figure.Axis{Label: "iteration", Whole: true, Zero: true}, Y: figure.Axis{Label: "objective F"},
			Series: []figure.Series{line, {Name: "5NN", Y: []float64{of(c.knn)}, Ink: figure.KNNInk, Kind: figure.Level}},
		}
	}
	return []figure.Panel{
		objective("Objective, after scaling", func(a assessment) float64 { return a.scaled }),
		objective("Objective, before scaling", func(a assessment) float64 { return a.unscaled }),
		figure.Spectrum("Spectrum",
			figure.Series{Name: "true", Y: c.sgl.spectrum.True, Ink: figure.TrueInk},
			figure.Series{Name: "SGL, error " + figure.Percent(float64(c.sgl.spectrum.Error)), Y: c.sgl.spectrum.Learned, Ink: figure.LearnedInk, Kind: figure.Dots},
			figure.Series{Name: "5NN, error " + figure.Percent(float64(c.knn.spectrum.Error)), Y: c.knn.spectrum.Learned, Ink: figure.KNNInk, Kind: figure.Dots}),
	}, nil
}

// byNetwork collects a score of SGL's graph and of the 5NN graph, on each network.
type byNetwork struct {
	names    []string
	sgl, knn figure.Curve
}

func (b *byNetwork) add(n *network, sgl, knn model.Float) {
	const apart = 0.13
	if len(b.names) == 0 || b.names[len(b.names)-1] != n.label() {
		b.names = append(b.names, n.label())
	}
	b.sgl.Add(float64(len(b.names)-1)-apart, float64(sgl))
	b.knn.Add(float64(len(b.names)-1)+apart, float64(knn))
}

func (b *byNetwork) chart(title string, y figure.Axis) figure.Chart {
	b.sgl.Name, b.sgl.Ink, b.knn.Name, b.knn.Ink = "SGL", figure.LearnedInk, "5NN", figure.KNNInk
	series := figure.Medians(b.sgl, b.knn)
	for i, s := range series {
		if s.Kind == figure.Joined { // networks have no order
			series[i].Kind = figure.Marks
		}
	}
	return figure.Chart{Title: title, Note: overSeeds, X: figure.Axis{Label: "network", Names: b.names}, Y: y, Series: series}
}

// overSeeds is the note on a chart of [figure.Medians].
const overSeeds = "medians; each pale mark is a seed"
