package refine

import (
	"cmp"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// adjacent returns each node's neighbours: all of them, or so many of those
// with the largest conductances.
func adjacent(n int, edges []model.Edge, most int) [][]int32 {
	lists := incident(n, edges)
	for i, list := range lists {
		if len(list) > most {
			slices.SortStableFunc(list, func(a, b int32) int { return cmp.Compare(edges[b].W, edges[a].W) })
			lists[i] = list[:most]
		}
		for k, at := range lists[i] {
			list[k] = farEnd(edges[at], int32(i))
		}
	}
	return lists
}

// incident returns the indices of each node's edges.
func incident(n int, edges []model.Edge) [][]int32 {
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

func farEnd(e model.Edge, from int32) int32 { return e.S ^ e.T ^ from }

// breadthFirst returns all the nodes, each piece spreading out from its first.
func breadthFirst(near [][]int32) []int32 {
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

// connect appends to edges those of the connected graph spare that it takes to
// join their pieces.
func connect(n int, edges, spare []model.Edge) []model.Edge {
	sets := topology.NewSets(n)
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

// patch returns a connected graph: the known edges, which are all that the
// settled nodes have, and then those of the connected graph guess elsewhere.
func patch(known []model.Edge, settled []bool, guess []model.Edge) []model.Edge {
	edges := slices.Clip(known)
	for _, e := range guess {
		if !settled[e.S] && !settled[e.T] {
			edges = append(edges, e)
		}
	}
	return connect(len(settled), edges, guess)
}

// distinct sorts the edges, and keeps one for each pair of nodes.
func distinct(edges []model.Edge) []model.Edge {
	slices.SortFunc(edges, topology.ByEnds)
	return slices.CompactFunc(edges, func(a, b model.Edge) bool { return topology.Key(a) == topology.Key(b) })
}

// Marks are a set of nodes that can be emptied at no cost.
type marks struct {
	stamps []uint32
	now    uint32
}

func newMarks(n int) marks { return marks{stamps: make([]uint32, n), now: 1} }

func (m *marks) reset()           { m.now++ }
func (m *marks) has(i int32) bool { return m.stamps[i] == m.now }

// add reports whether i is new.
func (m *marks) add(i int32) bool {
	isNew := !m.has(i)
	m.stamps[i] = m.now
	return isNew
}
