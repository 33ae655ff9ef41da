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
	subject    lab.Subject
	placement  lab.Placement // or 0 for the best
	preferReal bool
	stretch    bool
	fresh      bool // whether the step's new edges stand out
	camera     lab.Camera
	// only greys all but the cluster that the node onlyOf has in the first picture.
	only   bool
	onlyOf int

	// The edges that the graph against has too may be counted, and also marked.
	// The second of two pictures faces as that of the graph against does.
	counted, marked, second bool
	against                 lab.Subject
	beside                  chart.Shading // of the other picture, if that has far more edges

	basis         lab.Subject
	columns, rows int
	colourless    bool
}

// A rendering is a viewSpec's picture and what its legend needs.
type rendering struct {
	*chart.Picture
	drawing *lab.Drawing
	kept    []int32 // the drawing's node for each of the data's, if they differ

	placement  lab.Placement
	placements []lab.Placement // all that there are
	colours    []cells.Line    // what they mean, at length and then more briefly
	shared     int             // if they were counted, the edges that the other graph has too
	edges      int

	labelled, marked, fresh bool
}

// pointOf returns the place of one of the data's nodes.
func (r rendering) pointOf(node int) model.Point {
	if node < len(r.kept) {
		node = int(r.kept[node])
	}
	return r.drawing.Points[min(node, len(r.drawing.Points)-1)]
}

// nodeNear returns the one of the data's nodes that is nearest to a point.
func (r rendering) nodeNear(p model.Point) int {
	if r.kept == nil {
		return r.drawing.Nearest(p)
	}
	var kept lab.Drawing
	for node := range r.kept {
		kept.Points = append(kept.Points, r.pointOf(node))
	}
	return kept.Nearest(p)
}

// coloursAfter returns a count with ever briefer legends of the colours, and then alone.
func (r rendering) coloursAfter(count cells.Line) (lines []cells.Line) {
	for _, colours := range r.colours {
		lines = append(lines, legends(count, colours)[0])
	}
	return append(lines, count)
}

// nextPlacement returns the one after that which was asked for.
func (r rendering) nextPlacement(asked lab.Placement) lab.Placement {
	if r.placements == nil {
		return asked
	}
	return r.placements[(max(0, slices.Index(r.placements, asked))+1)%len(r.placements)]
}

// A graphView is a pane's picture of a graph. It is made in the background, so a
// frame costs the same whatever the network's size.
type graphView struct {
	slot session.Slot[viewSpec, rendering]
}

// get returns the latest picture, if there is one, and notes on the pane what it is.
func (s *graphView) get(pane cells.Pane, p *session.Player, want viewSpec) (rendering, bool) {
	want.basis, want.columns, want.rows, want.colourless = p.Basis(want.subject), pane.W, pane.H, pane.Theme().Colourless()
	run := p.Run
	r := s.slot.Get(p, want, func(ctx context.Context) (rendering, error) { return want.render(ctx, run) })
	if missing(r, pane.Box, "the drawing") {
		return rendering{}, false
	}
	names := [2]string{"spectral (u₂, u₃)", "spectral"}
	switch {
	case r.Value.placement == lab.Real:
		names = [2]string{"real coordinates", "real"}
	case r.Value.placement == lab.Opened && r.Key.basis == lab.Truth && r.Key.subject != lab.Truth:
		names = [2]string{"opened out as the truth is", "opened out"}
	case r.Value.placement == lab.Opened:
		names = [2]string{"opened out", "opened"}
	}
	notes := []cells.Line{cells.In(theme.Muted, names[0]), cells.In(theme.Muted, names[1])}
	switch {
	case r.Late && r.Key.subject != want.subject && r.Key.subject >= 0 && want.subject > 0:
		notes = behind(p, int(r.Key.subject))
	case r.Late:
		notes = []cells.Line{cells.In(theme.Warn, "redrawing…"), cells.In(theme.Warn, "…")}
	case r.Value.ByDensity():
		notes = append([]cells.Line{notes[0].In(theme.Muted, ", by density"), notes[1].In(theme.Muted, ", by density")}, notes...)
	}
	pane.Note(notes...)
	return r.Value, true
}

// place returns a rendering that has its drawing, and nothing else yet.
func (v viewSpec) place(ctx context.Context, run *lab.Run) (out rendering, err error) {
	if out.placements, err = run.Placements(ctx, v.preferReal); err != nil {
		return out, err
	}
	out.placement = out.placements[max(0, slices.Index(out.placements, v.placement))]
	if v.second {
		out.drawing, err = run.DrawingBeside(ctx, v.subject, v.against, out.placement)
	} else {
		out.drawing, err = run.Drawing(ctx, v.subject, out.placement)
	}
	if v.subject == lab.Truth {
		out.kept = run.State().Problem.Kept
	}
	return out, err
}

