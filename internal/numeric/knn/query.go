package knn

import (
	"math"

	"github.com/sglab/sglab/internal/numeric/simd"
)

// A query searches the tree for the rows nearest to one of its own.
type query struct {
	*Index
	best nearest
	// With pieces set, rows in the same piece as the query's are passed over.
	// pieces[l][c] is the piece of all rows under child c at level l, or -1.
	pieces [][]int32

	row, piece int32
	slot       int
	from       simd.Point
	work       int
}

// run offers rows to the list. It reports whether it looked everywhere
// before it had opened so many nodes and rows as budget.
func (q *query) run(slot, budget int) bool {
	q.slot, q.row, q.work = slot, q.rows[slot], budget
	if q.pieces != nil {
		q.piece = q.pieces[0][slot]
	}
	q.from = q.point(slot)
	return q.visit(len(q.levels)-1, 0)
}

// visit opens the children of a node that could hold a better row, nearest first.
func (q *query) visit(depth, node int) bool {
	l := &q.levels[depth]
	var distances simd.Row
	simd.Boxes(&distances, &q.from, &l.lo[node], &l.hi[node])

	// Each key is a distance with the child's number in its lowest bits, since
	// positive numbers order as their bits do.
	var keys [fanOut + 1]uint64
	count, reach := 0, q.reach()
	for j, d := range distances[:l.count(node)] {
		bits := math.Float64bits(d)
		keys[count] = bits&^(fanOut-1) | uint64(j)
		if bits <= reach {
			count++
		}
	}
	var next uint64 // keys below this are done; subtracting it wraps them to the top
	for range count {
		gap := uint64(math.MaxUint64)
		for _, key := range keys[:count] {
			gap = min(gap, key-next)
		}
		key := next + gap
		next = key + 1
		if key&^(fanOut-1) > q.reach() {
			break
		}
		child := node*fanOut + int(key%fanOut)
		if q.pieces != nil && q.pieces[depth][child] == q.piece {
			continue
		}
		q.work--
		if q.work < 0 {
			return false
		}
		if depth > 0 {
			if !q.visit(depth-1, child) {
				return false
			}
		} else if child != q.slot {
			q.best.offer(q.measure(q.row, q.rows[child]))
		}
	}
	return true
}

// reach returns the bits of the list's reach.
func (q *query) reach() uint64 { return math.Float64bits(q.best.reach()) }
