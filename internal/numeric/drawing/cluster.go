package drawing

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/cluster"
	"github.com/sglab/sglab/model"
)

// roughVectors is the number of eigenvectors that rough clusters are found in.
const roughVectors = 4

func finalClusters(ctx context.Context, vectors model.Matrix, count int) ([]uint8, error) {
	found, err := cluster.Spectral(ctx, vectors, count)
	clusters := make([]uint8, len(found))
	for i, c := range found {
		clusters[i] = uint8(c)
	}
	return clusters, err
}

// sectors divides some points by their angle about their centroid.
func sectors(points []model.Point, count int) []uint8 {
	groups, centre := make([]uint8, len(points)), centroid(points)
	for i, p := range points {
		turn := math.Atan2(p.Y-centre.Y, centre.X-p.X)/(2*math.Pi) + 1 + 0.5/float64(count)
		groups[i] = uint8(int(turn*float64(count)) % count)
	}
	return groups
}

// matched renumbers clusters to be as like some other groups as they can: the
// pair that shares the most nodes first.
func matched(clusters, other []uint8) []uint8 {
	count := int(max(slices.Max(clusters), slices.Max(other))) + 1
	shared, pairs := make([]int, count*count), make([]int, count*count)
	for i, c := range clusters {
		shared[int(c)*count+int(other[i])]++
	}
	for i := range pairs {
		pairs[i] = i
	}
	slices.SortStableFunc(pairs, func(a, b int) int { return shared[b] - shared[a] })
	number, given, taken := make([]uint8, count), make([]bool, count), make([]bool, count)
	for _, pair := range pairs {
		if c, group := pair/count, pair%count; !given[c] && !taken[group] {
			number[c], given[c], taken[group] = uint8(group), true, true
		}
	}
	groups := make([]uint8, len(clusters))
	for i, c := range clusters {
		groups[i] = number[c]
	}
	return groups
}

// roughClusters is a few rounds of k-means on the rows of the eigenvectors. From
// the same first groups, a region keeps its number, and with it its colour, from
// one iteration to the next.
func roughClusters(vectors model.Matrix, groups []uint8, count int) []uint8 {
	for range 12 {
		means, sizes := model.NewMatrix(count, vectors.Cols), make([]float64, count)
		for i, group := range groups {
			floats.Add(means.Row(int(group)), vectors.Row(i))
			sizes[group]++
		}
		for group, size := range sizes {
			floats.Scale(1/size, means.Row(group)) // an empty cluster becomes NaN, and is nearest to nothing
		}
		moved := false
		for i := range groups {
			nearest, least := groups[i], math.Inf(1)
			for group := range count {
				if d := squaredDistance(vectors.Row(i), means.Row(group)); d < least {
					nearest, least = uint8(group), d
				}
			}
			groups[i], moved = nearest, moved || nearest != groups[i]
		}
		if !moved {
			break
		}
	}
	return groups
}

func squaredDistance(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += (v - b[i]) * (v - b[i])
	}
	return sum
}
