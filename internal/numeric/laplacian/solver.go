// Package laplacian solves L·x = b for the Laplacian of a connected network.
//
// A [Solver] takes any network. It factorises it exactly where the fill is
// affordable, and otherwise uses conjugate gradients with an approximate
// factor. A [Tree] is faster for a fixed tree plus a few edges that change.
package laplacian

import (
	"context"
	"errors"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// ErrDisconnected is returned for a network that is in several pieces.
var ErrDisconnected = errors.New("the network is not connected")

// A Solver solves for the voltages in one network. It is safe for concurrent use.
type Solver struct {
	nodes   int
	factor  factor
	edges   []model.Edge // nil if the factor is exact
	scratch panel.Pool
}

// New factorises the network on n nodes. Parallel edges are allowed.
func New(ctx context.Context, n int, edges []model.Edge) (*Solver, error) {
	// Past about this much work, iterating is cheaper for ten or so solves.
	const workPerEdge = 250_000
	return newSolver(ctx, n, edges, workPerEdge*float64(len(edges)))
}

func newSolver(ctx context.Context, n int, edges []model.Edge, budget float64) (*Solver, error) {
	// On millions of nodes, some passes over the network take seconds.
	return parallel.Detach(ctx, func() (*Solver, error) {
		s := &Solver{nodes: n}
		var err error
		if s.factor, err = newElimination(n, edges).exact(ctx, budget); errors.Is(err, ErrTooMuchFill) {
			s.edges = edges
			s.factor, err = newElimination(n, edges).approximate(ctx)
		}
		return s, err
	})
}

// Nodes returns the size of the network.
func (s *Solver) Nodes() int { return s.nodes }

// Solve sets x to voltages that the currents b cause, and returns their means:
// x less its mean is L⁺b. The columns of b must sum to zero, and x may be b.
// Where it iterates, it stops at the relative residual tol.
func (s *Solver) Solve(ctx context.Context, x, b panel.Panel, tol float64) (mean simd.Row, err error) {
	if s.edges == nil {
		s.applyFactor(ctx, x, b)
		err = ctx.Err()
	} else {
		err = s.iterate(ctx, x, b, tol)
	}
	if err != nil {
		return mean, err
	}
	return x.Mean(), nil
}

// A factor is LDLᵀ, as the list of eliminations that made it.
type factor struct {
	ops    []simd.Op
	rest   []int32 // the nodes that the ops leave
	fronts *fronts // their factor; nil for just one node, which is held at 0 V
}

func (s *Solver) applyFactor(ctx context.Context, x, b panel.Panel) {
	f := &s.factor
	simd.Copy(x, b)
	const opsAtOnce = 1 << 20
	for lo := 0; lo < len(f.ops) && ctx.Err() == nil; lo += opsAtOnce {
		simd.Forward(x, f.ops[lo:min(lo+opsAtOnce, len(f.ops))])
	}
	if f.fronts == nil {
		x[f.rest[0]] = simd.Row{}
	} else {
		scratch := s.scratch.Get(f.fronts.slots + f.fronts.widest)
		f.fronts.solve(ctx, x, f.rest, *scratch)
		s.scratch.Put(scratch)
	}
	for hi := len(f.ops); hi > 0 && ctx.Err() == nil; hi -= opsAtOnce {
		simd.Backward(x, f.ops[max(0, hi-opsAtOnce):hi])
	}
}
