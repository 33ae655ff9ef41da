package loaders

import (
	"context"
	"fmt"
	"io"

	"github.com/sglab/sglab/loaders/internal/spice"
	"github.com/sglab/sglab/model"
)

// WriteSubcircuit is like [WriteNetwork] for a SPICE netlist, but wraps g in a
// .subckt of that name, whose pins are its first so many nodes. Ground is no pin,
// since node 0 is global.
func WriteSubcircuit(ctx context.Context, path, name string, g model.Graph, pins int) error {
	if err := CheckSubcircuit(path, name); err != nil {
		return err
	}
	if pins < 0 || pins > g.Nodes || g.Ground && pins == g.Nodes {
		return fmt.Errorf("cannot write %s: the network has too few nodes for %d pins", path, pins)
	}
	return subcircuitFormats(name, pins).write(ctx, path, g)
}

// CheckSubcircuit is like [CheckNetworkPath], for [WriteSubcircuit].
func CheckSubcircuit(path, name string) error {
	if err := spice.CheckSubcircuitName(name); err != nil {
		return err
	}
	return subcircuitFormats(name, 0).check(path)
}

func subcircuitFormats(name string, pins int) formats[model.Graph] {
	write := func(w io.Writer, g model.Graph) error { return spice.WriteSubcircuit(w, g, name, pins) }
	return formats[model.Graph]{".sp": write, ".spice": write, ".cir": write}
}
