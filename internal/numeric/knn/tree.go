package knn

import (
	"context"
	"math"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/parallel"
)

// fanOut is the number of children of a node, whose distances from a point one
// kernel call measures.
const fanOut = simd.Width

// A tree is a k-d tree with three levels folded into one. It is complete: child
// j of node i is node 8i+j of the level below, and at level 0 it is the point
// in slot 8i+j.
type tree struct {
	rows   []int32 // the row in each slot
	levels []level
}

// A level holds, for each of its nodes, the boxes around the node's children.
// At level 0 the two corners are the same slice.
type level struct {
	lo, hi   []simd.Points
	children int
}

// count returns the number of children that a node has.
func (l *level) count(node int) int { return min(fanOut, l.children-node*fanOut) }

// point returns the point in a slot.
func (t *tree) point(slot int) (p simd.Point) {
	for axis := range p {
		p[axis] = t.levels[0].lo[slot/fanOut][axis][slot%fanOut]
	}
	return p
}

func (t *tree) build(ctx context.Context, points []simd.Point) error {
	n := len(points)
	items := make([]order.Item, n)
	for i := range items {
		items[i].ID = int32(i)
	}
	// Split the top in rounds, one level each, until the pieces fit the cache.
	const cached = 4096
	size := fanOut
	for size < n {
		size *= 2
	}
	for ; size > cached; size /= 2 {
		err := parallel.For(ctx, n, size, func(lo, hi int) { split(points, items[lo:hi], size/2) })
		if err != nil {
			return err
		}
	}
	leaves := hugepage.Make[simd.Points](parallel.Pieces(n, fanOut))
	t.rows = make([]int32, n)
	err := parallel.For(ctx, n, cached, func(lo, hi int) {
		splitAll(points, items[lo:hi], cached/2)
		for slot := lo; slot < hi; slot++ {
			t.rows[slot] = items[slot].ID
			for axis, v := range &points[items[slot].ID] {
				leaves[slot/fanOut][axis][slot%fanOut] = v
			}
		}
	})
	t.levels = []level{{leaves, leaves, n}}
	for top := t.levels[0]; len(top.lo) > 1 && err == nil; top = t.levels[len(t.levels)-1] {
		top, err = top.enclose(ctx)
		t.levels = append(t.levels, top)
	}
	return err
}

func splitAll(points []simd.Point, items []order.Item, half int) {
	if half < fanOut || len(items) == 0 {
		return
	}
	split(points, items, half)
	at := min(half, len(items))
	splitAll(points, items[:at], half/2)
	splitAll(points, items[at:], half/2)
}

// split moves to the front the count items that are lowest along the axis on
// which the items vary most.
func split(points []simd.Point, items []order.Item, count int) {
	if count >= len(items) {
		return
	}
	const sampled = 32
	var spread [2]simd.Row
	sample := make([]simd.Row, 0, 2*sampled)
	for part := range spread {
		sample = sample[:0]
		for i := 0; i < len(items); i += max(1, len(items)/sampled) {
			sample = append(sample, simd.Row(points[items[i].ID][part*simd.Width:]))
		}
		centre := simd.Mix{Constant: simd.Sum(sample)}
		for j := range centre.X {
			centre.X[j] = -float64(len(sample))
		}
		simd.Combine(sample, sample, sample, &centre)
		spread[part] = simd.Dot(sample, sample)
	}
	axis := 0
	for a := range simd.Axes {
		if spread[a/simd.Width][a%simd.Width] > spread[axis/simd.Width][axis%simd.Width] {
			axis = a
		}
	}
	for i := range items {
		items[i].Key = points[items[i].ID][axis]
	}
	order.Select(items, count)
}

// enclose returns the level above l.
func (l *level) enclose(ctx context.Context) (level, error) {
	nodes := parallel.Pieces(len(l.lo), fanOut)
	above := level{make([]simd.Points, nodes), make([]simd.Points, nodes), len(l.lo)}
	return above, parallel.For(ctx, len(l.lo), 512, func(first, end int) {
		for i := first; i < end; i++ {
			count := l.count(i)
			for axis := range simd.Axes {
				lo, hi := math.Inf(1), math.Inf(-1)
				for j := range count {
					lo, hi = min(lo, l.lo[i][axis][j]), max(hi, l.hi[i][axis][j])
				}
				above.lo[i/fanOut][axis][i%fanOut], above.hi[i/fanOut][axis][i%fanOut] = lo, hi
			}
		}
	})
}
