// Package fit fits a network to noisy voltages: it proposes several sets of
// edges, fits the conductances of each by L-BFGS, and lets held-out
// measurements choose among them.
package fit

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// A start is a connected network from which a fit sets out.
type start struct {
	name     string
	network  []model.Edge
	fixed    int     // so many of the first edges are known, and stay as they are
	prunable bool    // whether edges may be dropped
	priorSD  float64 // how far the log of a conductance is expected to move
}

// A Selection is model selection by hold-out: it finds, among several starts,
// the one that best predicts the held-out measurements after a short fit.
type Selection struct {
	*evidence.Evidence
	learned []model.Edge // the paper's graph
	show    func(name string, best Outcome) error
	split   *split
	best    *lbfgs
}

// NewSelection returns a selection that always considers the connected network
// learned. It calls show now and then with the best network so far.
func NewSelection(e *evidence.Evidence, learned []model.Edge, show func(name string, best Outcome) error) *Selection {
	heldOut := min(e.M-1, max(1, min(e.M/5, 16)))
	return &Selection{Evidence: e, learned: learned, show: show, split: newSplit(e, e.M-heldOut)}
}

// TryStarts tries the networks worth fitting, those whose edges deserve most trust
// first. None is best at every level of noise. The known edges are all that the
// settled nodes have, and near holds candidates for the others.
func (c *Selection) TryStarts(ctx context.Context, known []model.Edge, settled []bool, near [][]int32) error {
	const lead = 0.02
	progress.Step(ctx, "choosing edges")
	significant, err := significant(ctx, c.Evidence, c.split.fitted, near)
	if err != nil {
		return err
	}
	guess := topology.Connect(c.N, slices.Clip(significant), c.learned)
	if len(known) > 0 {
		err = c.try(ctx, start{name: "the edges left open", network: topology.Patch(known, settled, guess), fixed: len(known), priorSD: 1}, lead)
	}
	if err == nil && len(significant) >= c.N*9/10 {
		err = c.try(ctx, start{name: "the significant edges", network: guess, prunable: true, priorSD: 0.5}, lead)
	}
	if err != nil || c.nearNoiseFloor() {
		return err
	}
	nearby, err := denoisedKNN(ctx, c.Evidence, c.split.fitted, significant)
	if err != nil {
		return err
	}
	return c.try(ctx, start{name: "the nearest neighbours", network: nearby, prunable: true, priorSD: 2.5}, lead)
}

// nearNoiseFloor reports whether the best start is out of reach of the nearest neighbours,
// which are slow to fit: its error is tiny, or little more than light noise.
func (c *Selection) nearNoiseFloor() bool {
	const tiny, light, margin = 1e-3, 0.03, 1.15
	s := c.split
	noise := math.Sqrt(s.noise * float64(s.n*s.m) / (s.size + s.held))
	return c.best != nil && c.best.best.HeldOut < max(tiny, margin*min(noise, light))
}

// try gives a start a short fit. To displace the best start, its error must be lower
// by the share lead.
func (c *Selection) try(ctx context.Context, from start, lead float64) error {
	const steps = 4
	d, err := c.prepare(ctx, c.split, from, c.best)
	if err == nil {
		err = c.descend(ctx, d, steps, c.best)
	}
	if err == nil && (c.best == nil || d.best.HeldOut < (1-lead)*c.best.best.HeldOut) {
		c.best = d
	}
	return err
}

// maxSteps is the longest that the best start is fitted.
const maxSteps = 40

// Decide tries the paper's graph, which needs no lead so that the result is never
// worse, and gives the best start as many steps as do it good.
func (c *Selection) Decide(ctx context.Context) error {
	if err := c.try(ctx, start{name: "the paper's edges", network: c.learned, priorSD: 1}, 0); err != nil {
		return err
	}
	return c.descend(ctx, c.best, maxSteps, nil)
}

// Finish returns the best network and its held-out error. Only now, with the
// choice made and that error known, do the held-out measurements join the fit.
func (c *Selection) Finish(ctx context.Context) (edges []model.Edge, heldOut float64, err error) {
	heldOut = c.best.best.HeldOut
	edges, err = c.best.finish(ctx)
	return edges, heldOut, err
}

// prepare matches a start's voltage drops to those measured, while that helps.
func (c *Selection) prepare(ctx context.Context, s *split, from start, incumbent *lbfgs) (*lbfgs, error) {
	const maxRounds, gain = 12, 0.01
	progress.Step(ctx, "fitting "+from.name)
	d, err := newLBFGS(ctx, s, from)
	if err != nil {
		return nil, err
	}
	for round := range maxRounds {
		before := d.best.HeldOut
		if err := d.match(ctx); err != nil {
			return nil, err
		}
		d.record()
		if err := c.showFit(d, incumbent, round%2 == 0); err != nil {
			return nil, err
		}
		if d.best.HeldOut > (1-gain)*before || d.cannotCatch(incumbent) {
			break
		}
	}
	return d, nil
}

// descend takes steps until there are so many, or they do no more good.
func (c *Selection) descend(ctx context.Context, d *lbfgs, steps int, incumbent *lbfgs) error {
	progress.Step(ctx, "fitting "+d.name)
	for d.steps < steps && !d.stopEarly() && (d.steps < 2 || !d.cannotCatch(incumbent)) {
		if err := d.step(ctx); err != nil {
			return err
		}
		progress.Report(ctx, d.steps, steps)
		if err := c.showFit(d, incumbent, d.steps <= 4 || d.steps%(2+d.steps/10*2) == 0); err != nil {
			return err
		}
	}
	return nil
}

// showFit shows a fit's best network if a round is due and it is the best yet.
func (c *Selection) showFit(d, incumbent *lbfgs, due bool) error {
	if !due || c.show == nil || incumbent != nil && d.best.HeldOut >= incumbent.best.HeldOut {
		return nil
	}
	return c.show(d.name, d.best)
}
