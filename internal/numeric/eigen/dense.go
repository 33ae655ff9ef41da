package eigen

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
)

// dense is a pass for a network so small that a Krylov space would fill it. It
// writes out the whole inverse.
func (s *search) dense(ctx context.Context, count int) (Pairs, error) {
	n := s.solver.Nodes()
	inverse := mat.NewSymDense(n, nil)
	x, b := panel.New(n), panel.New(n)
	for first := 0; first < n; first += width {
		clear(b)
		for j := range min(width, n-first) {
			b[first+j][j] = 1
		}
		b.Centre()
		project(b, s.found.Vectors)
		if err := s.apply(ctx, x, b); err != nil {
			return Pairs{}, err
		}
		for i := range x {
			for j := range min(width, n-first) {
				inverse.SetSym(i, first+j, x[i][j])
			}
		}
	}
	mu, vectors, err := decompose(ctx, inverse)
	if err != nil {
		return Pairs{}, err
	}
	pairs := Pairs{Values: resolved(mu, count)}
	if len(pairs.Values) == 0 {
		return Pairs{}, errStalled
	}
	for first := 0; first < len(pairs.Values); first += width {
		p := panel.New(n)
		for i := range p {
			copy(p[i][:], vectors.RawRowView(i)[first:len(pairs.Values)])
		}
		pairs.Vectors = append(pairs.Vectors, p)
	}
	return pairs, nil
}

// decompose returns the eigenvalues of a from the largest down, and their
// vectors as columns.
func decompose(ctx context.Context, a *mat.SymDense) ([]float64, *mat.Dense, error) {
	if size := mat.Norm(a, 1); math.IsNaN(size) || math.IsInf(size, 0) {
		return nil, nil, errStalled
	}
	var eigen mat.EigenSym
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	if !eigen.Factorize(a, true) {
		return nil, nil, errStalled
	}
	values, vectors := eigen.Values(nil), &mat.Dense{}
	eigen.VectorsTo(vectors)
	slices.Reverse(values)
	for i := range values {
		slices.Reverse(vectors.RawRowView(i))
	}
	return values, vectors, nil
}

// decomposeSquare is decompose for a symmetric square.
func decomposeSquare(ctx context.Context, g *simd.Square) (values []float64, vectors simd.Square, err error) {
	a := mat.NewSymDense(width, nil)
	setSquare(a, 0, 0, g)
	values, v, err := decompose(ctx, a)
	if err != nil {
		return nil, vectors, err
	}
	return values, square(v, 0, 0, width), nil
}

// setSquare sets the part of a that starts at the given row and column.
func setSquare(a *mat.SymDense, row, column int, s *simd.Square) {
	for i := range width {
		for j := range width {
			a.SetSym(row+i, column+j, s[i][j])
		}
	}
}

// square returns the part of a that starts at the given row and column, with
// zeros from column end on.
func square(a *mat.Dense, row, column, end int) (s simd.Square) {
	for i := range s {
		copy(s[i][:], a.RawRowView(row + i)[column:end])
	}
	return s
}

// congruent returns cᵀ·g·c.
func congruent(g, c *simd.Square) simd.Square {
	var gc simd.Square
	simd.Mul(gc[:], g[:], c, false)
	return simd.Gram(c[:], gc[:])
}

// scaleColumns multiplies each column of c by its factor.
func scaleColumns(c *simd.Square, factors simd.Row) {
	simd.Combine(c[:], c[:], c[:], &simd.Mix{X: factors})
}
