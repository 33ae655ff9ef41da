package likelihood

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

// voltages returns those of m random currents in g.
func voltages(seed uint64, g model.Graph, m int) model.Matrix {
	x := model.NewMatrix(g.Nodes, m)
	testnet.Dense(x).Mul(testnet.Inverse(g), testnet.Dense(testnet.Gaussian(seed, g.Nodes, m)))
	return x
}

func hypotheses(n int) []hypothesis {
	uneven := make([]float64, n)
	floats.LogSpan(uneven, 0.2, 5)
	return []hypothesis{{model: model.ModelGMRF}, {model: model.ModelCurrents, precision: uneven}}
}

func fitOf(t *testing.T, h hypothesis, x model.Matrix, edges []model.Edge) *fit {
	t.Helper()
	s, err := newSample(x, 0, x.Cols, 1).compressed(t.Context())
	f := newFit(h, s)
	if err == nil {
		err = f.setEdges(t.Context(), edges)
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func withConductances(g model.Graph, w []float64) model.Graph {
	g.Edges = slices.Clone(g.Edges)
	for k := range w {
		g.Edges[k].W = w[k]
	}
	return g
}

func denseLogDet(g model.Graph) (sum float64) {
	values, _ := testnet.Spectrum(g)
	for _, v := range values {
		sum += math.Log(v)
	}
	return sum
}

// denseObjective is the objective of a fit, by dense algebra.
func denseObjective(h hypothesis, g model.Graph, x model.Matrix) float64 {
	y, data := testnet.Currents(g, x), 0.0
	for i := range g.Nodes {
		if h.model == model.ModelGMRF {
			data += floats.Dot(x.Row(i), y.Row(i))
		} else {
			data += h.precision[i] * floats.Dot(y.Row(i), y.Row(i)) / 2
		}
	}
	return data/float64(x.Cols) - denseLogDet(g)
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	g := testnet.Random(1, 20, 25, 1)
	for _, m := range []int{13, 70} { // the second is compressed
		x := voltages(1, testnet.Random(2, 20, 20, 1), m)
		for _, h := range hypotheses(g.Nodes) {
			f := fitOf(t, h, x, g.Edges)
			objective := func(w []float64) float64 { return denseObjective(h, withConductances(g, w), x) }
			if got, want := f.dataTerm(f.w)-f.logDet, objective(f.w); !(math.Abs(got/want-1) < 1e-7) {
				t.Errorf("%s on %d: the objective is %g, want %g", h.model, m, got, want)
			}
			for k, want := range fd.Gradient(nil, objective, f.w, &fd.Settings{Formula: fd.Central}) {
				if first, _ := f.slope(k, f.w[k]); !(math.Abs(first-f.r[k]-want) < 1e-6*(1+math.Abs(want))) {
					t.Errorf("%s on %d: the slope along edge %d is %g, want %g", h.model, m, k, first-f.r[k], want)
				}
			}
		}
	}
}

// At the optimum of F, z_e = R_e on every edge with a conductance, and z_e ≥ R_e
// on every other candidate.
func TestTheGMRFMeetsItsOptimalityConditions(t *testing.T) {
	for seed := range uint64(5) {
		candidates := testnet.Random(seed, 40, 200, 0)
		x := voltages(seed, candidates.WithEdges(candidates.Edges[:70]), 30)
		f := fitOf(t, hypotheses(40)[0], x, candidates.Edges)
		f.rescale()
		if err := f.optimise(t.Context(), 100, 1e-12); err != nil {
			t.Fatal(err)
		}
		inverse, zeros := testnet.Inverse(withConductances(candidates, f.w)), 0
		for k, e := range candidates.Edges {
			s, u := int(e.S), int(e.T)
			z := math.Pow(floats.Distance(x.Row(s), x.Row(u), 2), 2) / 30
			excess := z/(inverse.At(s, s)+inverse.At(u, u)-2*inverse.At(s, u)) - 1
			if f.w[k] == 0 {
				zeros++
			}
			if f.w[k] < 0 || !(excess > -1e-4) || f.w[k] > 0 && excess > 1e-4 {
				t.Errorf("seed %d: edge %d has w = %g and z/R − 1 = %g", seed, k, f.w[k], excess)
			}
		}
		if zeros == 0 {
			t.Errorf("seed %d: no bound is active", seed)
		}
	}
}

func TestStandardErrorsMatchTheScatterOfTheEstimates(t *testing.T) {
	g := testnet.Random(3, 60, 30, 0.5)
	var scores []float64
	for seed := range uint64(10) {
		f := fitOf(t, hypothesis{model: model.ModelCurrents, precision: slices.Repeat([]float64{1}, 60)}, voltages(seed, g, 400), g.Edges)
		if err := f.optimise(t.Context(), 30, 1e-6); err != nil {
			t.Fatal(err)
		}
		errs, err := f.standardErrors(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for k, e := range g.Edges {
			scores = append(scores, (f.w[k]-e.W)/errs[k])
		}
	}
	if mean, deviation := stat.MeanStdDev(scores, nil); !(math.Abs(mean) < 0.3 && math.Abs(deviation-1) < 0.25) {
		t.Errorf("in standard errors, the estimates are off by %.2f ± %.2f", mean, deviation)
	}
}

func TestValidationMatchesDenseAlgebra(t *testing.T) {
	const n, m, first = 25, 23, 18
	g := testnet.Random(4, n, 20, 1)
	for name, x := range map[string]model.Matrix{"currents": voltages(1, g, m), "noise": testnet.Gaussian(2, n, m)} {
		var centred, y mat.Dense
		means := columnMeans(x)
		centred.Apply(func(_, j int, v float64) float64 { return v - means[j] }, testnet.Dense(x))
		l := testnet.Laplacian(g)
		y.Mul(l, &centred)
		want := math.Inf(-1)
		for power, other := range map[float64]*mat.Dense{1: &centred, 2: &y} {
			var product mat.Dense
			product.MulElem(other, &y)
			fitted, met := mat.Sum(product.Slice(0, n, 0, first))/first/(n-1), mat.Sum(product.Slice(0, n, first, m))/(m-first)/(n-1)
			want = max(want, (power*denseLogDet(g)/(n-1)-math.Log(2*math.Pi*fitted)-met/fitted)/2)
		}
		y.Apply(func(i, _ int, v float64) float64 { return v / l.At(i, i) }, &y)
		neighbours := mat.Norm(y.Slice(0, n, first, m), 2) / mat.Norm(centred.Slice(0, n, first, m), 2)
		got, err := Validate(t.Context(), g, x, first)
		if err != nil || !floats.EqualApprox([]float64{float64(got.LogLikelihood), float64(got.NeighbourError)}, []float64{want, neighbours}, 1e-9) {
			t.Errorf("%s: got %+v and %v, want %g and %g", name, got, err, want, neighbours)
		}
	}
}

func TestIndependentNodesHaveTheEntropyOfTheirNoise(t *testing.T) {
	x := testnet.Gaussian(1, 400, 500)
	for i := range x.Rows {
		floats.Scale(math.Pow(4, float64(i%2)), x.Row(i))
		floats.AddConst(float64(i), x.Row(i))
	}
	train, test := newSample(x, 0, 400, 1), newSample(x, 400, 500, 1)
	if got, want := independent(&train, &test), -math.Log(2*math.Pi*math.E*4)/2; !(math.Abs(got-want) < 0.02) {
		t.Errorf("got %g, want %g", got, want)
	}
}
