package loaders

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/matpower"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// networkOrMatrix returns the network that a variable stands for or, if it does
// not look like one, its values.
func (r *reader) networkOrMatrix(v array.Var) (*model.Graph, model.Matrix, error) {
	if v.Sparse != nil {
		s, err := v.Sparse()
		if err != nil {
			return nil, model.Matrix{}, err
		}
		g, err := wiring.FromMatrix(s, &r.notes)
		return &g, model.Matrix{}, err
	}
	m, err := v.Dense()
	var g model.Graph
	switch listed := m.Rows != m.Cols && (m.Cols == 2 || m.Cols == 3); {
	case err != nil:
	case listed && baseName(v) != "X" && (r.As == AsNetwork || strings.EqualFold(baseName(v), "edges")):
		t := array.Transposed(m)
		g, err = r.numberedEdges(t.Row(0), t.Row(1), t.Data[2*m.Rows:], false, 0)
	case r.isNetwork(m):
		g, err = r.denseNetwork(m)
	default:
		return nil, m, nil
	}
	return &g, model.Matrix{}, err
}

// isNetwork decides what a dense matrix holds.
func (r *reader) isNetwork(m model.Matrix) bool {
	switch {
	case r.As != "":
		return r.As == AsNetwork
	case wiring.LooksLikeNetwork(m):
		r.notes.Add("the matrix looks like an adjacency or a Laplacian, so it is taken as a network; if it holds measurements, use --as measurements")
		return true
	case m.Rows == m.Cols:
		r.notes.Add("the square matrix is taken as measurements; if it is a network, use --as network")
	}
	return false
}

func (r *reader) denseNetwork(m model.Matrix) (model.Graph, error) {
	if m.Rows != m.Cols {
		return model.Graph{}, fmt.Errorf("it holds measurements (%d × %d), but a network is needed here: a square matrix or a list of edges", m.Rows, m.Cols)
	}
	g, err := wiring.FromMatrix(array.Nonzeros(m), &r.notes)
	if err != nil && r.As == "" {
		err = fmt.Errorf("%w; if it holds measurements, use --as measurements", err)
	}
	return g, err
}

// savedCase reads a MATPOWER case that was saved as a .mat file, if a is one
// and --var names none of its arrays.
func (r *reader) savedCase(a arrays) (c content, ok bool, err error) {
	bus, hasBus := a.find("bus")
	branch, hasBranch := a.find("branch")
	_, hasBase := a.find("baseMVA")
	if !hasBus || !hasBranch || !hasBase || !slices.Contains([]string{"", "r", "x"}, r.Var) {
		return content{}, false, nil
	}
	var grid matpower.Case
	if grid.Bus, err = load(bus); err == nil {
		grid.Branch, err = load(branch)
	}
	if err == nil {
		c, err = r.networkOnly(grid.Network(r.Var, &r.notes))
	}
	return c, true, err
}

// edgeVectors returns the two vectors that hold the ends of edges, and any that
// holds their weights, in a file that has no matrix to go before them.
func (a arrays) edgeVectors() (arrays, bool) {
	if slices.ContainsFunc(a, func(v array.Var) bool { return numeric(v) && min(v.Rows, v.Cols) > 1 && !isCoordinates(v) }) {
		return nil, false
	}
	vectors := a.where(func(v array.Var) bool { return v.Dense != nil && v.Len() > 0 })
	for _, pair := range []string{"i_inds j_inds", "source target", "src dst", "from to", "row col", "rows cols", "i j", "s t"} {
		if ends := vectors.named(pair); len(ends) == 2 && ends[0].Len() == ends[1].Len() && !strings.EqualFold(baseName(ends[0]), baseName(ends[1])) {
			weights := vectors.named("w weight weights conductance conductances resistance resistances data values v")
			return append(ends, weights.where(func(v array.Var) bool { return v.Len() == ends[0].Len() })...), true
		}
	}
	return nil, false
}

func (r *reader) fromEdgeVectors(a, edges arrays) (content, error) {
	if len(edges) > 3 {
		return content{}, fmt.Errorf("several vectors could hold the weights of the edges: %v; save only one", edges[2:])
	}
	var vectors [3][]float64
	for i, v := range edges {
		m, err := load(v)
		if err != nil {
			return content{}, err
		}
		vectors[i] = m.Data
	}
	r.notes.Add("the edges are in the vectors %v", edges)
	nodes := 0
	if coordinates := a.coordinates(); len(coordinates) > 0 {
		nodes = max(coordinates[0].Len(), coordinates[0].Rows)
	}
	resistances := strings.HasPrefix(strings.ToLower(baseName(edges[len(edges)-1])), "resist")
	g, err := r.numberedEdges(vectors[0], vectors[1], vectors[2], resistances, nodes)
	if err == nil {
		g.NodeInfo, err = r.nodeInfo(a, g.Nodes)
	}
	return content{network: &g}, err
}

// numberedEdges builds a network of at least so many nodes from the numbers of
// the ends of its edges. Weights may be empty.
func (r *reader) numberedEdges(sources, targets, weights []float64, resistances bool, nodes int) (model.Graph, error) {
	base := 1.0
	if slices.Contains(sources, 0) || slices.Contains(targets, 0) {
		base = 0
	}
	r.notes.Add("the ends of the edges are counted from %g", base)
	list, err := array.FromTriplets(model.MaxNodes, model.MaxNodes, sources, targets, nil, base)
	if err != nil {
		return model.Graph{}, fmt.Errorf("the ends of edges must be whole numbers up to %d; if these are measurements, use --as measurements", model.MaxNodes)
	}
	for i, e := range list.Entries {
		nodes = max(nodes, int(e.S)+1, int(e.T)+1)
		if len(weights) == 0 {
			continue
		}
		if list.Entries[i].W, err = wiring.Conductance(weights[i], resistances); err != nil {
			return model.Graph{}, fmt.Errorf("edge %d: %w", i+1, err)
		}
	}
	if len(weights) == 0 {
		r.notes.Add("each of the %s has conductance 1", note.Count(len(sources), "edge"))
	}
	return wiring.FromList(nodes, list.Entries, &r.notes)
}
