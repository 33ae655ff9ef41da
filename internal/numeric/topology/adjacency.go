package topology

import (
	"cmp"
	"slices"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/model"
)

// Adjacent returns each node's neighbours: all of them, or so many of those
// with the largest conductances.
func Adjacent(n int, edges []model.Edge, limit int) [][]int32 {
	lists := Incident(n, edges)
	for i, list := range lists {
		if len(list) > limit {
			slices.SortStableFunc(list, func(a, b int32) int { return cmp.Compare(edges[b].W, edges[a].W) })
			lists[i] = list[:limit]
		}
		for k, at := range lists[i] {
			list[k] = FarEnd(edges[at], int32(i))
		}
	}
	return lists
}

// Incident returns the indices of each node's edges.
func Incident(n int, edges []model.Edge) [][]int32 {
	degree := make([]int32, n)
	for _, e := range edges {
		degree[e.S]++
		degree[e.T]++
	}
	lists, store := make([][]int32, n), make([]int32, 2*len(edges))
	for i, d := range degree {
		lists[i], store = store[:0:d], store[d:]
	}
	for k, e := range edges {
		lists[e.S], lists[e.T] = append(lists[e.S], int32(k)), append(lists[e.T], int32(k))
	}
	return lists
}

// FarEnd returns the end of e that is not from.
func FarEnd(e model.Edge, from int32) int32 { return e.S ^ e.T ^ from }

// BreadthFirst returns all the nodes, each piece spreading out from its first.
func BreadthFirst(near [][]int32) []int32 {
	nodes, seen := make([]int32, 0, len(near)), make([]bool, len(near))
	for root, next := 0, 0; root < len(near); root++ {
		if !seen[root] {
			seen[root], nodes = true, append(nodes, int32(root))
		}
		for ; next < len(nodes); next++ {
			for _, j := range near[nodes[next]] {
				if !seen[j] {
					seen[j], nodes = true, append(nodes, j)
				}
			}
		}
	}
	return nodes
}

// Connect appends to edges those of the connected graph spare that it takes to
// join their pieces.
func Connect(n int, edges, spare []model.Edge) []model.Edge {
	sets := NewSets(n)
	for _, e := range edges {
		sets.Join(e.S, e.T)
	}
	for _, e := range spare {
		if sets.Join(e.S, e.T) {
			edges = append(edges, e)
		}
	}
	return edges
}

// Distinct sorts the edges, and keeps one for each pair of nodes.
func Distinct(edges []model.Edge) []model.Edge {
	slices.SortFunc(edges, ByEnds)
	return slices.CompactFunc(edges, func(a, b model.Edge) bool { return Key(a) == Key(b) })
}

// Marks are a set of nodes that can be emptied at no cost.
type Marks struct {
	stamps []uint32
	now    uint32
}

// NewMarks returns an empty set of nodes numbered below n.
func NewMarks(n int) Marks { return Marks{stamps: make([]uint32, n), now: 1} }

// Reset empties the set.
func (m *Marks) Reset() { m.now++ }

// Has reports whether i is in the set.
func (m *Marks) Has(i int32) bool { return m.stamps[i] == m.now }

// Add puts i in the set, and reports whether i is new.
func (m *Marks) Add(i int32) bool {
	isNew := !m.Has(i)
	m.stamps[i] = m.now
	return isNew
}

// Patch returns a connected graph: the known edges, which are all that the
// settled nodes have, and then those of the connected graph guess elsewhere.
func Patch(known []model.Edge, settled []bool, guess []model.Edge) []model.Edge {
	edges := slices.Clip(known)
	for _, e := range guess {
		if !settled[e.S] && !settled[e.T] {
			edges = append(edges, e)
		}
	}
	return Connect(len(settled), edges, guess)
}

// BestTree marks the edges of the spanning forest of greatest merit, by
// Kruskal's algorithm. Of edges with equal merit it takes the first.
func BestTree(n int, edges []model.Edge, merit []float64) []bool {
	ranked := make([]order.Item, len(edges))
	for k := range ranked {
		ranked[k] = order.Item{Key: -merit[k], ID: int32(k)}
	}
	order.Sort(ranked)
	sets, inTree := NewSets(n), make([]bool, len(edges))
	for _, item := range ranked {
		inTree[item.ID] = sets.Join(edges[item.ID].S, edges[item.ID].T)
	}
	return inTree
}

// TwoHops returns, without conductances, the pairs that are two strong edges apart.
// A pair may be listed more than once, and may be an edge as well.
func TwoHops(n int, edges []model.Edge) (pairs []model.Edge) {
	const strongest = 5
	near := Adjacent(n, edges, strongest)
	for i := range int32(n) {
		for _, j := range near[i] {
			for _, far := range near[j] {
				if far != i {
					pairs = append(pairs, Between(i, far, 0))
				}
			}
		}
	}
	return pairs
}
