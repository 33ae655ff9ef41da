// Package knn finds the nearest neighbours among the rows of a matrix.
//
// Voltages vary mostly along a few directions, so a tree of boxes on the first
// principal axes prunes well, and the search is exact. A row for which the tree
// does too much work is finished by brute force if that is cheap, and otherwise
// approximately, by walking the graph of neighbours.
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
	"github.com/sglab/sglab/model"
)

// affordable is the number of multiplications that may go into making a search
// exact: about a quarter of a second.
const affordable = 4e9

// An Index is the rows of a matrix, arranged for searching.
type Index struct {
	x       model.Matrix
	perUnit float64 // makes squared distances independent of the data's units
	tree
}

// NewIndex arranges the rows of x, of which there must be at least two.
func NewIndex(ctx context.Context, x model.Matrix) (*Index, error) {
	points, unit, err := principal(ctx, x)
	if err != nil {
		return nil, err
	}
	ix := &Index{x: x, perUnit: 1 / unit}
	return ix, ix.build(ctx, points)
}

// Neighbours are the nearest other rows of every row.
type Neighbours struct {
	K           int
	Rows        []int32 // K for each row, the nearest first
	Approximate int     // the number of rows whose search was not exact
}

// Of returns the neighbours of row i.
func (nb Neighbours) Of(i int32) []int32 { return nb.Rows[int(i)*nb.K:][:nb.K] }

// Search finds the k nearest neighbours of every row. Of rows that are equally
// near, it takes the first. There must be more than k rows.
func (ix *Index) Search(ctx context.Context, k int) (Neighbours, error) {
	n := ix.x.Rows
	nb := Neighbours{K: k, Rows: make([]int32, n*k)}
	if ix.scannable(n) && ix.hopeless(k) {
		return nb, ix.scan(ctx, nb, ix.rows)
	}
	hard, err := ix.searchTree(ctx, nb)
	switch {
	case err != nil || len(hard) == 0:
		return nb, err
	case ix.scannable(len(hard)):
		return nb, ix.scan(ctx, nb, hard)
	}
	nb.Approximate = len(hard)
	return nb, ix.walk(ctx, nb, hard)
}

// treeBudget is the number of nodes and rows that a search of the tree may open.
func treeBudget(k int) int { return 300 + 30*k }

// searchTree fills in nb, and returns the rows whose search was cut short. They
// are in the tree's order, which keeps near rows together.
func (ix *Index) searchTree(ctx context.Context, nb Neighbours) (hard []int32, err error) {
	n := ix.x.Rows
	cutShort := make([]bool, n)
	var done atomic.Int64
	err = parallel.Workers(ctx, n, 256, func() func(lo, hi int) {
		q := query{Index: ix, best: newShortlist(nb.K)}
		return func(lo, hi int) {
			for slot := lo; slot < hi; slot++ {
				q.best.reset()
				cutShort[slot] = !q.run(slot, treeBudget(nb.K))
				q.best.copyTo(nb.Of(q.row))
			}
			progress.Report(ctx, int(done.Add(int64(hi-lo))), n)
		}
	})
	for slot, cut := range cutShort {
		if cut {
			hard = append(hard, ix.rows[slot])
		}
	}
	return hard, err
}

// hopeless reports whether the tree fails on nearly all of a few rows.
func (ix *Index) hopeless(k int) bool {
	const tried, enough = 32, 3
	q, finished := query{Index: ix, best: newShortlist(k)}, 0
	for i := 0; i < tried && finished < enough; i++ {
		q.best.reset()
		if q.run(i*ix.x.Rows/tried, treeBudget(k)) {
			finished++
		}
	}
	return finished < enough
}

// cost is the work of one distance, counted in multiplications.
func (ix *Index) cost() float64 { return float64(ix.x.Cols + 16) }

// measure returns row b as an item, ranked by its distance from row a.
func (ix *Index) measure(a, b int32) order.Item {
	return order.Item{Key: order.Round(simd.SquaredDistance(ix.x.Row(int(a)), ix.x.Row(int(b))) * ix.perUnit), ID: b}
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
