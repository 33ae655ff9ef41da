package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

const (
	memory       = 12  // steps that L-BFGS remembers
	maxStep      = 1.0 // the most that one step changes the log of a conductance
	maxLogChange = 7.0 // the most that all steps do: about a thousandfold
)

// An lbfgs fits the conductances of one set of edges to the voltages. With p
// the logs of the conductances relative to their start, it minimises
//
//	(NM/2)·log ‖L⁺Y − X‖² + ‖p‖²/(2·spread²),
//
// the negative log posterior under white noise of unknown size, by L-BFGS
// (Nocedal and Wright, "Numerical Optimization", 2006, algorithm 7.5) with H₀
// from the diagonal of the Gauss–Newton matrix. The solves are inexact,
// which a library's line search would not put up with.
type lbfgs struct {
	*response
	start
	p, gradient []float64
	h0          []float64 // the inverse of the diagonal
	value       float64
	corrections []correction
	stuck       bool
	stale       bool // the response has left p, for the best network

	velocity           []float64 // the last change that match made in the log of each conductance
	rounds, goodRounds int       // of match: all so far, and up to the last that lowered the held-out error

	steps   int
	best    Outcome // by the held-out error
	bestAt  int
	history []progressPoint // after each step
}

// A correction is one step s, the change y in the gradient over it, and s·y.
type correction struct {
	s, y []float64
	sy   float64
}

// A progressPoint is the residual sum of squares of the fit, and the best held-out error so far.
type progressPoint struct{ rss, heldOut float64 }

// An Outcome is a network with its voltage errors.
type Outcome struct {
	Edges        []model.Edge
	All, HeldOut float64
}

