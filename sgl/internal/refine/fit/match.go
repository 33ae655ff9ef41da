package fit

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/panel"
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
// interact, so a few rounds do what takes dozens of steps on ‖V − X‖². It also
// drops the edges that have come to carry next to nothing.
func (d *lbfgs) match(ctx context.Context) error {
	const (
		rate    = 1.5
		longest = 0.7  // change in the log of a conductance
		caution = 20   // noise variances that Σ Δv² must reach for half a step
		idle    = 0.03 // share of the currents at its ends that an edge must carry
	)
	edges := slices.Clone(d.edges)
	vv, vx, err := d.products(ctx, d.x)
	if err != nil {
		return err
	}
	kept := edges[:d.fixed]
	var dropped []model.Edge
	for k := d.fixed; k < len(edges); k++ {
		e, excess := edges[k], vv[k]-vx[k]
		if vv[k] > 0 {
			e.W *= math.Exp(clamp(rate*excess/(vv[k]+caution*d.noise), longest))
		}
		if least := idle * idle * float64(d.fitted) * min(d.current[e.S], d.current[e.T]); d.prunable && excess < 0 && e.W*vv[k]*e.W < least {
			dropped = append(dropped, e)
		} else {
			kept = append(kept, e)
		}
	}
	if err := d.update(ctx, topology.Connect(d.n, kept, dropped)); err != nil || d.fixed > 0 {
		return err
	}
	d.rescale()
	return nil
}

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
