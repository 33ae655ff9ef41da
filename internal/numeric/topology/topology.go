// Package topology answers questions about which nodes of a network are
// joined: its pieces, its subnetworks, and how two networks' nodes match.
package topology

import (
	"cmp"
	"slices"

	"github.com/sglab/sglab/model"
)

// Sets are disjoint sets of nodes. An entry is a node's parent or, negated,
// the size of the set whose root it is.
type Sets []int32

// NewSets returns n nodes, each in a set of its own.
func NewSets(n int) Sets { return slices.Repeat(Sets{-1}, n) }

// Find returns the root of the set that holds i.
func (s Sets) Find(i int32) int32 {
	for s[i] >= 0 {
		if grandparent := s[s[i]]; grandparent >= 0 {
			s[i] = grandparent
		}
		i = s[i]
	}
	return i
}

// Join merges the sets of a and b, and reports whether they were apart.
func (s Sets) Join(a, b int32) bool {
	a, b = s.Find(a), s.Find(b)
	if a == b {
		return false
	}
	if s[a] > s[b] {
		a, b = b, a
	}
	s[a] += s[b]
	s[b] = a
	return true
}

// Largest returns the nodes of g's largest connected piece, in order, and the
// number of pieces.
func Largest(g model.Graph) (nodes []int32, pieces int) {
	if g.Nodes == 0 {
		return nil, 0
	}
	sets, pieces := NewSets(g.Nodes), g.Nodes
	for _, e := range g.Edges {
		if sets.Join(e.S, e.T) {
			pieces--
		}
	}
	root := int32(slices.Index(sets, slices.Min(sets)))
	nodes = make([]int32, 0, -sets[root])
	for i := range int32(g.Nodes) {
		if sets.Find(i) == root {
			nodes = append(nodes, i)
		}
	}
	return nodes, pieces
}

// Between returns the edge that joins a and b, with its ends in order.
func Between(a, b int32, conductance float64) model.Edge {
	return model.Edge{S: min(a, b), T: max(a, b), W: conductance}
}

// Key identifies the pair of nodes that e joins, whichever end comes first.
func Key(e model.Edge) uint64 { return uint64(min(e.S, e.T))<<32 | uint64(max(e.S, e.T)) }

// ByEnds orders edges by their lower end and then their higher one.
func ByEnds(a, b model.Edge) int { return cmp.Compare(Key(a), Key(b)) }
