package loaders

import (
	"context"
	"fmt"
	"io"

	"github.com/sglab/sglab/loaders/internal/spice"
	"github.com/sglab/sglab/model"
)

// A Circuit is a network whose first nodes are ports, to which others connect.
type Circuit struct {
	model.Graph
	Ports int // without ground
	// Subcircuit, if not empty, is the name of a .subckt to define, with the ports
	// as its pins. Only a netlist can hold one.
	Subcircuit string
}

// WriteCircuit is like [WriteNetwork]. In a netlist, the ports also keep names
// such as vdd! and bus[3], which not every simulator reads.
func WriteCircuit(ctx context.Context, path string, c Circuit) error {
	f, err := c.formats()
	if err != nil {
		return err
	}
	if c.Ports < 0 || c.Ports > c.Nodes || c.Ground && c.Ports == c.Nodes {
		return fmt.Errorf("cannot write %s: the network has too few nodes for %d ports", path, c.Ports)
	}
	return f.write(ctx, path, c.Graph)
}

// CheckCircuitPath is like [CheckNetworkPath], for [WriteCircuit].
func CheckCircuitPath(path, subcircuit string) error {
	f, err := Circuit{Subcircuit: subcircuit}.formats()
	if err != nil {
		return err
	}
	return f.check(path)
}

func (c Circuit) formats() (f formats[model.Graph], err error) {
	f = networkFormats()
	if c.Subcircuit != "" {
		clear(f)
		err = spice.CheckSubcircuitName(c.Subcircuit)
	}
	for _, extension := range []string{".sp", ".spice", ".cir"} {
		f[extension] = func(w io.Writer, g model.Graph) error { return spice.WriteCircuit(w, g, c.Ports, c.Subcircuit) }
	}
	return f, err
}
