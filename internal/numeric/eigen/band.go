package eigen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
)

// A ritzPair is an eigenvalue of a block tridiagonal matrix, with the first and
// last eight entries of its unit eigenvector.
type ritzPair struct {
	value       float64
	first, last simd.Row
}

// A band is a symmetric block tridiagonal matrix. The blocks below the diagonal
// are upper triangular, so no entry is more than eight places from it.
type band struct{ diagonal, below []simd.Square }

// ritzPairs returns the band's pairs from the largest down. Leaving out the
// middle of the vectors makes this quadratic, where LAPACK's routines are cubic.
func (b *band) ritzPairs(ctx context.Context) ([]ritzPair, error) {
	n := width * len(b.diagonal)
	a, pairs := make([][]float64, n), make([]ritzPair, n)
	for i := range a {
		a[i] = make([]float64, i+1) // the lower triangle
		block, row := i/width, i%width
		copy(a[i][block*width:], b.diagonal[block][row][:])
		if block > 0 {
			copy(a[i][(block-1)*width:], b.below[block-1][row][:])
		}
	}
	for j := range width {
		pairs[j].first[j], pairs[n-width+j].last[j] = 1, 1
	}

	// Rotations zero the entries below the subdiagonal, and chase what each
	// puts outside the band off its end (Schwarz, 1968).
	for j := 0; j < n && ctx.Err() == nil; j++ {
		for start := min(j+width, n-1); start > j+1; start-- {
			for row, column := start, j; row < n && a[row][column] != 0; row, column = row+width, row-1 {
				c, s := annihilate(a, row, column)
				turn(&pairs[row-1], &pairs[row], c, s)
			}
		}
	}
	off := make([]float64, n)
	for i := range pairs {
		pairs[i].value = a[i][i]
		if i > 0 {
			off[i-1] = a[i][i-1]
		}
	}
	err := implicitQL(ctx, pairs, off)
	slices.SortFunc(pairs, func(p, q ritzPair) int { return cmp.Compare(q.value, p.value) })
	return pairs, err
}

// annihilate zeroes a[row][column] by a Givens rotation of that row and the one
// before it, and likewise of their columns. It returns the cosine and sine.
func annihilate(a [][]float64, row, column int) (c, s float64) {
	upper, lower := a[row-1], a[row]
	r := math.Hypot(upper[column], lower[column])
	c, s = upper[column]/r, lower[column]/r
	for k := column; k < row-1; k++ {
		upper[k], lower[k] = c*upper[k]+s*lower[k], c*lower[k]-s*upper[k]
	}
	lower[column] = 0
	x, y, z := upper[row-1], lower[row-1], lower[row]
	upper[row-1], lower[row-1], lower[row] = c*c*x+2*c*s*y+s*s*z, (c*c-s*s)*y+c*s*(z-x), s*s*x-2*c*s*y+c*c*z
	for _, later := range a[row+1 : min(row+width+1, len(a))] {
		later[row-1], later[row] = c*later[row-1]+s*later[row], c*later[row]-s*later[row-1]
	}
	return c, s
}

// turn rotates the vectors of p and q.
func turn(p, q *ritzPair, c, s float64) {
	for j := range width {
		p.first[j], q.first[j] = c*p.first[j]+s*q.first[j], c*q.first[j]-s*p.first[j]
		p.last[j], q.last[j] = c*p.last[j]+s*q.last[j], c*q.last[j]-s*p.last[j]
	}
}

// implicitQL diagonalises the tridiagonal matrix that has the pairs' values on
// its diagonal, and off beside it (Martin and Wilkinson, 1968).
func implicitQL(ctx context.Context, pairs []ritzPair, off []float64) error {
	const maxSweeps, epsilon = 60, 0x1p-53
	for top := range pairs {
		for sweeps := 0; ctx.Err() == nil; sweeps++ {
			end := top
			for end+1 < len(pairs) && math.Abs(off[end]) > epsilon*(math.Abs(pairs[end].value)+math.Abs(pairs[end+1].value)) {
				end++
			}
			if end == top {
				break
			}
			if sweeps == maxSweeps {
				return errStalled
			}
			sweepQL(pairs[top:end+1], off[top:end+1])
		}
	}
	return ctx.Err()
}

// sweepQL is one QL step with Wilkinson's shift, on a matrix that does not split.
func sweepQL(pairs []ritzPair, off []float64) {
	last := len(pairs) - 1
	g := (pairs[1].value - pairs[0].value) / (2 * off[0])
	g = pairs[last].value - pairs[0].value + off[0]/(g+math.Copysign(math.Hypot(g, 1), g))
	c, s, moved := 1.0, 1.0, 0.0
	for i := last - 1; i >= 0; i-- {
		f, b := s*off[i], c*off[i]
		r := math.Hypot(f, g)
		off[i+1] = r
		if r == 0 { // it has split after all
			pairs[i+1].value, off[last] = pairs[i+1].value-moved, 0
			return
		}
		c, s = g/r, f/r
		g = pairs[i+1].value - moved
		r = (pairs[i].value-g)*s + 2*c*b
		moved = s * r
		pairs[i+1].value, g = g+moved, c*r-b
		turn(&pairs[i], &pairs[i+1], c, -s)
	}
	pairs[0].value, off[0], off[last] = pairs[0].value-moved, g, 0
}
