package likelihood

import (
	"context"
	"errors"
	"slices"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// optimise takes up to so many steps, until one gains less than tol nats a node
// over the whole sample.
func (f *fit) optimise(ctx context.Context, steps int, tol float64) error {
	for range steps {
		gain, err := f.step(ctx)
		if err != nil {
			return err
		}
		gain += f.updatePrecision()
		if gain*f.information() < tol*float64(f.x.n) {
			break
		}
	}
	return nil
}

// step is one step of the proximal Newton method (Lee, Sun and Saunders, 2014):
// coordinate descent minimises a quadratic model within the bounds, and a
// backtracking line search follows. It returns by how much the objective fell.
func (f *fit) step(ctx context.Context) (gain float64, err error) {
	const maxHalvings = 8
	before := f.dataTerm(f.w) - f.logDet
	w, err := f.minimiseModel(ctx)
	if err != nil {
		return 0, err
	}
	for range maxHalvings {
		logDet, err := f.pattern.Factorise(ctx, w)
		if err != nil && !errors.Is(err, laplacian.ErrDisconnected) {
			return 0, err
		}
		if after := f.dataTerm(w) - logDet; err == nil && after < before {
			f.w, f.logDet = w, logDet
			return before - after, f.updateResistances(ctx)
		}
		for k := range w {
			w[k] = (w[k] + f.w[k]) / 2
		}
		if f.model == model.ModelCurrents {
			f.y.setCurrents(&f.x, f.edges, w)
		}
	}
	f.updateCurrents()
	return 0, nil
}

// slope returns the derivative of the data term by the conductance of edge k,
// which is w, and its second derivative.
func (f *fit) slope(k int, w float64) (first, second float64) {
	if f.model == model.ModelGMRF {
		return f.z[k], 0
	}
	s, t := f.edges[k].S, f.edges[k].T
	ps, pt := f.precision[s], f.precision[t]
	return simd.DropDot(f.x.of(s), f.x.of(t), f.y.of(s), f.y.of(t), ps, pt) + f.ridge*w*(ps+pt), f.z[k] * (ps + pt)
}

// coupling models the Hessian of −log det L, which is dense. Its diagonal is
// R_e², and for edges that meet at node i it is taken as a_i·R_e·R_f. The a_i
// that this returns make the model right along w itself if the leverages w·R at
// a node are alike, and so exact on a tree and on a complete graph.
func (f *fit) coupling() []float64 {
	sums, squares := make([]float64, f.x.n), make([]float64, f.x.n)
	for k, e := range f.edges {
		leverage := f.w[k] * f.r[k]
		for _, i := range [2]int32{e.S, e.T} {
			sums[i] += leverage
			squares[i] += leverage * leverage
		}
	}
	for i, sum := range sums {
		leverage := squares[i] / sum
		sums[i] = (1 - leverage) / (4 - 2*leverage)
	}
	return sums
}

// minimiseModel returns the conductances that minimise the quadratic model, and
// leaves y as theirs.
func (f *fit) minimiseModel(ctx context.Context) ([]float64, error) {
	const fullEvery = 3 // sweeps, between which edges without conductance are passed over
	const maxSweeps, overRelaxation = 60, 1.3
	const enough = 0.1 // of the mean gain of a sweep
	w, a := slices.Clone(f.w), f.coupling()
	moved := make([]float64, f.x.n) // Σ R·Δw at each node
	var total float64
	for sweep := range maxSweeps {
		var gain float64
		for k, e := range f.edges {
			if k%(1<<14) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if w[k] == 0 && sweep%fullEvery != 0 {
				continue
			}
			r, as, at := f.r[k], a[e.S], a[e.T]
			first, second := f.slope(k, w[k])
			first += r * (r*(w[k]-f.w[k])*(1-as-at) + as*moved[e.S] + at*moved[e.T] - 1)
			second += r * r
			change := max(-overRelaxation*first/second, f.lowest(k)-w[k])
			if change == 0 {
				continue
			}
			gain -= change * (first + second*change/2)
			w[k] += change
			moved[e.S] += r * change
			moved[e.T] += r * change
			if f.model == model.ModelCurrents {
				simd.AddCurrent(f.x.of(e.S), f.x.of(e.T), f.y.of(e.S), f.y.of(e.T), change)
			}
		}
		total += gain
		if sweep%fullEvery == 0 && gain*float64(sweep+1) <= enough*total {
			break
		}
	}
	return w, nil
}

// lowest returns the least conductance that one step may leave edge k with.
// Where few other paths back an edge up, a quadratic is a poor model of the
// logarithm, and would cut it.
func (f *fit) lowest(k int) float64 {
	const backedUp = 0.3 // leverage
	lowest := f.w[k] * max(0, f.w[k]*f.r[k]-backedUp) / 2
	if f.floor != nil {
		return max(lowest, f.floor[k])
	}
	return lowest
}
