package laplacian

import (
	"context"

	"github.com/sglab/sglab/model"
)

// NewForFewSolves is like [New], for a network that is solved only a few times and
// roughly. It pays for an exact factor only if that is about as cheap as an
// approximate one and those solves.
func NewForFewSolves(ctx context.Context, n int, edges []model.Edge) (*Solver, error) {
	const workPerEdge = 25_000 // a tenth of New's
	return newSolver(ctx, n, edges, workPerEdge*float64(len(edges)))
}

// A Series factorises networks that are much alike, each for one or two rough
// solves. The zero value is ready to use.
type Series struct{ fillsIn bool }

// Next returns a solver for the next network. Once an exact factor has proved
// too dear, it no longer spends time on finding that out.
func (s *Series) Next(ctx context.Context, n int, edges []model.Edge) (*Solver, error) {
	const workPerEdge = 6000
	if s.fillsIn {
		f, err := newElimination(n, edges).approximate(ctx)
		return &Solver{nodes: n, factor: f, edges: edges}, err
	}
	solver, err := newSolver(ctx, n, edges, workPerEdge*float64(len(edges)))
	s.fillsIn = err == nil && !solver.Exact()
	return solver, err
}
