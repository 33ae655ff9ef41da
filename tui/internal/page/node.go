package page

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// How the inspector is drawn.

// picks returns what the inspector is on, to stand out from a picture.
func (g *Graph) picks(shown rendering) []chart.Pick {
	node, other, ok := g.chosen()
	if !ok {
		return nil
	}
	var picks []chart.Pick
	for _, i := range slices.Compact([]int{node, other}) {
		picks = append(picks, chart.Pick{At: shown.pointOf(i), Name: g.s.Player.Problem.Data.Name(i)})
	}
	return picks
}

func (g *Graph) drawInspector(b cells.Box, focused bool) {
	p := g.s.Player
	if !p.Ready() {
		unready(p, b.Pane("Node", focused).Box)
		return
	}
	r, data := g.inspection(), p.Problem.Data
	title := map[lab.Listing]string{
		lab.Neighbours: "Node " + b.Tail(data.Name(g.At.Node), max(8, b.W-22)), lab.Members: "Cluster",
		lab.Spurious: "Spurious edges", lab.Missed: "Missed edges", lab.Doubtful: "Doubtful edges",
	}[g.At.Listing]
	if r.Ready && g.At.Listing == lab.Members {
		title += " " + strconv.Itoa(r.Value.Cluster+1)
	}
	pane := b.Pane(title, focused)
	if missing(r, pane.Box, "the list") {
		return
	}
	list, body := r.Value, pane.Inset(1, 0)
	if g.At.Listing == lab.Neighbours {
		if data.Names != nil {
			pane.Note(figure("number", theme.Text, chart.Count(g.At.Node+1)), cells.In(theme.Muted, "#"+strconv.Itoa(g.At.Node+1)))
		}
		body = body.Below(g.drawFacts(body, list))
	}
	if len(list.Links) == 0 {
		body.Explain(map[lab.Listing]string{
			lab.Neighbours: "It has no edges yet.", lab.Spurious: "None: every edge is a true one.",
			lab.Missed: "None: every true edge has been found.", lab.Doubtful: "None in the graph that is shown.",
		}[g.At.Listing])
		return
	}
	withErrors := g.drawLinks(pane.Below(pane.H-body.H), list)
	place := cells.In(theme.Muted, fmt.Sprintf("%s of %s", chart.Count(min(g.At.Row+1, len(list.Links))), chart.Count(len(list.Links))))
	switch {
	case g.At.Listing == lab.Members:
		pane.Caption(place)
	case list.Arbitrary:
		pane.Caption(legends(place, cells.In(theme.Muted, "R has an arbitrary scale"))...)
	case withErrors:
		pane.Caption(legends(place, cells.In(theme.Muted, "± one standard error"))...)
	default:
		pane.Caption(place)
	}
}

// drawFacts shows a node's label, cluster and signal, and returns the line after them.
func (g *Graph) drawFacts(b cells.Box, list *lab.Inspection) int {
	data, node := g.s.Player.Problem.Data, g.At.Node
	colour := theme.Cluster(list.Group).At(0.7)
	cluster := figure("cluster", theme.Strong, strconv.Itoa(list.Cluster+1)).In(theme.Muted, " ("+chart.Counted(list.ClusterSize, "node")+")")
	if data.Labels != nil {
		b.Write(0, 0, cells.In(colour, "■ ").Join(figure("label", theme.Strong, b.Tail(data.Labels[node], b.W/3))).In(theme.Text, "  ").Join(cluster))
	} else {
		b.Write(0, 0, cells.In(colour, "■ ").Join(cluster))
	}
	height := min(10+b.H/16, b.H*2/5)
	if height < 5 {
		return 2
	}
	signal, other := data.X.Row(node), []float64(nil)
	legend := []cells.Line{cells.In(theme.Muted, "signal"), key(theme.Learned, chart.TraceKey, "this node"), nil}
	if link, ok := g.entry(); ok {
		other, legend[2] = data.X.Row(link.To), key(theme.Pinned, chart.SecondKey, b.Tail(data.Name(link.To), max(6, b.W-25)))
	}
	b.Write(0, 2, b.Fitting(0, legends(legend...)...))
	signal, other = thinned(signal), thinned(other)
	plot := chart.New(b.Sub(0, 3, b.W+1, height), stepAxis(data.X.Cols), chart.Axis{}.With(signal...).With(other...))
	stride := float64(data.X.Cols) / float64(len(signal))
	plot.Strided(stride).TraceTwo(signal, other, theme.Learned, theme.Pinned)
	return 3 + height + min(1, b.H/20)
}

// thinned cuts a long series down to the lowest and highest of each stretch, in order.
func thinned(series []float64) (kept []float64) {
	const maxValues = 400
	if len(series) <= maxValues {
		return series
	}
	for stretch := range slices.Chunk(series, 2*len(series)/maxValues+1) {
		low, high := slices.Index(stretch, slices.Min(stretch)), slices.Index(stretch, slices.Max(stretch))
		kept = append(kept, stretch[min(low, high)], stretch[max(low, high)])
	}
	return kept
}

// narrowList is the width below which the inspector's table saves room.
const narrowList = 44

