package topology

import (
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func TestPiecesMatchGonum(t *testing.T) {
	for seed := range uint64(30) {
		whole := testnet.Random(seed, 40, 10, 0)
		g, theirs := whole.WithEdges(slices.Clone(whole.Edges[15:])), simple.NewUndirectedGraph()
		for i := range g.Nodes {
			theirs.AddNode(simple.Node(i))
		}
		for _, e := range g.Edges {
			theirs.SetEdge(simple.Edge{F: simple.Node(e.S), T: simple.Node(e.T)})
		}
		components, largest := topo.ConnectedComponents(theirs), 0
		for _, c := range components {
			largest = max(largest, len(c))
		}
		nodes, pieces := Largest(g)
		if _, within := Largest(Subgraph(g, nodes)); pieces != len(components) || len(nodes) != largest || within != 1 {
			t.Errorf("seed %d: %d pieces, the largest of %d; want %d and %d", seed, pieces, len(nodes), len(components), largest)
		}
		joined := g.WithEdges(Connect(g.Nodes, g.Edges, whole.Edges))
		if _, left := Largest(joined); left != 1 || len(joined.Edges) != len(g.Edges)+pieces-1 {
			t.Errorf("seed %d: %d more edges join %d pieces into %d", seed, len(joined.Edges)-len(g.Edges), pieces, left)
		}
	}
}

func path(ground bool, names ...string) model.Graph {
	return model.Graph{
		Nodes: 3, Edges: []model.Edge{{S: 0, T: 1, W: 2}, {S: 1, T: 2, W: 5}},
		NodeInfo: model.NodeInfo{Names: names, Ground: ground},
	}
}

func TestMatchRenumbersTheTruth(t *testing.T) {
	same, swapped := path(false).Edges, []model.Edge{{S: 0, T: 1, W: 2}, {S: 0, T: 2, W: 5}}
	for name, c := range map[string]struct {
		truth, g model.Graph
		want     []model.Edge // nil for an error
	}{
		"by position":      {path(false), path(false, "x", "y", "z"), same},
		"by name":          {path(false, "a", "b", "c"), path(false, "b", "a", "c"), swapped},
		"in any case":      {path(false, "a", "b", "c"), path(false, "B", "A", "C"), swapped},
		"by number":        {path(false), path(false, "2", "1", "3"), swapped},
		"ground to ground": {path(true, "a", "b", "0"), path(true, "b", "a", "gnd"), swapped},
		"a stranger":       {path(false, "a", "b", "c"), path(false, "a", "b", "d"), nil},
		"another size":     {path(false), model.Graph{Nodes: 4}, nil},
	} {
		if got, err := Match(c.truth, c.g); !slices.Equal(got.Edges, c.want) || (err != nil) != (c.want == nil) {
			t.Errorf("%s: got %v and %v, want %v", name, got.Edges, err, c.want)
		}
	}
}

func TestSubsetKeepsNamesAndGround(t *testing.T) {
	data := model.Measurements{X: model.Matrix{Rows: 3, Cols: 1, Data: []float64{7, 8, 9}}}
	data.Labels, data.Ground = []string{"u", "v", "w"}, true
	want := model.Measurements{X: model.Matrix{Rows: 2, Cols: 1, Data: []float64{7, 9}}}
	want.NodeInfo = model.NodeInfo{Names: []string{"1", "3"}, Labels: []string{"u", "w"}, Ground: true}
	if got := Subset(data, []int32{0, 2}); !reflect.DeepEqual(got, want) || Subset(data, []int32{0, 1}).Ground {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAdjacentKeepsTheStrongest(t *testing.T) {
	if got, want := Adjacent(3, path(false).Edges, 1), [][]int32{{1}, {2}, {1}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
