// Package eigen finds the smallest nonzero eigenvalues of a Laplacian, with
// their vectors, by iterating on its inverse.
//
// [Smallest] is general. A [Tracker] follows the pairs of a network that
// keeps changing, for a fraction of the cost.
package eigen

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
)

const width = panel.Width

// A Solver applies the inverse of a connected network's Laplacian, as the
// solvers of package laplacian do.
type Solver interface {
	Nodes() int
	Solve(ctx context.Context, x, b panel.Panel, tol float64) (mean simd.Row, err error)
}

// solveFor solves for the currents that fill puts into each block of x. A solver
// that works in blocks does both in one pass through memory.
func solveFor(ctx context.Context, solver Solver, x panel.Panel, fill func(lo, hi int), tol float64) (mean simd.Row, err error) {
	if tree, ok := solver.(*laplacian.Tree); ok {
		return tree.SolveFor(ctx, x, fill, tol)
	}
	panel.Each(len(x), fill)
	return solver.Solve(ctx, x, x, tol)
}

// Pairs are eigenvalues in ascending order, with their unit eigenvectors.
type Pairs struct {
	Values  []float64
	Vectors []panel.Panel // vector i is column i%8 of panel i/8
}

var errStalled = errors.New("the eigenvalues did not converge; the conductances may span too wide a range")

// span is the widest ratio of eigenvalues that one pass resolves.
const span = 1e7

// Smallest returns the first count nontrivial eigenpairs, each to the relative
// residual tol. The count must be below the number of nodes.
//
// One pass is enough as a rule. It falls short when the eigenvalues span many
// decades, or when one is repeated more often than a panel is wide. The next
// pass then looks only at right angles to the pairs found.
func Smallest(ctx context.Context, solver Solver, count int, tol float64) (Pairs, error) {
	// With hundreds of vectors, one pass over the basis can take seconds.
	return parallel.Detach(ctx, func() (Pairs, error) { return smallest(ctx, solver, count, tol) })
}

func smallest(ctx context.Context, solver Solver, count int, tol float64) (Pairs, error) {
	s := &search{solver: solver, tol: tol, random: rand.NewPCG(1, 2)}
	for missing := count; missing > 0; {
		pass, complete := s.lanczos, false
		if solver.Nodes() < len(s.found.Values)+(basisSize(missing)+3)*width {
			pass, complete = s.dense, true
		}
		more, err := pass(ctx, missing)
		if err != nil {
			return Pairs{}, err
		}
		// All eigenvalues up to sure are known, with at most copies of it missing.
		sure := more.Values[len(more.Values)-1]
		for i := 0; !complete && i+width <= len(more.Values); i++ {
			if more.Values[i+width-1] <= more.Values[i]*(1+tol) {
				sure = min(sure, more.Values[i+width-1])
			}
		}
		s.found = merge(s.found, more)
		known, _ := slices.BinarySearch(s.found.Values, sure*(1+tol))
		missing = count - known
	}
	return Pairs{s.found.Values[:count], s.found.Vectors[:panel.Count(count)]}, nil
}

// A search is the state that the passes of Smallest share.
type search struct {
	solver Solver
	tol    float64
	random *rand.PCG
	found  Pairs // columns past the last pair are zero
}

// apply sets x to L⁺b, less its parts along the pairs already found.
func (s *search) apply(ctx context.Context, x, b panel.Panel) error {
	mean, err := s.solver.Solve(ctx, x, b, s.tol/100)
	x.Subtract(mean)
	project(x, s.found.Vectors)
	return err
}

// resolved returns the eigenvalues of L that go with the first count of the
// inverse's, mu, as far as they are within span of the first.
func resolved(mu []float64, count int) (values []float64) {
	for _, m := range mu[:count] {
		if m > 0 && m >= mu[0]/span {
			values = append(values, 1/m)
		}
	}
	return values
}

// merge returns the pairs of a and b in order.
func merge(a, b Pairs) Pairs {
	if len(a.Values) == 0 {
		return b
	}
	type pair struct {
		from  *Pairs
		index int
	}
	var order []pair
	for _, from := range []*Pairs{&a, &b} {
		for i := range from.Values {
			order = append(order, pair{from, i})
		}
	}
	slices.SortStableFunc(order, func(p, q pair) int { return cmp.Compare(p.from.Values[p.index], q.from.Values[q.index]) })
	var all Pairs
	for i, p := range order {
		if i%width == 0 {
			all.Vectors = append(all.Vectors, panel.New(len(a.Vectors[0])))
		}
		all.Values = append(all.Values, p.from.Values[p.index])
		to, from := all.Vectors[i/width], p.from.Vectors[p.index/width]
		for node := range to {
			to[node][i%width] = from[node][p.index%width]
		}
	}
	return all
}
