// Package drawing places and colours the nodes of a network by its first
// eigenvectors, for the screen and for figures.
package drawing

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A Drawing places and colours the nodes of a graph.
type Drawing struct {
	Points []model.Point // centred, and within ±1
	Extent model.Point   // half the width and half the height
	// Groups holds each node's colour: one for each spectral cluster or, where the
	// input has labels, for each of those.
	Groups   []uint8
	Labelled bool
	Clusters []uint8 // each node's spectral cluster
}

// A Guide says which way a drawing should face.
type Guide struct {
	Anchor []model.Point // from [Anchor]
	// Kept holds the node behind each point of the anchor, where the anchor is
	// that of a reduced network and the graph is the whole one.
	Kept []int32
	// Previous is a drawing of the same nodes to line up with, or nil.
	Previous *Drawing

	Clusters int // how many to find; 0 for the default
	// Vectors, if set, asks for the clusters that are saved with a result, which
	// has so many eigenvectors. Otherwise they are rougher, and far quicker.
	Vectors int
}

// Spectral returns the drawing (u₂, u₃) of a network. Its nodes are coloured by
// their labels or, if those are nil, by spectral clustering.
func Spectral(ctx context.Context, c *circuit.Circuit, labels []string, guide Guide) (*Drawing, error) {
	count, wanted := cmp.Or(guide.Clusters, model.DefaultParams().Clusters), roughVectors
	if guide.Vectors > 0 {
		wanted = max(2, guide.Vectors)
	}
	values, vectors, err := c.Eigenpairs(ctx, wanted)
	if err != nil {
		return nil, err
	}
	points, anchor := plane(vectors), guide.Anchor
	if guide.Vectors > 0 && guide.Kept == nil {
		points = planeNearest(values, vectors, anchor)
	}
	var fit alignment
	if guide.Kept != nil {
		fit.pull(plane(topology.Rows(vectors, guide.Kept)), anchor, 1)
		anchor = points
	} else {
		fit.pull(points, anchor, 1)
	}
	if guide.Previous != nil {
		fit.pull(points, guide.Previous.Points, 2)
	}
	fit.turn(points)

	d := &Drawing{Labelled: labels != nil}
	d.Points, d.Extent = framed(points)
	if guide.Vectors > 0 {
		if d.Clusters, err = finalClusters(ctx, vectors, count); err != nil {
			return nil, err
		}
		d.Groups = matched(d.Clusters, sectors(anchor, count))
		if guide.Previous != nil && !d.Labelled {
			d.Groups = matched(d.Clusters, guide.Previous.Groups)
		}
	} else {
		d.Clusters = roughClusters(vectors, sectors(anchor, count), count)
		d.Groups = d.Clusters
	}
	if d.Labelled {
		d.Groups = numbered(labels)
	}
	return d, nil
}

// At returns the drawing with the same colours and the nodes at other positions.
func (d Drawing) At(positions []model.Point) *Drawing {
	d.Points, d.Extent = framed(positions)
	return &d
}

// Facing returns the drawing turned, mirrored and coloured to match another of the same nodes.
func (d Drawing) Facing(other *Drawing) *Drawing {
	if !d.Labelled {
		d.Groups = matched(d.Clusters, other.Groups)
	}
	return d.At(aligned(d.Points, other.Points))
}

// Nearest returns the node that is closest to a point.
func (d *Drawing) Nearest(to model.Point) (nearest int) {
	least := math.Inf(1)
	for node, p := range d.Points {
		if distance := squaredGap(p, to); distance < least {
			nearest, least = node, distance
		}
	}
	return nearest
}

// Radius returns how far from a node the nearest so many others reach.
func (d *Drawing) Radius(node, count int) float64 {
	nearest := make([]float64, 0, count+2) // ascending, from the node itself
	for _, p := range d.Points {
		if distance := squaredGap(p, d.Points[node]); len(nearest) <= count || distance < nearest[count] {
			at, _ := slices.BinarySearch(nearest, distance)
			nearest = slices.Insert(nearest, at, distance)
			nearest = nearest[:min(len(nearest), count+1)]
		}
	}
	return math.Sqrt(nearest[len(nearest)-1])
}

func squaredGap(p, q model.Point) float64 { return (p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y) }

// plane returns the first two columns as points.
func plane(vectors model.Matrix) []model.Point {
	points := make([]model.Point, vectors.Rows)
	for i := range points {
		row := vectors.Row(i)
		points[i].X = row[0]
		if len(row) > 1 {
			points[i].Y = row[1]
		}
	}
	return points
}

// planeNearest is like plane. But where λ₂ is repeated three times or more, as on
// a torus or a cube, any two of its eigenvectors are as good as any others, and
// most make a tangle. So it takes the two that are nearest to the anchor.
func planeNearest(values []float64, vectors model.Matrix, anchor []model.Point) []model.Point {
	const tolerance = 1e-6
	tied := 1
	for tied < len(values) && values[tied] < values[0]*(1+tolerance) {
		tied++
	}
	if tied < 3 {
		return plane(vectors)
	}
	weights, points := make([]model.Point, tied), make([]model.Point, vectors.Rows)
	for i, p := range anchor {
		for j, v := range vectors.Row(i)[:tied] {
			weights[j] = model.Point{X: weights[j].X + v*p.X, Y: weights[j].Y + v*p.Y}
		}
	}
	for i := range points {
		for j, v := range vectors.Row(i)[:tied] {
			points[i] = model.Point{X: points[i].X + v*weights[j].X, Y: points[i].Y + v*weights[j].Y}
		}
	}
	return points
}

// framed returns the points centred and scaled to lie within ±1, and their extent.
func framed(points []model.Point) ([]model.Point, model.Point) {
	low, high := points[0], points[0]
	for _, p := range points {
		low, high = model.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, model.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	half := max(high.X-low.X, high.Y-low.Y, math.SmallestNonzeroFloat64*2) / 2
	points = slices.Clone(points)
	for i, p := range points {
		points[i] = model.Point{X: (p.X - (low.X+high.X)/2) / half, Y: (p.Y - (low.Y+high.Y)/2) / half}
	}
	return points, model.Point{X: (high.X - low.X) / 2 / half, Y: (high.Y - low.Y) / 2 / half}
}

// numbered gives each label a number, modulo 256. They go in order, the shortest
// first, which is the order of numbers too.
func numbered(labels []string) []uint8 {
	numbers := map[string]uint8{}
	for _, label := range labels {
		numbers[label] = 0
	}
	for i, label := range slices.SortedFunc(maps.Keys(numbers), func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }) {
		numbers[label] = uint8(i)
	}
	groups := make([]uint8, len(labels))
	for i, label := range labels {
		groups[i] = numbers[label]
	}
	return groups
}
