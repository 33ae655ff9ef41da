package radial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A tree is a spanning tree with the current in each line, which Kirchhoff's law
// gives without any resistance. A line is named by its lower node.
type tree struct {
	parent   []int32 // −1 at the root
	children [][]int32
	flow     model.Matrix // from each node to its parent
}

func newTree(edges []model.Edge, y model.Matrix) *tree {
	t := &tree{parent: make([]int32, y.Rows), children: make([][]int32, y.Rows), flow: y}
	t.flow.Data = slices.Clone(y.Data)
	near, order := topology.Adjacent(y.Rows, edges, y.Rows), []int32{0}
	t.parent[0] = -1
	for k := 0; k < len(order); k++ {
		i := order[k]
		for _, j := range near[i] {
			if j != t.parent[i] {
				t.parent[j], t.children[i], order = i, append(t.children[i], j), append(order, j)
			}
		}
	}
	for _, i := range slices.Backward(order[1:]) {
		floats.Add(t.flowOf(t.parent[i]), t.flowOf(i))
	}
	return t
}

func (t *tree) flowOf(i int32) []float64 { return t.flow.Row(int(i)) }

// edges returns the lines, each from its lower node S.
func (t *tree) edges() (edges []model.Edge) {
	for i, up := range t.parent {
		if up >= 0 {
			edges = append(edges, model.Edge{S: int32(i), T: up, W: 1})
		}
	}
	return edges
}

// hang makes node i a child of up, or the root if up is −1.
func (t *tree) hang(i, up int32) {
	if old := t.parent[i]; old >= 0 {
		t.children[old] = slices.DeleteFunc(t.children[old], func(j int32) bool { return j == i })
	}
	t.parent[i] = up
	if up >= 0 {
		t.children[up] = append(t.children[up], i)
	}
}

// path returns the lines from u and from v up to where their ways meet, unless
// there are more than limit in all.
func (t *tree) path(u, v int32, limit int) (fromU, fromV []int32, ok bool) {
	for i := u; i >= 0 && len(fromU) <= limit; i = t.parent[i] {
		fromU = append(fromU, i)
	}
	for i := v; i >= 0 && len(fromV) <= limit; i = t.parent[i] {
		if at := slices.Index(fromU, i); at >= 0 {
			return fromU[:at], fromV, at+len(fromV) <= limit
		}
		fromV = append(fromV, i)
	}
	return nil, nil, false
}

// A line is the regression of a line's voltage drop on its current.
type line struct{ dd, df, ff float64 } // the products of drop and flow

// resistance is zero where the line carries nothing, or the drop opposes the flow.
func (l line) resistance() float64 {
	if l.df <= 0 || l.ff == 0 {
		return 0
	}
	return l.df / l.ff
}

func (l line) rss() float64 {
	const rounding = 1e-14
	return max(l.dd-l.resistance()*l.df, rounding*l.dd, math.SmallestNonzeroFloat64)
}