func (v viewSpec) render(ctx context.Context, run *lab.Run) (rendering, error) {
	out, err := v.place(ctx, run)
	if err != nil {
		return rendering{}, err
	}
	state, groups := run.State(), out.drawing.Groups
	g := state.Graph(v.subject)
	edges := g.Edges
	out.edges, out.marked, out.labelled = len(edges), v.marked, out.drawing.Labelled
	network := chart.Network{Points: out.drawing.Points, Edges: edges, Ramp: func(i int) theme.Ramp { return theme.Cluster(int(groups[edges[i].S])) }}
	network.Node = func(i int) (theme.Role, string) {
		if v.marked {
			return theme.Muted, g.Name(i)
		}
		return theme.Cluster(int(groups[i])).At(0.8), g.Name(i)
	}
	network.Beside = v.beside
	classes := classesOf(g.Labels, groups)
	out.colours = colourKeys(classes, groups)
	if !v.marked && len(classes) <= maxTagged {
		network.Groups, network.Classes = groups, classes
	}

	var step model.Snapshot
	if v.subject >= 0 {
		step = state.Steps[v.subject]
	}
	if v.fresh {
		network.Fresh, out.fresh = step.Added, len(step.Added) > 0
	}
	var shared []bool
	if v.counted {
		shared, out.shared = lab.Shared(g, state.Graph(v.against))
	}
	settled := step.Round.Settled
	if v.marked {
		v.mark(&network, shared, out.shared)
	} else if settled != nil {
		cluster := network.Ramp
		network.Ramp = func(i int) theme.Ramp {
			if settled[edges[i].S] && settled[edges[i].T] {
				return cluster(i)
			}
			return theme.Grey
		}
		out.colours = legends(swatches(groups, "settled"), key(theme.Grey.At(0.6), "■", "not yet"))
	}
	if v.only && out.kept == nil {
		if err := v.single(ctx, run, &network); err != nil {
			return rendering{}, err
		}
		out.colours = legends(key(theme.Blue.At(0.7), "■", "the cluster"), key(theme.Grey.At(0.6), "■", "the rest"))
	}
	out.Picture = network.Picture(chart.View{
		Camera: chart.Camera{Centre: out.centreOf(v.camera), Zoom: v.camera.Zoom}, Columns: v.columns, Rows: v.rows,
		Extent: out.drawing.Extent, Stretch: v.stretch && out.placement != lab.Real,
	}.Confined())
	return out, nil
}

// single colours the edges by whether they are within one cluster.
func (v viewSpec) single(ctx context.Context, run *lab.Run, network *chart.Network) error {
	first := v.subject
	if v.second {
		first = v.against
	}
	clusters, err := run.Clusters(ctx, first)
	if err != nil {
		return err
	}
	rampOf := func(node int32) theme.Ramp {
		if clusters[node] == clusters[v.onlyOf] {
			return theme.Blue
		}
		return theme.Grey
	}
	named, edges := network.Node, network.Edges
	network.Ramp = func(i int) theme.Ramp { return max(rampOf(edges[i].S), rampOf(edges[i].T)) }
	network.Node = func(i int) (theme.Role, string) {
		_, name := named(i)
		return rampOf(int32(i)).At(0.8), name
	}
	return nil
}

// mark colours the edges by whether the other graph has them too.
func (v viewSpec) mark(network *chart.Network, shared []bool, count int) {
	lone := theme.Rose
	if v.subject == lab.Truth {
		lone = theme.Amber
	}
	network.Ramp = func(i int) theme.Ramp {
		if shared[i] {
			return theme.Blue
		}
		return lone
	}
	if 10*count > 9*len(shared) {
		network.Rare = func(i int) bool { return !shared[i] }
	}
	if v.colourless {
		network.Dashed = func(i int) bool { return !shared[i] }
	}
}

// maxTagged is the most classes whose names are written on a picture.
const maxTagged = 2 * theme.Clusters

// classesOf returns the label of each group, or nil without labels.
func classesOf(labels []string, groups []uint8) []string {
	if labels == nil {
		return nil
	}
	classes := make([]string, int(slices.Max(groups))+1)
	for node, group := range groups {
		classes[group] = labels[node]
	}
	return classes
}

// colourKeys says what the nodes' colours mean, at length and then more briefly.
func colourKeys(classes []string, groups []uint8) []cells.Line {
	switch {
	case classes == nil:
		return []cells.Line{swatches(groups, "spectral clusters"), swatches(groups, "clusters")}
	case len(classes) > theme.Clusters:
		return []cells.Line{swatches(groups, "labels, in colours that repeat"), swatches(groups, "labels")}
	}
	var spaced []cells.Line
	var packed, bare cells.Line
	for group, class := range classes {
		style := theme.Cluster(group).At(0.7)
		spaced = append(spaced, key(style, "■", class))
		packed, bare = packed.In(style, "■").In(theme.Muted, class+" "), bare.In(style, class+" ")
	}
	return []cells.Line{legends(spaced...)[0], packed, bare, swatches(groups, "labels")}
}

// swatches returns the colours that the groups have, under a name.
func swatches(groups []uint8, name string) (line cells.Line) {
	var used [theme.Clusters]bool
	for _, group := range groups {
		used[group%theme.Clusters] = true
	}
	for i := range used {
		if used[i] {
			line = line.In(theme.Cluster(i).At(0.7), "■")
		}
	}
	return line.In(theme.Muted, " "+name)
}

func freshKey(r rendering) cells.Line {
	if !r.fresh {
		return nil
	}
	return key(theme.Fresh, "•─•", "new edges")
}
