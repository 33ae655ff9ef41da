package experiment

import (
	"context"
	"fmt"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/sgl"
)

func wholeNetworks(ctx context.Context, b *config, networks []*network) (finding, error) {
	sparse := &Claim{Says: "The learned graphs are only a little denser than a tree", Test: fmt.Sprintf("at most %g edges per node", nearTree)}
	shape := &Claim{Says: "They keep the spectrum: its shape", Test: fmt.Sprintf("eigenvalue correlation at least %g", sameShape)}
	values := &Claim{Says: "They keep the spectrum: its values", Test: fmt.Sprintf("eigenvalue error at most %g%%", 100*about)}
	f := finding{
		table: newSpectrumTable("true_edges_per_node"), claims: []*Claim{sparse, shape, values},
		figure: figure.Figure{
			Title:   "True and learned networks",
			Caption: fmt.Sprintf("Spectral drawings, each coloured by its own spectral clusters, and the first 50 eigenvalues, with seed %d.", b.params.Seed),
		},
	}
	for _, n := range networks {
		trials, err := b.repeat(ctx, n, b.params)
		if err != nil {
			return f, err
		}
		t := trials[0]
		f.table.addSpectrum(trials, density(*t.Truth))
		d, c, e := median(trials, (*trial).density), median(trials, (*trial).correlation), median(trials, (*trial).spectrumError)
		sparse.add(n, d <= nearTree, "%s: %.3f", n.label(), d)
		shape.add(n, c >= sameShape, "%s: %.3f", n.label(), c)
		values.add(n, e <= about, "%s: %s", n.label(), figure.Percent(e))

		truth, guide, err := t.drawTruth(ctx)
		if err != nil {
			return f, err
		}
		learned, err := t.draw(ctx, n.label()+", learned", guide)
		if err != nil {
			return f, err
		}
		f.figure.Rows = append(f.figure.Rows, []figure.Panel{truth, learned, figure.Scatter("Eigenvalues", "eigenvalue", t.spectrum)})
	}
	return f, nil
}

func reduced(ctx context.Context, b *config, networks []*network) (finding, error) {
	claim := &Claim{
		Says: "The voltages of 20% or 10% of the nodes give a smaller network with a like spectrum, on G2_circuit",
		Test: fmt.Sprintf("eigenvalue correlation at least %g", sameShape),
	}
	ours := &Claim{
		Says: fmt.Sprintf("Ours: given the network, sglab reduce --density %d on the same nodes keeps the resistances, in ohms", reducedDensity),
		Test: fmt.Sprintf("median resistance error at most %g%%", 100*closeResistance),
	}
	f := finding{
		table: withCells(newSpectrumTable("keep"), "method", "voltage_error", "resistance_error"), claims: []*Claim{claim, ours},
		figure: figure.Figure{
			Title: "Reduced networks",
			Caption: fmt.Sprintf("Learned from the voltages of a random share of the nodes, without currents, with seed %d. "+
				"The first 50 eigenvalues are compared after fitting one common scale. "+
				"Ours is sglab reduce --density %d, which is given the network.", b.params.Seed, reducedDensity),
		},
	}
	for _, n := range networks {
		var firsts []*trial
		var spectrum figure.Series // ours, of the last share
		for _, keep := range []float64{0.2, 0.1} {
			p := b.params
			p.Keep = keep
			trials, err := b.repeat(ctx, n, p)
			if err != nil {
				return f, err
			}
			var rows table
			rows.addSpectrum(trials, keep)
			f.table = append(f.table, withCells(rows, papersMethod, "", "")...)
			if spectrum, err = reduceAlike(ctx, trials[0], &f.table, ours); err != nil {
				return f, err
			}
			c := median(trials, (*trial).correlation)
			claim.add(n, c >= sameShape, "%s at %s: %.3f", n.label(), figure.Percent(keep), c)
			firsts = append(firsts, trials[0])
		}
		row, err := reducedPanels(ctx, firsts, spectrum)
		if err != nil {
			return f, err
		}
		f.figure.Rows = append(f.figure.Rows, row)
	}
	return f, nil
}

// The density of our reductions, and the error of a resistance that is kept.
const (
	reducedDensity  = 4
	closeResistance = 0.1
)

// reduceAlike reduces the true network to the trial's nodes. It adds the result
// to the table and the claim, and returns its spectrum.
func reduceAlike(ctx context.Context, t *trial, tb *table, claim *Claim) (figure.Series, error) {
	r, err := sgl.Reduce(ctx, *t.Truth, t.Kept, sgl.ReduceOptions{Density: reducedDensity})
	if err != nil {
		return figure.Series{}, err
	}
	a, err := score.Eigenvalues(ctx, score.NewProfile(r.Graph), t.truth, t.Kept)
	if err != nil {
		return figure.Series{}, err
	}
	n, p := t.network, t.report.Params
	for i := range a.True {
		tb.add(n, p.Seed, p.Keep, r.Graph.Nodes, len(r.Graph.Edges), density(r.Graph), "", a.Error, a.Correlation, i+2, a.True[i], a.Learned[i],
			ourMethod, r.VoltageError, r.ResistanceError)
	}
	share := figure.Percent(p.Keep)
	claim.add(n, r.ResistanceError <= closeResistance, "%s at %s: %.1f%% (voltages %.1f%%)", n.label(), share, 100*r.ResistanceError, 100*r.VoltageError)
	return figure.Series{Name: "ours, " + share + ": " + figure.Agreement(a), X: a.True, Y: a.Learned, Ink: ourInk, Kind: figure.Dots}, nil
}

// withCells appends the cells to every line.
func withCells(tb table, cells ...string) table {
	for i := range tb {
		tb[i] = append(tb[i], cells...)
	}
	return tb
}

func reducedPanels(ctx context.Context, trials []*trial, ours figure.Series) ([]figure.Panel, error) {
	truth, guide, err := trials[0].drawTruth(ctx)
	if err != nil {
		return nil, err
	}
	row, scatter := []figure.Panel{truth}, figure.Scatter("Eigenvalues", "eigenvalue", trials[0].spectrum)
	scatter.Note, scatter.Series = "", nil
	for i, t := range trials {
		share := figure.Percent(t.report.Params.Keep)
		panel, err := t.draw(ctx, "From "+share+" of the nodes", guide)
		if err != nil {
			return nil, err
		}
		row = append(row, panel)
		scatter.Series = append(scatter.Series, figure.Series{
			Name: share + ": " + figure.Agreement(t.spectrum), X: t.spectrum.True, Y: t.spectrum.Learned, Ink: figure.Ink(i), Kind: figure.Dots,
		})
	}
	scatter.Series = append(scatter.Series, ours)
	return append(row, scatter), nil
}
