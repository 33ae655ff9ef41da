package sgl

import (
	"context"
	"math"

	"github.com/sglab/sglab/internal/numeric/knn"
	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/model"
)

// maximumSpanningTree marks the edges of g's heaviest spanning tree. It uses
// Borůvka's algorithm, which needs no sorting: every piece takes its heaviest
// edge, and the pieces so joined are the nodes of the next round.
func maximumSpanningTree(ctx context.Context, g model.Graph, unit float64) ([]bool, error) {
	type crossing struct {
		key        float64
		s, t, edge int32
	}
	open := hugepage.Make[crossing](len(g.Edges))
	for i, e := range g.Edges {
		open[i] = crossing{order.Round(e.W * unit), e.S, e.T, int32(i)}
	}
	inTree := make([]bool, len(g.Edges))
	heaviest, renamed := make([]order.Item, g.Nodes), make([]int32, g.Nodes)
	for pieces := g.Nodes; len(open) > 0 && ctx.Err() == nil; {
		for i := range heaviest[:pieces] {
			heaviest[i].Key = math.Inf(-1)
		}
		for i, c := range open {
			for _, end := range [2]int32{c.s, c.t} {
				if c.key > heaviest[end].Key {
					heaviest[end] = order.Item{Key: c.key, ID: int32(i)}
				}
			}
		}
		sets := topology.NewSets(pieces)
		for _, best := range heaviest[:pieces] {
			c := open[best.ID]
			sets.Join(c.s, c.t)
			inTree[c.edge] = true
		}
		pieces = 0
		for i, parent := range sets {
			if parent < 0 {
				renamed[i] = int32(pieces)
				pieces++
			}
		}
		for i := range sets {
			renamed[i] = renamed[sets.Find(int32(i))]
		}
		kept := 0
		for _, c := range open {
			c.s, c.t = renamed[c.s], renamed[c.t]
			open[kept] = c
			if c.s != c.t {
				kept++
			}
		}
		open = open[:kept]
	}
	return inTree, ctx.Err()
}

// A layout is the candidate graph as the loop reads it: nodes numbered along the tree, so
// that memory is read in order, and numbers relative to the candidate graph's unit.
type layout struct {
	place      []int32      // each node's number here
	up         []model.Edge // the tree, for laplacian.NewTree
	candidates []knn.Pair   // the other edges, at the distance z_data/M
	origin     []int32      // each candidate's index in the candidate graph's graph
}

// arrange sets the candidate graph's tree and layout.
func (p *candidateGraph) arrange(inTree []bool) {
	n, edges := p.graph.Nodes, p.graph.Edges
	p.tree = make([]model.Edge, 0, n-1)
	for i, e := range edges {
		if inTree[i] {
			p.tree = append(p.tree, e)
		}
	}
	p.place, p.up = laplacian.Postorder(p.tree)
	for i := range p.up {
		p.up[i].W *= p.unit
	}

	next := make([]int32, n+1) // a counting sort by the lower end
	for i, e := range edges {
		if !inTree[i] {
			next[min(p.place[e.S], p.place[e.T])+1]++
		}
	}
	for i := range n {
		next[i+1] += next[i]
	}
	p.candidates, p.origin = hugepage.Make[knn.Pair](int(next[n])), hugepage.Make[int32](int(next[n]))
	for i, e := range edges {
		if !inTree[i] {
			s, t := p.place[e.S], p.place[e.T]
			c := knn.Pair{S: min(s, t), T: max(s, t), Distance: 1 / (e.W * p.unit)}
			p.candidates[next[c.S]], p.origin[next[c.S]] = c, int32(i)
			next[c.S]++
		}
	}
}
