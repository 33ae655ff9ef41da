// Package wiring turns what files list, matrix entries or edges, into a network
// with one positive conductance for each pair of joined nodes.
package wiring

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// FromMatrix reads an adjacency, Laplacian or conductance matrix. It overwrites
// the entries.
func FromMatrix(a array.Sparse, notes *note.List) (model.Graph, error) {
	if a.Rows != a.Cols {
		return model.Graph{}, fmt.Errorf("the matrix is %d × %d, not square, so it is not a network; if it holds measurements, use --as measurements", a.Rows, a.Cols)
	}
	entries, err := offDiagonal(netOfCancellation(a.Entries), notes)
	if err != nil {
		return model.Graph{}, err
	}
	if a.Symmetric {
		return FromList(a.Rows, entries, notes)
	}
	upper := 0
	for _, e := range entries {
		if e.S < e.T {
			upper++
		}
	}
	if upper == 0 || upper == len(entries) {
		notes.Add("one triangle of the matrix is given; the other is taken to mirror it")
		return FromList(a.Rows, entries, notes)
	}
	edges, repeats := entries[:0], 0
	for group := range pairs(a.Rows, entries) {
		above, below := directions(group)
		e := topology.Between(group[0].S, group[0].T, sum(above))
		if mirror := sum(below); !same(e.W, mirror) {
			return model.Graph{}, fmt.Errorf("the matrix is not symmetric: its two triangles differ, as at (%d, %d) of size %g and (%d, %d) of size %g; make it symmetric, or give one triangle",
				e.S+1, e.T+1, e.W, e.T+1, e.S+1, mirror)
		}
		repeats += max(len(above), len(below)) - 1
		edges = append(edges, e)
	}
	noteRepeats(repeats, notes)
	return network(a.Rows, edges)
}

// netOfCancellation sums the entries at each place if their signs differ, as
// they may where a matrix is assembled from corrections. Otherwise it can wait.
func netOfCancellation(entries []model.Edge) []model.Edge {
	if !slices.ContainsFunc(entries, func(e model.Edge) bool { return e.W < 0 && e.S != e.T }) ||
		!slices.ContainsFunc(entries, func(e model.Edge) bool { return e.W > 0 && e.S != e.T }) {
		return entries
	}
	slices.SortStableFunc(entries, func(a, b model.Edge) int { return cmp.Or(cmp.Compare(a.S, b.S), cmp.Compare(a.T, b.T)) })
	summed := entries[:1]
	for _, e := range entries[1:] {
		if last := &summed[len(summed)-1]; last.S == e.S && last.T == e.T {
			last.W += e.W
		} else {
			summed = append(summed, e)
		}
	}
	return summed
}

// offDiagonal keeps the sizes of the nonzero entries off the diagonal, which
// must all have one sign.
func offDiagonal(entries []model.Edge, notes *note.List) ([]model.Edge, error) {
	kept, diagonal := entries[:0], 0
	var first model.Edge
	for _, e := range entries {
		switch {
		case e.W == 0:
		case e.S == e.T:
			diagonal++
		case !model.Float(e.W).Defined():
			return nil, fmt.Errorf("entry (%d, %d) is %g; a network's entries must be finite", e.S+1, e.T+1, e.W)
		case first.W != 0 && e.W < 0 != (first.W < 0):
			return nil, fmt.Errorf("the entries off the diagonal have mixed signs, as (%d, %d) = %g and (%d, %d) = %g, so this is not a resistor network",
				first.S+1, first.T+1, first.W, e.S+1, e.T+1, e.W)
		default:
			first = cmp.Or(first, e)
			kept = append(kept, model.Edge{S: e.S, T: e.T, W: math.Abs(e.W)})
		}
	}
	if len(kept) == 0 {
		return nil, errors.New("the matrix has no entries off its diagonal, so the network has no edges")
	}
	if first.W < 0 {
		notes.Add("the entries off the diagonal are negative, as in a Laplacian or conductance matrix; their sizes are the conductances")
	}
	if diagonal > 0 {
		notes.Add("the diagonal is ignored (%s)", note.Count(diagonal, "nonzero entry"))
	}
	return kept, nil
}

