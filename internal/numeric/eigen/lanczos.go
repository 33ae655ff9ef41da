package eigen

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
)

// keptSize is the number of panels that a restart keeps.
func keptSize(count int) int { return panel.Count(count) + 1 }

// basisSize is the number of panels at which Lanczos restarts.
func basisSize(count int) int { return 2*keptSize(count) + 2 }

// lanczos is a pass of block Lanczos on the inverse, with thick restarts.
func (s *search) lanczos(ctx context.Context, count int) (Pairs, error) {
	const maxRestarts = 300
	n, size, kept := s.solver.Nodes(), basisSize(count), keptSize(count)
	basis := make([]panel.Panel, size+1)
	for i := range basis {
		basis[i] = panel.New(n)
	}
	// A first solve smooths the start, which saves a step of the basis.
	basis[1].Randomise(0, s.random)
	project(basis[1], s.found.Vectors)
	if err := s.apply(ctx, basis[0], basis[1]); err != nil {
		return Pairs{}, err
	}
	if _, err := s.orthonormalise(ctx, basis[0], nil); err != nil {
		return Pairs{}, err
	}

	h := mat.NewSymDense(size*width, nil) // the inverse, in the basis
	for restart, first := 0, 0; restart < maxRestarts; restart, first = restart+1, kept {
		remainder, err := s.extend(ctx, basis, h, first)
		if err != nil {
			return Pairs{}, err
		}
		mu, mix, err := decompose(ctx, h)
		if err != nil {
			return Pairs{}, err
		}
		values := resolved(mu, count)
		if len(values) > 0 && s.converged(mu[:len(values)], mix, &remainder) {
			return Pairs{values, slices.Clone(basis[:panel.Count(len(values))])}, rotate(ctx, basis[:size], mix, len(values))
		}
		if err := rotate(ctx, basis[:size], mix, kept*width); err != nil {
			return Pairs{}, err
		}
		basis[kept], basis[size] = basis[size], basis[kept]
		h.Zero()
		for i, m := range mu[:kept*width] {
			h.SetSym(i, i, m)
		}
	}
	return Pairs{}, errStalled
}

// extend fills the basis after panel first, and the columns of h from there on.
// It returns the Gram matrix of the part of the last product that h leaves out.
func (s *search) extend(ctx context.Context, basis []panel.Panel, h *mat.SymDense, first int) (remainder simd.Square, err error) {
	for j := first; j < len(basis)-1; j++ {
		next := basis[j+1]
		if err := s.apply(ctx, next, basis[j]); err != nil {
			return remainder, err
		}
		from := j - 1 // h is block tridiagonal, but for the column after a restart
		if j == first {
			from = 0
		}
		for k, part := range project(next, basis[from:j+1]) {
			setSquare(h, (from+k)*width, j*width, &part)
		}
		if remainder, err = s.orthonormalise(ctx, next, basis[:j+1]); err != nil {
			return remainder, err
		}
	}
	return remainder, nil
}

// converged reports whether the Ritz pairs with the values mu are accurate.
func (s *search) converged(mu []float64, mix *mat.Dense, remainder *simd.Square) bool {
	rows, _ := mix.Dims()
	for first := 0; first < len(mu); first += width {
		last := square(mix, rows-width, first, len(mu))
		residuals := congruent(remainder, &last)
		for j, m := range mu[first:min(first+width, len(mu))] {
			if residuals[j][j] > s.tol*s.tol*m*m {
				return false
			}
		}
	}
	return true
}

// orthonormalise makes p orthonormal, and orthogonal to the basis, the pairs
// found and the constant. Directions that vanish are replaced by random ones.
// It returns the Gram matrix that p had.
func (s *search) orthonormalise(ctx context.Context, p panel.Panel, basis []panel.Panel) (original simd.Square, err error) {
	const rounding, maxPasses = 1e-14, 10
	for pass := range maxPasses {
		if pass > 0 {
			p.Centre()
			project(p, slices.Concat(s.found.Vectors, basis))
		}
		g := panel.Grams([]panel.Panel{p}, p)[0]
		if pass == 0 {
			original = g
		}
		lengths, c, err := decomposeSquare(ctx, &g)
		if err != nil {
			return original, err
		}
		var factors simd.Row
		rank := 0
		for ; rank < width && lengths[0] > 0 && (pass == 0 || lengths[rank] > rounding); rank++ {
			factors[rank] = 1 / math.Sqrt(max(lengths[rank], rounding*lengths[0]))
		}
		scaleColumns(&c, factors)
		p.Mul(&c)
		if rank < width {
			p.Randomise(rank, s.random)
		} else if pass > 0 && lengths[width-1] > 0.25 && lengths[0] < 4 {
			return original, nil
		}
	}
	return original, errStalled
}

// project removes from p its parts along an orthonormal basis, and returns them.
func project(p panel.Panel, basis []panel.Panel) []simd.Square {
	if len(basis) == 0 {
		return nil
	}
	parts := panel.Grams(basis, p)
	minus := slices.Clone(parts)
	for k := range minus {
		scaleColumns(&minus[k], panel.All(-1))
	}
	panel.Each(len(p), func(lo, hi int) {
		for k, q := range basis {
			simd.Mul(p[lo:hi], q[lo:hi], &minus[k], true)
		}
	})
	return parts
}

// rotate replaces the first panels of basis by count columns of basis·mix.
func rotate(ctx context.Context, basis []panel.Panel, mix *mat.Dense, count int) error {
	r := newRotation(basis, mix, count)
	panel.Each(len(basis[0]), func(lo, hi int) { r.apply(ctx, lo, hi) })
	return ctx.Err()
}

// A rotation is [rotate], for one block of rows at a time.
type rotation struct {
	basis   []panel.Panel
	squares []simd.Square // for each panel of the result, those of its terms
	scratch panel.Pool
}

func newRotation(basis []panel.Panel, mix *mat.Dense, count int) *rotation {
	r := &rotation{basis: basis}
	for j := range panel.Count(count) {
		for k := range basis {
			r.squares = append(r.squares, square(mix, k*width, j*width, count))
		}
	}
	return r
}

func (r *rotation) apply(ctx context.Context, first, end int) {
	const rows = 128 // so many of every panel fit the cache
	if len(r.basis) == 1 {
		simd.Mul(r.basis[0][first:end], r.basis[0][first:end], &r.squares[0], false)
		return
	}
	panels := len(r.squares) / len(r.basis)
	scratch := r.scratch.Get(panels * rows)
	defer r.scratch.Put(scratch)
	for lo := first; lo < end && ctx.Err() == nil; lo += rows {
		hi := min(lo+rows, end)
		for j := range panels {
			for k, q := range r.basis {
				simd.Mul((*scratch)[j*rows:][:hi-lo], q[lo:hi], &r.squares[j*len(r.basis)+k], k > 0)
			}
		}
		for j := range panels {
			copy(r.basis[j][lo:hi], (*scratch)[j*rows:])
		}
	}
}
