package experiment

import (
	"context"
	"fmt"
	"slices"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/model"
)

// resistances holds those of a run's result and of its scaled 5NN graph.
type resistances struct{ sgl, knn score.Agreement }

func (t *trial) resistances(ctx context.Context) (r resistances, err error) {
	if r.sgl, err = score.Resistances(ctx, t.learned, t.truth, nil); err != nil {
		return r, err
	}
	knn, err := t.scaled(ctx, t.result.Candidates)
	if err != nil {
		return r, err
	}
	r.knn, err = score.Resistances(ctx, knn, t.truth, nil)
	return r, err
}

// ourDensity is that of the networks that are set beside the paper's.
const ourDensity = 1.25

// prunedResistances returns those of the refined and pruned network, and adds
// them to the table.
func prunedResistances(ctx context.Context, p model.Params, n *network, tb *table) (score.Agreement, error) {
	p.Refine, p.Density = model.RefineFull, ourDensity
	t, err := learn(ctx, n, p)
	if err != nil {
		return score.Agreement{}, err
	}
	a, err := score.Resistances(ctx, t.learned, t.truth, nil)
	if err != nil {
		return a, err
	}
	for j, pair := range score.Pairs(n.source.Nodes()) {
		tb.add(n, p.Seed, a.Error, a.Correlation, "", pair[0]+1, pair[1]+1, a.True[j], a.Learned[j], "", ourMethod, t.density())
	}
	return a, nil
}

func resistance(ctx context.Context, b *config, networks []*network) (finding, error) {
	claim := &Claim{
		Says: "Effective resistances in the learned graph are highly correlated with the true ones",
		Test: fmt.Sprintf("correlation at least %g", correlated),
	}
	pruned := &Claim{
		Says: fmt.Sprintf("Ours: --refine full --density %g keeps the effective resistances", ourDensity),
		Test: claim.Test,
	}
	f := finding{claims: []*Claim{claim, pruned}, table: newTable("resistance_error", "resistance_correlation", "knn_resistance_correlation",
		"source", "target", "true_resistance", "learned_resistance", "knn_resistance", "method", "edges_per_node")}
	var panels []figure.Panel
	var correlations byNetwork
	for _, n := range networks {
		trials, err := b.repeat(ctx, n, b.params)
		if err != nil {
			return f, err
		}
		all, err := each(ctx, trials, func(t *trial) (resistances, error) { return t.resistances(ctx) })
		if err != nil {
			return f, err
		}
		for i, r := range all {
			correlations.add(n, r.sgl.Correlation, r.knn.Correlation)
			for j, pair := range score.Pairs(n.source.Nodes()) {
				f.table.add(n, trials[i].report.Params.Seed, r.sgl.Error, r.sgl.Correlation, r.knn.Correlation,
					pair[0]+1, pair[1]+1, r.sgl.True[j], r.sgl.Learned[j], r.knn.Learned[j], papersMethod, trials[i].density())
			}
		}
		ours := median(all, func(r resistances) model.Float { return r.sgl.Correlation })
		theirs := median(all, func(r resistances) model.Float { return r.knn.Correlation })
		claim.add(n, ours >= correlated, "%s: %.2f (5NN %.2f)", n.label(), ours, theirs)
		scatter := figure.Scatter(n.label(), "resistance", all[0].sgl)
		if n.source.Nodes() <= maxRepeated {
			a, err := prunedResistances(ctx, b.params, n, &f.table)
			if err != nil {
				return f, err
			}
			pruned.add(n, a.Correlation >= correlated, "%s: %.2f (error %s)", n.label(), a.Correlation, figure.Percent(float64(a.Error)))
			scatter.Series[0].Name, scatter.Note = "the paper's: "+scatter.Note, ""
			scatter.Series = append(scatter.Series, figure.Series{Name: "ours: " + figure.Agreement(a), X: a.True, Y: a.Learned, Ink: ourInk, Kind: figure.Dots})
		}
		panels = append(panels, scatter)
	}
	for i := range correlations.names { // the names are too long to stand side by side
		correlations.names[i] = fmt.Sprintf("(%c)", 'a'+i)
	}
	panels = append(panels, correlations.chart("Correlation on each network", figure.Axis{Label: "correlation", Zero: true}))
	f.figure = figure.Figure{
		Title: "Effective resistances",
		Caption: fmt.Sprintf("Between 300 random pairs of nodes, with seed %d. The error is the median relative one, "+
			"and the dashed line is where learned and true are equal. Ours is --refine full --density %g, on networks of up to %s nodes.",
			b.params.Seed, ourDensity, figure.Thousands(maxRepeated)),
		Rows: slices.Collect(slices.Chunk(panels, 3)),
	}
	return f, nil
}
