package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/theme"
)

// The lesson's pictures.

func diagram(b cells.Box, d *lab.Drawing) chart.Diagram {
	return chart.NewDiagram(b, d.Points, d.Extent)
}

func all(style theme.Role) func(int) theme.Role { return func(int) theme.Role { return style } }

func drawMeasurement(pane cells.Pane, m moment) {
	x, j, d := m.Problem.Data.X, m.measurement(), diagram(pane.Box, m.Lesson.Actual)
	var largest float64
	for node := range x.Rows {
		largest = max(largest, math.Abs(x.Row(node)[j]))
	}
	heat := func(node int) theme.Role { return theme.Heat.At(0.5 + x.Row(node)[j]/largest/2) }
	d.Edges(m.Problem.Truth.Edges, theme.Border)
	d.Nodes(heat)
	d.Labels(heat, func(node int) string { return strings.Replace(fmt.Sprintf("%+.2f", x.Row(node)[j]), "0.", ".", 1) })
	d.Mark(m.node(0))
	scale := cells.In(theme.Muted, "low ")
	for i := range theme.Shades {
		scale = scale.In(theme.Heat.At(float64(i)/(theme.Shades-1)), "■")
	}
	pane.Caption(legends(scale.In(theme.Muted, " high, in volts"), key(theme.Border, "──", "hidden resistors"))...)
}

func number(node int) string { return strconv.Itoa(node + 1) }

func drawNeighbours(pane cells.Pane, m moment) {
	d, node, candidates := diagram(pane.Box, m.Lesson.Actual), m.node(m.example), m.Graph(lab.KNN).Edges
	d.Edges(candidates, theme.Violet.At(0.2))
	d.Edges(slices.DeleteFunc(slices.Clone(candidates), func(e model.Edge) bool { return !touches(e, node) }), theme.Fresh)
	d.Nodes(all(theme.KNN))
	d.Labels(func(other int) theme.Role {
		if other == node {
			return theme.Badge
		}
		return theme.Muted
	}, number)
	d.Diamond(node)
	pane.Caption(legends(key(theme.KNN, "──", "candidates"), key(theme.Fresh, "──", "those of node "+number(node)))...)
}

func drawTree(pane cells.Pane, m moment) {
	d := diagram(pane.Box, m.Lesson.Actual)
	d.Edges(m.Graph(lab.Tree).Edges, theme.Learned)
	d.Nodes(all(theme.Learned))
	d.Labels(all(theme.Muted), number)
	pane.Caption(key(theme.Learned, "──", "the candidates that were kept"), key(theme.Learned, "──", "tree"))
}

// twice draws the graph under the cursor as it lies and as it is embedded,
// with its nodes in the same colours, and lets more be drawn on each.
func twice(pane cells.Pane, m moment, more func(chart.Diagram)) {
	halves := [2]cells.Box{pane.Above(pane.H * 3 / 5), pane.Below(pane.H * 3 / 5)}
	if pane.W > 3*pane.H {
		halves = [2]cells.Box{pane.Sub(0, 0, pane.W/2, pane.H), pane.Sub(pane.W/2, 0, pane.W, pane.H)}
	}
	edges, tree := m.Step().Graph.Edges, len(m.Graph(lab.Tree).Edges)
	for i, drawing := range []*lab.Drawing{m.Lesson.Actual, m.worked().Drawing} {
		d := diagram(halves[i], drawing)
		if i == 1 {
			d = chart.NewWideDiagram(halves[i], drawing.Points, drawing.Extent)
		}
		d.Edges(edges[:tree], theme.Faint)
		d.Edges(edges[tree:], theme.Learned)
		d.Nodes(func(node int) theme.Role { return theme.Cluster(int(m.Lesson.Actual.Groups[node])).At(0.7) })
		more(d)
		if halves[i].W >= 56 || halves[i].H >= 20 {
			halves[i].Print(1, 0, theme.Muted, [...]string{"as it lies", "embedded"}[i])
		}
	}
}

func drawEmbedding(pane cells.Pane, m moment) {
	twice(pane, m, func(d chart.Diagram) { d.Mark(m.node(m.example)) })
	pane.Caption(cells.In(theme.Muted, "each node has the same colour in both"), cells.In(theme.Muted, "as it lies, and embedded"))
}

func drawBestEdge(pane cells.Pane, m moment) {
	added, best := m.Step().Added, m.Step().Best.Edge
	twice(pane, m, func(d chart.Diagram) {
		d.Edges(added, theme.Fresh)
		if len(added) > 0 {
			d.Mark(int(best.S), int(best.T))
		}
	})
	pane.Caption(legends(key(theme.Fresh, "◆─◆", "most sensitive"), key(theme.Learned, "──", "added"), key(theme.Faint, "──", "tree"))...)
}

func drawScaling(pane cells.Pane, m moment) {
	x, j := m.Problem.Data.X, m.measurement()
	order := make([]int, x.Rows)
	for node := range order {
		order[node] = node
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(x.Row(a)[j], x.Row(b)[j]) })
	column := func(a model.Matrix) (values []float64) {
		for _, node := range order {
			values = append(values, a.Row(node)[j])
		}
		return values
	}
	measured, before, after := column(x), column(m.Lesson.Before), column(m.Lesson.After)
	plot := chart.New(pane.Box, chart.Axis{Whole: true}.With(0, float64(x.Rows)), chart.Axis{}.With(slices.Concat(measured, before, after)...))
	plot.TraceTwo(after, before, theme.Learned, theme.Muted)
	for i, v := range measured {
		plot.Mark(float64(i+1), v, theme.Truth, '●')
	}
	pane.Note(cells.In(theme.Muted, fmt.Sprintf("measurement %d, sorted", j+1)))
	pane.Caption(legends(key(theme.Truth, "●", "measured"), key(theme.Learned, chart.TraceKey, "scaled"), key(theme.Muted, chart.SecondKey, "before"))...)
}

// compared draws a graph's edges over the true ones, and returns their legend.
func compared(d chart.Diagram, m moment, g model.Graph, isTrue []bool) []cells.Line {
	var found, spurious []model.Edge
	for i, e := range g.Edges {
		if isTrue[i] {
			found = append(found, e)
		} else {
			spurious = append(spurious, e)
		}
	}
	d.Traces(m.Problem.Truth.Edges, theme.Amber.At(0.3))
	d.Edges(spurious, theme.Spurious)
	d.Edges(found, theme.Learned)
	return []cells.Line{key(theme.Learned, "──", "found"), key(theme.Amber.At(0.3), "··", "missed"), key(theme.Spurious, "──", "spurious")}
}

func drawRecovered(pane cells.Pane, m moment) {
	d, step := diagram(pane.Box, m.Lesson.Actual), m.Step()
	legend := compared(d, m, step.Graph, m.worked().True)
	d.Nodes(func(node int) theme.Role {
		if roundOf(step).SettledShare == 1 || step.Round.Settled != nil && step.Round.Settled[node] {
			return theme.Good
		}
		return theme.Faint
	})
	pane.Caption(legends(append(legend, key(theme.Good, "●", "settled"))...)...)
}

func drawUnaided(pane cells.Pane, m moment) {
	d := diagram(pane.Box, m.Lesson.Actual)
	pane.Caption(legends(compared(d, m, m.Lesson.Alone.Graph, m.Lesson.Alone.True)...)...)
	d.Nodes(all(theme.Learned))
}
