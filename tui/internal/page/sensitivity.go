package page

import (
	"fmt"
	"math"
	"slices"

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
		return key(theme.Ghost, chart.TraceKey, "earlier  ").Join(key(theme.Pinned, chart.TraceKey, "pinned"))
	case pinned:
		return key(theme.Pinned, chart.TraceKey, "pinned")
	case earlier:
		return key(theme.Ghost, chart.TraceKey, "earlier")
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
	if p.SMax[0] <= 0 {
		pane.Explain("No candidate edge has a positive sensitivity, so the loop adds none. The largest is " + chart.Number(p.SMax[0]) + ".")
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
	if tol > least/100 && tol < 100*slices.Max(p.SMax) {
		y = y.With(tol)
	} else {
		y = y.With(least / 1.5) // which keeps the data off the row where tol is marked
	}
	plot := chart.New(pane.Box, iterationAxis(p, overlays), y)
	scrubbing(plot, p, 0, seek)

	n := p.Iterations()
	now := p.Steps[n-1].Iteration
	label := chart.Number(now.SMax)
	notes := []cells.Line{figure("s_max", theme.Strong, label)}
	if now.SMax <= 0 { // off the bottom of a log axis
		label = "≤ 0"
		notes = []cells.Line{figure("s_max ≤ 0:", theme.Strong, "converged"), cells.In(theme.Strong, "converged")}
	}
	plot.Shaded = len(overlays) == 0 // they would be lost in it
	plot.Level(tol, theme.Tree)
	earlier := traceOverlays(plot, overlays, func(r *session.Record) []float64 { return r.SMax })
	plot.Line(p.SMax[:n], theme.Heat.At)
	plot.Name(tol, float64(len(p.SMax)), theme.Tree, fmt.Sprintf("tol %g", tol))
	plot.Point(float64(n), float64(now.SMax), label)
	pane.Note(notes...)
	distortion := figure("η_max", theme.Text, chart.Number(now.EtaMax))
	if earlier != nil {
		pane.Caption(legends(earlier, distortion)...)
	} else {
		pane.Caption(legends(cells.In(theme.Muted, "by iteration, log"), distortion)...)
	}
}
