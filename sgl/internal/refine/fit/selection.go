// Package fit fits a network to noisy voltages: it proposes several sets of
// edges, fits the conductances of each by L-BFGS, and lets held-out
// measurements choose among them.
package fit

import (
	"context"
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
	generous bool    // whether most of them are only candidates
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
	decided bool // the best start needs no rivals

	drowned     bool // noise hides single edges
	settled     []bool
	significant []model.Edge
	nearby      [][]model.Edge // generous kNN graphs, once they are needed
}

// NewSelection returns a selection that always considers the connected network
// learned. It calls show now and then with the best network so far.
func NewSelection(e *evidence.Evidence, learned []model.Edge, show func(name string, best Outcome) error) *Selection {
	return &Selection{Evidence: e, learned: learned, show: show, split: newSplit(e, e.M-e.HeldOut(e.M))}
}

// Hints are what earlier steps have found.
type Hints struct {
	Known   []model.Edge // all the edges of the settled nodes
	Settled []bool
	Near    [][]int32    // candidates for each node
	Tree    []model.Edge // the likeliest tree, if the network is at all like one
}

// TryStarts tries the networks worth fitting, those whose edges deserve most trust
// first. None is best at every level of noise.
func (c *Selection) TryStarts(ctx context.Context, h Hints) (err error) {
	const lead = 0.02
	progress.Step(ctx, "choosing edges")
	c.drowned = drowned(c.Evidence, h.Near, c.split.light())
	if !c.drowned {
		if c.significant, err = significant(ctx, c.Evidence, c.split.fitted, h.Near); err != nil {
			return err
		}
	}
	guess := topology.Connect(c.N, slices.Clip(c.significant), c.learned)
	c.settled = h.Settled
	if len(h.Known) > 0 {
		rest := topology.Patch(h.Known, h.Settled, guess)
		err = c.try(ctx, start{name: "the edges left open", network: rest, fixed: len(h.Known), prunable: true, priorSD: 1}, lead)
		c.decided = err == nil && c.mostlySettled()
		if c.decided {
			return nil
		}
	}
	if err == nil && h.Tree != nil {
		err = c.try(ctx, start{name: "a tree", network: h.Tree, prunable: true, priorSD: 1}, lead)
	}
	if err == nil && len(c.significant) >= c.N*9/10 {
		err = c.try(ctx, start{name: "the significant edges", network: guess, prunable: true, priorSD: 0.5}, lead)
	}
	if err != nil || c.nearNoiseFloor() && !c.Correlated {
		return err
	}
	err = c.findNearby(ctx)
	for k := 0; k < len(c.nearby) && err == nil; k++ {
		err = c.try(ctx, start{name: "the nearest neighbours", network: c.nearby[k], prunable: true, generous: true, priorSD: 2.5}, lead)
	}
	return err
}

// mostlySettled reports whether the start from the settled nodes is worth keeping even
// if a network with far more edges would predict a little better.
func (c *Selection) mostlySettled() bool {
	const most, fair = 0.6, 0.2 // of the nodes; a held-out error
	count := 0
	for _, settled := range c.settled {
		if settled {
			count++
		}
	}
	return float64(count) >= most*float64(c.N) && c.best.best.HeldOut < fair
}

// nearNoiseFloor reports whether the best start is out of reach of the nearest neighbours,
// which are slow to fit: its error is tiny, or little more than light noise.
func (c *Selection) nearNoiseFloor() bool {
	const tiny, light, margin = 1e-3, 0.03, 1.15
	return c.best != nil && c.best.best.HeldOut < max(tiny, margin*min(c.split.relativeNoise(), light))
}

// try gives a start a short fit. To displace the best start, its error must be lower
// by the share lead.
func (c *Selection) try(ctx context.Context, from start, lead float64) error {
	const rounds, steps = 12, 4
	const hopeless = 10 // times the best error, for a start with no candidates to choose among
	d, err := newLBFGS(ctx, c.split, from)
	if err != nil || c.best != nil && !from.prunable && d.best.HeldOut > hopeless*c.best.best.HeldOut {
		return err
	}
	err = c.match(ctx, d, c.best, rounds)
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
	if !c.decided {
		if err := c.try(ctx, start{name: "the paper's edges", network: c.learned, priorSD: 1}, 0); err != nil {
			return err
		}
	}
	return c.descend(ctx, c.best, maxSteps, nil)
}

// Finish returns the best network, how many of its first edges were known, and its
// held-out error. Only now, with the
// choice made and that error known, do the held-out measurements join the fit.
func (c *Selection) Finish(ctx context.Context) (edges []model.Edge, fixed int, heldOut float64, err error) {
	heldOut = c.best.best.HeldOut
	edges, err = c.best.finish(ctx)
	return edges, c.best.fixed, heldOut, err
}

// match matches a fit's voltage drops to those measured, while that helps.
func (c *Selection) match(ctx context.Context, d, incumbent *lbfgs, rounds int) error {
	const gain = 0.01
	progress.Step(ctx, "fitting "+d.name)
	for round := range rounds {
		before := d.best.HeldOut
		if err := d.match(ctx); err != nil {
			return err
		}
		d.record()
		if err := c.showFit(d, incumbent, round%2 == 0); err != nil {
			return err
		}
		if d.best.HeldOut > (1-gain)*before || d.cannotCatch(incumbent) {
			break
		}
	}
	return nil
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
