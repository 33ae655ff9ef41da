package fit

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// match moves each conductance so that the predicted voltage drop Δv across its
// edge matches the measured Δx: up where Δv is too large, and down where it is
// too small. The drops are compared through Δv·Δx, with Δv as the instrument: it
// comes from the currents, so noise in Δx does not bias it as it would Δx·Δx.
//
// This is descent on the error's energy (V − X)ᵀL(V − X), in which edges hardly
// interact, so a few rounds do what takes dozens of steps on ‖V − X‖². In an
// accelerated fit, momentum (Polyak's heavy ball) speeds the choice among edges that stand
// in for each other. It also drops the edges that have come to carry next to nothing.
func (d *lbfgs) match(ctx context.Context) error {
	const (
		rate        = 1.5
		maxMomentum = 0.7
		worthwhile  = 0.02 // share of the edges that must be idle to pay for a new order of elimination
		longest     = 0.7  // change in the log of a conductance
		caution     = 20   // noise variances that Σ Δv² must reach for half a step
		idle        = 0.03 // share of the currents at its ends that an edge must carry
	)
	edges := slices.Clone(d.edges)
	sweeps, momentum := 0, 0.0
	if d.accelerated() {
		sweeps, momentum = 2, min(maxMomentum, float64(d.rounds)/float64(d.rounds+3))
	}
	d.rounds++
	if err := d.smoothErrors(ctx, sweeps); err != nil {
		return err
	}
	vv, excesses, err := d.products(ctx, d.adjoint)
	if err != nil {
		return err
	}
	if d.velocity == nil {
		d.velocity = make([]float64, len(edges))
	}
	var idlers []int
	for k := d.fixed; k < len(edges); k++ {
		e, excess := &edges[k], excesses[k]
		if vv[k] > 0 {
			d.velocity[k] = clamp(momentum*d.velocity[k]+rate*excess/(vv[k]+caution*d.noise), longest)
			e.W *= math.Exp(d.velocity[k])
		}
		if least := idle * idle * float64(d.fitted) * min(d.current[e.S], d.current[e.T]); d.prunable && excess < 0 && e.W*vv[k]*e.W < least {
			idlers = append(idlers, k)
		}
	}
	if len(idlers) > 0 && (!d.accelerated() || float64(len(idlers)) > worthwhile*float64(len(edges))) {
		edges = d.drop(edges, idlers)
	}
	if err := d.update(ctx, edges); err != nil || d.fixed > 0 {
		return err
	}
	d.rescale()
	return nil
}

// accelerated reports whether the fit has many candidates to thin, and can afford to
// do so quickly. Under heavy noise, slow progress is what keeps it from overfitting.
func (d *lbfgs) accelerated() bool { return d.generous && d.light() }

// matchGround matches the drops as match does, but with one factor of any size on
// the edges to ground and another on the rest. The first carry the currents of all
// nodes together, so no rule of thumb that suits the others suits them.
func (r *response) matchGround(ctx context.Context) error {
	vv, vx, err := r.products(ctx, r.x)
	if err != nil {
		return err
	}
	var predicted, measured [2]float64
	class := func(e model.Edge) int { return int(max(e.S, e.T)) / (r.n - 1) }
	for k, e := range r.edges {
		predicted[class(e)] += e.W * vv[k]
		measured[class(e)] += e.W * vx[k]
	}
	edges := slices.Clone(r.edges)
	for k, e := range edges {
		if c := class(e); predicted[c] > 0 && measured[c] > 0 {
			edges[k].W *= math.Exp(clamp(math.Log(predicted[c]/measured[c]), 2*maxLogChange))
		}
	}
	return r.update(ctx, edges)
}

// products returns Δv·Δv and Δv·Δu for each edge, over the fitted measurements.
func (r *response) products(ctx context.Context, u []panel.Panel) (vv, vu []float64, err error) {
	vv, vu = make([]float64, len(r.edges)), make([]float64, len(r.edges))
	return vv, vu, parallel.For(ctx, len(r.edges), 4096, func(lo, hi int) {
		for k, v := range r.v[:r.training] {
			u := u[k]
			for at, e := range r.edges[lo:hi] {
				vs, vt, us, ut := &v[e.S], &v[e.T], &u[e.S], &u[e.T]
				var square, product float64
				for j := range vs {
					drop := vs[j] - vt[j]
					square, product = square+drop*drop, product+drop*(us[j]-ut[j])
				}
				vv[lo+at] += square
				vu[lo+at] += product
			}
		}
	})
}

// drop removes the edges at the places idlers, as far as the rest stay connected.
func (d *lbfgs) drop(edges []model.Edge, idlers []int) []model.Edge {
	idle, sets := make([]bool, len(edges)), topology.NewSets(d.n)
	for _, k := range idlers {
		idle[k] = true
	}
	for k, e := range edges {
		if !idle[k] {
			sets.Join(e.S, e.T)
		}
	}
	kept, velocity := edges[:0], d.velocity[:0]
	for k, e := range edges {
		if !idle[k] || sets.Join(e.S, e.T) {
			kept, velocity = append(kept, e), append(velocity, d.velocity[k])
		}
	}
	d.velocity = velocity
	return kept
}

// smoothErrors sets the adjoints to V − X after damped Jacobi sweeps. They take out
// its roughest part, which is mostly noise and would otherwise weigh most.
func (r *response) smoothErrors(ctx context.Context, sweeps int) error {
	const damping = 0.35
	r.allocateAdjoints()
	totals := make([]float64, r.n)
	for _, e := range r.edges {
		totals[e.S] += e.W
		totals[e.T] += e.W
	}
	return parallel.Try(ctx, r.training, func(k int) error {
		work := r.scratch.Get().(*panel.Panel)
		defer r.scratch.Put(work)
		gap, flow := r.adjoint[k], (*work)[:r.n]
		gap.Difference(r.v[k], r.x[k])
		for range sweeps {
			clear(flow)
			simd.ApplyLaplacian(flow, gap, r.edges)
			for i := range flow {
				share, from, to := damping/totals[i], &flow[i], &gap[i]
				for j := range to {
					to[j] -= share * from[j]
				}
			}
		}
		return nil
	})
}
