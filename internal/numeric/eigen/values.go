package eigen

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
)

// Values is [Smallest] without the vectors, for a solver that is exact. On a
// large network it takes a fraction of the time and memory, because it keeps
// no basis. A spectrum that defeats this is left to Smallest.
func Values(ctx context.Context, solver Solver, count int, tol float64) ([]float64, error) {
	values, err := withoutBasis(ctx, solver, count, tol)
	if !errors.Is(err, errStalled) {
		return values, err
	}
	pairs, err := Smallest(ctx, solver, count, tol)
	return pairs.Values, err
}

// withoutBasis is block Lanczos on the inverse, with no reorthogonalisation.
// Rounding then brings back copies of the values that have converged, which
// [genuine] tells from true repeats.
func withoutBasis(ctx context.Context, solver Solver, count int, tol float64) ([]float64, error) {
	const maxSteps = 200
	n := solver.Nodes()
	r := recurrence{solver: solver, before: panel.New(n), now: panel.New(n), next: panel.New(n)}
	r.now.Randomise(0, rand.NewPCG(1, 2))
	if _, err := normalise(r.now, nil, nil); err != nil {
		return nil, err
	}
	check := panel.Count(count) + 3
	for steps := 1; steps <= maxSteps; steps++ {
		if err := r.step(ctx); err != nil {
			return nil, err
		}
		if steps < check {
			continue
		}
		pairs, err := r.ritzPairs(ctx)
		if err != nil {
			return nil, err
		}
		values, err := r.converged(pairs, count, tol)
		if err != nil || len(values) == count {
			return values, err
		}
		progress.Report(ctx, len(values), count)
		const valuesPerStep = 5 // seldom do more converge
		check += max(1, (count-len(values))/valuesPerStep, steps/16)
	}
	return nil, errStalled
}

// A recurrence holds the last panels of a Lanczos basis, and the inverse in it.
type recurrence struct {
	solver            Solver
	before, now, next panel.Panel
	band
}

// step adds a block to the band.
func (r *recurrence) step(ctx context.Context) error {
	mean, err := r.solver.Solve(ctx, r.next, r.now, 0)
	if err != nil {
		return err
	}
	var back simd.Square
	if len(r.below) > 0 {
		for i, row := range r.below[len(r.below)-1] {
			for j, v := range row {
				back[j][i] = -v
			}
		}
	}
	centre := simd.Mix{X: panel.All(1), Constant: panel.Times(mean, -1)}
	along := panel.GramsAfter(func(lo, hi int) {
		w := r.next[lo:hi]
		simd.Combine(w, w, w, &centre)
		simd.Mul(w, r.before[lo:hi], &back, true)
	}, []panel.Panel{r.now}, r.next)[0]
	below, err := normalise(r.next, r.now, &along)
	r.diagonal, r.below = append(r.diagonal, along), append(r.below, below)
	r.before, r.now, r.next = r.now, r.next, r.before
	return err
}

// normalise factorises w − q·along, less its mean, by Cholesky QR. It leaves the
// orthonormal factor in w, and returns the triangle. There may be no q.
func normalise(w, q panel.Panel, along *simd.Square) (triangle simd.Square, err error) {
	const wellConditioned = 1e-2 // past which a second pass restores the digits lost
	var minus simd.Square
	if q != nil {
		minus = *along
		scaleColumns(&minus, panel.All(-1))
	}
	sums := make([]simd.Row, parallel.Pieces(len(w), panel.Block))
	gram := panel.GramsAfter(func(lo, hi int) {
		if q != nil {
			simd.Mul(w[lo:hi], q[lo:hi], &minus, true)
		}
		sums[lo/panel.Block] = simd.Sum(w[lo:hi])
	}, []panel.Panel{w}, w)[0]
	triangle, inverse, independence := cholesky(&gram)
	if !(independence > 1e-6) {
		return triangle, errStalled
	}
	centre := simd.Mix{X: panel.All(1), Constant: panel.Times(simd.Sum(sums), -1/float64(len(w)))}
	panel.Each(len(w), func(lo, hi int) {
		simd.Combine(w[lo:hi], w[lo:hi], w[lo:hi], &centre)
		simd.Mul(w[lo:hi], w[lo:hi], &inverse, false)
	})
	if independence > wellConditioned {
		return triangle, nil
	}
	second, err := normalise(w, nil, nil)
	simd.Mul(second[:], second[:], &triangle, false)
	return second, err
}

// cholesky returns the upper triangle r with rᵀr = g, its inverse, and the least
// share of a column's length that lies outside the columns before it.
func cholesky(g *simd.Square) (r, inverse simd.Square, independence float64) {
	independence = 1
	for j := range width {
		for i := range j + 1 {
			rest := g[i][j]
			for k := range i {
				rest -= r[k][i] * r[k][j]
			}
			if i < j {
				r[i][j] = rest / r[i][i]
			} else {
				r[j][j] = math.Sqrt(rest)
			}
		}
		independence, inverse[j][j] = min(independence, r[j][j]/math.Sqrt(g[j][j])), 1/r[j][j]
		for i := range j {
			for k := i; k < j; k++ {
				inverse[i][j] -= inverse[i][k] * r[k][j] / r[j][j]
			}
		}
	}
	return r, inverse, independence
}

// converged returns up to count eigenvalues of L, from the first to the last
// before one that is not yet accurate.
func (r *recurrence) converged(pairs []ritzPair, count int, tol float64) (values []float64, err error) {
	const (
		together  = 1e-6      // the relative gap within which rounding mixes vectors
		maxSpan   = 1e5       // of the values
		maxCopies = width - 2 // with more, the start may have missed one
	)
	largest, remainder := pairs[0].value, &r.below[len(r.below)-1]
	for len(pairs) > 0 && len(values) < count {
		size := 1
		for size < len(pairs) && pairs[size].value > pairs[size-1].value*(1-together) {
			size++
		}
		found := genuine(pairs[:size], r.solver.Nodes())
		if len(found) > maxCopies || !(pairs[0].value > largest/maxSpan) {
			return nil, errStalled
		}
		for _, p := range found {
			var residual simd.Row
			for i := range residual {
				residual[i] = floats.Dot(remainder[i][:], p.last[:])
			}
			if floats.Norm(residual[:], 2) > tol*p.value {
				return values[:min(count, len(values))], nil
			}
			values = append(values, 1/p.value)
		}
		pairs = pairs[size:]
	}
	slices.Sort(values)
	return values[:min(count, len(values))], nil
}

// genuine returns those of a cluster of pairs that stand for eigenvectors of
// their own. An eigenvector has a part of about 1/√n along each vector of the
// random start, and the parts of different ones are independent. A copy made by
// rounding has no part, or shares that of its original. This is the test of
// Cullum and Willoughby (1981) for blocks, by Gram–Schmidt with pivoting.
func genuine(cluster []ritzPair, n int) (found []ritzPair) {
	const negligible = 1e-3 // of the usual part
	cluster = slices.Clone(cluster)
	for {
		best, length := 0, 0.0
		for i := range cluster {
			if norm := floats.Norm(cluster[i].first[:], 2); norm > length {
				best, length = i, norm
			}
		}
		if length*math.Sqrt(float64(n)) < negligible {
			return found
		}
		pivot := cluster[best]
		found, cluster = append(found, pivot), slices.Delete(cluster, best, best+1)
		for i := range cluster {
			part := cluster[i].first[:]
			floats.AddScaled(part, -floats.Dot(part, pivot.first[:])/(length*length), pivot.first[:])
		}
	}
}
