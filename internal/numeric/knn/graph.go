package knn

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
)

// A Pair is two rows, the lower first, and the squared distance between them.
type Pair = simd.Pair

func between(a, b int32) Pair { return Pair{S: min(a, b), T: max(a, b)} }

// Graph returns the connected graph that joins each row to its neighbours, and
// how many pieces it was in before they were joined by their closest pairs.
func (ix *Index) Graph(ctx context.Context, nb Neighbours) (edges []Pair, pieces int, err error) {
	edges = nb.pairs()
	sets, pieces := topology.NewSets(ix.x.Rows), ix.x.Rows
	for _, e := range edges {
		if sets.Join(e.S, e.T) {
			pieces--
		}
	}
	for left := pieces; left > 1; {
		bridges, err := ix.bridges(ctx, sets)
		if err != nil {
			return nil, 0, err
		}
		for _, e := range bridges {
			if sets.Join(e.S, e.T) {
				edges = append(edges, e)
				left--
			}
		}
	}
	return edges, pieces, parallel.For(ctx, len(edges), 4096, func(lo, hi int) {
		for i, e := range edges[lo:hi] {
			edges[lo+i].Distance = simd.SquaredDistance(ix.x.Row(int(e.S)), ix.x.Row(int(e.T)))
		}
	})
}

// pairs returns each pair of neighbours once.
func (nb Neighbours) pairs() []Pair {
	n := len(nb.Rows) / nb.K
	edges := make([]Pair, 0, len(nb.Rows)*3/4)
	for row := range int32(n) {
		for _, other := range nb.Of(row) {
			if row < other || !slices.Contains(nb.Of(other), row) {
				edges = append(edges, between(row, other))
			}
		}
	}
	return edges
}

// bridges returns the shortest edge out of each piece but the largest, which is
// a round of Borůvka's algorithm.
func (ix *Index) bridges(ctx context.Context, sets topology.Sets) ([]Pair, error) {
	pieces := ix.label(sets)
	largest := int32(slices.Index(sets, slices.Min(sets)))
	var members [][]int // the slots of each piece
	index := map[int32]int{}
	for slot, piece := range pieces[0] {
		if piece == largest {
			continue
		}
		if _, ok := index[piece]; !ok {
			index[piece], members = len(members), append(members, nil)
		}
		members[index[piece]] = append(members[index[piece]], slot)
	}
	searches := len(sets) + int(sets[largest])
	budget := max(300, int(affordable/4/ix.cost())/searches)

	bridges := make([]Pair, len(members))
	return bridges, parallel.For(ctx, len(members), 1, func(i, _ int) {
		q := query{Index: ix, best: newShortlist(1), pieces: pieces}
		for _, slot := range members[i] { // the best so far bounds each search
			before := q.best[0]
			q.run(slot, budget)
			if q.best[0] != before {
				bridges[i] = between(q.row, q.best[0].ID)
			}
			if ctx.Err() != nil {
				return
			}
		}
	})
}

// label returns the pieces that a query passes over.
func (t *tree) label(sets topology.Sets) [][]int32 {
	below := make([]int32, len(t.rows))
	for slot, row := range t.rows {
		below[slot] = sets.Find(row)
	}
	pieces := [][]int32{below}
	for range t.levels[1:] {
		var above []int32
		for children := range slices.Chunk(below, fanOut) {
			if piece := slices.Min(children); piece == slices.Max(children) {
				above = append(above, piece)
			} else {
				above = append(above, -1)
			}
		}
		pieces, below = append(pieces, above), above
	}
	return pieces
}
