package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// measurements varies M on the first network, and tests the bound of equation
// 18 on the second, which is smaller: that takes hundreds of measurements.
func measurements(ctx context.Context, b *config, networks []*network) (finding, error) {
	n := networks[0]
	f := finding{table: newTable("excitation", "m", "worst_voltage_deviation", "worst_learned_deviation",
		"eigenvalue_error", "i", "true_eigenvalue", "learned_eigenvalue")}
	errors := figure.Curve{Ink: figure.Black}
	var spectra []figure.Series
	for i, m := range []int{5, 10, 25, 50, 100} {
		p := b.params
		p.M = m
		trials, err := b.repeat(ctx, n, p)
		if err != nil {
			return f, err
		}
		for _, t := range trials {
			errors.Add(float64(m), t.spectrumError())
			for j, value := range t.spectrum.Learned {
				f.table.add(n, t.report.Params.Seed, p.Excitation, m, "", "", t.spectrum.Error, j+2, t.spectrum.True[j], value)
			}
		}
		if i == 0 {
			spectra = []figure.Series{{Name: "true", Y: trials[0].spectrum.True, Ink: figure.TrueInk}}
		}
		spectra = append(spectra, figure.Series{Name: fmt.Sprint("M = ", m), Y: trials[0].spectrum.Learned, Ink: figure.Ink(i), Kind: figure.Dots})
	}
	better := &Claim{Says: "More measurements give a better spectrum, on fe_4elt2", Test: "the eigenvalue error falls at each step"}
	better.addSteps(n, "M", errors, func(before, after float64) bool { return after < before })
	f.claims = []*Claim{better}

	bound, err := f.testBound(ctx, b, networks[1])
	f.figure = figure.Figure{
		Title: "The number of measurements",
		Caption: fmt.Sprintf("(a) and (b) are on %s with Gaussian currents. (c) is on %s with Johnson–Lindenstrauss currents: the largest "+
			"relative deviation from the true resistance over 300 pairs of nodes. (a) and (c) are with seed %d.", n.label(), networks[1].label(), b.params.Seed),
		Rows: [][]figure.Panel{{figure.Spectrum("Spectrum", spectra...), figure.Chart{
			Title: "Eigenvalue error", Note: overSeeds, Series: figure.Medians(errors),
			X: figure.Axis{Label: "measurements M", Log: true}, Y: figure.Axis{Label: "mean relative error", Zero: true},
		}, bound}},
	}
	return f, err
}

// A deviation is the largest relative one from the true resistances.
type deviation struct {
	voltages float64 // of the squared distances ‖Xᵀe_st‖²
	learned  float64 // of the learned graph's resistances
}

func worstDeviation(ctx context.Context, n *network, p model.Params) (deviation, error) {
	t, err := learn(ctx, n, p)
	if err != nil {
		return deviation{}, err
	}
	learned, err := score.Resistances(ctx, t.learned, t.truth, nil)
	if err != nil {
		return deviation{}, err
	}
	voltages := score.Agreement{True: learned.True}
	for _, pair := range score.Pairs(t.report.Nodes) {
		voltages.Learned = append(voltages.Learned, simd.SquaredDistance(t.Data.X.Row(int(pair[0])), t.Data.X.Row(int(pair[1]))))
	}
	return deviation{slices.Max(voltages.RelativeErrors()), slices.Max(learned.RelativeErrors())}, nil
}

// testBound measures the deviations at the M that the paper prints for some ε,
// and at the M of the Johnson–Lindenstrauss lemma.
func (f *finding) testBound(ctx context.Context, b *config, n *network) (figure.Chart, error) {
	const loose, tight = 0.5, 0.1
	logN := math.Log(float64(n.source.Nodes()))
	printedM := func(epsilon float64) int { return int(math.Ceil(24 * (logN - 2*math.Log(epsilon)))) }
	lemmaM := int(math.Ceil(24 * logN / (loose * loose)))
	counts := []int{10, 25, 50, 100, printedM(loose), printedM(tight), lemmaM}
	slices.Sort(counts)

	b.announce(n.label() + ", up to M = " + fmt.Sprint(lemmaM))
	deviations, err := each(ctx, counts, func(m int) (deviation, error) {
		p := b.params
		p.M, p.Excitation = m, model.JohnsonLindenstrauss
		return worstDeviation(ctx, n, p)
	})
	if err != nil {
		return figure.Chart{}, err
	}
	at := func(m int) deviation { return deviations[slices.Index(counts, m)] }
	const measured = "%s, ε = %g, M = %d: %.2f"
	printed := &Claim{Says: "With M = 24 ln(N/ε²), voltage distances give resistances to within ε", Test: "the worst deviation is at most ε"}
	for _, epsilon := range []float64{loose, tight} {
		m := printedM(epsilon)
		printed.add(n, at(m).voltages <= epsilon, measured, n.label(), epsilon, m, at(m).voltages)
	}
	lemma := &Claim{Says: "The same with M = 24 ln(N)/ε², as in the lemma that the paper cites", Test: printed.Test}
	lemma.add(n, at(lemmaM).voltages <= loose, measured, n.label(), loose, lemmaM, at(lemmaM).voltages)
	graph := &Claim{Says: "So O(log N) measurements give a learned graph that keeps the resistances", Test: "the graph's worst deviation is at most ε"}
	graph.add(n, at(lemmaM).learned <= loose, measured, n.label(), loose, lemmaM, at(lemmaM).learned)
	f.claims = append(f.claims, printed, lemma, graph)

	series := []figure.Series{
		{Name: "the lemma's ε", Ink: figure.Grey, Kind: figure.Dashed},
		{Name: "voltages", Ink: figure.Green, Kind: figure.Joined},
		{Name: "learned graph", Ink: figure.LearnedInk, Kind: figure.Joined},
	}
	for i, m := range counts {
		d := deviations[i]
		f.table.add(n, b.params.Seed, model.JohnsonLindenstrauss, m, d.voltages, d.learned, "", "", "", "")
		for j, y := range []float64{math.Sqrt(24 * logN / float64(m)), d.voltages, d.learned} {
			series[j].X, series[j].Y = append(series[j].X, float64(m)), append(series[j].Y, y)
		}
	}
	return figure.Chart{
		Title: "The bound on resistances", Series: series,
		X: figure.Axis{Label: "measurements M", Log: true}, Y: figure.Axis{Label: "worst deviation", Log: true},
	}, nil
}
