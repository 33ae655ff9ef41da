package page

import (
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// The axes of the charts hold every step that has arrived, and not only those
// up to the cursor, so they stand still while the run plays.

// iterationAxis holds the iterations of a run and of those behind it. An
// earlier run that was far longer is cut short, or it would squeeze this one.
func iterationAxis(p *session.Player, overlays []*session.Record) chart.Axis {
	last := len(p.SMax)
	if !p.Done && len(p.Steps) == last { // still growing: leave room, so as to rescale seldom
		last = 10 << int(math.Ceil(math.Log2(max(1, float64(last)/10))))
	}
	longest := last
	for _, r := range overlays {
		longest = max(longest, min(len(r.SMax), max(50, 4*last)))
	}
	return stepAxis(longest)
}

func stepAxis(steps int) chart.Axis { return chart.Axis{Whole: true}.With(0, float64(max(5, steps))) }

// scrubbing lets the mouse move the cursor along a chart whose x = 1 is the
// step with index first.
func scrubbing(plot chart.Plot, p *session.Player, first int, seek func(step int)) {
	plot.Area.On(cells.Click|cells.Drag|cells.Wheel, func(g cells.Pointer) {
		if g.Gesture == cells.Wheel {
			seek(p.Cursor() + g.DY)
		} else {
			seek(first + int(math.Round(plot.X(g.X))) - 1)
		}
	})
}

// traceOverlays draws a series of each earlier run, and returns their legend.
func traceOverlays(plot chart.Plot, overlays []*session.Record, series func(*session.Record) []float64) (legend cells.Line) {
	var earlier, pinned bool
	for _, r := range overlays {
		values := series(r)
		switch {
		case len(values) == 0:
		case r.Pinned:
			plot.Trace(values, theme.Pinned)
			pinned = true
		default:
			plot.Trace(values, theme.Ghost)
			earlier = true
		}
	}
	switch {
	case earlier && pinned:
		return key(theme.Ghost, "⠒⠒", "earlier  ").Join(key(theme.Pinned, "⠒⠒", "pinned"))
	case pinned:
		return key(theme.Pinned, "⠒⠒", "pinned")
	case earlier:
		return key(theme.Ghost, "⠒⠒", "earlier")
	}
	return nil
}

func drawSensitivity(pane cells.Pane, p *session.Player, overlays []*session.Record, seek func(step int)) {
	if unready(p, pane.Box) {
		return
	}
	if len(p.SMax) == 0 {
		pane.Explain("The kNN graph is a tree, so there is no candidate edge to rank.")
		return
	}
	y := chart.Axis{Log: true}.With(p.SMax...)
	for _, r := range overlays {
		y = y.With(r.SMax...)
	}
	// A tol near the data gets its place on the axis. The usual one is many
	// decades below, and is marked at the edge.
	tol, least := p.Run.Job.Params.Tol, math.Inf(1)
	for _, s := range p.SMax {
		if s > 0 {
			least = min(least, s)
		}
	}
	if math.IsInf(least, 1) {
		y = y.With(0.1, 10)
	} else if tol > least/100 && tol < 100*slices.Max(p.SMax) {
		y = y.With(tol)
	}
	plot := chart.New(pane.Box, iterationAxis(p, overlays), y)
	scrubbing(plot, p, 0, seek)

	n := p.Iterations()
	now, shown := p.Steps[n-1].Iteration, slices.Clone(p.SMax[:n])
	value := figure("s_max", theme.Strong, chart.Number(now.SMax))
	notes := []cells.Line{value}
	if now.SMax <= 0 { // off the bottom of a log axis
		shown[n-1] = plot.Floor()
		notes = []cells.Line{figure("s_max ≤ 0:", theme.Good, "converged"), cells.In(theme.Good, "converged")}
	}
	if len(overlays) == 0 { // they would be lost in it
		plot.Shade(shown)
	}
	plot.Level(tol, theme.Tree)
	earlier := traceOverlays(plot, overlays, func(r *session.Record) []float64 { return r.SMax })
	plot.Cursor(float64(n))
	plot.HeatCurve(shown)
	plot.Name(tol, float64(len(p.SMax)), theme.Tree, fmt.Sprintf("tol %g", tol))
	plot.Mark(float64(n), shown[n-1], theme.Fresh, '●')
	pane.Note(notes...)
	distortion := figure("η_max", theme.Text, chart.Number(now.EtaMax))
	if earlier != nil {
		pane.Caption(legends(earlier, distortion)...)
	} else {
		pane.Caption(legends(cells.In(theme.Muted, "by iteration, log"), distortion)...)
	}
}

// roundOf returns where refinement stood at one of its steps.
func roundOf(step model.Snapshot) model.Round {
	switch {
	case step.Report != nil && step.Report.Refinement != nil:
		return model.Round{SettledShare: float64(step.Report.Refinement.SettledShare), Error: float64(step.Report.FitError)}
	case step.Round.Settled == nil:
		step.Round.SettledShare = math.NaN()
	}
	return step.Round
}

// drawRefinement takes the place of the sensitivity once the loop is over.
func drawRefinement(pane cells.Pane, p *session.Player, seek func(step int)) {
	var errors []float64
	settled, n := math.NaN(), p.Cursor()-len(p.SMax)
	for i, step := range p.Rounds() {
		round := roundOf(step)
		errors = append(errors, round.Error)
		if i < n && !math.IsNaN(round.SettledShare) {
			settled = round.SettledShare
		}
	}
	area := pane.Box
	if !math.IsNaN(settled) {
		top := area.Row(0).Inset(1, 0)
		x := top.Write(0, 0, figure("settled", theme.Strong, fmt.Sprintf("%5s ", chart.Percent(settled))))
		chart.Meter(top.Sub(x, 0, top.W, 1), settled, theme.Teal)
	}
	// An exact network's error is many decades below the rest, and goes at the edge.
	y := chart.Axis{Log: true}.With(errors...).With(1).Spanning(3)
	plot := chart.New(area.Below(1), stepAxis(len(errors)), y)
	scrubbing(plot, p, len(p.SMax)+1, seek)
	shown := y.Bridge(errors[:n])
	for i, v := range shown {
		shown[i] = max(v, plot.Floor())
	}
	plot.Shade(shown)
	plot.Cursor(float64(n))
	plot.HeatCurve(shown)
	plot.Mark(float64(n), shown[n-1], theme.Fresh, '●')
	if !math.IsNaN(errors[n-1]) {
		pane.Note(figure("error", theme.Strong, chart.Percent(errors[n-1])))
	}
	pane.Caption(cells.In(theme.Muted, "voltage error by round, log"), cells.In(theme.Muted, "voltage error"))
}
