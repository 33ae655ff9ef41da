// Package circuit answers electrical questions about a connected network: its
// voltages, effective resistances and spectrum, and how well it fits data.
package circuit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/sglab/sglab/internal/numeric/eigen"
	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// A Circuit is a factorised network. It is safe for concurrent use.
type Circuit struct {
	solver solver
	place  []int32 // each node's number in the solver, or nil if the same
}

// A solver is a [laplacian.Solver] or a [laplacian.Tree].
type solver interface {
	eigen.Solver
	Exact() bool
	Resistances(ctx context.Context, pairs [][2]int32) ([]float64, error)
}

// New factorises g, which must be connected and have at least two nodes.
func New(ctx context.Context, g model.Graph) (*Circuit, error) {
	if g.Nodes < 2 {
		return nil, errors.New("the network needs at least two connected nodes")
	}
	if nearTree := len(g.Edges) < g.Nodes+g.Nodes/4; !nearTree {
		solver, err := laplacian.New(ctx, g.Nodes, g.Edges)
		return &Circuit{solver: solver}, err
	}
	sets := topology.NewSets(g.Nodes)
	tree, extra := make([]model.Edge, 0, g.Nodes-1), []model.Edge(nil)
	for _, e := range g.Edges {
		if sets.Join(e.S, e.T) {
			tree = append(tree, e)
		} else {
			extra = append(extra, e)
		}
	}
	if len(tree) < g.Nodes-1 {
		return nil, laplacian.ErrDisconnected
	}
	place, up := laplacian.Postorder(tree)
	for i, e := range extra {
		extra[i].S, extra[i].T = place[e.S], place[e.T]
	}
	solver := laplacian.NewTree(up)
	return FromTree(solver, place), solver.Add(ctx, extra)
}

// FromTree wraps a network that is factorised already. Its node i is number
// place[i] in the tree.
func FromTree(tree *laplacian.Tree, place []int32) *Circuit { return &Circuit{tree, place} }

// Voltages returns L⁺Y, to near machine precision: the voltages, with mean
// zero, that each column of currents causes once it is made to sum to zero.
func (c *Circuit) Voltages(ctx context.Context, currents model.Matrix) (model.Matrix, error) {
	return c.VoltagesWithin(ctx, currents, 1e-13)
}

// VoltagesWithin is like [Circuit.Voltages], but may stop at the relative
// residual tol.
func (c *Circuit) VoltagesWithin(ctx context.Context, currents model.Matrix, tol float64) (model.Matrix, error) {
	voltages := model.Matrix{Rows: currents.Rows, Cols: currents.Cols, Data: hugepage.Make[float64](len(currents.Data))}
	return voltages, c.solve(ctx, voltages, currents, tol)
}

// Respond is like [Circuit.VoltagesWithin], but overwrites the currents.
func (c *Circuit) Respond(ctx context.Context, a model.Matrix, tol float64) error {
	return c.solve(ctx, a, a, tol)
}

func (c *Circuit) solve(ctx context.Context, voltages, currents model.Matrix, tol float64) error {
	return c.eachPanel(ctx, currents.Cols, 1, func(first int, work []panel.Panel) error {
		err := c.respond(ctx, work[0], currents, first, tol)
		if err == nil {
			work[0].Store(voltages, first, c.place)
		}
		return err
	})
}

// respond sets x to the voltages for a panel of currents.
func (c *Circuit) respond(ctx context.Context, x panel.Panel, currents model.Matrix, first int, tol float64) error {
	x.Load(currents, first, c.place)
	x.Centre()
	mean, err := c.solver.Solve(ctx, x, x, tol)
	if err == nil {
		x.Subtract(mean)
	}
	return err
}

// Resistances returns the effective resistance between each pair of nodes.
func (c *Circuit) Resistances(ctx context.Context, pairs [][2]int32) ([]float64, error) {
	if c.place != nil {
		pairs = slices.Clone(pairs)
		for i, pair := range pairs {
			pairs[i] = [2]int32{c.place[pair[0]], c.place[pair[1]]}
		}
	}
	if c.solver.Exact() {
		return c.solver.Resistances(ctx, pairs)
	}
	const tol = 1e-5 // a resistance's error is about the square of this
	resistances := make([]float64, len(pairs))
	return resistances, c.eachPanel(ctx, len(pairs), 1, func(first int, work []panel.Panel) error {
		some, x := pairs[first:min(first+panel.Width, len(pairs))], work[0]
		clear(x)
		for j, pair := range some {
			x[pair[0]][j]++
			x[pair[1]][j]--
		}
		_, err := c.solver.Solve(ctx, x, x, tol)
		for j, pair := range some {
			resistances[first+j] = x[pair[0]][j] - x[pair[1]][j]
		}
		return err
	})
}

// spectrumTol is the residual of an eigenpair. The eigenvalue's error is about
// its square.
const spectrumTol = 1e-5

// Eigenvalues returns the first count nonzero eigenvalues, or all there are.
func (c *Circuit) Eigenvalues(ctx context.Context, count int) ([]float64, error) {
	const largeNetwork, maxCount = 10_000, 100 // within which a basis costs more than it saves
	if c.solver.Exact() && c.solver.Nodes() >= largeNetwork && count >= panel.Width && count <= maxCount {
		return eigen.Values(ctx, c.solver, count, spectrumTol)
	}
	pairs, err := c.eigenpairs(ctx, count)
	return pairs.Values, err
}

// Eigenpairs is like [Circuit.Eigenvalues], and also returns the unit
// eigenvectors as columns.
func (c *Circuit) Eigenpairs(ctx context.Context, count int) ([]float64, model.Matrix, error) {
	pairs, err := c.eigenpairs(ctx, count)
	vectors := model.NewMatrix(c.solver.Nodes(), len(pairs.Values))
	for i, p := range pairs.Vectors {
		p.Store(vectors, i*panel.Width, c.place)
	}
	return pairs.Values, vectors, err
}

func (c *Circuit) eigenpairs(ctx context.Context, count int) (eigen.Pairs, error) {
	smallest := eigen.Smallest
	if count < panel.Width { // from a cold start, the tracker is faster only for a few
		smallest = new(eigen.Tracker).Next
	}
	return smallest(ctx, c.solver, min(count, c.solver.Nodes()-1), spectrumTol)
}

// eachPanel calls solve, with some panels to work in, for each panel of so many
// columns. It returns the first error.
func (c *Circuit) eachPanel(ctx context.Context, columns, panels int, solve func(first int, work []panel.Panel) error) error {
	n, count := c.solver.Nodes(), panel.Count(columns)
	grain := 1
	if _, sharesCores := c.solver.(*laplacian.Tree); sharesCores && n > 50_000 {
		grain = max(1, count) // two at a time would only take more memory
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var done atomic.Int64
	_ = parallel.Workers(ctx, count, grain, func() func(lo, hi int) {
		work := make([]panel.Panel, panels)
		for i := range work {
			work[i] = panel.New(n)
		}
		return func(lo, hi int) {
			for i := lo; i < hi && ctx.Err() == nil; i++ {
				if err := solve(i*panel.Width, work); err != nil {
					fail(err)
				}
				progress.Report(ctx, int(done.Add(1)), count)
			}
		}
	})
	return context.Cause(ctx)
}

// CheckCount refuses more measurements than may be simulated on so many nodes.
func CheckCount(nodes, m int) error {
	if most := model.MaxValues / max(nodes, 1000); m > most {
		return fmt.Errorf("m = %d is too many measurements of %d nodes; use at most %d", m, nodes, most)
	}
	return nil
}
