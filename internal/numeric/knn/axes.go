package knn

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// principal returns the rows of x on their first principal axes, so that a
// distance between points is at most that between their rows. It also returns a
// typical squared distance, which is the points' unit.
func principal(ctx context.Context, x model.Matrix) (points []simd.Point, unit float64, err error) {
	sample, centre := centredSample(x)
	for i := range sample.Rows {
		unit = max(unit, simd.SquaredDistance(sample.Row(i), sample.Row(0)))
	}
	if unit == 0 {
		unit = 1
	}
	floats.Scale(1/math.Sqrt(unit), sample.Data)
	basis := axes(sample)
	for i := range basis {
		floats.Scale(1/math.Sqrt(unit), basis[i][:])
	}
	points = hugepage.Make[simd.Point](x.Rows)
	err = parallel.For(ctx, x.Rows, 1+(1<<16)/x.Cols, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			simd.Project(&points[i], x.Row(i), centre, basis)
		}
	})
	return points, unit, err
}

// centredSample returns enough rows of x to find its axes, less their mean.
func centredSample(x model.Matrix) (sample model.Matrix, centre []float64) {
	const size = 512
	sample, centre = model.NewMatrix(min(size, x.Rows), x.Cols), make([]float64, x.Cols)
	random := rand.New(rand.NewPCG(1, 3))
	for i := range sample.Rows {
		lo, hi := i*x.Rows/sample.Rows, (i+1)*x.Rows/sample.Rows
		copy(sample.Row(i), x.Row(lo+random.IntN(hi-lo)))
		floats.AddScaled(centre, 1/float64(sample.Rows), sample.Row(i))
	}
	for i := range sample.Rows {
		floats.Sub(sample.Row(i), centre)
	}
	return sample, centre
}

// axes returns orthonormal columns close to the sample's first principal axes,
// by a few rounds of orthogonal iteration. Only speed depends on how close.
func axes(sample model.Matrix) []simd.Point {
	const rounds = 5
	m, count := sample.Cols, min(sample.Cols, simd.Axes)
	transposed := mat.DenseCopyOf(mat.NewDense(sample.Rows, m, sample.Data).T())
	basis, scores := make([]simd.Point, m), make([]simd.Point, sample.Rows)
	origin := make([]float64, max(m, sample.Rows))
	random := rand.New(rand.NewPCG(1, 4))
	for i := range scores {
		for j := range count {
			scores[i][j] = random.NormFloat64()
		}
	}
	q := mat.NewDense(m, count, nil)
	tau, work := make([]float64, count), make([]float64, 64*count)
	for range rounds {
		for i := range basis {
			simd.Project(&basis[i], transposed.RawRowView(i), origin, scores)
			q.SetRow(i, basis[i][:count])
		}
		lapack64.Geqrf(q.RawMatrix(), tau, work, len(work))
		lapack64.Orgqr(q.RawMatrix(), tau, work, len(work))
		for i := range basis {
			copy(basis[i][:], q.RawRowView(i))
		}
		for i := range scores {
			simd.Project(&scores[i], sample.Row(i), origin, basis)
		}
	}
	return basis
}
