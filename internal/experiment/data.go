package experiment

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/sample"
)

// The paper's networks.
const (
	mesh      = "2D mesh"
	airfoil   = "airfoil"
	crack     = "crack"
	fe4elt2   = "fe_4elt2"
	g2Circuit = "G2_circuit"
)

// A network is one of the paper's, or what stands in for it.
type network struct {
	name         string
	nodes, edges int      // as the paper gives them; 0 for a network of our own choice
	stems        []string // the names of its file; none if the sample is the network itself
	input        string   // a sample, until a file is found

	standIn bool
	source  *run.Source
}

// catalogue returns the paper's networks, each with a sample of its kind.
func catalogue() []*network {
	return []*network{
		{name: mesh, nodes: 10_000, edges: 20_000, input: "torus:100"},
		{name: airfoil, nodes: 4253, edges: 12_289, stems: []string{"airfoil1", "airfoil"}, input: "plate:60"},
		{name: crack, nodes: 10_240, edges: 30_380, stems: []string{"crack"}, input: "grid:70"},
		{name: fe4elt2, nodes: 11_143, edges: 32_818, stems: []string{"fe_4elt2"}, input: "plate:90"},
		{name: g2Circuit, nodes: 150_102, edges: 288_286, stems: []string{"G2_circuit"}, input: "chip:80"},
	}
}

// label never gives the paper's name to another network.
func (n *network) label() string {
	if n.standIn {
		return filepath.Base(n.input)
	}
	return n.name
}

// origin says where the network came from.
func (n *network) origin() string {
	switch {
	case n.nodes == 0:
		return "generated sample"
	case !n.standIn:
		return "the paper's network"
	case sample.Is(n.input):
		return "generated sample in place of " + n.name
	}
	return "another network in place of " + n.name
}

// openAll opens each network from its file in the folder data, or else as its
// sample, and returns notes on those that are not the paper's.
func openAll(ctx context.Context, networks []*network, data string) (notes []string, err error) {
	if notes, err = locate(networks, data); err != nil {
		return nil, err
	}
	for _, n := range networks {
		spec := run.Spec{Input: n.input, Read: loaders.Options{As: loaders.AsNetwork}}
		if n.source, err = run.Open(ctx, spec); err != nil {
			return nil, err
		}
		g, ok := n.source.Network()
		if !ok {
			return nil, fmt.Errorf("%s holds measurements, but the network %s is needed", n.input, n.name)
		}
		n.standIn = g.Nodes != n.nodes || len(g.Edges) != n.edges
		if n.standIn && !sample.Is(n.input) {
			notes = append(notes, fmt.Sprintf("%s has %d nodes and %d edges, but the paper's %s has %d and %d; it is used as a stand-in",
				n.input, g.Nodes, len(g.Edges), n.name, n.nodes, n.edges))
		}
	}
	return notes, nil
}

// locate sets the input of each network that has a file in data.
func locate(networks []*network, data string) (notes []string, err error) {
	if _, err := os.ReadDir(data); data != "" && err != nil {
		return nil, fmt.Errorf("cannot read the folder %s: %w", data, errors.Unwrap(err))
	}
	var missing []string
	found := false
	for _, n := range networks {
		switch path := n.find(data); {
		case path != "":
			n.input, found = path, true
		case n.stems != nil:
			missing = append(missing, n.stems[0])
			notes = append(notes, fmt.Sprintf("%s has no %s.mtx, .mat or .graph, so the generated sample %s stands in for %s", data, n.stems[0], n.input, n.name))
		}
	}
	switch {
	case missing == nil:
		return nil, nil
	case data == "":
		return []string{"generated samples stand in for the paper's networks (" + strings.Join(missing, ", ") + "); --data DIR gives the real ones"}, nil
	case !found:
		return nil, fmt.Errorf("%s has none of the networks needed: %s, each as .mtx, .mat or .graph; without --data, generated samples stand in",
			data, strings.Join(missing, ", "))
	}
	return notes, nil
}

// find returns the network's file, gzipped or not, in the folder data or in the
// folder that its published archive unpacks to.
func (n *network) find(data string) string {
	for _, stem := range n.stems {
		for _, folder := range []string{data, filepath.Join(data, stem)} {
			for _, extension := range []string{".graph", ".mtx", ".mat", ".graph.gz", ".mtx.gz", ".mat.gz"} {
				path := filepath.Join(folder, stem+extension)
				if info, err := os.Stat(path); data != "" && err == nil && !info.IsDir() {
					return path
				}
			}
		}
	}
	return ""
}
