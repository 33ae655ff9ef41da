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

// bridge returns the shortest edge out of the piece that has the given slots, as
// far as searches of the tree find it within budget, each bounded by the best
// so far. That is nearly always the shortest of all, which a scan finds sooner.
func (s *scanner) bridge(ctx context.Context, slots []int, budget int) Pair {
	const scouts, scoutBudget = 4, 40
	s.piece = s.pieces[0][slots[0]]
	q := query{Index: s.Index, best: make(nearest, 1), pieces: s.pieces}
	q.best.reset(math.Inf(1))
	for i := range scouts {
		q.run(slots[i*len(slots)/scouts], scoutBudget)
	}
	q.best.reset(q.best[0].Key)
	from := s.improve(ctx, &q, slots, budget, true)
	shortest := q.best[0]

	// A search that succeeds without a bound succeeds with any.
	q.best.reset(math.Inf(1))
	q.run(from, budget)
	if q.best[0] != shortest {
		q.best.reset(math.Inf(1))
		from = s.improve(ctx, &q, slots, budget, false)
	}
	return between(s.rows[from], q.best[0].ID)
}

// improve searches from each slot in turn, and returns the last that improved on
// the query's best. A scan rules out those that cannot; with takeScanned, it also
// answers for those that can.
func (s *scanner) improve(ctx context.Context, q *query, slots []int, budget int, takeScanned bool) (from int) {
	const together, stepsPerBlock = 256, 3 // a block takes as long as so many steps
	unknown := order.Item{Key: math.Inf(-1)}
	closest := make(nearest, min(together, len(slots))) // to each slot in hand
	from = slots[0]
	for size := 16; len(slots) > 0 && ctx.Err() == nil; size = min(4*size, together) {
		some := slots[:min(size, len(slots))]
		if math.IsInf(q.best[0].Key, 1) {
			some = some[:1]
		}
		slots = slots[len(some):]
		for i, slot := range some {
			closest[i] = unknown
			if blocks := s.reached(slot, q.best.reach()); len(blocks)*stepsPerBlock <= budget && !math.IsInf(q.best[0].Key, 1) {
				closest[i] = order.Item{Key: q.best[0].Key, ID: nobody}
				s.add(slot, closest[i:i+1], blocks)
			}
		}
		s.run(ctx)
		for i, slot := range some {
			before := q.best[0]
			if takeScanned && closest[i] != unknown {
				q.best.offer(closest[i])
			} else if closest[i].Before(before) {
				q.run(slot, budget)
			}
			if q.best[0] != before {
				from = slot
			}
		}
	}
	return from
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
