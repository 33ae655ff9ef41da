package sample

import (
	"math"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// cube returns a 3-D grid of unit conductances, numbered layer by layer. Its
// positions are an oblique projection.
func cube(side int) model.Input {
	g := &model.Graph{Nodes: side * side * side}
	for node := range g.Nodes {
		x, y, z := node%side, node/side%side, node/side/side
		g.Positions = append(g.Positions, model.Point{X: float64(x) + 0.42*float64(z), Y: float64(y) + 0.27*float64(z)})
		for _, axis := range [][2]int{{x, 1}, {y, side}, {z, side * side}} {
			if at, stride := axis[0], axis[1]; at+1 < side {
				g.Edges = append(g.Edges, topology.Between(int32(node), int32(node+stride), 1))
			}
		}
	}
	return model.Input{Network: g}
}

// ring returns a cycle of unit conductances.
func ring(nodes int) model.Input {
	g := &model.Graph{Nodes: nodes}
	for node := range nodes {
		sin, cos := math.Sincos(2 * math.Pi * float64(node) / float64(nodes))
		g.Positions = append(g.Positions, model.Point{X: cos, Y: sin})
		g.Edges = append(g.Edges, topology.Between(int32(node), int32((node+1)%nodes), 1))
	}
	return model.Input{Network: g}
}
