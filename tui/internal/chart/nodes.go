package chart

import (
	"image"
	"slices"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// cellsPerNode is the room that each node in view needs before nodes are drawn.
const cellsPerNode = 16

// A node is one that is drawn over its edges.
type node struct {
	cell  image.Point
	style theme.Style
	name  string
}

// nodesIn returns the nodes that a view sees, unless they would crowd it.
func (n Network) nodesIn(v View) (nodes []node) {
	project, inside := v.Projection(), image.Rect(0, 0, v.Columns, v.Rows)
	for i, p := range n.Points {
		at := CellOf(project(p))
		if cell := image.Pt(at[0], at[1]); cell.In(inside) {
			style, name := n.Node(i)
			nodes = append(nodes, node{cell, style, name})
		}
		if len(nodes)*cellsPerNode > v.Columns*v.Rows {
			return nil
		}
	}
	return nodes
}

// drawNodes puts each name beside its node, or leaves it out where it would
// cover a node or another name.
func drawNodes(b cells.Box, nodes []node) {
	var taken []image.Rectangle
	for _, n := range nodes {
		b.Set(n.cell.X, n.cell.Y, n.style, '●')
		taken = append(taken, image.Rectangle{n.cell, n.cell.Add(image.Pt(1, 1))})
	}
	for _, n := range nodes {
		if n.name == "" {
			continue
		}
		name := b.Tail(n.name, 20)
		width := b.Width(name)
		for _, offset := range []image.Point{{2, 0}, {-1 - width, 0}, {-width / 2, -1}, {-width / 2, 1}} {
			place := image.Rect(0, 0, width, 1).Add(n.cell.Add(offset))
			spaced := image.Rect(place.Min.X-1, place.Min.Y, place.Max.X+1, place.Max.Y)
			if place.In(image.Rect(0, 0, b.W, b.H)) && !slices.ContainsFunc(taken, spaced.Overlaps) {
				b.Print(place.Min.X, place.Min.Y, theme.Text, name)
				taken = append(taken, place)
				break
			}
		}
	}
}
