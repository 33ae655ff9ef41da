package sample

import (
	"math"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

func grid(side int) model.Input { return lattice(side, false) }

// torus has the positions of a doughnut seen from above at an angle, since on
// a flat square the edges that wrap around would cover all the others.
func torus(side int) model.Input {
	in := lattice(side, true)
	for i, p := range in.Network.Positions {
		sin, cos := math.Sincos(2 * math.Pi * p.X / float64(side))
		up, out := math.Sincos(2 * math.Pi * p.Y / float64(side))
		radius := 1 + 0.42*out
		in.Network.Positions[i] = model.Point{X: radius * cos, Y: 0.8*radius*sin + 0.25*up}
	}
	return in
}

// lattice returns a square grid of unit conductances, numbered row by row.
func lattice(side int, wrap bool) model.Input {
	g := &model.Graph{Nodes: side * side, Edges: make([]model.Edge, 0, 2*side*side)}
	g.Positions = make([]model.Point, 0, g.Nodes)
	at := func(row, column int) int32 { return int32(row%side*side + column%side) }
	for row := range side {
		for column := range side {
			g.Positions = append(g.Positions, model.Point{X: float64(column), Y: float64(row)})
			if wrap || column+1 < side {
				g.Edges = append(g.Edges, topology.Between(at(row, column), at(row, column+1), 1))
			}
			if wrap || row+1 < side {
				g.Edges = append(g.Edges, topology.Between(at(row, column), at(row+1, column), 1))
			}
		}
	}
	return model.Input{Network: g}
}
