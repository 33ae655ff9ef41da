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

// An outcomePoint is a run on the chart of a score against density.
type outcomePoint struct {
	record         *session.Record
	density, score float64
	beaten         bool // whether another run is as good in both, and better in one
}

// tradeOffs returns the runs that can be ranked with the chosen one and have a
// score, and which score that is: the one that the table is sorted by, or else
// the first that judges a whole network.
func tradeOffs(t table, chosen *session.Record) (points []outcomePoint, by column) {
	for i, c := range append([]column{t.columns[t.by]}, t.columns...) {
		if c.better == 0 || i > 0 && c.better > 0 && c.share { // a tree has the best precision
			continue
		}
		for _, record := range t.runs.Records {
			if v := c.value(record); !math.IsNaN(v) && record.Comparable(chosen.Job) {
				points = append(points, outcomePoint{record: record, density: density(record.Report), score: v})
			}
		}
		for i, p := range points {
			points[i].beaten = slices.ContainsFunc(points, func(q outcomePoint) bool {
				gain := c.better * (q.score - p.score)
				return q.density <= p.density && gain >= 0 && (q.density < p.density || gain > 0)
			})
		}
		if points != nil {
			return points, c
		}
	}
	return nil, column{better: -1}
}

// tradeOffAxes returns axes on which the most runs can be told apart.
func tradeOffAxes(points []outcomePoint, by column) (x, y chart.Axis) {
	const logRange = 30
	var densities, scores []float64
	for _, p := range points {
		densities = append(densities, p.density)
		if by.better > 0 || p.score > exactError {
			scores = append(scores, p.score)
		}
	}
	x = chart.Axis{}.WithMost(densities...).With(slices.Min(densities) + 0.01)
	y = chart.Axis{Share: by.share}
	switch {
	case scores == nil:
		return x, y.With(0, 0.01)
	case by.better < 0 && slices.Max(scores) > logRange*slices.Min(scores):
		y.Log = true
	}
	// Differences too small to matter are not blown up to fill the chart.
	const leastShare, leastNats = 0.02, 0.01
	middle := slices.Sorted(slices.Values(scores))[len(scores)/2]
	y = y.WithMost(scores...)
	if by.share {
		return x, y.With((1-leastShare)*middle, min((1+leastShare)*middle, max(1, middle)))
	}
	return x, y.With(middle-leastNats, middle+leastNats)
}

func (r *Runs) drawTradeOff(b cells.Box, focused bool, t table, chosen *session.Record) {
	points, by := tradeOffs(t, chosen)
	pane := b.Pane(map[bool]string{false: "Error", true: "Score"}[by.better > 0]+" against density", focused)
	if points == nil {
		pane.Explain("No run on this input has been scored yet.")
		return
	}
	x, y := tradeOffAxes(points, by)
	plot := chart.New(pane.Box, x, y)

	// Where runs share a cell, the one that matters most goes on top. Numbers go
	// where they cover nothing.
	prominence := func(p outcomePoint) int {
		return slices.Index([]bool{p.record == chosen, p.record.Pinned, !p.beaten, true}, true)
	}
	slices.SortStableFunc(points, func(a, b outcomePoint) int { return prominence(a) - prominence(b) })
	for _, p := range slices.Backward(points) {
		style, glyph := theme.Learned, '●'
		if p.beaten {
			style, glyph = theme.Muted, '○'
		}
		if p.record.Pinned {
			style, glyph = theme.Pinned, '◆'
		}
		if p.record == chosen {
			style = theme.Selected
		}
		plot.Mark(p.density, p.score, style, glyph)
		column, row, _ := plot.Place(p.density, p.score, glyph)
		plot.Area.Sub(column-1, row, 3, 1).On(cells.Click, func(cells.Pointer) { r.choose(p.record) })
	}
	for _, p := range points {
		column, row, glyph := plot.Place(p.density, p.score, '●')
		labels := []string{strconv.Itoa(p.record.Number)}
		if glyph != '●' { // beyond the axes, so its place says too little
			labels = []string{labels[0] + ": " + by.text(p.record) + " at " + chart.Number(p.density), labels[0] + ": " + by.text(p.record), labels[0]}
		}
		plot.Beside(column, row, theme.Faint, labels...)
	}
	if slices.ContainsFunc(t.rows, func(r *session.Record) bool { return r.Job.Spec == chosen.Job.Spec && !r.Comparable(chosen.Job) }) {
		pane.Note(figure("prepare", theme.Text, string(chosen.Job.Params.Prepare)))
	}
	axes := cells.In(theme.Muted, "↑ "+by.title+"  → edges per node")
	pane.Caption(append(legends(axes, key(theme.Learned, "●", "unbeaten"), key(theme.Muted, "○", "beaten")), cells.In(theme.Muted, "↑ "+by.title))...)
}
