package sample

import (
	"math"
	"math/rand/v2"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// The chip's conductances, in siemens, before each is made uneven.
const (
	railConductance  = 1
	strapConductance = 12
	viaConductance   = 4
	strapPitch       = 4 // rail nodes between straps
)

func straps(side float64) float64 { return math.Ceil((side - 1) / strapPitch) }

func chipNodes(side float64) float64 { return side * (side + straps(side)) }

// chip returns a supply grid in two layers of metal: thin rails that run across
// on the lower, thick straps that run up on the upper, and a via at each
// crossing. Every conductance is varied by a log-normal factor. The rails'
// nodes come first, row by row, and then the straps'.
func chip(side int) model.Input {
	random := rand.New(rand.NewPCG(0x63686970, uint64(side)))
	g := &model.Graph{Nodes: int(chipNodes(float64(side)))}
	join := func(a, b int, conductance float64) {
		g.Edges = append(g.Edges, topology.Between(int32(a), int32(b), conductance*math.Exp(0.5*random.NormFloat64())))
	}
	for node := range side * side {
		g.Positions = append(g.Positions, model.Point{X: float64(node % side), Y: float64(node / side)})
		if node%side > 0 {
			join(node-1, node, railConductance)
		}
	}
	for node := side * side; node < g.Nodes; node++ {
		column, row := 1+(node/side-side)*strapPitch, node%side
		// Drawn a little aside, or the vias would have no length.
		g.Positions = append(g.Positions, model.Point{X: float64(column) + 0.4, Y: float64(row) + 0.4})
		join(row*side+column, node, viaConductance)
		if row > 0 {
			join(node-1, node, strapConductance)
		}
	}
	return model.Input{Network: g}
}