func newLBFGS(ctx context.Context, s *split, from start) (*lbfgs, error) {
	d := &lbfgs{response: newResponse(s), start: from}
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
func (d *lbfgs) restart(ctx context.Context) error {
	if d.p == nil {
		d.network, d.p = d.best.Edges, make([]float64, len(d.best.Edges))
	}
	for k, e := range d.best.Edges {
		d.p[k] = math.Log(e.W / d.network[k].W)
	}
	if err := d.moveTo(ctx, d.best.Edges); err != nil {
		return err
	}
	d.value, d.corrections, d.stuck, d.stale = d.objective(d.p), nil, false, false
	return d.differentiate(ctx)
}

// finish returns the best network after some more work that fits the held-out
// measurements too: no more rounds and steps than did good while those could tell.
// Only an accelerated fit is matched again, since steps thin its candidates slowly.
func (d *lbfgs) finish(ctx context.Context) ([]model.Edge, error) {
	const limit, mending = 30, 6
	steps := min(limit, d.bestAt)
	if steps == 0 || d.held == 0 {
		return d.best.Edges, nil
	}
	err := d.moveTo(ctx, d.best.Edges)
	d.split = d.whole()
	if d.accelerated() && d.goodRounds > 0 {
		steps = max(steps, min(mending, d.goodRounds)) // to mend the smooth errors that match leaves
		d.velocity, d.rounds, d.p = nil, 0, nil
		d.prunable = false // nothing is left to tell whether that does harm
		for d.rounds < d.goodRounds && err == nil {
			err = d.match(ctx)
		}
	}
	if err != nil {
		return nil, err
	}
	d.compare()
	d.best = d.outcome()
	err = d.restart(ctx)
	for ; steps > 0 && err == nil && !d.stuck; steps-- {
		err = d.step(ctx)
	}
	return d.best.Edges, err
}

// outcome judges the network as it is. With nothing held out, the error of the
// fit has to stand in.
func (d *lbfgs) outcome() Outcome {
	o := Outcome{Edges: d.edges, All: math.Sqrt((d.rss + d.heldRSS) / (d.size + d.held))}
	o.HeldOut = o.All
	if d.held > 0 {
		o.HeldOut = math.Sqrt(d.heldRSS / d.held)
	}
	return o
}

func (d *lbfgs) record() {
	if now := d.outcome(); now.HeldOut < d.best.HeldOut {
		d.best, d.bestAt = now, d.steps
		if d.steps == 0 {
			d.goodRounds = d.rounds
		}
	}
	d.history = append(d.history, progressPoint{d.rss, d.best.HeldOut})
}

// variance returns the mean square error of a fitted voltage.
func (d *lbfgs) variance() float64 { return (d.rss + 1e-30*d.size) / float64(d.n*d.fitted) }

func (d *lbfgs) objective(p []float64) float64 {
	return float64(d.n*d.fitted)/2*math.Log(d.variance()) + simd.SquaredLength(p)/(2*d.priorSD*d.priorSD)
}

func (d *lbfgs) differentiate(ctx context.Context) error {
	first, second, err := d.derivatives(ctx)
	if err != nil {
		return err
	}
	// Damping keeps edges that carry little from taking huge steps.
	variance, prior, damping := d.variance(), 1/(d.priorSD*d.priorSD), 0.3*evidence.Quantile(second, 0.5)
	for k, p := range d.p {
		first[k], second[k] = first[k]/variance+prior*p, 1/((second[k]+damping)/variance+prior)
		if k < d.fixed || math.Abs(p) >= maxLogChange && p*first[k] < 0 {
			first[k] = 0
		}
	}
	d.gradient, d.h0 = first, second
	return nil
}

// direction is the two-loop recursion (algorithm 7.4).
func (d *lbfgs) direction() []float64 {
	v, alpha := slices.Clone(d.gradient), make([]float64, len(d.corrections))
	for k, m := range slices.Backward(d.corrections) {
		alpha[k] = floats.Dot(m.s, v) / m.sy
		floats.AddScaled(v, -alpha[k], m.y)
	}
	floats.Mul(v, d.h0)
	scale := 0.1 // edges act together, so the diagonal alone oversteps
	if d.accelerated() {
		scale = 0.01 // and the more so where they stand in for each other
	}
	if len(d.corrections) > 0 {
		last, weighted := d.corrections[len(d.corrections)-1], 0.0
		for k, change := range last.y {
			weighted += change * change * d.h0[k]
		}
		scale = last.sy / weighted
	}
	floats.Scale(scale, v)
	for k, m := range d.corrections {
		floats.AddScaled(v, alpha[k]-floats.Dot(m.y, v)/m.sy, m.s)
	}
	floats.Scale(-1, v)
	return v
}

// step takes one step downhill, or finds that there is none and sets stuck.
func (d *lbfgs) step(ctx context.Context) error {
	if d.p == nil || d.stale {
		if err := d.restart(ctx); err != nil {
			return err
		}
	}
	direction := d.direction()
	slope := floats.Dot(direction, d.gradient)
	for length, tries := 1.0, 0; tries < 5 && slope < 0; tries++ {
		p, edges := make([]float64, len(d.p)), slices.Clone(d.network)
		for k := range p {
			p[k] = clamp(d.p[k]+clamp(length*direction[k], maxStep), maxLogChange)
			edges[k].W *= math.Exp(p[k])
		}
		if err := d.update(ctx, edges); err != nil {
			return err
		}
		value := d.objective(p)
		if value < d.value {
			return d.accept(ctx, p, value)
		}
		// The minimum of the parabola through what is known, within limits.
		length *= max(0.1, -slope*length/(2*(value-d.value-slope*length)))
	}
	d.stuck = true
	return nil
}

func (d *lbfgs) accept(ctx context.Context, p []float64, value float64) error {
	m := correction{s: floats.SubTo(d.p, p, d.p), y: d.gradient}
	d.p, d.value = p, value
	d.steps++
	d.record()
	if err := d.differentiate(ctx); err != nil {
		return err
	}
	floats.SubTo(m.y, d.gradient, m.y)
	m.sy = floats.Dot(m.s, m.y)
	if m.sy > 0 {
		d.corrections = append(d.corrections, m)
		if len(d.corrections) > memory {
			d.corrections = slices.Delete(d.corrections, 0, 1)
		}
	}
	return nil
}

// stopEarly reports whether the held-out error has all but stopped falling. While the
// fit still moves quickly that error wanders, and may yet come down.
func (d *lbfgs) stopEarly() bool {
	const patience, gain, quick = 6, 0.005, 0.04
	// An accelerated fit gains more from the rounds of match in finish than from slow steps.
	const briefly, brisk = 2, 0.02
	if last := len(d.history) - 1; d.accelerated() && d.steps > briefly && d.history[last].heldOut > (1-brisk)*d.history[last-briefly].heldOut {
		return true
	}
	if d.steps < patience {
		return d.stuck
	}
	now, then := d.history[len(d.history)-1], d.history[len(d.history)-1-patience]
	return d.stuck || now.heldOut > (1-gain)*then.heldOut && now.rss > (1-quick)*then.rss
}

// cannotCatch reports whether the fit would still trail the incumbent, if there is one,
// after several more steps at the pace of its last two.
func (d *lbfgs) cannotCatch(incumbent *lbfgs) bool {
	const horizon = 4 // times two steps
	last := len(d.history) - 1
	if incumbent == nil || last < 2 {
		return false
	}
	now, then := d.history[last].heldOut, d.history[last-2].heldOut
	return now*math.Pow(now/then, horizon) > incumbent.best.HeldOut
}

func clamp(v, limit float64) float64 { return max(-limit, min(limit, v)) }
