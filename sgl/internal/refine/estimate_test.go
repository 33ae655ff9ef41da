package refine_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

func TestErrorsAreHonestWhereVoltagesAreSmooth(t *testing.T) {
	if testing.Short() {
		t.Skip("needs time")
	}
	truth := network(t, "grid:13", 1)
	half := drive(truth, 1, 50, func(i, _ int) bool { return i*i%7 < 2 })
	for name, data := range map[string]model.Measurements{"undriven": half, "correlated": loaded(truth, 1, 50, 0.2)} {
		var c tally
		for _, noise := range []float64{1e-7, 1e-6, 1e-5} {
			g, report := learn(t, model.Measurements{X: disturbed(data.X, 1, noise), Y: data.Y}, model.RefineFull)
			c.add(t, g, report, truth)
		}
		if c.certain < 500 || c.trueCertain < c.certain*99/100 || c.covered < c.trueCertain*92/100 {
			t.Errorf("%s: %+v", name, c)
		}
	}
}

// checkBounded fails if an edge would carry, at its measured drop, more than a few
// times all the current that enters.
func checkBounded(t *testing.T, g model.Graph, data model.Measurements) {
	t.Helper()
	entering := make([]float64, data.Y.Cols)
	for at, y := range data.Y.Data {
		entering[at%data.Y.Cols] += math.Abs(y) / 2
	}
	for _, e := range g.Edges {
		if e.W*e.W*simd.SquaredDistance(data.X.Row(int(e.S)), data.X.Row(int(e.T))) > 9*simd.SquaredLength(entering) {
			t.Errorf("%v has run off", e)
		}
	}
}

func TestNoConductanceRunsOffUnderPointToPointCurrents(t *testing.T) {
	const n, m = 300, 15
	for seed := range uint64(4) {
		truth, random := testnet.Random(seed, n, n/4, 2), rand.New(rand.NewPCG(seed, 2))
		data := model.Measurements{X: model.NewMatrix(n, m), Y: model.NewMatrix(n, m)}
		for j := range m {
			ends := random.Perm(n)
			data.Y.Row(ends[0])[j], data.Y.Row(ends[1])[j] = 1, -1
		}
		testnet.Dense(data.X).Mul(testnet.Inverse(truth), testnet.Dense(data.Y))
		g, report := learn(t, data, model.RefineFull)
		checkBounded(t, g, data)
		if v := report.Refinement.Verdict; v == model.Exact || v == model.Approximate {
			t.Errorf("seed %d: %s, with nine nodes in ten undriven", seed, v)
		}
	}
}

func TestMetersListedAlongAStreetSettleCloseCalls(t *testing.T) {
	truth := model.Graph{Nodes: 30}
	for i := range int32(truth.Nodes - 1) {
		w := 1.0
		if i%3 == 1 {
			w = 1e5 // a drop far below the noise
		}
		truth.Edges = append(truth.Edges, topology.Between(i, i+1, w))
	}
	data := loaded(truth, 1, 200, 0.3)
	data.X = disturbed(data.X, 1, 1e-4)
	g, report := learn(t, data, model.RefineFull)
	var c tally
	c.add(t, g, report, truth)
	if c.recall < 0.9 || c.certain > 19 {
		t.Errorf("%+v", c)
	}
}

func TestAStarThatAnotherNodeSpansIsNotCertain(t *testing.T) {
	truth := network(t, "grid:8", 1)
	truth.Nodes += 2
	for _, j := range []int32{9, 13, 41, 45} {
		truth.Edges = append(truth.Edges, topology.Between(j, 64, 2), topology.Between(j, 65, 3))
	}
	g, report := learn(t, drive(truth, 1, 50, func(i, _ int) bool { return i != 65 }), model.RefineFull)
	for k, e := range g.Edges {
		if e.T >= 64 && report.Estimates[k].Status == model.Certain {
			t.Errorf("%v is certain", e)
		}
	}
}

// A tenth of the edges are lost here. Errors that ignore them cover about 70%.
func TestErrorsAllowForWeakEdgesThatAreLost(t *testing.T) {
	if testing.Short() {
		t.Skip("needs time")
	}
	truth := network(t, "plate:30", 2)
	var c tally
	for seed := range uint64(2) {
		data := drive(truth, seed, 50, everywhere)
		data.X = disturbed(data.X, seed, 0.005)
		g, report := learn(t, data, model.RefineFull)
		c.add(t, g, report, truth)
	}
	if c.recall == 1 || c.certain < len(truth.Edges) || c.trueCertain < c.certain*99/100 || c.covered < c.trueCertain*85/100 {
		t.Errorf("%+v", c)
	}
}
