// Package panel is dense algebra on eight long vectors at a time, spread over
// the cores. Sums are taken in a fixed order, whatever the number of threads.
package panel

import (
	"context"
	"math/rand/v2"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// Width is the number of vectors in a panel.
const Width = simd.Width

// A Panel holds eight vectors as its columns, with a row for each node.
type Panel []simd.Row

const (
	// Block is a number of rows such that a few blocks fit a core's own cache.
	Block = 2048
	// grain is the number of rows that is worth waking another core for.
	grain = 8 * Block
)

// Count returns the number of panels that hold so many vectors.
func Count(vectors int) int { return parallel.Pieces(vectors, Width) }

// All returns the row that has v in every column.
func All(v float64) simd.Row { return simd.Row{v, v, v, v, v, v, v, v} }

// Each calls body on the blocks of n rows, in parallel. One pass is short, so
// it cannot be cancelled.
func Each(n int, body func(lo, hi int)) {
	_ = parallel.For(context.Background(), n, grain, func(lo, hi int) {
		for ; lo < hi; lo += Block {
			body(lo, min(lo+Block, hi))
		}
	})
}

// Total is like [Each], and returns the sum of the rows that body returns.
func Total(n int, body func(lo, hi int) simd.Row) simd.Row {
	parts := make([]simd.Row, parallel.Pieces(n, Block))
	Each(n, func(lo, hi int) { parts[lo/Block] = body(lo, hi) })
	return simd.Sum(parts)
}

// Grams returns aᵀb for each a in as, reading b once.
func Grams(as []Panel, b Panel) []simd.Square { return GramsAfter(func(_, _ int) {}, as, b) }

// GramsAfter is like [Grams], but lets change work on each block of rows first.
func GramsAfter(change func(lo, hi int), as []Panel, b Panel) []simd.Square {
	blocks := parallel.Pieces(len(b), Block)
	parts := make([]simd.Row, len(as)*Width*blocks) // each row of the result has its parts together
	Each(len(b), func(lo, hi int) {
		change(lo, hi)
		for k, a := range as {
			for i, row := range simd.Gram(a[lo:hi], b[lo:hi]) {
				parts[(k*Width+i)*blocks+lo/Block] = row
			}
		}
	})
	grams := make([]simd.Square, len(as))
	for i := range len(as) * Width {
		grams[i/Width][i%Width] = simd.Sum(parts[i*blocks : (i+1)*blocks])
	}
	return grams
}

// Dot returns the dot product of each column of p with its fellow in q.
func (p Panel) Dot(q Panel) simd.Row {
	return Total(len(p), func(lo, hi int) simd.Row { return simd.Dot(p[lo:hi], q[lo:hi]) })
}

// Mean returns the mean of each column.
func (p Panel) Mean() simd.Row {
	sum := Total(len(p), func(lo, hi int) simd.Row { return simd.Sum(p[lo:hi]) })
	return Times(sum, 1/float64(len(p)))
}

// Times returns row multiplied by factor.
func Times(row simd.Row, factor float64) simd.Row {
	for j := range row {
		row[j] *= factor
	}
	return row
}

// Combine sets p to a mix of x and y, either of which may be p.
func (p Panel) Combine(x, y Panel, mix simd.Mix) {
	Each(len(p), func(lo, hi int) { simd.Combine(p[lo:hi], x[lo:hi], y[lo:hi], &mix) })
}

// Difference sets p to a − b.
func (p Panel) Difference(a, b Panel) { p.Combine(a, b, simd.Mix{X: All(1), Y: All(-1)}) }

// Subtract takes row from each row of p.
func (p Panel) Subtract(row simd.Row) {
	p.Combine(p, p, simd.Mix{X: All(1), Constant: Times(row, -1)})
}

// Centre makes each column sum to zero.
func (p Panel) Centre() { p.Subtract(p.Mean()) }

// Mul sets p to p·c.
func (p Panel) Mul(c *simd.Square) {
	Each(len(p), func(lo, hi int) { simd.Mul(p[lo:hi], p[lo:hi], c, false) })
}

// Randomise fills the columns from first on with centred random numbers.
func (p Panel) Randomise(first int, source *rand.PCG) {
	for i := range p {
		for j := first; j < Width; j++ {
			p[i][j] = float64(int64(source.Uint64())) / (1 << 63)
		}
	}
	p.Centre()
}

// Load fills p with the columns of a from first on, and with zeros past its
// last. Row i of a goes to row place[i], or to row i if place is nil.
func (p Panel) Load(a model.Matrix, first int, place []int32) {
	Each(len(p), func(lo, hi int) {
		var some [128]simd.Row
		for ; lo < hi; lo += len(some) {
			end := min(lo+len(some), hi)
			rows := p[lo:end]
			if place != nil {
				rows = some[:end-lo]
			}
			if first+Width <= a.Cols {
				simd.Load(rows, a.Data[lo*a.Cols+first:], a.Cols)
			} else {
				clear(rows)
				for i := range rows {
					for j, v := range a.Row(lo + i)[first:] {
						rows[i][j] = v
					}
				}
			}
			if place != nil {
				simd.Scatter(p, place[lo:end], rows)
			}
		}
	})
}

// Store is the reverse of [Panel.Load].
func (p Panel) Store(a model.Matrix, first int, place []int32) {
	Each(len(p), func(lo, hi int) {
		var some [128]simd.Row
		for ; lo < hi; lo += len(some) {
			end := min(lo+len(some), hi)
			rows := p[lo:end]
			if place != nil {
				rows = some[:end-lo]
				simd.Gather(rows, p, place[lo:end])
			}
			if first+Width <= a.Cols {
				simd.Store(a.Data[lo*a.Cols+first:], a.Cols, rows)
				continue
			}
			for i := range rows {
				copy(a.Row(lo + i)[first:], rows[i][:])
			}
		}
	})
}
