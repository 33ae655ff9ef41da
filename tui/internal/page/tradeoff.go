package page

import (
	"math"
	"slices"
	"strconv"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// An outcomePoint is a run on the chart of error against density.
type outcomePoint struct {
	record         *session.Record
	density, error float64
	beaten         bool // whether another run is as good in both, and better in one
}

// tradeOffs returns the runs on the chosen one's input that have an error, and
// which error that is: the one that the table is sorted by, or else the first.
func (r *Runs) tradeOffs(t table) (points []outcomePoint, measures string) {
	for _, c := range append([]column{t.columns[t.by]}, t.columns...) {
		if c.measures == "" {
			continue
		}
		for _, record := range r.s.Records {
			if v := c.value(record); !math.IsNaN(v) && record.Job.Spec == r.chosen.Job.Spec {
				points = append(points, outcomePoint{record: record, density: density(record.Report), error: v})
			}
		}
		if points != nil {
			return points, c.measures
		}
	}
	return nil, ""
}

func (r *Runs) drawTradeOff(pane cells.Pane, t table) {
	points, measures := r.tradeOffs(t)
	if points == nil {
		pane.Explain("No run on this input has been scored yet.")
		return
	}
	x, least, most := chart.Axis{}, math.Inf(1), 0.0
	for i := range points {
		p := &points[i]
		p.error = 100 * max(p.error, 1e-16) // a log axis has no zero
		x, least, most = x.With(p.density, p.density+0.01), min(least, p.error), max(most, p.error)
	}
	plot := chart.New(pane.Box, x, chart.Axis{Log: most > 100*least}.With(least, most))

	for i, p := range points {
		points[i].beaten = slices.ContainsFunc(points, func(q outcomePoint) bool {
			return q.density <= p.density && q.error <= p.error && (q.density < p.density || q.error < p.error)
		})
	}
	draw := func(p outcomePoint) {
		style, glyph := theme.Learned, '●'
		if p.beaten {
			style, glyph = theme.Muted, '○'
		}
		if p.record.Pinned {
			style, glyph = theme.Pinned, '◆'
		}
		if p.record == r.chosen {
			style = theme.Selected
		}
		plot.Mark(p.density, p.error, style, glyph)
		column, row, _ := plot.Cell(p.density, p.error)
		plot.Area.Sub(column-1, row, 3, 1).On(cells.Click, func(cells.Pointer) { r.chosen = p.record })
	}
	// Where runs share a cell, the one that matters most goes on top. Numbers go
	// where they cover nothing.
	slices.SortStableFunc(points, func(a, b outcomePoint) int { return r.prominence(a) - r.prominence(b) })
	for _, p := range points {
		draw(p)
	}
	for _, p := range slices.Backward(points) {
		column, row, _ := plot.Cell(p.density, p.error)
		number, free := strconv.Itoa(p.record.Number), true
		for i := range len(number) + 1 {
			free = free && plot.Area.Blank(column+1+i, row)
		}
		if free {
			plot.Area.Print(column+1, row, theme.Faint, number)
		}
	}
	axes := cells.In(theme.Muted, "↑ "+measures+", %  → edges per node")
	pane.Caption(append(legends(axes, key(theme.Learned, "●", "unbeaten"), key(theme.Muted, "○", "beaten")), cells.In(theme.Muted, "↑ "+measures+", %"))...)
}

func (r *Runs) prominence(p outcomePoint) int {
	switch {
	case p.record == r.chosen:
		return 3
	case p.record.Pinned:
		return 2
	case !p.beaten:
		return 1
	}
	return 0
}
