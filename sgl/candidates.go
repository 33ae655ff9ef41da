package sgl

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/sglab/sglab/internal/numeric/knn"
	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// A candidateGraph is the outcome of Step 1, which depends only on the data and k.
type candidateGraph struct {
	graph model.Graph  // the connected kNN graph, with weights M/z_data
	tree  []model.Edge // its maximum spanning tree
	unit  float64      // the median of z_data/M, to which sensitivities are relative
	notes []string
	layout
}

func newCandidateGraph(ctx context.Context, data model.Measurements, k int) (*candidateGraph, error) {
	// With a large k or M, one pass over the edges or the data can take seconds.
	return parallel.Detach(ctx, func() (*candidateGraph, error) { return findCandidates(ctx, data, k) })
}

func findCandidates(ctx context.Context, data model.Measurements, k int) (*candidateGraph, error) {
	c := &candidateGraph{graph: model.Graph{Nodes: data.X.Rows, NodeInfo: data.NodeInfo}}
	x := data.X
	distinct, shorts := identicalRows(x)
	if len(shorts) > 0 {
		x = topology.Rows(x, distinct)
		c.note("%d of the nodes have the same voltages as another, and are shorted to it with a large conductance", len(shorts))
	}
	pairs, err := c.neighbours(ctx, x, min(k, x.Rows-1))
	if err != nil {
		return nil, err
	}
	edges := c.weigh(pairs, x.Cols)
	if len(shorts) > 0 {
		edges = withShorts(edges, distinct, shorts)
	}
	c.graph.Edges = edges
	inTree, err := maximumSpanningTree(ctx, c.graph, c.unit)
	if err != nil {
		return nil, err
	}
	c.arrange(inTree)
	return c, ctx.Err()
}

func (c *candidateGraph) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

// neighbours returns the connected kNN graph, with the z_data of each edge.
func (c *candidateGraph) neighbours(ctx context.Context, x model.Matrix, k int) ([]knn.Pair, error) {
	index, err := knn.NewIndex(ctx, x)
	if err != nil {
		return nil, err
	}
	near, err := index.Search(ctx, k)
	if err != nil {
		return nil, err
	}
	if near.Approximate > 0 {
		c.note("the neighbours of %d of the %d nodes are approximate, since an exact search would be slow", near.Approximate, x.Rows)
	}
	edges, pieces, err := index.Graph(ctx, near)
	if pieces > 1 {
		c.note("the kNN graph was in %d pieces, which were joined by their closest pairs", pieces)
	}
	return edges, err
}

// weigh gives each pair the conductance M/z_data, and sets the unit.
func (c *candidateGraph) weigh(pairs []knn.Pair, m int) []model.Edge {
	const tiniest = 1e-30 // of the median: rows that near differ only by rounding
	z := hugepage.Make[order.Item](len(pairs))
	for i, pair := range pairs {
		z[i] = order.Item{Key: pair.Distance, ID: int32(i)}
	}
	order.Select(z, len(z)/2)
	median := z[len(z)/2].Key
	if len(z)%2 == 0 {
		below := 0.0
		for _, item := range z[:len(z)/2] {
			below = max(below, item.Key)
		}
		median = (below + median) / 2
	}
	median = max(median, tiniest*smallest*smallest)
	c.unit = median / float64(m)
	edges := hugepage.Make[model.Edge](len(pairs))
	for i, pair := range pairs {
		edges[i] = model.Edge{S: pair.S, T: pair.T, W: float64(m) / max(pair.Distance, tiniest*median)}
	}
	return edges
}

// identicalRows returns the first of each set of identical rows, and an edge to
// it from each of the others.
func identicalRows(x model.Matrix) (distinct []int32, shorts []model.Edge) {
	hashes := make([]uint64, x.Rows)
	panel.Each(x.Rows, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			var h uint64
			for _, v := range x.Row(i) {
				if v != 0 { // −0 and 0 are the same
					h += math.Float64bits(v)
				}
				high, low := bits.Mul64(h+1, 0x9e3779b97f4a7c15)
				h = high ^ low
			}
			hashes[i] = h
		}
	})
	table := make([]int32, 2<<bits.Len(uint(x.Rows))) // a row's number plus one, by open addressing
	mask := uint64(len(table) - 1)
	distinct = make([]int32, 0, x.Rows)
	for i, h := range hashes {
		for at := h & mask; ; at = (at + 1) & mask {
			first := table[at] - 1
			if first < 0 {
				table[at], distinct = int32(i)+1, append(distinct, int32(i))
				break
			}
			if hashes[first] == h && slices.Equal(x.Row(int(first)), x.Row(i)) {
				shorts = append(shorts, model.Edge{S: first, T: int32(i)})
				break
			}
		}
	}
	return distinct, shorts
}

// withShorts turns edges among the distinct rows into edges among all rows.
func withShorts(edges []model.Edge, distinct []int32, shorts []model.Edge) []model.Edge {
	const short = 1000 // times the largest other conductance
	highest := 0.0
	for i, e := range edges {
		edges[i].S, edges[i].T, highest = distinct[e.S], distinct[e.T], max(highest, e.W)
	}
	for i := range shorts {
		shorts[i].W = short * highest
	}
	return append(edges, shorts...)
}
