package experiment

import (
	"context"
	"fmt"

	"github.com/sglab/sglab/internal/figure"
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
	f := finding{
		table: newSpectrumTable("keep"), claims: []*Claim{claim},
		figure: figure.Figure{
			Title: "Reduced networks",
			Caption: fmt.Sprintf("Learned from the voltages of a random share of the nodes, without currents, with seed %d. "+
				"The first 50 eigenvalues are compared after fitting one common scale.", b.params.Seed),
		},
	}
	for _, n := range networks {
		var firsts []*trial
		for _, keep := range []float64{0.2, 0.1} {
			p := b.params
			p.Keep = keep
			trials, err := b.repeat(ctx, n, p)
			if err != nil {
				return f, err
			}
			f.table.addSpectrum(trials, keep)
			c := median(trials, (*trial).correlation)
			claim.add(n, c >= sameShape, "%s at %s: %.3f", n.label(), figure.Percent(keep), c)
			firsts = append(firsts, trials[0])
		}
		row, err := reducedPanels(ctx, firsts)
		if err != nil {
			return f, err
		}
		f.figure.Rows = append(f.figure.Rows, row)
	}
	return f, nil
}

func reducedPanels(ctx context.Context, trials []*trial) ([]figure.Panel, error) {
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
	return append(row, scatter), nil
}
