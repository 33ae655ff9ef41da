package laplacian

import (
	"context"
	"errors"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
)

// A workspace holds the vectors of conjugate gradients: the residual r, the
// direction p, and z, which is in turn the preconditioned residual and L·p.
type workspace struct{ r, p, z panel.Panel }

// iterate solves by conjugate gradients, on all columns at once.
func (s *Solver) iterate(ctx context.Context, x, b panel.Panel, tol float64) error {
	n := s.nodes
	inPlace, panels := &x[0] == &b[0], 3
	if inPlace {
		panels++
	}
	scratch := s.scratch.Get(panels * n)
	defer s.scratch.Put(scratch)
	w := &workspace{(*scratch)[:n], (*scratch)[n : 2*n], (*scratch)[2*n : 3*n]}
	if inPlace {
		b = (*scratch)[3*n:]
		copy(b, x)
	}
	clear(x)
	copy(w.r, b)
	size := b.Dot(b)

	// Rounding parts the updated residual from the true one, so a solve to
	// near machine precision starts afresh from the true one on the way.
	const drift = 1e-10
	if tol < drift {
		if err := s.pcg(ctx, w, x, panel.Times(size, drift*drift)); err != nil {
			return err
		}
		clear(w.z)
		simd.ApplyLaplacian(w.z, x, s.edges)
		w.r.Combine(b, w.z, simd.Mix{X: panel.All(1), Y: panel.All(-1)})
	}
	return s.pcg(ctx, w, x, panel.Times(size, tol*tol))
}

// pcg improves x until each column's squared residual is at most its goal, by
// preconditioned conjugate gradients (Saad, "Iterative Methods for Sparse Linear
// Systems", 2003, algorithm 9.1).
func (s *Solver) pcg(ctx context.Context, w *workspace, x panel.Panel, goal simd.Row) error {
	const maxIterations = 2000 // fifty is usual
	r, p, z, one := w.r, w.p, w.z, panel.All(1)
	r.Centre()
	clear(p)
	residual := r.Dot(r)
	var lastRZ simd.Row
	for range maxIterations {
		var open [panel.Width]bool
		for j := range open {
			open[j] = residual[j] > goal[j]
		}
		if open == [panel.Width]bool{} || ctx.Err() != nil {
			return ctx.Err()
		}
		s.applyFactor(ctx, z, r)
		rz := r.Dot(z)
		p.Combine(z, p, simd.Mix{X: one, Y: quotient(rz, lastRZ, open), Constant: panel.Times(z.Mean(), -1)})
		lastRZ = rz

		clear(z)
		simd.ApplyLaplacian(z, p, s.edges)
		step := quotient(rz, p.Dot(z), open)
		// Net current left by rounding could never be removed, so it is taken out.
		advanceX, reduceR := simd.Mix{X: one, Y: step}, simd.Mix{X: one, Y: panel.Times(step, -1), Constant: panel.Times(r.Mean(), -1)}
		residual = panel.Total(len(x), func(lo, hi int) simd.Row {
			simd.Combine(x[lo:hi], x[lo:hi], p[lo:hi], &advanceX)
			simd.Combine(r[lo:hi], r[lo:hi], z[lo:hi], &reduceR)
			return simd.Dot(r[lo:hi], r[lo:hi])
		})
	}
	return errors.New("the solver did not converge; the conductances may span too wide a range")
}

// quotient returns a/b in the open columns, and 0 elsewhere or where b is 0.
func quotient(a, b simd.Row, open [panel.Width]bool) (q simd.Row) {
	for j := range q {
		if open[j] && b[j] != 0 {
			q[j] = a[j] / b[j]
		}
	}
	return q
}
