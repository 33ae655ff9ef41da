package refine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/model"
)

const (
	memory   = 12  // steps that L-BFGS remembers
	longStep = 1.0 // the most that one step changes the log of a conductance
	farthest = 7.0 // the most that all steps do: about a thousandfold
)

// A descent fits the conductances of one set of edges to the voltages. With p
// the logs of the conductances relative to their start, it minimises
//
//	(NM/2)·log ‖L⁺Y − X‖² + ‖p‖²/(2·spread²),
//
// the negative log posterior under white noise of unknown size, by L-BFGS
// scaled with the diagonal of the Gauss–Newton matrix. The solves are inexact,
// which a library's line search would not put up with.
type descent struct {
	*response
	start
	p, gradient []float64
	metric      []float64 // the inverse of the diagonal
	value       float64
	moves       []move
	stuck       bool

	steps   int
	best    outcome // by the held-out error
	bestAt  int
	history []standing // after each step
}

// A move is one step, and the change in the gradient over it.
type move struct {
	step, change []float64
	curvature    float64
}

// A standing is the gap of the fit, and the best held-out error so far.
type standing struct{ gap, heldOut float64 }

// An outcome is a network with its voltage errors.
type outcome struct {
	edges        []model.Edge
	all, heldOut float64
}

func newDescent(ctx context.Context, s *split, from start) (*descent, error) {
	d := &descent{response: newResponse(s), start: from}
	if err := d.update(ctx, from.network); err != nil {
		return nil, err
	}
	d.best = d.outcome()
	if from.fixed == 0 {
		if s.ground {
			if err := d.matchGround(ctx); err != nil {
				return nil, err
			}
		}
		d.rescale()
	}
	d.record()
	return d, nil
}

// restart sets out afresh from the best network so far. The first time, that
// network becomes the centre of the prior.
func (d *descent) restart(ctx context.Context) error {
	if d.p == nil {
		d.network, d.p = d.best.edges, make([]float64, len(d.best.edges))
	}
	for k, e := range d.best.edges {
		d.p[k] = math.Log(e.W / d.network[k].W)
	}
	if err := d.update(ctx, d.best.edges); err != nil {
		return err
	}
	d.value, d.moves, d.stuck = d.objective(d.p), nil, false
	return d.differentiate(ctx)
}

// finish returns the best network after some more steps that fit the held-out
// measurements too: no more than did good while those could tell.
func (d *descent) finish(ctx context.Context) ([]model.Edge, error) {
	const most = 30
	steps := min(most, d.bestAt)
	if steps == 0 || d.held == 0 {
		return d.best.edges, nil
	}
	d.split = d.whole()
	d.best.heldOut = math.Inf(1)
	err := d.restart(ctx)
	for ; steps > 0 && err == nil && !d.stuck; steps-- {
		err = d.step(ctx)
	}
	return d.best.edges, err
}

// outcome judges the network as it is. With nothing held out, the error of the
// fit has to stand in.
func (d *descent) outcome() outcome {
	o := outcome{edges: d.edges, all: math.Sqrt((d.gap + d.heldGap) / (d.size + d.held))}
	if o.heldOut = o.all; d.held > 0 {
		o.heldOut = math.Sqrt(d.heldGap / d.held)
	}
	return o
}

func (d *descent) record() {
	if now := d.outcome(); now.heldOut < d.best.heldOut {
		d.best, d.bestAt = now, d.steps
	}
	d.history = append(d.history, standing{d.gap, d.best.heldOut})
}

// variance returns the mean square error of a fitted voltage.
func (d *descent) variance() float64 { return (d.gap + 1e-30*d.size) / float64(d.n*d.fitted) }

func (d *descent) objective(p []float64) float64 {
	return float64(d.n*d.fitted)/2*math.Log(d.variance()) + square(p)/(2*d.spread*d.spread)
}

