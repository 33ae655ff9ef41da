package fit

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// measured returns a small network, and noisy measurements on another.
func measured() (model.Graph, model.Measurements) {
	x := testnet.Gaussian(1, 30, 21)
	y := testnet.Currents(testnet.Random(2, 30, 40, 1), x)
	floats.AddScaled(x.Data, 0.1, testnet.Gaussian(3, 30, 21).Data)
	return testnet.Random(4, 30, 25, 1), model.Measurements{X: x, Y: y}
}

// denseRSS returns ‖L⁺Y − X‖² and ‖X‖² over some of the centred columns.
func denseRSS(g model.Graph, data model.Measurements, first, end int) (gap, size float64) {
	var v mat.Dense
	v.Mul(testnet.Inverse(g), testnet.Dense(data.Y))
	for j := first; j < end; j++ {
		x := mat.Col(nil, j, testnet.Dense(data.X))
		floats.AddConst(-floats.Sum(x)/float64(len(x)), x)
		gap, size = gap+math.Pow(floats.Distance(x, mat.Col(nil, j, &v), 2), 2), size+simd.SquaredLength(x)
	}
	return gap, size
}

func TestSlopesMatchFiniteDifferences(t *testing.T) {
	g, data := measured()
	e, err := evidence.New(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	r := newResponse(newSplit(e, 17))
	if err := r.update(t.Context(), g.Edges); err != nil {
		t.Fatal(err)
	}
	got, _, err := r.derivatives(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	const h = 1e-4
	want := make([]float64, len(got))
	for k := range want {
		for _, sign := range []float64{1, -1} {
			moved := g.WithEdges(slices.Clone(g.Edges))
			moved.Edges[k].W *= math.Exp(sign * h)
			gap, _ := denseRSS(moved, data, 0, r.fitted)
			want[k] += sign * gap / 2 / (2 * h)
		}
	}
	if off := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(off < 1e-6) {
		t.Errorf("the gradient is off by %g", off)
	}
	if want, _ := denseRSS(g, data, r.fitted, e.M); !(math.Abs(r.heldRSS/want-1) < 1e-9) {
		t.Errorf("the held-out gap is %g, want %g", r.heldRSS, want)
	}
}

func TestVoltageErrorsMatchDenseAlgebra(t *testing.T) {
	g, data := measured()
	const held = 13
	all, heldOut, err := evidence.VoltageErrors(t.Context(), data.X, data.Y, g.Edges, held, 1e-9)
	for first, got := range map[int]float64{0: all, held: heldOut} {
		if gap, size := denseRSS(g, data, first, data.X.Cols); err != nil || !(math.Abs(got-math.Sqrt(gap/size)) < 1e-9) {
			t.Errorf("from column %d on: got %g and %v, want %g", first, got, err, math.Sqrt(gap/size))
		}
	}
}

func TestARescaledNetworkKeepsItsFactor(t *testing.T) {
	g, data := measured()
	e, err := evidence.New(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	r := newResponse(newSplit(e, 17))
	slopes := func(edges []model.Edge, then func()) []float64 {
		if err := r.update(t.Context(), edges); err != nil {
			t.Fatal(err)
		}
		then()
		first, _, err := r.derivatives(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return first
	}
	got := slopes(g.Scaled(5).Edges, r.rescale)
	want := slopes(r.edges, func() {})
	if off := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(off < 1e-9) {
		t.Errorf("the gradient is off by %g", off)
	}
}

func TestIdleEdgesStayIfTheyHoldTheNetworkTogether(t *testing.T) {
	d := &lbfgs{response: &response{split: &split{n: 4}}, velocity: []float64{1, 2, 3, 4}}
	triangleWithTail := []model.Edge{{S: 0, T: 1}, {S: 0, T: 2}, {S: 1, T: 2}, {S: 2, T: 3}}
	got := d.drop(triangleWithTail, []int{1, 3})
	want := []model.Edge{{S: 0, T: 1}, {S: 1, T: 2}, {S: 2, T: 3}}
	if !slices.Equal(got, want) || !slices.Equal(d.velocity, []float64{1, 3, 4}) {
		t.Errorf("got %v with the velocities %v", got, d.velocity)
	}
}
