package page

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A viewSpec is everything that decides a picture of a graph.
type viewSpec struct {
	subject lab.Subject
	laidOut bool // in real coordinates or, where there are none, by rank
	stretch bool
	fresh   bool // whether the step's new edges stand out
	camera  chart.Camera

	// The edges that the graph against has too may be counted, and also marked.
	counted, marked bool
	against         lab.Subject

	columns, rows int
	colourless    bool
}

// A rendering is a viewSpec's picture and what its legend needs.
type rendering struct {
	*chart.Picture
	colours []cells.Line // what the colours mean, unless the edges are marked
	shared  int          // if they were counted, the edges that the other graph has too
	edges   int

	actual, marked, fresh bool
}

// A graphView is a pane's picture of a graph. It is made in the background, so a
// frame costs the same whatever the network's size.
type graphView struct {
	slot session.Slot[viewSpec, rendering]
}

func (s *graphView) draw(pane cells.Pane, p *session.Player, want viewSpec) (rendering, bool) {
	want.columns, want.rows, want.colourless = pane.W, pane.H, pane.Theme().Colourless()
	run := p.Run
	r := s.slot.Get(p, want, func(ctx context.Context) (rendering, error) { return want.render(ctx, run) })
	if missing(r, pane.Box, "the drawing") {
		return rendering{}, false
	}
	r.Value.Draw(pane.Box)
	place := cells.In(theme.Muted, "spectral")
	notes := []cells.Line{place.In(theme.Muted, " (u₂, u₃)"), place}
	if r.Value.actual {
		place = cells.In(theme.Muted, "real")
		notes = []cells.Line{cells.In(theme.Muted, "real coordinates"), place}
	} else if r.Key.laidOut {
		place = cells.In(theme.Muted, "by rank")
		notes = []cells.Line{cells.In(theme.Muted, "spectral, by rank"), place}
	}
	switch {
	case r.Late && r.Key.subject != want.subject && r.Key.subject >= 0 && want.subject > 0:
		notes = behind(p, int(r.Key.subject))
	case r.Late:
		notes = []cells.Line{cells.In(theme.Warn, "redrawing…"), cells.In(theme.Warn, "…")}
	case r.Value.ByDensity:
		notes = append([]cells.Line{notes[0].In(theme.Muted, ", by density"), place.In(theme.Muted, ", by density")}, notes...)
	}
	pane.Note(notes...)
	return r.Value, true
}

func (sc viewSpec) render(ctx context.Context, run *lab.Run) (rendering, error) {
	drawing, err := run.Drawing(ctx, sc.subject, sc.laidOut)
	if err != nil {
		return rendering{}, err
	}
	state := run.State()
	g := state.Graph(sc.subject)
	edges := g.Edges
	out := rendering{
		colours: colourKeys(g.Labels), edges: len(edges),
		actual: sc.laidOut && g.Positions != nil, marked: sc.marked,
	}
	network := chart.Network{Points: drawing.Points, Edges: edges, Ramp: func(i int) theme.Ramp {
		return theme.Cluster(int(drawing.Groups[edges[i].S]))
	}}
	network.Node = func(i int) (style theme.Style, name string) {
		style = theme.Cluster(int(drawing.Groups[i])).At(0.8)
		if sc.marked {
			style = theme.Muted
		}
		if g.Names != nil {
			name = g.Names[i]
		}
		return style, name
	}
	var step model.Snapshot
	if sc.subject >= 0 {
		step = state.Steps[sc.subject]
	}
	if sc.fresh {
		network.Fresh, out.fresh = step.Added, len(step.Added) > 0
	}
	var shared []bool
	if sc.counted {
		shared, out.shared = lab.Shared(state.Graph(sc.subject), state.Graph(sc.against))
	}
	switch settled := step.Round.Settled; {
	case sc.marked:
		lone := theme.Rose
		if sc.subject == lab.Truth {
			lone = theme.Amber
		}
		network.Ramp = func(i int) theme.Ramp {
			if shared[i] {
				return theme.Blue
			}
			return lone
		}
		if 10*out.shared > 9*len(edges) {
			network.Rare = func(i int) bool { return !shared[i] }
		}
		if sc.colourless {
			network.Dashed = func(i int) bool { return !shared[i] }
		}
	case settled != nil:
		cluster := network.Ramp
		network.Ramp = func(i int) theme.Ramp {
			if settled[edges[i].S] && settled[edges[i].T] {
				return cluster(i)
			}
			return theme.Grey
		}
		out.colours = []cells.Line{swatches("settled"), key(theme.Grey.At(0.6), "■", "not yet")}
	}
	out.Picture = network.Picture(chart.View{
		Camera: sc.camera, Columns: sc.columns, Rows: sc.rows, Extent: drawing.Extent, Stretch: sc.stretch && !out.actual,
	})
	return out, nil
}

// colourKeys says what the nodes' colours mean. Labels take the colours in
// order of appearance.
func colourKeys(labels []string) (keys []cells.Line) {
	if labels == nil {
		return []cells.Line{swatches("spectral clusters")}
	}
	var classes []string
	for _, label := range labels {
		if slices.Contains(classes, label) {
			continue
		}
		if len(classes) == theme.Clusters {
			return []cells.Line{swatches("labels, in colours that repeat")}
		}
		classes, keys = append(classes, label), append(keys, key(theme.Cluster(len(classes)).At(0.7), "■", label))
	}
	return keys
}

func swatches(name string) (line cells.Line) {
	for i := range 6 {
		line = line.In(theme.Cluster(i).At(0.7), "■")
	}
	return line.In(theme.Muted, " "+name)
}

func freshKey(r rendering) cells.Line {
	if !r.fresh {
		return nil
	}
	return key(theme.Fresh, "•─•", "new edges")
}
