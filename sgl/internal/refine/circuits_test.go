package refine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/sgl"
)

// network returns a sample, with its conductances spread over so many decades.
func network(t *testing.T, name string, decades float64) model.Graph {
	t.Helper()
	in, err := sample.Generate(name)
	if err != nil {
		t.Fatal(err)
	}
	g, random := in.Network.Scaled(1), rand.New(rand.NewPCG(1, 2))
	for k := range g.Edges {
		g.Edges[k].W *= math.Pow(10, decades*random.Float64())
	}
	return model.Graph{Nodes: g.Nodes, Edges: g.Edges}
}

// scaleFree grows a network by preferential attachment, with so many edges for
// each new node.
func scaleFree(n, edges int) model.Graph {
	g, random, ends := model.Graph{Nodes: n}, rand.New(rand.NewPCG(3, 4)), []int32{0}
	for i := int32(1); i < int32(n); i++ {
		var chosen []int32
		for len(chosen) < min(edges, int(i)) {
			if j := ends[random.IntN(len(ends))]; j != i && !slices.Contains(chosen, j) {
				chosen, ends, g.Edges = append(chosen, j), append(ends, i, j), append(g.Edges, topology.Between(i, j, 1))
			}
		}
	}
	return g
}

// grounded adds a last node, and ties every so many nodes to it.
func grounded(g model.Graph, every int) model.Graph {
	g = g.Scaled(1)
	for i := 0; i < g.Nodes; i += every {
		g.Edges = append(g.Edges, topology.Between(int32(i), int32(g.Nodes), 0.3))
	}
	g.Nodes++
	return g
}

func simulate(t *testing.T, g model.Graph, change func(*model.Params)) model.Measurements {
	t.Helper()
	p := model.DefaultParams()
	if change != nil {
		change(&p)
	}
	data, err := sample.Measure(t.Context(), g, p)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// drive measures g by dense algebra, under Gaussian currents wherever on holds.
// The currents of a measurement sum to zero.
func drive(g model.Graph, seed uint64, m int, on func(node, measurement int) bool) model.Measurements {
	x, y := model.NewMatrix(g.Nodes, m), testnet.Gaussian(seed, g.Nodes, m)
	for j := range m {
		var driven []int
		var sum float64
		for i := range g.Nodes {
			if on(i, j) {
				driven, sum = append(driven, i), sum+y.Row(i)[j]
			} else {
				y.Row(i)[j] = 0
			}
		}
		for _, i := range driven {
			y.Row(i)[j] -= sum / float64(len(driven))
		}
	}
	testnet.Dense(x).Mul(testnet.Inverse(g), testnet.Dense(y))
	return model.Measurements{X: x, Y: y}
}

func everywhere(int, int) bool { return true }

// againstGround returns the measurements as one takes them on a circuit whose
// last node is ground.
func againstGround(data model.Measurements) model.Measurements {
	last := data.X.Rows - 1
	for i := range last {
		floats.Sub(data.X.Row(i), data.X.Row(last))
	}
	data, _ = observe(data, func(i int) bool { return i < last })
	return data
}

// observe keeps the measurements at the nodes that are seen, and lists those.
func observe(data model.Measurements, seen func(node int) bool) (_ model.Measurements, nodes []int32) {
	for i := range data.X.Rows {
		if seen(i) {
			nodes = append(nodes, int32(i))
		}
	}
	return topology.Subset(data, nodes), nodes
}

// kron returns the Laplacian of g as it appears from the given nodes alone.
func kron(g model.Graph, nodes []int32) *mat.Dense {
	l := mat.DenseCopyOf(testnet.Laplacian(g))
	for i := range g.Nodes {
		if !slices.Contains(nodes, int32(i)) {
			star := mat.VecDenseCopyOf(l.RowView(i))
			l.RankOne(l, -1/star.AtVec(i), star, star)
		}
	}
	reduced := mat.NewDense(len(nodes), len(nodes), nil)
	reduced.Apply(func(a, b int, _ float64) float64 { return l.At(int(nodes[a]), int(nodes[b])) }, reduced)
	return reduced
}

// disturbed returns a with Gaussian noise of the given relative size.
func disturbed(a model.Matrix, seed uint64, level float64) model.Matrix {
	noisy := testnet.Gaussian(seed+1000, a.Rows, a.Cols)
	floats.Scale(level*floats.Norm(a.Data, 2)/floats.Norm(noisy.Data, 2), noisy.Data)
	floats.Add(noisy.Data, a.Data)
	return noisy
}

func options(refine model.Refine) model.Params {
	p := model.DefaultParams()
	p.Refine = refine
	return p
}

// learn learns a network, and checks what must hold of any result.
func learn(t *testing.T, data model.Measurements, refine model.Refine) (model.Graph, model.Report) {
	t.Helper()
	g, report, err := sgl.Learn(t.Context(), data, options(refine))
	if err != nil {
		t.Fatal(err)
	}
	checkSound(t, g)
	if r := report.Refinement; refine != model.RefineNone && (!report.FitError.Defined() || !(r.SettledShare >= 0 && r.SettledShare <= 1)) {
		t.Errorf("the fit error is %g, and the refinement %+v", report.FitError, r)
	}
	return g, report
}

// checkSound checks that g is connected, with positive conductances and no pair twice.
func checkSound(t *testing.T, g model.Graph) {
	t.Helper()
	if err := g.Validate(); err != nil {
		t.Fatal(err)
	}
	pairs := map[uint64]bool{}
	for _, e := range g.Edges {
		pairs[topology.Key(e)] = true
	}
	if _, pieces := topology.Largest(g); pieces != 1 || len(pairs) != len(g.Edges) {
		t.Fatalf("the network has %d pieces, and %d edges on %d pairs", pieces, len(g.Edges), len(pairs))
	}
}

// laplacianError is infinite for a network of another size.
func laplacianError(g model.Graph, want mat.Matrix) float64 {
	if n, _ := want.Dims(); n != g.Nodes {
		return math.Inf(1)
	}
	return testnet.Gap(testnet.Laplacian(g), want)
}

func compare(t *testing.T, g, truth model.Graph) model.Scores {
	t.Helper()
	scores, err := sgl.Compare(t.Context(), g, truth)
	if err != nil {
		t.Fatal(err)
	}
	return scores
}
