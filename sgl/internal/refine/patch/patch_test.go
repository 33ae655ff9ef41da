package patch

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

// cramerRao returns the least standard error of each conductance under unit noise on
// the voltages v, from the dense Fisher information.
func cramerRao(t *testing.T, g model.Graph, v model.Matrix) []float64 {
	t.Helper()
	inverse, jacobian := testnet.Inverse(g), mat.NewDense(len(g.Edges), len(v.Data), nil)
	for k, e := range g.Edges {
		drop := floats.SubTo(make([]float64, v.Cols), v.Row(int(e.S)), v.Row(int(e.T)))
		for i := range g.Nodes {
			floats.ScaleTo(jacobian.RawRowView(k)[i*v.Cols:][:v.Cols], inverse.At(i, int(e.S))-inverse.At(i, int(e.T)), drop)
		}
	}
	var information, covariance mat.Dense
	information.Mul(jacobian, jacobian.T())
	if err := covariance.Inverse(&information); err != nil {
		t.Fatal(err)
	}
	bounds := make([]float64, len(g.Edges))
	for k := range bounds {
		bounds[k] = math.Sqrt(covariance.At(k, k))
	}
	return bounds
}

func TestOnePatchAttainsTheCramerRaoBoundAndFindsTheEdges(t *testing.T) {
	const noise = 1e-4
	g := testnet.Random(1, 25, 20, 1)
	v, x := testnet.Gaussian(1, g.Nodes, 30), testnet.Gaussian(2, g.Nodes, 30)
	floats.AddScaledTo(x.Data, v.Data, noise, x.Data)
	p := Problem{X: x, Y: testnet.Currents(g, v), V: v, Edges: g.Edges}
	estimates, err := Regress(t.Context(), p, math.Inf(-1))
	if err != nil {
		t.Fatal(err)
	}
	for k, bound := range cramerRao(t, g, v) {
		e := estimates[k]
		if math.Abs(e.StandardError/math.Sqrt(e.Variance)/bound-1) > 1e-3 || math.Abs(math.Sqrt(e.Variance)/noise-1) > 0.1 {
			t.Errorf("edge %d: %+v, where the bound is %g", k, e, bound*noise)
		}
	}

	// The last edge is missing but a candidate, and the first is false.
	last := len(g.Edges) - 1
	p.Y, p.Edges = testnet.Currents(g.WithEdges(g.Edges[1:]), v), g.Scaled(1).Edges
	p.Edges[last].W = 0
	if estimates, err = Regress(t.Context(), p, 4); err != nil || estimates[0].W != 0 || math.Abs(estimates[last].W/g.Edges[last].W-1) > 0.01 {
		t.Errorf("the false edge is %+v, and the missing one %+v: %v", estimates[0], estimates[last], err)
	}
}
