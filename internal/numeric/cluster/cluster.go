// Package cluster finds spectral clusters, and scores them against labels.
package cluster

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// Spectral returns each node's cluster, of at most count, numbered from 0 in
// the order of their first nodes. The columns of vectors are the Laplacian's
// unit eigenvectors from u₂ on, of which it uses count − 1.
//
// As in Ng, Jordan and Weiss (2002), each node's row of the first count
// eigenvectors is brought to unit length, and k-means groups the rows.
func Spectral(ctx context.Context, vectors model.Matrix, count int) ([]int, error) {
	const restarts, maxSample = 8, 10_000
	n := vectors.Rows
	count = min(count, vectors.Cols+1)
	points := model.NewMatrix(n, count)
	for i := range n {
		row := points.Row(i)
		row[0] = 1 / math.Sqrt(float64(n))
		copy(row[1:], vectors.Row(i))
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	some := make([][]float64, min(n, maxSample))
	for k, i := range rand.New(rand.NewPCG(1, 0)).Perm(n)[:len(some)] {
		some[k] = points.Row(i)
	}
	centres, costs := make([]model.Matrix, restarts), make([]float64, restarts)
	err := parallel.For(ctx, restarts, 1, func(try, _ int) {
		centres[try] = seed(some, count, rand.New(rand.NewPCG(2, uint64(try))))
		costs[try] = lloyd(ctx, some, centres[try])
	})
	if err != nil {
		return nil, err
	}
	best, clusters := centres[floats.MinIdx(costs)], make([]int, n)
	err = parallel.For(ctx, n, 4096, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			clusters[i], _ = nearest(points.Row(i), best)
		}
	})
	clusters, _ = numbered(clusters)
	return clusters, err
}

// seed chooses the first centres by k-means++ (Arthur and Vassilvitskii, 2007).
func seed(points [][]float64, count int, random *rand.Rand) model.Matrix {
	centres := model.NewMatrix(count, len(points[0]))
	distances, sums := slices.Repeat([]float64{math.Inf(1)}, len(points)), make([]float64, len(points))
	next := random.IntN(len(points))
	for c := range count {
		copy(centres.Row(c), points[next])
		for i, p := range points {
			distances[i] = min(distances[i], simd.SquaredDistance(p, centres.Row(c)))
		}
		floats.CumSum(sums, distances)
		next, _ = slices.BinarySearch(sums, random.Float64()*sums[len(sums)-1])
	}
	return centres
}

// lloyd moves the centres by Lloyd's algorithm, and returns the sum of the
// squared distances to them.
func lloyd(ctx context.Context, points [][]float64, centres model.Matrix) (cost float64) {
	const maxRounds, enough = 50, 1e-4 // share of the cost
	for round, before := 0, math.Inf(1); round < maxRounds && ctx.Err() == nil; round++ {
		sums, sizes := model.NewMatrix(centres.Rows, centres.Cols), make([]float64, centres.Rows)
		cost = 0
		for _, p := range points {
			c, distance := nearest(p, centres)
			floats.Add(sums.Row(c), p)
			sizes[c]++
			cost += distance
		}
		for c, size := range sizes {
			if size > 0 {
				floats.ScaleTo(centres.Row(c), 1/size, sums.Row(c))
			}
		}
		if cost >= (1-enough)*before {
			break
		}
		before = cost
	}
	return cost
}

func nearest(p []float64, centres model.Matrix) (centre int, distance float64) {
	distance = math.Inf(1)
	for c := range centres.Rows {
		if d := simd.SquaredDistance(p, centres.Row(c)); d < distance {
			centre, distance = c, d
		}
	}
	return centre, distance
}

// numbered numbers the different values from 0, in order of appearance.
func numbered[T comparable](values []T) (numbers []int, count int) {
	numbers, known := make([]int, len(values)), map[T]int{}
	for i, v := range values {
		if _, ok := known[v]; !ok {
			known[v] = len(known)
		}
		numbers[i] = known[v]
	}
	return numbers, len(known)
}
