package cluster

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/model"
)

// Score compares clusters with the labels of the same nodes. The mutual
// information is normalised by the mean of the two entropies.
func Score(clusters []int, labels []string) model.Clustering {
	clusters, rows := numbered(clusters)
	classes, cols := numbered(labels)
	joint := model.NewMatrix(rows, max(rows, cols))
	ofCluster, ofClass := make([]float64, rows), make([]float64, cols)
	for i, c := range clusters {
		joint.Row(c)[classes[i]]++
		ofCluster[c]++
		ofClass[classes[i]]++
	}
	n := float64(len(clusters))
	accuracy := bestMatch(joint) / n
	entropy := func(counts []float64) float64 {
		floats.Scale(1/n, counts)
		return stat.Entropy(counts)
	}
	nmi := 1.0 // one cluster and one class
	if rows+cols > 2 {
		both := entropy(ofCluster) + entropy(ofClass)
		nmi = max(0, min(1, 2*(both-entropy(joint.Data))/both))
	}
	return model.Clustering{Clusters: rows, Accuracy: model.Float(accuracy), NMI: model.Float(nmi)}
}

// bestMatch returns the greatest sum of entries with one in each row and no two
// in a column, by the Hungarian method (Kuhn, 1955) with shortest augmenting
// paths. There must be no more rows than columns.
func bestMatch(a model.Matrix) (sum float64) {
	start := a.Cols // a column that is not there, from which each path sets out
	rowOf, before := slices.Repeat([]int{-1}, a.Cols+1), make([]int, a.Cols)
	rowPrice, columnPrice := make([]float64, a.Rows), make([]float64, a.Cols+1)
	for row := range a.Rows {
		slack, reached := slices.Repeat([]float64{math.Inf(1)}, a.Cols+1), make([]bool, a.Cols+1)
		column := start
		for rowOf[start] = row; rowOf[column] >= 0; {
			reached[column] = true
			from, next := rowOf[column], start
			for j, value := range a.Row(from) {
				if reached[j] {
					continue
				}
				if cost := -value - rowPrice[from] - columnPrice[j]; cost < slack[j] {
					slack[j], before[j] = cost, column
				}
				if slack[j] < slack[next] {
					next = j
				}
			}
			step := slack[next]
			for j, done := range reached {
				if done {
					rowPrice[rowOf[j]] += step
					columnPrice[j] -= step
				} else {
					slack[j] -= step
				}
			}
			column = next
		}
		for ; column != start; column = before[column] {
			rowOf[column] = rowOf[before[column]]
		}
	}
	for j, row := range rowOf[:a.Cols] {
		if row >= 0 {
			sum += a.Row(row)[j]
		}
	}
	return sum
}
