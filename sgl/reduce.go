package sgl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/prune"
)

// ReduceOptions say how small a network [Reduce] makes. Set at most one field.
// With neither, the density is 4.
type ReduceOptions struct {
	Density  float64 // the most resistors for each port
	MaxError float64 // the voltage error to meet with the fewest resistors
}

const defaultDensity = 4

// A Reduction is a small network that stands in for a large one at its ports.
// Its errors are taken under currents that it was not fitted to.
type Reduction struct {
	// Graph has the ports in the order given, then any inner nodes that were
	// kept, and ground last. All keep their names.
	Graph model.Graph
	// Ports is the number of ports, without ground.
	Ports int

	// VoltageError is the root mean square error of the voltages at the ports and
	// ground, each taken from their mean, relative to the voltages. The currents
	// are independent, of equal variance, and sum to zero.
	VoltageError float64
	// LoadError is the same for voltages against ground, while each port draws a
	// random load of one sign. It is NaN without a ground.
	LoadError float64
	// ResistanceError is the median relative error of the effective resistance
	// between two ports.
	ResistanceError float64

	Notes []string
}

// Reduce returns a network that behaves like g at the ports, with positive
// conductances in g's units and no more resistors than g. Ground is always a
// port. Each piece of g is reduced by itself.
//
// Unlike [Learn], it is given the network, and solves it as often as it needs.
func Reduce(ctx context.Context, g model.Graph, ports []int32, o ReduceOptions) (Reduction, error) {
	if err := errors.Join(g.Validate(), o.validate()); err != nil {
		return Reduction{}, err
	}
	ports, err := portsAndGround(g, ports)
	if err != nil {
		return Reduction{}, err
	}
	r := Reduction{Ports: len(ports)}
	if g.Ground {
		r.Ports--
	}
	if o == (ReduceOptions{}) {
		o.Density = defaultDensity
		r.note("neither a density nor an error was given, so the density is %d", defaultDensity)
	}
	pieces, err := r.split(g, ports)
	if err != nil {
		return Reduction{}, err
	}

	var edges []model.Edge
	var errs prune.Errors
	nodes, raised := slices.Clone(ports[:r.Ports]), false
	for _, piece := range pieces {
		goal := prune.Goal{Budget: edgesAt(o.Density, piece.Ports), MaxError: o.MaxError}
		raised = raised || o.MaxError == 0 && goal.Budget < piece.Ports-1
		small, err := prune.Reduce(ctx, piece.Network, goal)
		if err != nil {
			return Reduction{}, err
		}
		old := slices.Clone(piece.nodes[:piece.Ports])
		for _, node := range small.Inner {
			old = append(old, piece.nodes[node])
		}
		for _, e := range small.Edges {
			edges = append(edges, model.Edge{S: old[e.S], T: old[e.T], W: e.W})
		}
		nodes, errs = append(nodes, old[piece.Ports:]...), errs.Plus(small.Errors)
	}
	if raised {
		r.note("density was raised from %g to that of a tree, the least that keeps the ports connected", o.Density)
	}
	if inner := len(nodes) - r.Ports; inner > 0 {
		r.note("inner nodes are kept where that takes fewer resistors: %d of the %d", inner, g.Nodes-len(ports))
	}
	r.Graph = topology.Subgraph(g.WithEdges(edges), append(nodes, ports[r.Ports:]...))
	slices.SortFunc(r.Graph.Edges, topology.ByEnds)
	r.VoltageError, r.LoadError, r.ResistanceError = errs.Voltage.Relative(), errs.Load.Relative(), errs.MedianResistance()
	return r, nil
}

// edgesAt returns the number of edges that a density allows.
func edgesAt(density float64, nodes int) int {
	const rounding = 1e-6 // so that 1.15 × 100 nodes is 115 edges
	return int(min(density*float64(nodes)+rounding, math.MaxInt32))
}

func (o ReduceOptions) validate() error {
	switch {
	case !(o.Density >= 0) || !(o.MaxError >= 0):
		return fmt.Errorf("the density is %g and the error %g, but each must be positive or unset", o.Density, o.MaxError)
	case o.Density > 0 && o.MaxError > 0:
		return errors.New("give a density or an error to meet, not both")
	}
	return nil
}

func (r *Reduction) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// portsAndGround returns each port once, and any ground last.
func portsAndGround(g model.Graph, ports []int32) (all []int32, err error) {
	seen, last := make([]bool, g.Nodes), int32(g.Nodes-1)
	for _, node := range ports {
		if node < 0 || node > last {
			return nil, fmt.Errorf("the port %d is outside a network of %d nodes", node, g.Nodes)
		}
		if !seen[node] && (node != last || !g.Ground) {
			seen[node], all = true, append(all, node)
		}
	}
	if g.Ground && last >= 0 {
		all = append(all, last)
	}
	return all, nil
}

// A piece is a connected part of a network, with its ports first.
type piece struct {
	prune.Network
	nodes []int32 // their numbers in the whole
}

// split returns the pieces of g that join two ports or more.
func (r *Reduction) split(g model.Graph, ports []int32) ([]*piece, error) {
	sets := topology.NewSets(g.Nodes)
	for _, e := range g.Edges {
		sets.Join(e.S, e.T)
	}
	var pieces []*piece
	byRoot, number := make([]*piece, g.Nodes), slices.Repeat([]int32{-1}, g.Nodes)
	add := func(p *piece, node int32) {
		number[node], p.nodes = int32(p.Nodes), append(p.nodes, node)
		p.Nodes++
	}
	for _, node := range ports {
		root := sets.Find(node)
		if byRoot[root] == nil {
			byRoot[root] = &piece{}
			pieces = append(pieces, byRoot[root])
		}
		add(byRoot[root], node)
		byRoot[root].Ports++
		byRoot[root].Ground = g.Ground && int(node) == g.Nodes-1
	}
	unreached := 0
	for node := range int32(g.Nodes) {
		if p := byRoot[sets.Find(node)]; p == nil {
			unreached++
		} else if number[node] < 0 {
			add(p, node)
		}
	}
	for _, e := range g.Edges {
		if p := byRoot[sets.Find(e.S)]; p != nil {
			p.Edges = append(p.Edges, topology.Between(number[e.S], number[e.T], e.W))
		}
	}

	isLone := func(p *piece) bool { return p.Ports == 1 }
	joined := slices.DeleteFunc(slices.Clone(pieces), isLone)
	if len(joined) == 0 {
		return nil, fmt.Errorf("at least 2 ports must be connected to each other, but there is no such pair among %d", len(ports))
	}
	if lone := len(pieces) - len(joined); lone > 0 {
		r.note("%d of the ports, such as %q, are connected to no other, and so have no resistors", lone, g.Name(int(pieces[slices.IndexFunc(pieces, isLone)].nodes[0])))
	}
	if len(joined) > 1 {
		r.note("the ports lie in %d separate pieces, and each is reduced by itself", len(joined))
	}
	if unreached > 0 {
		r.note("%d of the nodes are connected to no port, and are left out", unreached)
	}
	return joined, nil
}