func (d *descent) differentiate(ctx context.Context) error {
	first, second, err := d.slopes(ctx)
	if err != nil {
		return err
	}
	// Damping keeps edges that carry little from taking huge steps.
	variance, prior, damping := d.variance(), 1/(d.spread*d.spread), 0.3*quantile(second, 0.5)
	for k, p := range d.p {
		first[k], second[k] = first[k]/variance+prior*p, 1/((second[k]+damping)/variance+prior)
		if k < d.fixed || math.Abs(p) >= farthest && p*first[k] < 0 {
			first[k] = 0
		}
	}
	d.gradient, d.metric = first, second
	return nil
}

// direction is the two-loop recursion of L-BFGS.
func (d *descent) direction() []float64 {
	v, parts := slices.Clone(d.gradient), make([]float64, len(d.moves))
	for k, m := range slices.Backward(d.moves) {
		parts[k] = floats.Dot(m.step, v) / m.curvature
		floats.AddScaled(v, -parts[k], m.change)
	}
	floats.Mul(v, d.metric)
	scale := 0.1 // edges act together, so the diagonal alone oversteps
	if len(d.moves) > 0 {
		last, weighted := d.moves[len(d.moves)-1], 0.0
		for k, change := range last.change {
			weighted += change * change * d.metric[k]
		}
		scale = last.curvature / weighted
	}
	floats.Scale(scale, v)
	for k, m := range d.moves {
		floats.AddScaled(v, parts[k]-floats.Dot(m.change, v)/m.curvature, m.step)
	}
	floats.Scale(-1, v)
	return v
}

// step takes one step downhill, or finds that there is none and sets stuck.
func (d *descent) step(ctx context.Context) error {
	if d.p == nil {
		if err := d.restart(ctx); err != nil {
			return err
		}
	}
	direction := d.direction()
	slope := floats.Dot(direction, d.gradient)
	for length, tries := 1.0, 0; tries < 5 && slope < 0; tries++ {
		p, edges := make([]float64, len(d.p)), slices.Clone(d.network)
		for k := range p {
			p[k] = clamp(d.p[k]+clamp(length*direction[k], longStep), farthest)
			edges[k].W *= math.Exp(p[k])
		}
		if err := d.update(ctx, edges); err != nil {
			return err
		}
		value := d.objective(p)
		if value < d.value {
			return d.accept(ctx, p, value)
		}
		// The least of the parabola through what is known, within limits.
		length *= max(0.1, -slope*length/(2*(value-d.value-slope*length)))
	}
	d.stuck = true
	return nil
}

func (d *descent) accept(ctx context.Context, p []float64, value float64) error {
	m := move{step: floats.SubTo(d.p, p, d.p), change: d.gradient}
	d.p, d.value = p, value
	d.steps++
	d.record()
	if err := d.differentiate(ctx); err != nil {
		return err
	}
	floats.SubTo(m.change, d.gradient, m.change)
	if m.curvature = floats.Dot(m.step, m.change); m.curvature > 0 {
		if d.moves = append(d.moves, m); len(d.moves) > memory {
			d.moves = slices.Delete(d.moves, 0, 1)
		}
	}
	return nil
}

// spent reports whether the held-out error has all but stopped falling. While the
// fit still moves quickly that error wanders, and may yet come down.
func (d *descent) spent() bool {
	const patience, gain, quick = 6, 0.005, 0.04
	if d.steps < patience {
		return d.stuck
	}
	now, then := d.history[len(d.history)-1], d.history[len(d.history)-1-patience]
	return d.stuck || now.heldOut > (1-gain)*then.heldOut && now.gap > (1-quick)*then.gap
}

// outrun reports whether the descent would still trail its rival, if it has one,
// after several more steps at the pace of its last two.
func (d *descent) outrun(rival *descent) bool {
	const hope = 4 // times two steps
	last := len(d.history) - 1
	if rival == nil || last < 2 {
		return false
	}
	now, then := d.history[last].heldOut, d.history[last-2].heldOut
	return now*math.Pow(now/then, hope) > rival.best.heldOut
}

func clamp(v, limit float64) float64 { return max(-limit, min(limit, v)) }
