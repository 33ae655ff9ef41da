package prune

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// The weights of the loss's other terms, against the squared voltage error.
const (
	diagonalWeight = 1
	loadWeight     = 0.25
	spectrumWeight = 2
)

// rough is the relative residual of the solves within a fit.
const rough = 1e-3

// A loss says how far a network is from the target. With Δ the difference of
// their responses G at the ports, it is a weighted sum of
//
//	‖Δ‖² / ‖G‖²             the squared voltage error,
//	‖diag Δ‖² / ‖G‖²        which rules the error of effective resistances,
//	the squared voltage error under loads to ground, and
//	the mean squared relative error of the lowest eigenvalues.
type loss struct {
	*target
	terms   []term
	size    float64           // ‖G‖²
	shapes  []panel.Panel     // eigenvectors of a recent network; none to leave the spectrum out
	network *laplacian.Solver // of the last solve

	voltageError2 float64 // the first term, at the last evaluation
}

// A term is a probe, with the voltages that it causes in the network and the
// solution of the adjoint problem.
type term struct {
	probe
	voltages, adjoint panel.Panel
}

func newLoss(t *target, set probeSet) *loss {
	probes := slices.Concat(set.exact, set.sampled)
	l := &loss{target: t, size: size(probes)}
	for _, p := range set.loads {
		p.weight *= loadWeight * l.size / size(set.loads)
		probes = append(probes, p)
	}
	for _, p := range probes {
		l.terms = append(l.terms, term{p, panel.New(t.kept), panel.New(t.kept)})
	}
	return l
}

// solve factorises the network and finds its voltages. It solves for their
// difference from the target's, so that a rough solve is enough.
func (l *loss) solve(ctx context.Context, edges []model.Edge) (err error) {
	if l.network, err = laplacian.NewForFewSolves(ctx, l.kept, edges); err != nil {
		return err
	}
	return parallel.Try(ctx, len(l.terms), func(i int) error {
		t := l.terms[i]
		excess := t.adjoint // of the current that the target's voltages would take
		clear(excess)
		simd.ApplyLaplacian(excess, t.x, edges)
		excess[:l.ports].Difference(excess[:l.ports], t.y)
		excess.Centre()
		_, err := l.network.Solve(ctx, t.voltages, excess, rough)
		t.level(t.voltages)
		t.voltages.Difference(t.x, t.voltages)
		return err
	})
}

// evaluate returns the loss, and sets gradient to its slope along each conductance.
func (l *loss) evaluate(ctx context.Context, edges []model.Edge, gradient []float64) (value float64, err error) {
	if err := l.solve(ctx, edges); err != nil {
		return 0, err
	}
	diagonal := make([]float64, l.ports)
	l.voltageError2 = 0
	for _, t := range l.terms {
		miss := t.adjoint[:l.ports]
		miss.Difference(t.voltages[:l.ports], t.x[:l.ports])
		share := t.sumOfSquares(miss) / l.size
		value += share
		if t.grounded {
			continue
		}
		l.voltageError2 += share
		for i := range miss {
			diagonal[i] += t.weight * dot(&miss[i], &t.y[i])
		}
	}
	value += diagonalWeight * simd.SquaredLength(diagonal) / l.size

	ports := response{l.network, l.ports, l.scratch}
	err = parallel.Try(ctx, len(l.terms), func(i int) error {
		t := l.terms[i]
		_, err := ports.Solve(ctx, t.adjoint, t.source(diagonal), rough)
		return err
	})
	if err != nil {
		return 0, err
	}
	terms, spectral, err := l.spectralTerms(ctx, ports)
	if err != nil {
		return 0, err
	}
	terms = append(terms, l.terms...)
	return value + spectral, eachEdge(ctx, edges, gradient, terms, func(t *term, e model.Edge) float64 {
		return -2 * t.weight / l.size * dropProduct(t.voltages, t.adjoint, e)
	})
}

// source turns the errors of the voltages, which are in t.adjoint, into the
// currents of the adjoint problem.
func (t term) source(diagonal []float64) panel.Panel {
	b := t.adjoint[:len(t.y)]
	if t.grounded {
		b[len(b)-1] = panel.Times(simd.Sum(b), -1)
		return b
	}
	for i, d := range diagonal {
		for j := range panel.Width {
			b[i][j] += diagonalWeight * d * t.y[i][j]
		}
	}
	b.Centre()
	return b
}

// followSpectrum takes the network's eigenvectors as the shapes.
func (l *loss) followSpectrum(ctx context.Context, edges []model.Edge) error {
	solver, err := laplacian.New(ctx, l.kept, edges)
	if err != nil {
		return err
	}
	modes, err := newResponse(solver, l.ports).spectrum(ctx, len(l.modes.Values))
	l.shapes = modes.Vectors
	return err
}

// spectralTerms compares the target's eigenvalues with the Rayleigh quotients of
// the shapes, which are the network's own to first order.
func (l *loss) spectralTerms(ctx context.Context, ports response) (terms []term, value float64, err error) {
	terms, misses := make([]term, len(l.shapes)), make([]simd.Row, len(l.shapes))
	weight := spectrumWeight / float64(len(l.modes.Values))
	err = parallel.Try(ctx, len(terms), func(k int) error {
		t := term{probe{weight: weight * l.size}, panel.New(l.kept), panel.New(l.kept)}
		mean, err := ports.Solve(ctx, t.voltages, l.shapes[k], rough)
		t.voltages.Subtract(mean)
		var eigenvalues, slopes simd.Row
		count := copy(eigenvalues[:], l.modes.Values[k*panel.Width:])
		quotients := l.shapes[k].Dot(t.voltages[:l.ports])
		for j := range count {
			misses[k][j] = quotients[j]*eigenvalues[j] - 1
			slopes[j] = misses[k][j] * eigenvalues[j]
		}
		t.adjoint.Combine(t.voltages, t.voltages, simd.Mix{X: slopes})
		terms[k] = t
		return err
	})
	return terms, weight * sum(simd.Dot(misses, misses)), err
}

// dissipation returns the power in each edge over all the probes, at the last
// solve. That is w·‖G·b‖², where b drives 1 A between the edge's ends.
func (l *loss) dissipation(ctx context.Context, edges []model.Edge) ([]float64, error) {
	power := make([]float64, len(edges))
	return power, eachEdge(ctx, edges, power, l.terms, func(t *term, e model.Edge) float64 {
		return t.weight * e.W * dropProduct(t.voltages, t.voltages, e)
	})
}

// eachEdge sets totals to the sum of f over the terms, for each edge.
func eachEdge(ctx context.Context, edges []model.Edge, totals []float64, terms []term, f func(*term, model.Edge) float64) error {
	clear(totals)
	return parallel.For(ctx, len(edges), 2*panel.Block, func(lo, hi int) {
		for i := range terms {
			for k := lo; k < hi; k++ {
				totals[k] += f(&terms[i], edges[k])
			}
		}
	})
}

// dropProduct returns the dot product of a's and b's voltage drops along e.
func dropProduct(a, b panel.Panel, e model.Edge) float64 {
	as, at, bs, bt := &a[e.S], &a[e.T], &b[e.S], &b[e.T]
	var even, odd float64
	for j := 0; j < panel.Width; j += 2 {
		even += (as[j] - at[j]) * (bs[j] - bt[j])
		odd += (as[j+1] - at[j+1]) * (bs[j+1] - bt[j+1])
	}
	return even + odd
}

func dot(a, b *simd.Row) (total float64) {
	for j := range a {
		total += a[j] * b[j]
	}
	return total
}
