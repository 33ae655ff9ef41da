package laplacian

import (
	"context"
	"errors"
	"slices"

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
type Series struct {
	fillsIn bool
	last    *Solver      // if it has fronts
	edges   []model.Edge // a copy of its edges
}

// Next returns a solver for the next network. While only the conductances
// change, it keeps the order of elimination. Once an exact factor has proved
// too dear, it spends no more time on finding that out.
func (s *Series) Next(ctx context.Context, n int, edges []model.Edge) (*Solver, error) {
	const workPerEdge = 6000
	if s.fillsIn {
		f, err := newElimination(n, edges).approximate(ctx)
		return &Solver{nodes: n, factor: f, edges: edges}, err
	}
	sameEnds := func(a, b model.Edge) bool { return a.S == b.S && a.T == b.T }
	if s.last != nil && s.last.nodes == n && slices.EqualFunc(s.edges, edges, sameEnds) {
		solver, err := s.last.refactorise(ctx, edges)
		if err == nil {
			s.last = solver
		}
		if !errors.Is(err, ErrTooMuchFill) {
			return solver, err
		}
	}
	s.last = nil
	solver, err := newSolver(ctx, n, edges, workPerEdge*float64(len(edges)))
	if err != nil {
		return nil, err
	}
	s.fillsIn = !solver.Exact()
	if solver.factor.fronts != nil {
		s.last, s.edges = solver, append(s.edges[:0], edges...)
	}
	return solver, nil
}

// refactorise returns a solver for edges that have the same ends as those of s.
func (s *Solver) refactorise(ctx context.Context, edges []model.Edge) (*Solver, error) {
	e := newElimination(s.nodes, edges)
	f, err := e.lowDegrees(ctx)
	if err == nil {
		f.fronts, err = s.factor.fronts.refactorise(ctx, e.linksAmong(f.rest))
	}
	return &Solver{nodes: s.nodes, factor: f}, err
}
