package refine

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

// bestSubset solves non-negative least squares by trying every set of columns.
func bestSubset(t *testing.T, columns [][]float64, target []float64) (weights []float64) {
	t.Helper()
	least, b := square(target), mat.NewVecDense(len(target), target)
	weights = make([]float64, len(columns))
	for set := 1; set < 1<<len(columns); set++ {
		var chosen []int
		var rows []float64
		for j, c := range columns {
			if set>>j&1 == 1 {
				chosen, rows = append(chosen, j), append(rows, c...)
			}
		}
		a := mat.NewDense(len(chosen), len(target), rows).T()
		var w, residual mat.VecDense
		if err := w.SolveVec(a, b); err != nil {
			t.Fatal(err)
		}
		residual.MulVec(a, &w)
		residual.SubVec(b, &residual)
		if misfit := mat.Dot(&residual, &residual); mat.Min(&w) > 0 && misfit < least {
			least = misfit
			clear(weights)
			for k, j := range chosen {
				weights[j] = w.AtVec(k)
			}
		}
	}
	return weights
}

func TestStarFindsTheBestNonNegativeFit(t *testing.T) {
	const candidates, m = 7, 9
	var s star // reused, as it is from node to node
	for seed := range uint64(100) {
		x := testnet.Gaussian(seed, candidates+2, m)
		own, target := x.Row(candidates), x.Row(candidates+1)
		floats.Scale(3, own) // makes the drops alike, so that columns get released
		floats.Add(target, own)
		s.reset(own, target)
		var drops [][]float64
		for j := range candidates {
			s.offer(int32(j), x.Row(j))
			drops = append(drops, floats.SubTo(make([]float64, m), own, x.Row(j)))
		}
		s.solve(m, func() float64 { return 0 })
		got := make([]float64, candidates)
		for k := range s.used {
			j, w := s.edge(k)
			got[j] = w
		}
		if want := bestSubset(t, drops, target); !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// measured returns a small network, and noisy measurements on another.
func measured() (model.Graph, model.Measurements) {
	x := testnet.Gaussian(1, 30, 21)
	y := testnet.Currents(testnet.Random(2, 30, 40, 1), x)
	floats.AddScaled(x.Data, 0.1, testnet.Gaussian(3, 30, 21).Data)
	return testnet.Random(4, 30, 25, 1), model.Measurements{X: x, Y: y}
}

// denseGap returns ‖L⁺Y − X‖² and ‖X‖² over some of the centred columns.
func denseGap(g model.Graph, data model.Measurements, first, end int) (gap, size float64) {
	var v mat.Dense
	v.Mul(testnet.Inverse(g), testnet.Dense(data.Y))
	for j := first; j < end; j++ {
		x := mat.Col(nil, j, testnet.Dense(data.X))
		floats.AddConst(-floats.Sum(x)/float64(len(x)), x)
		gap, size = gap+math.Pow(floats.Distance(x, mat.Col(nil, j, &v), 2), 2), size+square(x)
	}
	return gap, size
}

func TestSlopesMatchFiniteDifferences(t *testing.T) {
	g, data := measured()
	e, err := newEvidence(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	r := newResponse(newSplit(e, 17))
	if err := r.update(t.Context(), g.Edges); err != nil {
		t.Fatal(err)
	}
	got, _, err := r.slopes(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	const h = 1e-4
	want := make([]float64, len(got))
	for k := range want {
		for _, sign := range []float64{1, -1} {
			moved := g.WithEdges(slices.Clone(g.Edges))
			moved.Edges[k].W *= math.Exp(sign * h)
			gap, _ := denseGap(moved, data, 0, r.fitted)
			want[k] += sign * gap / 2 / (2 * h)
		}
	}
	if off := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(off < 1e-6) {
		t.Errorf("the gradient is off by %g", off)
	}
	if want, _ := denseGap(g, data, r.fitted, e.m); !(math.Abs(r.heldGap/want-1) < 1e-9) {
		t.Errorf("the held-out gap is %g, want %g", r.heldGap, want)
	}
}

func TestVoltageErrorsMatchDenseAlgebra(t *testing.T) {
	g, data := measured()
	const held = 13
	all, heldOut, err := voltageErrors(t.Context(), data.X, data.Y, g.Edges, held, 1e-9)
	for first, got := range map[int]float64{0: all, held: heldOut} {
		if gap, size := denseGap(g, data, first, data.X.Cols); err != nil || !(math.Abs(got-math.Sqrt(gap/size)) < 1e-9) {
			t.Errorf("from column %d on: got %g and %v, want %g", first, got, err, math.Sqrt(gap/size))
		}
	}
}

func TestReciprocityTellsTheNoise(t *testing.T) {
	for _, want := range []float64{1e-9, 1e-4, 0.1} {
		x := testnet.Gaussian(1, 200, 50)
		y := testnet.Currents(testnet.Random(2, 200, 200, 1), x)
		floats.AddScaled(x.Data, want, testnet.Gaussian(3, 200, 50).Data)
		e, err := newEvidence(t.Context(), model.Measurements{X: x, Y: y})
		if err != nil {
			t.Fatal(err)
		}
		if got := math.Sqrt(e.noise); !(math.Abs(got/want-1) < 0.2) {
			t.Errorf("noise of %g is read as %g", want, got)
		}
	}
}
