package patch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// These work in place on storage that is used again, and on the trailing block of a
// factor alone, which gonum's Cholesky does not offer.

// resize makes a a matrix of zeros, and returns it.
func resize(a *model.Matrix, rows, cols int) model.Matrix {
	a.Rows, a.Cols, a.Data = rows, cols, slices.Grow(a.Data[:0], rows*cols)[:rows*cols]
	clear(a.Data)
	return *a
}

// blocks hold the rows of a matrix eight at a time, each eight as the columns of a
// panel, so that one kernel gives the products of two blocks of rows.
type blocks struct {
	store []simd.Row
	cols  int
}

const width = simd.Width

func (b *blocks) resize(rows, cols int) {
	size := (rows + width - 1) / width * cols
	b.store, b.cols = slices.Grow(b.store[:0], size)[:size], cols
	clear(b.store)
}

// from returns the block that holds row i.
func (b *blocks) from(i int) []simd.Row { return b.store[i/width*b.cols:][:b.cols] }

func (b *blocks) set(i int, row []float64) {
	block := b.from(i)
	for k, v := range row {
		block[k][i%width] = v
	}
}

// gram sets the lower triangle of g to the products of the rows.
func (b *blocks) gram(g model.Matrix) {
	for top := 0; top < g.Rows; top += width {
		for left := 0; left <= top; left += width {
			products := simd.Gram(b.from(top), b.from(left))
			for i := top; i < min(top+width, g.Rows); i++ {
				copy(g.Row(i)[left:], products[i-top][:])
			}
		}
	}
}

// cholesky turns the lower triangle of a into its factor, if a is positive definite.
func cholesky(a model.Matrix, factor *blocks) bool {
	factor.resize(a.Rows, a.Rows)
	for top := 0; top < a.Rows; top += width {
		block := factor.from(top)
		for left := 0; left <= top; left += width {
			var done simd.Square
			if left > 0 {
				done = simd.Gram(block[:left], factor.from(left)[:left])
			}
			for i := top; i < min(top+width, a.Rows); i++ {
				row := a.Row(i)[left:]
				for j := range min(width, i+1-left) {
					other, rest := a.Row(left + j)[left:], row[j]-done[i-top][j]
					for k, v := range other[:j] {
						rest -= row[k] * v
					}
					switch {
					case left+j < i:
						row[j] = rest / other[j]
					case rest > 0 && !math.IsInf(rest, 1):
						row[j] = math.Sqrt(rest)
					default:
						return false
					}
					block[left+j][i-top] = row[j]
				}
			}
		}
	}
	return true
}

// forward sets v to L⁻¹v, for a v that is zero before first.
func forward(l model.Matrix, v []float64, first int) {
	for i := first; i < len(v); i++ {
		row := l.Row(i)
		v[i] = (v[i] - floats.Dot(row[first:i], v[first:i])) / row[i]
	}
}

// backward sets v to L⁻ᵀv, from first on.
func backward(l model.Matrix, v []float64, first int) {
	for i := len(v) - 1; i >= first; i-- {
		v[i] /= l.Row(i)[i]
		floats.AddScaled(v[first:i], -v[i], l.Row(i)[first:i])
	}
}

// invert sets the top left of inverse to the block of (LLᵀ)⁻¹ from first on.
func invert(inverse, l model.Matrix, first int, scratch *model.Matrix) {
	columns := resize(scratch, l.Rows-first, l.Rows)
	for a := range columns.Rows {
		from := first + a
		columns.Row(a)[from] = 1
		forward(l, columns.Row(a), from)
		for b := range a + 1 {
			v := floats.Dot(columns.Row(a)[from:], columns.Row(b)[from:])
			inverse.Row(a)[b], inverse.Row(b)[a] = v, v
		}
	}
}
