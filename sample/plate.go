package sample

import (
	"math"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A plateShape is a rectangle of equilateral triangles, so many nodes wide,
// with a round hole in the middle. Odd rows are shifted right by half a side.
type plateShape struct{ width float64 }

const rowHeight = 0.8660254037844386 // √3/2

func (p plateShape) rows() int { return int(p.width*0.4)*2 + 1 }

// hole returns the columns [from, to) that the hole takes out of a row.
func (p plateShape) hole(row int) (from, to int) {
	radius, y := max(1, 0.09*p.width), float64(row-p.rows()/2)*rowHeight
	if math.Abs(y) >= radius {
		return 0, 0
	}
	half, centre := math.Sqrt(radius*radius-y*y), (p.width-0.5)/2-0.5*float64(row%2)
	return int(math.Ceil(centre - half)), int(math.Ceil(centre + half))
}

func plateNodes(width float64) float64 {
	if !(width >= 0 && width <= 1e5) { // far beyond any limit, and too many rows to count
		return 0.7 * width * width
	}
	p := plateShape{width}
	nodes := width * float64(p.rows())
	for row := range p.rows() {
		from, to := p.hole(row)
		nodes -= float64(to - from)
	}
	return nodes
}

// plate returns the plate with unit conductances, numbered row by row.
func plate(width int) model.Input {
	p, g := plateShape{float64(width)}, &model.Graph{}
	var below []int32 // the row before, with -1 in the hole
	for row := range p.rows() {
		from, to := p.hole(row)
		nodes := make([]int32, width)
		for column := range nodes {
			nodes[column] = -1
			if column >= from && column < to {
				continue
			}
			node := int32(g.Nodes)
			nodes[column], g.Nodes = node, g.Nodes+1
			g.Positions = append(g.Positions, model.Point{X: float64(column) + 0.5*float64(row%2), Y: float64(row) * rowHeight})
			join := func(others []int32, at int) {
				if at >= 0 && at < len(others) && others[at] >= 0 {
					g.Edges = append(g.Edges, topology.Between(others[at], node, 1))
				}
			}
			join(below, column-1+row%2)
			join(below, column+row%2)
			join(nodes, column-1)
		}
		below = nodes
	}
	return model.Input{Network: g}
}