// A linkColumn is one column of the inspector's table.
type linkColumn struct {
	title string
	cell  func(lab.Link) widget.Cell
}

func (g *Graph) linkColumns(b cells.Box, list *lab.Inspection, shown []lab.Link) []linkColumn {
	data := g.s.Player.Problem.Data
	text := func(title string, style theme.Role, of func(lab.Link) string) linkColumn {
		return linkColumn{title, func(l lab.Link) widget.Cell { return widget.Cell{Text: of(l), Style: style} }}
	}
	ohms := func(title, absent string, style theme.Role, format func(float64) string, of func(lab.Link) float64) linkColumn {
		return linkColumn{title, func(l lab.Link) widget.Cell {
			if math.IsNaN(of(l)) {
				return widget.Cell{Text: absent, Style: style}
			}
			return widget.Cell{Text: format(of(l))}
		}}
	}
	var columns []linkColumn
	switch g.At.Listing {
	case lab.Members:
		columns = append(columns, text("node", theme.Text, func(l lab.Link) string { return data.Name(l.From) }))
		if data.Labels != nil {
			columns = append(columns, text("label", theme.Text, func(l lab.Link) string { return b.Tail(data.Labels[l.From], b.W/3) }))
		}
		return columns
	case lab.Neighbours:
		title := "neighbour"
		if b.W < narrowList {
			title = "node"
		}
		columns = append(columns, text(title, theme.Text, func(l lab.Link) string { return data.Name(l.To) }))
		if data.Labels != nil && !list.Judged {
			columns = append(columns, text("label", theme.Muted, func(l lab.Link) string { return b.Tail(data.Labels[l.To], 8) }))
		}
	default:
		half := max(4, (b.W-18)/2)
		columns = append(columns, text("edge", theme.Text, func(l lab.Link) string {
			return b.Tail(data.Name(l.From), half) + " – " + b.Tail(data.Name(l.To), half)
		}))
	}
	format := chart.Ohms
	if list.Arbitrary {
		format = chart.Number[float64]
	}
	if g.At.Listing != lab.Missed {
		columns = append(columns, ohms("R", "missed", theme.Truth, format, func(l lab.Link) float64 { return l.Ohms }))
	}
	if slices.ContainsFunc(shown, func(l lab.Link) bool { return l.Status != "" }) {
		columns = append(columns, certaintyColumns(g.At.Listing == lab.Neighbours, b.W >= narrowList || !list.Judged)...)
	}
	if list.Judged && (g.At.Listing == lab.Neighbours || g.At.Listing == lab.Missed) {
		columns = append(columns, ohms("true R", "spurious", theme.Spurious, chart.Ohms, func(l lab.Link) float64 { return l.TrueOhms }))
	}
	return columns
}

// certaintyColumns returns the standard error and the status, or just one of them.
func certaintyColumns(withStatus, roomy bool) []linkColumn {
	styles := map[model.Status]theme.Role{model.Certain: theme.Good, model.Likely: theme.Text, model.Doubtful: theme.Warn}
	spread := linkColumn{"±", func(l lab.Link) widget.Cell {
		const least = 1e-4 // below which a share is not written in per cent
		switch {
		case l.Status == "":
			return widget.Cell{}
		case l.Spread < least:
			return widget.Cell{Text: "<" + chart.Percent(least), Style: theme.Muted}
		}
		return widget.Cell{Text: chart.Percent(l.Spread), Style: theme.Muted}
	}}
	status := linkColumn{"status", func(l lab.Link) widget.Cell { return widget.Cell{Text: string(l.Status), Style: styles[l.Status]} }}
	switch {
	case !withStatus:
		return []linkColumn{spread}
	case roomy:
		return []linkColumn{spread, status}
	}
	return []linkColumn{status}
}

// drawLinks reports whether the table has the standard errors.
func (g *Graph) drawLinks(b cells.Box, list *lab.Inspection) bool {
	in, chosen, body := &g.inspector, min(g.At.Row, len(list.Links)-1), b.Inset(1, 0)
	from, to := in.scroll.To(chosen, len(list.Links), b.H-1)
	rows := make([][]widget.Cell, 1+to-from)
	for _, c := range g.linkColumns(body, list, list.Links[from:to]) {
		rows[0] = append(rows[0], widget.Cell{Text: c.title, Style: theme.Muted})
		for i, l := range list.Links[from:to] {
			rows[1+i] = append(rows[1+i], c.cell(l))
		}
	}
	in.table.Draw(body, widget.Fit(body, rows, 0, 2), rows)
	b.Row(1 + chosen - from).Restyle(theme.Selected)
	b.Sub(0, 1, b.W, to-from).On(cells.Click|cells.Wheel, func(p cells.Pointer) {
		switch {
		case p.Gesture == cells.Wheel:
			g.choose(chosen + p.DY)
		case from+p.Y != chosen:
			g.choose(from + p.Y)
		case g.s.MaySteer():
			g.walk()
		}
	})
	return slices.ContainsFunc(rows[0], func(c widget.Cell) bool { return c.Text == "±" })
}
