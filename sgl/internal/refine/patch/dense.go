package patch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// cholesky turns the lower triangle of a into its factor, if a is positive definite.
func cholesky(a model.Matrix) bool {
	for i := range a.Rows {
		row := a.Row(i)
		forward(a, row[:i], 0)
		pivot := row[i] - floats.Dot(row[:i], row[:i])
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return false
		}
		row[i] = math.Sqrt(pivot)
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
