package fit

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/patch"
)

// Revise drops the edges of the best start that the measurements do not support, and
// adds those that they call for: stepwise regression. Edges that stand in for each
// other all look weak until the weakest go, so the bar rises in stages, for as long
// as the held-out measurements agree. Candidates that noise hides all stay.
func (c *Selection) Revise(ctx context.Context) error {
	const rounds, steps = 2, 2
	const fewChanges = 0.002 // of the edges
	if c.best == nil || !c.best.prunable || c.drowned && c.best.generous {
		return nil
	}
	bars := []float64{1, 2, 2.5, 3, 3.5}
	if !c.best.generous {
		bars = []float64{3, 3, 3.5}
	}
	least := c.best.best.HeldOut
	for _, bar := range bars {
		progress.Step(ctx, "revising the edges")
		from, changes, err := c.supported(ctx, bar)
		if err != nil {
			return err
		}
		d, err := newLBFGS(ctx, c.split, from)
		if err == nil {
			err = c.match(ctx, d, nil, rounds)
		}
		if err == nil {
			err = c.descend(ctx, d, steps, nil)
		}
		if err != nil {
			return err
		}
		if d.best.HeldOut > c.tolerated(least, bar) {
			break
		}
		c.best, least = d, min(least, d.best.HeldOut)
		if float64(changes) <= fewChanges*float64(len(from.network)) {
			break
		}
	}
	return nil
}

// tolerated returns the held-out error at which a stage is still accepted, given the
// least so far. Under light noise, edges below two standard errors are mostly false,
// so it takes clearer harm to keep those.
func (c *Selection) tolerated(least, bar float64) float64 {
	rise, unsure := 0.02, 0.005 // of the squared error beyond the noise, and of all of it
	if bar <= 2 && c.split.light() {
		rise, unsure = 0.25, 0.02
	}
	noise := min(c.split.relativeNoise(), least)
	return math.Sqrt((1+unsure)*least*least + rise*(least*least-noise*noise))
}

// supported returns the edges, of the best network and among the candidates, that are
// bar standard errors above zero, and how many changes that makes. A spanning tree
// stays in any case: an edge that is as good as a short is no less real for that.
func (c *Selection) supported(ctx context.Context, bar float64) (_ start, changes int, err error) {
	const maxFactor = 3 // by which one regression changes a conductance
	d := c.best
	if &d.edges[0] != &d.best.Edges[0] {
		if err := d.update(ctx, d.best.Edges); err != nil {
			return start{}, 0, err
		}
		d.stale = true
	}
	p := patch.Problem{X: c.X, Y: c.Y, V: model.NewMatrix(c.N, d.fitted), Edges: d.edges, Fixed: d.fixed}
	for k, v := range d.v[:d.training] {
		v.Store(p.V, k*panel.Width, nil)
	}
	if !d.generous {
		if p.Edges, err = c.withCandidates(ctx, d, bar); err != nil {
			return start{}, 0, err
		}
	}
	inTree := map[uint64]bool{}
	for _, e := range evidence.SpanningTree(c.N, d.edges) {
		inTree[topology.Key(e)] = true
	}
	for _, e := range p.Edges {
		p.Kept = append(p.Kept, inTree[topology.Key(e)])
	}
	estimates, err := patch.Regress(ctx, p, bar)
	var kept []model.Edge
	for k, e := range p.Edges {
		found := estimates[k]
		if (found.W > 0 || p.Kept[k]) != (e.W > 0) {
			changes++
		}
		switch {
		case p.Kept[k] && !(found.W > bar*found.StandardError):
		case !(found.W > 0):
			continue
		case p.Kept[k]:
			e.W = max(e.W/maxFactor, min(shrunk(found, e.W), e.W*maxFactor))
		case e.W > 0:
			e.W = shrunk(found, e.W)
		default:
			e.W = found.W
		}
		kept = append(kept, e)
	}
	return start{name: "the supported edges", network: kept, fixed: d.fixed, prunable: true, priorSD: 1}, changes, err
}

// shrunk moves an estimate towards the conductance w that the fit had, the further the
// less precise it is.
func shrunk(found patch.Estimate, w float64) float64 {
	const priorSD = 0.3 // relative
	spread := found.StandardError / (priorSD * found.W)
	return w + (found.W-w)/(1+spread*spread)
}

// withCandidates returns a fit's edges, and then the candidates that it lacks. A weak
// edge has a large drop, so its ends may be two strong edges apart and yet not near.
func (c *Selection) withCandidates(ctx context.Context, d *lbfgs, bar float64) ([]model.Edge, error) {
	const twoHopBar = 3 // under a lower one, more of those pairs get in by chance than by right
	if err := c.findNearby(ctx); err != nil {
		return nil, err
	}
	more := slices.Concat(c.nearby...)
	if bar >= twoHopBar {
		more = append(more, topology.TwoHops(c.N, d.edges)...)
	}
	if d.fixed > 0 {
		more = slices.DeleteFunc(more, func(e model.Edge) bool { return c.settled[e.S] || c.settled[e.T] })
	}
	return patch.WithCandidates(d.edges, more), nil
}
