package sgl_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph/spectral"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

func TestMeasurementsComeFromAnyMatrix(t *testing.T) {
	whole := testnet.Dense(testnet.Gaussian(1, 9, 7))
	for name, a := range map[string]mat.Matrix{
		"sliced": whole.Slice(2, 8, 1, 5), "transposed": whole.Slice(0, 4, 1, 7).T(), "a vector": whole.ColView(3),
	} {
		data, err := sgl.FromMatrices(a, a)
		if err != nil || !mat.Equal(testnet.Dense(data.X), a) || !mat.Equal(testnet.Dense(data.Y), a) {
			t.Errorf("%s: got %v and %v", name, data, err)
		}
	}
	for _, none := range []mat.Matrix{nil, (*mat.Dense)(nil), &mat.Dense{}} {
		if data, err := sgl.FromMatrices(whole, none); err != nil || data.HasCurrents() {
			t.Errorf("currents of %#v: %v", none, err)
		}
		if _, err := sgl.FromMatrices(none, nil); err == nil {
			t.Errorf("voltages of %#v were accepted", none)
		}
	}
	if _, err := sgl.FromMatrices(whole, whole.T()); err == nil {
		t.Error("shapes that differ were accepted")
	}
}

func TestANetworkFitsGonum(t *testing.T) {
	g := testnet.Random(1, 30, 40, 2)
	want := testnet.Laplacian(g)
	l, err := sgl.Laplacian(g)
	if err != nil || !mat.EqualApprox(l, want, 1e-12) {
		t.Fatalf("the Laplacian differs, or %v", err)
	}
	visited := mat.NewDense(g.Nodes, g.Nodes, nil)
	l.(mat.NonZeroDoer).DoNonZero(visited.Set)
	if !mat.Equal(visited, l) {
		t.Error("DoNonZero differs from At")
	}
	weighted, err := sgl.WeightedGraph(g)
	if err != nil {
		t.Fatal(err)
	}
	if trace := mat.Trace(spectral.NewLaplacian(weighted)); int(trace) != 2*len(g.Edges) {
		t.Errorf("gonum counts %g ends of %d edges", trace, len(g.Edges))
	}
	for _, e := range g.Edges {
		if w, _ := weighted.Weight(int64(e.T), int64(e.S)); w != e.W {
			t.Errorf("%v weighs %g", e, w)
		}
	}
}

func TestACircuitMatchesDenseAlgebra(t *testing.T) {
	ctx, g := t.Context(), testnet.Random(2, 25, 30, 1)
	c, err := sgl.NewCircuit(ctx, g)
	if err != nil {
		t.Fatal(err)
	}
	want, _ := testnet.Spectrum(g)
	if got, _, err := c.Spectrum(ctx, 10); err != nil || !floats.EqualApprox(got, want[:10], 1e-7) {
		t.Errorf("eigenvalues %v and %v, want %v", got, err, want[:10])
	}
	inverse := testnet.Inverse(g)
	ohms := inverse.At(3, 3) + inverse.At(17, 17) - 2*inverse.At(3, 17)
	if got, err := c.Resistances(ctx, [2]int{3, 17}, [2]int{4, 4}); err != nil || !floats.EqualApprox(got, []float64{ohms, 0}, 1e-9) {
		t.Errorf("resistances %v and %v, want %g and 0", got, err, ohms)
	}
	u, err := c.Embedding(ctx, 100)
	if err != nil {
		t.Fatal(err)
	}
	if d := floats.Distance(u.RawRowView(3), u.RawRowView(17), 2); math.Abs(d*d/ohms-1) > 1e-6 {
		t.Errorf("the squared distance is %g, want %g", d*d, ohms)
	}
	currents := testnet.Dense(testnet.Gaussian(3, 25, 12)).Slice(0, 25, 2, 11)
	var voltages mat.Dense
	voltages.Mul(inverse, currents)
	if got, err := c.Voltages(ctx, currents); err != nil || testnet.Gap(got, &voltages) > 1e-10 {
		t.Errorf("the voltages differ, or %v", err)
	}

	_, _, noCount := c.Spectrum(ctx, 0)
	_, outside := c.Resistances(ctx, [2]int{0, 25})
	_, short := c.Voltages(ctx, mat.NewDense(3, 1, nil))
	_, inPieces := sgl.NewCircuit(ctx, g.WithEdges(g.Edges[:10]))
	for name, err := range map[string]error{"no count": noCount, "outside": outside, "short": short, "in pieces": inPieces} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestLearnIgnoresWhatOnlyMakesMeasurements(t *testing.T) {
	p := model.DefaultParams()
	p.M, p.Keep, p.Excitation = 0, 0.2, ""
	g, report, err := sgl.Learn(t.Context(), model.Measurements{X: testnet.Gaussian(1, 20, 6)}, p)
	if err != nil || g.Nodes != 20 || report.Params.Keep != 1 || report.Params.M != 6 || report.Params.Validate() != nil {
		t.Errorf("%d nodes with %+v, and %v", g.Nodes, report.Params, err)
	}
}
