// Package drawing places and colours the nodes of a network by its first
// eigenvectors, for the screen and for figures.
package drawing

import (
	"cmp"
	"context"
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
	// Groups holds each node's spectral cluster or, where the input has labels,
	// the number of its label.
	Groups   []uint8
	Labelled bool
}

// A Guide says which way a drawing should face.
type Guide struct {
	Anchor []model.Point // from [Anchor]
	// Kept holds the node behind each point of the anchor, where the anchor is
	// that of a reduced network and the graph is the whole one.
	Kept []int32
	// Previous is a drawing of the same nodes to line up with, or nil.
	Previous *Drawing
}

// drawnVectors is the number of eigenvectors that the clusters are found in.
const drawnVectors = 4

// Spectral returns the drawing (u₂, u₃) of a network. Its nodes are coloured by
// their labels or, if those are nil, by spectral clustering.
func Spectral(ctx context.Context, c *circuit.Circuit, labels []string, guide Guide) (*Drawing, error) {
	_, vectors, err := c.Eigenpairs(ctx, drawnVectors)
	if err != nil {
		return nil, err
	}
	points, anchor := plane(vectors), guide.Anchor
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
	if d.Labelled {
		d.Groups = numbered(labels)
	} else {
		d.Groups = clusters(vectors, anchor)
	}
	return d, nil
}

// At returns the drawing with the same colours and the nodes at other positions.
func (d Drawing) At(positions []model.Point) *Drawing {
	d.Points, d.Extent = framed(positions)
	return &d
}

// Ranked returns the drawing with its nodes in the same order along each axis,
// but evenly spaced.
func (d Drawing) Ranked() *Drawing {
	points, nodes := make([]model.Point, len(d.Points)), make([]int, len(d.Points))
	for i := range nodes {
		nodes[i] = i
	}
	slices.SortFunc(nodes, func(i, j int) int { return cmp.Compare(d.Points[i].X, d.Points[j].X) })
	for rank, i := range nodes {
		points[i].X = float64(rank)
	}
	slices.SortFunc(nodes, func(i, j int) int { return cmp.Compare(d.Points[i].Y, d.Points[j].Y) })
	for rank, i := range nodes {
		points[i].Y = float64(rank)
	}
	return d.At(points)
}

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

// numbered gives each label a number, in order of appearance and modulo 256.
func numbered(labels []string) []uint8 {
	numbers, groups := map[string]uint8{}, make([]uint8, len(labels))
	for i, label := range labels {
		if _, ok := numbers[label]; !ok {
			numbers[label] = uint8(len(numbers))
		}
		groups[i] = numbers[label]
	}
	return groups
}
