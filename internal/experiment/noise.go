package experiment

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/drawing"
)

// few is how many eigenvalues count as "the first few".
const few = 5

func (t *trial) firstFewError() float64 { return stat.Mean(t.spectrum.RelativeErrors()[:few], nil) }

func noise(ctx context.Context, b *config, networks []*network) (finding, error) {
	n, f := networks[0], finding{table: newSpectrumTable("noise")}
	all, first := figure.Curve{Name: "first 50", Ink: figure.Black}, figure.Curve{Name: fmt.Sprint("first ", few), Ink: figure.Purple}
	var drawings []figure.Panel
	var spectra []figure.Series
	var guide drawing.Guide
	for i, level := range []float64{0, 0.1, 0.25, 0.5} {
		p := b.params
		p.Noise = level
		trials, err := b.repeat(ctx, n, p)
		if err != nil {
			return f, err
		}
		f.table.addSpectrum(trials, level)
		for _, t := range trials {
			all.Add(level, t.spectrumError())
			first.Add(level, t.firstFewError())
		}
		t, name := trials[0], fmt.Sprintf("ζ = %g", level)
		if i == 0 {
			guide.Anchor, spectra = drawing.Anchor(t.Data), []figure.Series{{Name: "true", Y: t.spectrum.True, Ink: figure.TrueInk}}
		}
		panel, err := t.draw(ctx, "Learned at "+name, guide)
		if err != nil {
			return f, err
		}
		drawings = append(drawings, panel)
		spectra = append(spectra, figure.Series{Name: name, Y: t.spectrum.Learned, Ink: figure.Ink(i), Kind: figure.Dots})
	}

	worse := &Claim{Says: "More noise gives a worse spectrum", Test: "the eigenvalue error rises at each step"}
	worse.addSteps(n, "ζ", all, func(before, after float64) bool { return after > before })
	kept := &Claim{Says: "Even at noise 0.5 the first few eigenvalues are kept", Test: fmt.Sprintf("error of the first %d at most %g%%", few, 100*about)}
	_, errors := first.Medians()
	kept.add(n, errors[len(errors)-1] <= about, "%s: %s (%s without noise)",
		n.label(), figure.Percent(errors[len(errors)-1]), figure.Percent(errors[0]))
	f.claims = []*Claim{worse, kept}

	f.figure = figure.Figure{
		Title:   "Noisy measurements on the 2D mesh",
		Caption: fmt.Sprintf("%s. Each measurement x gets Gaussian noise of length ζ|x|. (a) to (e) are with seed %d.", n.input, b.params.Seed),
		Rows: [][]figure.Panel{drawings[:3], {drawings[3], figure.Spectrum("Spectrum", spectra...), figure.Chart{
			Title: "Eigenvalue error", Note: overSeeds, Series: figure.Medians(all, first),
			X: figure.Axis{Label: "noise level ζ"}, Y: figure.Axis{Label: "mean relative error", Zero: true},
		}}},
	}
	return f, nil
}

// addSteps adds a case for each step along a curve of errors.
func (c *Claim) addSteps(n *network, symbol string, errors figure.Curve, passes func(before, after float64) bool) {
	at, medians := errors.Medians()
	for i := 1; i < len(at); i++ {
		c.add(n, passes(medians[i-1], medians[i]), "%s %g → %g: %.1f%% → %.1f%%", symbol, at[i-1], at[i], 100*medians[i-1], 100*medians[i])
	}
}
