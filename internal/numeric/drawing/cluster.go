package drawing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/model"
)

const clusterCount = 6

// clusters is spectral clustering: k-means on the rows of the eigenvectors. It
// starts from equal sectors of the anchor, so a region keeps its number, and
// with it its colour, from one iteration to the next.
func clusters(vectors model.Matrix, anchor []model.Point) []uint8 {
	groups, centre := make([]uint8, vectors.Rows), centroid(anchor)
	for i, p := range anchor {
		turn := math.Atan2(p.Y-centre.Y, centre.X-p.X)/(2*math.Pi) + 1 + 0.5/clusterCount
		groups[i] = uint8(turn*clusterCount) % clusterCount
	}
	for range 12 {
		means, sizes := model.NewMatrix(clusterCount, vectors.Cols), [clusterCount]float64{}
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
			for group := range clusterCount {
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
