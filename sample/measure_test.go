package sample

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func measureWith(t *testing.T, g model.Graph, change func(*model.Params)) model.Measurements {
	t.Helper()
	p := model.DefaultParams()
	change(&p)
	data, err := Measure(t.Context(), g, p)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestMeasureFollowsThePapersSetUp(t *testing.T) {
	g := testnet.Random(1, 60, 60, 2)
	clean := measureWith(t, g, func(*model.Params) {})
	noisy := measureWith(t, g, func(p *model.Params) { p.Noise = 0.25 })
	if gap := testnet.Gap(testnet.Dense(testnet.Currents(g, clean.X)), testnet.Dense(clean.Y)); !(gap < 1e-12) {
		t.Errorf("L·X is %g from Y", gap)
	}
	for j := range clean.X.Cols {
		x, y := mat.Col(nil, j, testnet.Dense(clean.X)), mat.Col(nil, j, testnet.Dense(clean.Y))
		noise := floats.Distance(x, mat.Col(nil, j, testnet.Dense(noisy.X)), 2) / floats.Norm(x, 2)
		if got := []float64{floats.Sum(x), floats.Sum(y), floats.Norm(y, 2), noise}; !floats.EqualApprox(got, []float64{0, 0, 1, 0.25}, 1e-12) {
			t.Errorf("column %d: Σx, Σy, ‖y‖ and the noise are %v", j, got)
		}
	}
	if other := measureWith(t, g, func(p *model.Params) { p.Seed++ }); !slices.Equal(noisy.Y.Data, clean.Y.Data) || slices.Equal(other.Y.Data, clean.Y.Data) {
		t.Error("the currents must depend on the seed, and not on the noise")
	}
}

func TestJohnsonLindenstraussDistancesAreResistances(t *testing.T) {
	const epsilon = 0.25
	g := testnet.Random(1, 40, 40, 2)
	data := measureWith(t, g, func(p *model.Params) {
		p.Excitation, p.M = model.JohnsonLindenstrauss, int(24*math.Log(float64(g.Nodes))/(epsilon*epsilon))
	})
	inverse := testnet.Inverse(g)
	for a := range g.Nodes {
		for b := range a {
			resistance := inverse.At(a, a) + inverse.At(b, b) - 2*inverse.At(a, b)
			if ratio := math.Pow(floats.Distance(data.X.Row(a), data.X.Row(b), 2), 2) / resistance; math.Abs(ratio-1) > epsilon {
				t.Fatalf("nodes %d and %d: the distance is %g of the resistance", a, b, ratio)
			}
		}
	}
}
