package knn

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
)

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
	return bridges, parallel.Workers(ctx, len(members), 1, func() func(lo, hi int) {
		s := ix.newScanner()
		s.pieces = pieces
		return func(i, _ int) { bridges[i] = s.bridge(ctx, members[i], budget) }
	})
}

// bridge returns the shortest edge out of the piece that has the given slots. It
// is exact unless a slot needs more work than budget steps in the tree.
func (s *scanner) bridge(ctx context.Context, slots []int, budget int) Pair {
	const scouts, scoutBudget, together = 4, 40, 256
	const stepsPerBlock = 3 // that take as long
	s.piece = s.pieces[0][slots[0]]
	best := nearest{{Key: math.Inf(1), ID: nobody}} // bounds every search
	var ties []int32                                // the piece's rows that are so near to best
	offer := func(row int32, item order.Item) {
		if item.Before(best[0]) {
			best[0], ties = item, ties[:0]
		}
		if item == best[0] {
			ties = append(ties, row)
		}
	}
	q := query{Index: s.Index, best: make(nearest, 1), pieces: s.pieces}
	searchTree := func(slot, budget int) {
		q.best.reset(best[0].Key)
		q.run(slot, budget)
		offer(q.row, q.best[0])
	}
	for i := range scouts {
		searchTree(slots[i*len(slots)/scouts], scoutBudget)
	}
	for some := range slices.Chunk(slots, together) {
		for _, slot := range some {
			if ctx.Err() != nil {
				return Pair{}
			}
			if blocks := s.reached(slot, best.reach()); len(blocks)*stepsPerBlock <= budget {
				s.add(slot, best, blocks)
			} else {
				searchTree(slot, budget)
			}
		}
		s.run(ctx, func(q *scanQuery, other int32) { offer(q.row, s.measure(q.row, other)) })
	}
	slices.Sort(ties)
	first := slices.IndexFunc(slots, func(slot int) bool {
		_, tied := slices.BinarySearch(ties, s.rows[slot])
		return tied
	})
	return between(s.rows[slots[first]], best[0].ID)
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
