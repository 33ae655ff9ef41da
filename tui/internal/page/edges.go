package page

import (
	"fmt"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// edgesAt counts the edges that a step leaves the graph with.
func edgesAt(step model.Snapshot) int {
	if step.Phase == model.PhaseLoop {
		return len(step.Graph.Edges) + len(step.Added)
	}
	return len(step.Graph.Edges)
}

// drawEdges shows how the graph has grown, over bars that compare its size.
func drawEdges(pane cells.Pane, p *session.Player, overlays []*session.Record, seek func(step int)) {
	if unready(p, pane.Box) {
		return
	}
	step := p.Step()
	edges, nodes := edgesAt(step), step.Graph.Nodes
	type total struct {
		name  string
		edges int
		style theme.Role
		ramp  theme.Ramp
	}
	totals := []total{
		{"tree", nodes - 1, theme.Tree, theme.Grey},
		{"learned", edges, theme.Learned, theme.Blue},
		{"kNN", len(step.Candidates.Edges), theme.KNN, theme.Violet},
	}
	if p.Problem.Truth != nil {
		totals = append(totals, total{"true", len(p.Problem.Truth.Edges), theme.Truth, theme.Amber})
	}
	most := 1
	for _, t := range totals {
		most = max(most, t.edges)
	}

	growth, bars, pitch := pane.Above(pane.H-len(totals)), pane.Below(max(0, pane.H-len(totals))).Inset(1, 0), 1
	if pane.W >= 38 && pane.H >= 2*len(totals) && pane.H < 17 {
		width := max(16, pane.W*2/5)
		growth, bars, pitch = pane.Sub(0, 0, pane.W-width-1, pane.H), pane.Sub(pane.W-width, (pane.H-2*len(totals))/2, width-1, pane.H), 2
	}
	digits := len(chart.Count(most))
	for i, t := range totals {
		row := bars.Row(i * pitch)
		row.Print(0, 0, t.style, t.name)
		count := cells.In(theme.Text, fmt.Sprintf("%*s", digits, chart.Count(t.edges)))
		meter := bars.Row(i*pitch + 1)
		if pitch == 1 {
			meter = row.Sub(row.Write(8, 0, count)+1, 0, row.W, 1)
		} else {
			row.Right(0, count)
		}
		chart.Meter(meter, float64(t.edges)/float64(most), t.ramp)
	}
	pane.Note(cells.In(theme.Strong, fmt.Sprintf("%.3f", float64(edges)/float64(nodes))).In(theme.Muted, " per node"))

	switch {
	case growth.H < 3:
	case p.Refining():
		drawRecovery(pane, growth, p, seek)
	case len(p.Added) > 0:
		drawGrowth(pane, growth, p, overlays, seek)
	}
}

func drawGrowth(pane cells.Pane, b cells.Box, p *session.Player, overlays []*session.Record, seek func(step int)) {
	y := chart.Axis{Whole: true}.With(0, 2).With(p.Added...)
	for _, r := range overlays {
		y = y.With(r.Added...)
	}
	plot := chart.New(b, iterationAxis(p, overlays), y)
	scrubbing(plot, p, 0, seek)
	n := p.Iterations()
	traceOverlays(plot, overlays, func(r *session.Record) []float64 { return r.Added })
	plot.Bars(p.Added[:n], 0, glow(theme.Blue))
	plot.Cursor(float64(n))
	added := cells.In(theme.Learned, "+"+chart.Count(int(p.Added[n-1])))
	pane.Caption(added.In(theme.Muted, " added to the tree, by iteration"), added.In(theme.Muted, " added to the tree"), added.In(theme.Muted, " added"))
}

// drawRecovery shows all the edges, since refinement also removes some.
func drawRecovery(pane cells.Pane, b cells.Box, p *session.Player, seek func(step int)) {
	var counts []float64
	for _, step := range p.Rounds() {
		counts = append(counts, float64(edgesAt(step)))
	}
	plot := chart.New(b, stepAxis(len(counts)), chart.Axis{Whole: true}.With(0).WithMost(counts...))
	scrubbing(plot, p, len(p.SMax)+1, seek)
	n := p.Cursor() - len(p.SMax)
	plot.Bars(counts[:n], 0, glow(theme.Blue))
	plot.Cursor(float64(n))
	pane.Caption(cells.In(theme.Muted, "all edges, by round"))
}

// glow is the ink of bars, which are brighter towards the top.
func glow(ramp theme.Ramp) chart.Ink {
	return func(height float64) theme.Role { return ramp.At(0.2 + 0.79*height) }
}
