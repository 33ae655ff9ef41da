package knn

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
)

// A scanner searches for many nearby rows at once. The tree says only which
// blocks each must see. Every block is then sieved for all the rows that wait
// for it, and the few pairs that pass are measured properly.
type scanner struct {
	*Index
	pieces [][]int32 // as for a query
	piece  int32

	queries []scanQuery
	waiting [][]waiter // for each block
	wanted  []order.Item
	found   []order.Item // the blocks of one query

	narrow  []float32       // the queries, relative to the block in hand
	batches [fanOut][]int32 // those that each of its children must see
}

type scanQuery struct {
	row   int32
	best  nearest
	from  simd.Point
	short float64 // its squared distance from that block's centre, less a margin
}

// A waiter is a query, and a bound on its squared distance from a block.
type waiter struct {
	query    int32
	distance float64
}

func (ix *Index) newScanner() *scanner {
	return &scanner{Index: ix, waiting: make([][]waiter, len(ix.blocks))}
}

// reached returns the blocks that could hold a row within reach of a slot, with
// their distances. They are valid until the next call.
func (s *scanner) reached(slot int, reach float64) []order.Item {
	s.found = s.found[:0]
	if len(s.levels) <= 3 {
		return append(s.found, order.Item{})
	}
	from := s.point(slot)
	s.descend(&from, reach, len(s.levels)-1, 0)
	return s.found
}

func (s *scanner) descend(from *simd.Point, reach float64, depth, node int) {
	l := &s.levels[depth]
	var distances simd.Row
	simd.Boxes(&distances, from, &l.lo[node], &l.hi[node])
	for j, d := range distances[:l.count(node)] {
		switch child := node*fanOut + j; {
		case d > reach || s.pieces != nil && s.pieces[depth][child] == s.piece:
		case depth > 3:
			s.descend(from, reach, depth-1, child)
		default:
			s.found = append(s.found, order.Item{Key: d, ID: int32(child)})
		}
	}
}

// add makes a query wait for the blocks that it reached.
func (s *scanner) add(slot int, best nearest, blocks []order.Item) {
	for _, b := range blocks {
		if len(s.waiting[b.ID]) == 0 {
			s.wanted = append(s.wanted, b)
		}
		s.waiting[b.ID] = append(s.waiting[b.ID], waiter{int32(len(s.queries)), b.Key})
	}
	s.queries = append(s.queries, scanQuery{row: s.rows[slot], best: best, from: s.point(slot)})
}

// run offers each query every row that could improve its list, and forgets the
// queries. The nearest blocks go first, since they put others out of reach.
func (s *scanner) run(ctx context.Context) {
	for i, b := range s.wanted {
		sum := 0.0
		for _, w := range s.waiting[b.ID] {
			sum += w.distance
		}
		s.wanted[i].Key = sum / float64(len(s.waiting[b.ID]))
	}
	slices.SortFunc(s.wanted, func(a, b order.Item) int { return cmp.Compare(a.Key, b.Key) })
	s.narrow = slices.Grow(s.narrow[:0], len(s.queries)*s.x.Cols)
	for _, b := range s.wanted {
		if ctx.Err() == nil {
			s.sieve(ctx, int(b.ID))
		}
		s.waiting[b.ID] = s.waiting[b.ID][:0]
	}
	s.wanted, s.queries = s.wanted[:0], s.queries[:0]
}

// bound returns how far the farthest neighbour found so far is from a slot's row.
func (ix *Index) bound(nb Neighbours, slot int32) float64 {
	row := ix.rows[slot]
	return ix.measure(row, nb.Of(row)[nb.K-1]).Key
}

// scannable reports whether a scan for the hard slots is quick, or at least
// quicker than a walk, whose cost does not grow with N.
func (ix *Index) scannable(nb Neighbours, hard []int32) bool {
	const walkEquivalent = 60_000 // rows that can be scanned in the time of one row's walk
	const tried = 64
	if ix.x.Rows <= walkEquivalent {
		return true
	}
	s, rows := ix.newScanner(), 0.0
	for i := range tried {
		slot := hard[i*len(hard)/tried]
		rows += float64(len(s.reached(int(slot), ix.bound(nb, slot)))) * blockSize / tried
	}
	return rows <= walkEquivalent || float64(len(hard))*rows*ix.cost() <= 4*affordable
}

// scan makes the neighbours of the hard slots exact.
func (ix *Index) scan(ctx context.Context, nb Neighbours, hard []int32) error {
	var done atomic.Int64
	const shares, maxValues = 16, 1 << 18 // so that all cores have work, and it fits their caches
	together := min(4*rowsAtOnce(nb.K), 1+len(hard)/shares, simd.SieveQueries+maxValues/ix.x.Cols)
	return parallel.Workers(ctx, len(hard), together, func() func(lo, hi int) {
		s, lists := ix.newScanner(), make(nearest, together*nb.K)
		list := func(i int) nearest { return lists[i*nb.K:][:nb.K] }
		return func(lo, hi int) {
			for i, slot := range hard[lo:hi] {
				list(i).reset(ix.bound(nb, slot))
				s.add(int(slot), list(i), s.reached(int(slot), list(i).reach()))
			}
			s.run(ctx)
			for i, slot := range hard[lo:hi] {
				list(i).drain(nb.Of(ix.rows[slot]))
			}
			progress.Report(ctx, int(done.Add(int64(hi-lo))), len(hard))
		}
	})
}
