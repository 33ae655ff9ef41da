// Package knn finds the nearest neighbours among the rows of a matrix.
//
// Voltages vary mostly along a few directions, so a tree of boxes on the first
// principal axes prunes well, and the search is exact. A row for which the tree
// does too much work is finished by scanning the boxes within its reach if that
// is cheap, and otherwise approximately, by walking the graph of neighbours.
package knn

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/hugepage"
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
	blocks []block
}

// NewIndex arranges the rows of x, of which there must be at least two.
func NewIndex(ctx context.Context, x model.Matrix) (*Index, error) {
	points, unit, err := principal(ctx, x)
	if err != nil {
		return nil, err
	}
	ix := &Index{x: x, perUnit: 1 / unit, blocks: make([]block, parallel.Pieces(x.Rows, blockSize))}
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
	nb := Neighbours{K: k, Rows: hugepage.Make[int32](ix.x.Rows * k)}
	hard := make([]int32, ix.x.Rows)
	for slot := range hard {
		hard[slot] = int32(slot)
	}
	// The tree gets a short try, and then, where a scan is too slow, a long one.
	least, long := 2*(len(ix.levels)+k), 300+30*k
	for _, budget := range []budget{{usual: 3 * least, afterFailure: least}, {usual: long, afterFailure: long}} {
		var err error
		if hard, err = ix.searchTree(ctx, nb, hard, budget); err != nil || len(hard) == 0 {
			return nb, err
		}
		if ix.scannable(nb, hard) {
			return nb, ix.scan(ctx, nb, hard)
		}
	}
	nb.Approximate = len(hard)
	return nb, ix.walk(ctx, nb, hard)
}

// A budget is the number of nodes and rows that a search of the tree may open.
// It is always enough to find k rows, after two descents. Hard rows come in runs,
// so after a few failures there is little to gain from trying long.
type budget struct{ usual, afterFailure int }

// rowsAtOnce is the number of rows that a worker searches for in one go.
func rowsAtOnce(k int) int { return min(256, 1+(1<<16)/k) }

// searchTree fills in nb for some slots, and returns those whose search was cut
// short. It reuses the list.
func (ix *Index) searchTree(ctx context.Context, nb Neighbours, slots []int32, allowed budget) (hard []int32, err error) {
	const finished, patience, retry = -1, 3, 16
	var done atomic.Int64
	err = parallel.Workers(ctx, len(slots), rowsAtOnce(nb.K), func() func(lo, hi int) {
		q := query{Index: ix, best: make(nearest, nb.K)}
		return func(lo, hi int) {
			for i, failures := lo, 0; i < hi && ctx.Err() == nil; i++ {
				work := allowed.usual
				if failures >= patience && failures%retry != 0 {
					work = allowed.afterFailure
				}
				q.best.reset(math.Inf(1))
				if q.run(int(slots[i]), work) {
					slots[i], failures = finished, 0
				} else {
					failures++
				}
				q.best.drain(nb.Of(q.row))
			}
			progress.Report(ctx, int(done.Add(int64(hi-lo))), len(slots))
		}
	})
	return slices.DeleteFunc(slots, func(slot int32) bool { return slot == finished }), err
}

// cost is the work of one distance, counted in multiplications.
func (ix *Index) cost() float64 { return float64(ix.x.Cols + 16) }

// measure returns row b as an item, ranked by its distance from row a.
func (ix *Index) measure(a, b int32) order.Item {
	return order.Item{Key: order.Round(simd.SquaredDistance(ix.x.Row(int(a)), ix.x.Row(int(b))) * ix.perUnit), ID: b}
}
