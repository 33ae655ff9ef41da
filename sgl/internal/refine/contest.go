package refine

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// A start is a connected network from which a descent sets out.
type start struct {
	name     string
	network  []model.Edge
	fixed    int     // so many of the first edges are known, and stay as they are
	prunable bool    // whether edges may be dropped
	spread   float64 // how far the log of a conductance is expected to move
}

// A contest finds, among several starts, the one that best predicts the held-out
// measurements after a short trial.
type contest struct {
	*refinement
	split  *split
	leader *descent
}

func (r *refinement) newContest() *contest {
	heldOut := min(r.m-1, max(1, min(r.m/5, 16)))
	return &contest{refinement: r, split: newSplit(r.evidence, r.m-heldOut)}
}

// enterAll tries the networks worth fitting, those whose edges deserve most trust
// first. No one wins at every level of noise.
func (c *contest) enterAll(ctx context.Context, l *ledger, near [][]int32) error {
	const lead = 0.02
	progress.Step(ctx, "choosing edges")
	significant, err := c.significant(ctx, c.split.fitted, near)
	if err != nil {
		return err
	}
	guess := connect(c.n, slices.Clip(significant), c.Learned)
	if len(l.edges) > 0 {
		err = c.enter(ctx, start{name: "the edges left open", network: patch(l.edges, l.settled, guess), fixed: len(l.edges), spread: 1}, lead)
	}
	if err == nil && len(significant) >= c.n*9/10 {
		err = c.enter(ctx, start{name: "the significant edges", network: guess, prunable: true, spread: 0.5}, lead)
	}
	if err != nil || c.unrivalled() {
		return err
	}
	nearby, err := c.neighbourly(ctx, c.split.fitted, significant)
	if err != nil {
		return err
	}
	return c.enter(ctx, start{name: "the nearest neighbours", network: nearby, prunable: true, spread: 2.5}, lead)
}

// unrivalled reports whether the leader is out of reach of the nearest neighbours,
// which are slow to fit: its error is tiny, or little more than light noise.
func (c *contest) unrivalled() bool {
	const tiny, light, margin = 1e-3, 0.03, 1.15
	s := c.split
	noise := math.Sqrt(s.noise * float64(s.n*s.m) / (s.size + s.held))
	return c.leader != nil && c.leader.best.heldOut < max(tiny, margin*min(noise, light))
}

// enter gives a start its trial. To displace the leader, its error must be lower
// by the share lead.
func (c *contest) enter(ctx context.Context, from start, lead float64) error {
	const steps = 4
	d, err := c.prepare(ctx, c.split, from, c.leader)
	if err == nil {
		err = c.descend(ctx, d, steps, c.leader)
	}
	if err == nil && (c.leader == nil || d.best.heldOut < (1-lead)*c.leader.best.heldOut) {
		c.leader = d
	}
	return err
}

// mostSteps is the longest that the leader is fitted.
const mostSteps = 40

// decide enters the paper's graph, which needs no lead so that the result is never
// worse, and gives the leader as many steps as do it good.
func (c *contest) decide(ctx context.Context) error {
	if err := c.enter(ctx, start{name: "the paper's edges", network: c.Learned, spread: 1}, 0); err != nil {
		return err
	}
	return c.descend(ctx, c.leader, mostSteps, nil)
}

// result returns the leader's network. Only now, with the choice made and its
// error known, do the held-out measurements join the fit.
func (c *contest) result(ctx context.Context, rank int) (Result, error) {
	heldOut := c.leader.best.heldOut
	edges, err := c.leader.finish(ctx)
	if err != nil {
		return Result{}, err
	}
	return c.judge(ctx, edges, heldOut, rank)
}

// prepare matches a start's voltage drops to those measured, while that helps.
func (r *refinement) prepare(ctx context.Context, s *split, from start, rival *descent) (*descent, error) {
	const most, gain = 12, 0.01
	progress.Step(ctx, "fitting "+from.name)
	d, err := newDescent(ctx, s, from)
	if err != nil {
		return nil, err
	}
	for round := range most {
		before := d.best.heldOut
		if err := d.match(ctx); err != nil {
			return nil, err
		}
		d.record()
		if err := r.showFit(ctx, d, rival, round%2 == 0); err != nil {
			return nil, err
		}
		if d.best.heldOut > (1-gain)*before || d.outrun(rival) {
			break
		}
	}
	return d, nil
}

// descend takes steps until there are so many, or they do no more good.
func (r *refinement) descend(ctx context.Context, d *descent, steps int, rival *descent) error {
	progress.Step(ctx, "fitting "+d.name)
	for d.steps < steps && !d.spent() && (d.steps < 2 || !d.outrun(rival)) {
		if err := d.step(ctx); err != nil {
			return err
		}
		progress.Report(ctx, d.steps, steps)
		if err := r.showFit(ctx, d, rival, d.steps <= 4 || d.steps%(2+d.steps/10*2) == 0); err != nil {
			return err
		}
	}
	return nil
}

// showFit shows a descent's best network if a round is due and it is the best yet.
func (r *refinement) showFit(ctx context.Context, d, rival *descent, due bool) error {
	if !due || r.rounds <= 0 || d.best.heldOut >= r.shownError || rival != nil && d.best.heldOut >= rival.best.heldOut {
		return nil
	}
	a, err := r.audit(ctx, d.best.edges, nil)
	if err != nil {
		return err
	}
	r.rounds, r.shownError = r.rounds-1, d.best.heldOut
	return r.Watch(d.best.edges, nil, model.Round{
		Doing: "fitting " + d.name + " to the voltages", Settled: a.met, SettledShare: a.share, Error: d.best.all,
	})
}
