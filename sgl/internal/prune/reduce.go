package prune

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// A Goal is a budget of edges or, if MaxError is positive, a voltage error to
// meet with the fewest.
type Goal struct {
	Budget   int
	MaxError float64
}

// A Reduction is a network that stands in for a larger one at its ports.
type Reduction struct {
	Network
	Inner []int32 // the numbers that its inner nodes had
	Errors
}

// Reduce returns a network with g's ports, of which there are at least two, and
// no more than g's edges. A budget below a tree's is raised to it.
func Reduce(ctx context.Context, g Network, goal Goal) (Reduction, error) {
	progress.Step(ctx, "eliminating nodes")
	m := newMesh(g)
	if err := m.simplify(ctx); err != nil {
		return Reduction{}, err
	}
	var exact, start Reduction
	exact.Network, exact.Inner = m.network()

	goal.Budget = max(goal.Budget, g.Ports-1)
	clique := g.Ports * (g.Ports - 1) / 2
	if fits := goal.MaxError == 0 && len(exact.Edges) <= min(goal.Budget, clique); fits || len(exact.Edges) == g.Ports-1 {
		return exact.measured(ctx, g)
	}
	if err := m.eliminateInner(ctx, maxHubs(g.Ports, goal)); err != nil {
		return Reduction{}, err
	}
	start.Network, start.Inner = m.network()
	p, err := newPruner(ctx, exact.renumbered(start.Inner), start.Nodes, false)
	if err != nil {
		return Reduction{}, err
	}
	if start.Edges, err = p.sharpen(ctx, start.Edges); err != nil {
		return Reduction{}, err
	}
	fresh, err := p.freshProbes(ctx)
	if err != nil {
		return Reduction{}, err
	}

	var edges []model.Edge
	if goal.MaxError == 0 {
		edges, err = p.prune(ctx, start.Edges, goal.Budget, nil)
	} else {
		edges, err = p.search(ctx, start.Edges, len(exact.Edges), goal.MaxError, fresh)
	}
	if err != nil {
		return Reduction{}, err
	}
	if edges == nil {
		return exact.measured(ctx, g)
	}
	start.Edges = edges
	return p.conclude(ctx, start, fresh)
}

// maxHubs returns how many inner nodes may stay. Each takes an edge of the budget.
func maxHubs(ports int, goal Goal) int {
	const portsPerHub, sparePerHub = 8, 4
	few := max(1, ports/portsPerHub)
	switch spare := goal.Budget - (ports - 1); {
	case goal.MaxError > 0:
		return few
	case goal.Budget >= ports*(ports-1)/2:
		return 0
	default:
		return min(few, (spare+sparePerHub-1)/sparePerHub)
	}
}

// renumbered returns r's network with the given inner nodes, by their old
// numbers, right after the ports.
func (r Reduction) renumbered(first []int32) Network {
	number := make([]int32, r.Nodes)
	early, late := int32(r.Ports), int32(r.Ports+len(first))
	for node := range number {
		if node < r.Ports {
			number[node] = int32(node)
		} else if _, found := slices.BinarySearch(first, r.Inner[node-r.Ports]); found {
			number[node], early = early, early+1
		} else {
			number[node], late = late, late+1
		}
	}
	g := r.Network
	g.Edges = make([]model.Edge, len(r.Edges))
	for k, e := range r.Edges {
		g.Edges[k] = topology.Between(number[e.S], number[e.T], e.W)
	}
	return g
}

// sharpen replaces the sampled Kron reduction of a few nodes with the exact one,
// by inverting their response. If rounding spoils that, the sample stays.
func (p *pruner) sharpen(ctx context.Context, sampled []model.Edge) ([]model.Edge, error) {
	const maxNodes, rounding = 256, 1e-11
	n := p.kept - 1 // the last node is held at 0 V
	if n >= maxNodes || p.kept == p.solver.Nodes() {
		return sampled, nil
	}
	response, x, b := mat.NewSymDense(n, nil), panel.New(p.kept), panel.New(p.kept)
	for first := 0; first < n; first += panel.Width {
		count := min(panel.Width, n-first)
		clear(b)
		for j := range count {
			b[first+j][j], b[n][j] = 1, -1
		}
		if _, err := p.Solve(ctx, x, b, 1e-13); err != nil {
			return nil, err
		}
		for j := range count {
			for i := range n {
				response.SetSym(i, first+j, x[i][j]-x[n][j])
			}
		}
	}
	var factor mat.Cholesky
	var kron mat.SymDense
	if !factor.Factorize(response) || factor.Cond() > 1/rounding || factor.InverseTo(&kron) != nil {
		return sampled, nil
	}
	var edges []model.Edge
	for i := range n {
		least, toLast := rounding*kron.At(i, i), 0.0
		for j := range n {
			toLast += kron.At(i, j)
			if w := -kron.At(i, j); j > i && w > least {
				edges = append(edges, model.Edge{S: int32(i), T: int32(j), W: w})
			}
		}
		if toLast > least {
			edges = append(edges, model.Edge{S: int32(i), T: int32(n), W: toLast})
		}
	}
	return topology.Connect(p.kept, edges, sampled), nil
}

// conclude takes out the inner nodes that pruning has left with little to do,
// and measures the result.
func (p *pruner) conclude(ctx context.Context, r Reduction, fresh probeSet) (_ Reduction, err error) {
	m, numbers := newMesh(r.Network), r.Inner
	if err := m.simplify(ctx); err != nil {
		return r, err
	}
	r.Network, r.Inner = m.network()
	for i, node := range r.Inner {
		r.Inner[i] = numbers[int(node)-r.Ports]
	}
	r.Errors, err = p.compare(ctx, r.Network, fresh)
	return r, err
}

// measured returns r with its errors against g.
func (r Reduction) measured(ctx context.Context, g Network) (Reduction, error) {
	t, err := newTarget(ctx, g, g.Ports, deflatedModes)
	if err != nil {
		return r, err
	}
	fresh, err := t.freshProbes(ctx)
	if err != nil {
		return r, err
	}
	r.Errors, err = t.compare(ctx, r.Network, fresh)
	return r, err
}
