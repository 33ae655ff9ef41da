package knn

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
)

// walk improves the neighbours of the hard slots, on the principle that a
// neighbour's neighbour is likely a neighbour. Each round searches the graph
// that the last one left, so the order of the rows does not matter.
func (ix *Index) walk(ctx context.Context, nb Neighbours, hard []int32) error {
	const maxRounds = 6
	n := ix.x.Rows
	// A hard row keeps more links than it needs, so that the graph can be crossed.
	kept, beam := min(max(nb.K, 12), n-1), max(nb.K+8, 20)
	links := make([][]int32, n)
	for row := range int32(n) {
		links[row] = nb.Of(row)
	}
	for round := range maxRounds {
		progress.Step(ctx, "improving neighbours")
		graph := bothWays(links, kept)
		var changed, done atomic.Int64
		err := parallel.Workers(ctx, len(hard), 64, func() func(lo, hi int) {
			w := walker{Index: ix, graph: graph, best: newShortlist(beam), seenBy: slices.Repeat([]int32{-1}, n), openedBy: slices.Repeat([]int32{-1}, n)}
			return func(lo, hi int) {
				for _, slot := range hard[lo:hi] {
					if ctx.Err() != nil {
						return
					}
					row := ix.rows[slot]
					w.start(row)
					if round == 0 {
						w.probe(row, int(slot))
					}
					found := w.finish(row, kept)
					changed.Add(int64(nb.K - shared(found[:nb.K], nb.Of(row))))
					copy(nb.Of(row), found)
					links[row] = found
				}
				progress.Report(ctx, int(done.Add(int64(hi-lo))), len(hard))
			}
		})
		if err != nil || int(changed.Load()) < n*nb.K/25 {
			return err
		}
	}
	return nil
}

// shared returns how many rows the two lists, which are in the same order, share.
func shared(now, before []int32) (count int) {
	for _, row := range now {
		if row == before[count] {
			count++
		}
	}
	return count
}

// bothWays returns each row's first links, and as many of the rows that link to
// it, taking those that rank it highest.
func bothWays(links [][]int32, most int) [][]int32 {
	most = min(most, 16)
	graph, store := make([][]int32, len(links)), make([]int32, 2*most*len(links))
	for row, own := range links {
		graph[row] = append(store[2*most*row:][:0:2*most], own...)
	}
	for rank := range most {
		for row, own := range links {
			if rank < len(own) {
				if back := &graph[own[rank]]; len(*back) < cap(*back) && !slices.Contains(*back, int32(row)) {
					*back = append(*back, int32(row))
				}
			}
		}
	}
	return graph
}

// A walker does beam searches on a graph.
type walker struct {
	*Index
	graph            [][]int32
	best             shortlist
	seenBy, openedBy []int32 // the last row whose search measured or opened each row
	branches         []branch
}

// start begins a search from row's own links.
func (w *walker) start(row int32) {
	w.best.reset()
	w.seenBy[row] = row
	w.open(row, row)
}

// probe offers the rows in the leaves that look nearest, wherever they are in
// the tree. A search that was cut short never left its own branch, so without
// this no link would cross the first splits.
func (w *walker) probe(row int32, slot int) {
	const leaves = 24
	point := w.point(slot)
	w.branches = w.branches[:0]
	next := branch{depth: len(w.levels) - 1}
	for range leaves {
		for next.depth > 0 {
			l := &w.levels[next.depth]
			var distances simd.Row
			simd.Boxes(&distances, &point, &l.lo[next.node], &l.hi[next.node])
			first := len(w.branches)
			for j, d := range distances[:l.count(next.node)] {
				w.branches = append(w.branches, branch{d, next.depth - 1, next.node*fanOut + j})
			}
			next = w.takeNearest(first)
		}
		w.offer(row, w.rows[next.node*fanOut:][:w.levels[0].count(next.node)])
		if len(w.branches) == 0 {
			return
		}
		next = w.takeNearest(0)
	}
}

// A branch is a node of the tree that a probe has yet to open.
type branch struct {
	distance    float64
	depth, node int
}

// takeNearest removes the nearest of the branches from first on.
func (w *walker) takeNearest(first int) branch {
	at, nearest := first, w.branches[first]
	for i, b := range w.branches[first:] {
		if b.distance < nearest.distance {
			at, nearest = first+i, b
		}
	}
	last := len(w.branches) - 1
	w.branches[at], w.branches = w.branches[last], w.branches[:last]
	return nearest
}

// finish follows links until the shortlist settles, and returns up to count
// rows from it.
func (w *walker) finish(row int32, count int) []int32 {
	for at := 0; at < len(w.best) && w.best[at].ID >= 0; {
		if w.openedBy[w.best[at].ID] == row {
			at++
		} else {
			at = min(at, w.open(row, w.best[at].ID))
		}
	}
	for w.best[count-1].ID < 0 { // the row's piece of the graph is that small
		count--
	}
	found := make([]int32, count)
	w.best.copyTo(found)
	return found
}

// open offers the links of via, and returns the best place that one took.
func (w *walker) open(row, via int32) int {
	w.openedBy[via] = row
	return w.offer(row, w.graph[via])
}

func (w *walker) offer(row int32, others []int32) int {
	place := len(w.best)
	for _, other := range others {
		if w.seenBy[other] != row {
			w.seenBy[other] = row
			place = min(place, w.best.offer(w.measure(row, other)))
		}
	}
	return place
}

// A shortlist holds the best items offered, in order. It starts full of items
// that are infinitely far.
type shortlist []order.Item

func newShortlist(size int) shortlist {
	return slices.Repeat(shortlist{{Key: math.Inf(1), ID: -1}}, size)
}

func (s shortlist) reset() {
	for i := range s {
		s[i] = order.Item{Key: math.Inf(1), ID: -1}
	}
}

func (s shortlist) worst() order.Item { return s[len(s)-1] }

// offer returns the place that item takes, or len(s) if it takes none.
func (s shortlist) offer(item order.Item) int {
	if !item.Before(s.worst()) {
		return len(s)
	}
	at := len(s) - 1
	for ; at > 0 && item.Before(s[at-1]); at-- {
		s[at] = s[at-1]
	}
	s[at] = item
	return at
}

func (s shortlist) copyTo(rows []int32) {
	for i := range rows {
		rows[i] = s[i].ID
	}
}