// FromList reads a list of edges whose conductances are finite and not
// negative, and overwrites it. An edge listed in both directions with one
// weight is one edge; other repeats add.
func FromList(nodes int, list []model.Edge, notes *note.List) (model.Graph, error) {
	edges := list[:0]
	var loops, zeros, mirrored, repeats int
	for group := range pairs(nodes, list) {
		if group[0].S == group[0].T {
			loops += len(group)
			continue
		}
		forward, backward := directions(group)
		e, count := topology.Between(group[0].S, group[0].T, sum(forward)), len(forward)
		for _, back := range backward {
			for len(forward) > 0 && forward[0].W < back.W && !same(forward[0].W, back.W) {
				forward = forward[1:]
			}
			if len(forward) > 0 && same(forward[0].W, back.W) {
				forward = forward[1:]
				mirrored++
			} else {
				e.W += back.W
				count++
			}
		}
		if e.W == 0 {
			zeros++
			continue
		}
		repeats += count - 1
		edges = append(edges, e)
	}
	if loops > 0 {
		notes.Add("left out %s from a node to itself", note.Count(loops, "edge"))
	}
	if zeros > 0 {
		notes.Add("left out %s of conductance 0", note.Count(zeros, "edge"))
	}
	if mirrored > 0 {
		notes.Add("counted once: %s listed in both directions with one weight", note.Count(mirrored, "edge"))
	}
	noteRepeats(repeats, notes)
	return network(nodes, edges)
}

func noteRepeats(repeats int, notes *note.List) {
	if repeats > 0 {
		notes.Add("added %s in parallel to the first between the same nodes", note.Count(repeats, "repeated edge"))
	}
}

func network(nodes int, edges []model.Edge) (model.Graph, error) {
	switch {
	case len(edges) == 0:
		return model.Graph{}, errors.New("the network has no edges")
	case nodes > model.MaxNodes || len(edges) > model.MaxEdges:
		return model.Graph{}, fmt.Errorf("%d nodes and %d edges are past the limits of %d and %d", nodes, len(edges), model.MaxNodes, model.MaxEdges)
	}
	g := model.Graph{Nodes: nodes, Edges: slices.Clip(edges)}
	return g, g.Validate() // a sum may have overflowed
}

// pairs yields the entries of each pair of nodes, in the order of the pairs.
// Within a pair those with S < T come first, and then the lighter ones. The
// caller may overwrite the list as far as the pairs that it has been given.
func pairs(nodes int, list []model.Edge) iter.Seq[[]model.Edge] {
	return func(yield func([]model.Edge) bool) {
		for rest := sorted(nodes, list); len(rest) > 0; {
			n := 1
			for n < len(rest) && topology.Key(rest[n]) == topology.Key(rest[0]) {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

func sorted(nodes int, list []model.Edge) []model.Edge {
	order := func(a, b model.Edge) int {
		if byEnds := topology.ByEnds(a, b); byEnds != 0 {
			return byEnds
		}
		return cmp.Or(cmp.Compare(a.S, b.S), cmp.Compare(a.W, b.W))
	}
	if nodes > 4*len(list) { // buckets would outweigh the file
		slices.SortFunc(list, order)
		return list
	}
	starts := make([]int32, nodes+1)
	for _, e := range list {
		starts[min(e.S, e.T)]++
	}
	for i := range nodes {
		starts[i+1] += starts[i]
	}
	buckets := make([]model.Edge, len(list))
	for _, e := range slices.Backward(list) {
		starts[min(e.S, e.T)]--
		buckets[starts[min(e.S, e.T)]] = e
	}
	for i := range nodes {
		slices.SortFunc(buckets[starts[i]:starts[i+1]], order)
	}
	return buckets
}

func directions(group []model.Edge) (forward, backward []model.Edge) {
	n := 0
	for n < len(group) && group[n].S < group[n].T {
		n++
	}
	return group[:n], group[n:]
}

func sum(edges []model.Edge) (total float64) {
	for _, e := range edges {
		total += e.W
	}
	return total
}

// same allows for the rounding in a matrix that was computed, not mirrored.
func same(a, b float64) bool {
	const relativeTolerance = 1e-10
	return math.Abs(a-b) <= relativeTolerance*min(math.Abs(a), math.Abs(b))
}
