package eigen

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
)

// A Tracker follows the first eigenpairs of a network that changes a little at
// a time. It keeps its vectors, and improves them by subspace iteration with a
// Chebyshev polynomial in the inverse. The zero value is ready.
type Tracker struct {
	u, z   []panel.Panel // the vectors, and the currents that give them
	values []float64     // nil until there are vectors
	owed   []*simd.Mix   // for each panel, any mix of u and z that z is still to become
}

// Next is like [Smallest], starting from the last call's vectors; the count and
// the nodes must be the same in every call. The vectors are valid until the
// next call, and columns past count hold other vectors. Once ctx has ended, neither
// the tracker nor the solver may be changed again.
func (t *Tracker) Next(ctx context.Context, solver Solver, count int, tol float64) (Pairs, error) {
	return parallel.Detach(ctx, func() (Pairs, error) { return t.next(ctx, solver, count, tol) })
}

func (t *Tracker) next(ctx context.Context, solver Solver, count int, tol float64) (Pairs, error) {
	// Spare vectors keep the wanted ones apart from the rest of the spectrum.
	if panels := panel.Count(count + max(2, count/4)); 4*panels*width < solver.Nodes() {
		for len(t.u) < panels {
			t.u, t.z = append(t.u, panel.New(solver.Nodes())), append(t.z, panel.New(solver.Nodes()))
			t.owed = append(t.owed, nil)
		}
		err := t.converge(ctx, solver, count, tol)
		if err == nil {
			return Pairs{t.values[:count], t.u[:panel.Count(count)]}, nil
		}
		t.values = nil
		clear(t.owed)
		if !errors.Is(err, errStalled) {
			return Pairs{}, err
		}
	}
	return smallest(ctx, solver, count, tol)
}

// converge iterates until the first count residuals are below tol.
func (t *Tracker) converge(ctx context.Context, solver Solver, count int, tol float64) (err error) {
	const maxRounds = 20
	residual := 0.3 // about what a batch of new edges causes
	for range maxRounds {
		if t.values == nil {
			random := rand.NewPCG(1, 2)
			for _, z := range t.z {
				z.Randomise(0, random)
			}
		} else {
			t.u, t.z = t.z, t.u
			if err := t.filter(ctx, solver, count, residual/tol, tol); err != nil {
				return err
			}
		}
		if residual, err = t.ritz(ctx, solver, count, tol); err != nil || residual <= tol {
			return err
		}
	}
	return errStalled
}

// filter multiplies z by a Chebyshev polynomial in the inverse that is small on
// the unwanted part of its spectrum, one root at a time. The degree is that
// which reduces the residual by the factor gain, or the highest at which a
// panel's vectors are not drowned by the first ones.
func (t *Tracker) filter(ctx context.Context, solver Solver, count int, gain, tol float64) error {
	const maxDegree, maxGrowth = 16, 1e7
	edge := t.values[len(t.values)-1] // the unwanted part is from 0 to 1/edge
	degreeFor := func(growth, value float64) float64 {
		return math.Acosh(max(1, growth*value/edge)) / math.Acosh(2*edge/value-1+1e-9)
	}
	degree := int(min(math.Ceil(degreeFor(gain, t.values[count-1])), degreeFor(maxGrowth, t.values[0]), maxDegree))
	for i := range t.z {
		for k := range degree {
			root := (1 + math.Cos(math.Pi*(float64(k)+0.5)/float64(degree))) / 2
			mean, err := t.solve(ctx, solver, i, tol)
			if err != nil {
				return err
			}
			t.owed[i] = &simd.Mix{X: panel.All(edge), Y: panel.All(-root), Constant: panel.Times(mean, -edge)}
		}
	}
	return nil
}

// solve sets panel i of u to the voltages for that of z, and returns their means.
func (t *Tracker) solve(ctx context.Context, solver Solver, i int, tol float64) (mean simd.Row, err error) {
	u, z, owed := t.u[i], t.z[i], t.owed[i]
	t.owed[i] = nil
	return solveFor(ctx, solver, u, func(lo, hi int) {
		if owed != nil {
			simd.Combine(z[lo:hi], u[lo:hi], z[lo:hi], owed)
		}
		simd.Copy(u[lo:hi], z[lo:hi])
	}, tol/100)
}

// ritz sets u to the best vectors in the span of L⁺z, and returns the largest
// relative residual of the first count.
func (t *Tracker) ritz(ctx context.Context, solver Solver, count int, tol float64) (float64, error) {
	size := len(t.u) * width
	mass, energy := mat.NewSymDense(size, nil), mat.NewSymDense(size, nil) // uᵀu and uᵀLu
	for j, u := range t.u {
		mean, err := t.solve(ctx, solver, j, tol)
		if err != nil {
			return 0, err
		}
		centre := simd.Mix{X: panel.All(1), Constant: panel.Times(mean, -1)}
		grams := panel.GramsAfter(func(lo, hi int) { simd.Combine(u[lo:hi], u[lo:hi], u[lo:hi], &centre) }, slices.Concat(t.u[:j+1], t.z[:j+1]), u)
		for i := range j + 1 {
			setSquare(mass, i*width, j*width, &grams[i])
			setSquare(energy, i*width, j*width, &grams[j+1+i])
		}
	}
	mu, mix, err := generalised(ctx, mass, energy)
	if err != nil {
		return 0, err
	}
	t.values = resolved(mu, size)
	rotateU, rotateZ := newRotation(t.u, mix, size), newRotation(t.z, mix, count)
	blocks := parallel.Pieces(solver.Nodes(), panel.Block)
	squares := make([]simd.Row, panel.Count(count)*blocks)
	panel.Each(solver.Nodes(), func(lo, hi int) {
		rotateU.apply(ctx, lo, hi)
		rotateZ.apply(ctx, lo, hi)
		for i, z := range t.z[:panel.Count(count)] {
			gap := simd.Mix{X: simd.Row(mu[i*width:]), Y: panel.All(-1)} // L·u/λ − u
			simd.Combine(z[lo:hi], z[lo:hi], t.u[i][lo:hi], &gap)
			squares[i*blocks+lo/panel.Block] = simd.Dot(z[lo:hi], z[lo:hi])
		}
	})
	worst := 0.0
	for i := range panel.Count(count) {
		total := simd.Sum(squares[i*blocks:][:blocks])
		worst = max(worst, slices.Max(total[:min(width, count-i*width)]))
	}
	return math.Sqrt(worst), ctx.Err()
}

// generalised solves mass·c = μ·energy·c, with μ from the largest down and
// cᵀ·mass·c = 1. It stalls unless every μ is resolved.
func generalised(ctx context.Context, mass, energy *mat.SymDense) (mu []float64, c *mat.Dense, err error) {
	root, ok := lapack64.Potrf(energy.RawSymmetric()) // energy = rootᵀ·root
	if !ok {
		return nil, nil, errStalled
	}
	size, reduced := mass.SymmetricDim(), mat.DenseCopyOf(mass).RawMatrix()
	blas64.Trsm(blas.Left, blas.Trans, 1, root, reduced)
	blas64.Trsm(blas.Right, blas.NoTrans, 1, root, reduced)
	if mu, c, err = decompose(ctx, mat.NewSymDense(size, reduced.Data)); err != nil {
		return nil, nil, err
	}
	if len(resolved(mu, size)) < size {
		return nil, nil, errStalled
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, root, c.RawMatrix())
	c.Apply(func(_, j int, v float64) float64 { return v / math.Sqrt(mu[j]) }, c)
	return mu, c, nil
}
