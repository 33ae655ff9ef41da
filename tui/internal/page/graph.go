package page

import (
	"fmt"
	"math"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Graph shows a graph of the run beside the true one, through one camera, and
// lets any node or edge be looked at.
type Graph struct {
	current
	At lab.GraphPosition

	nodes lab.Job // stands for the nodes that At is about
	views [2]graphView
	// left is the latest picture on the left, which the camera is moved by.
	left      rendering
	right     rendering
	inspector inspector
}

// The graphs that may be on the left, and their number.
const (
	showLearned = iota
	showTree
	showKNN
	showable
)

// The panes of the Graph page, in the order of [layout.Graph].
const (
	leftPane = iota
	rightPane
	inspectorPane
)

// A network with more edges starts with its clusters shown, and not the marks,
// since its edges cannot be told apart without zooming.
const markedEdges = 2000

// A graph with this many times the edges of the one beside it sets the shading of both.
const denser = 1.2

// NewGraph returns the Graph page.
func NewGraph(s *session.Session) *Graph { return &Graph{current: current{s}} }

// Scopes implements [Page].
func (g *Graph) Scopes() []keys.Scope {
	if g.At.Inspecting {
		return []keys.Scope{keys.Node, keys.Graph}
	}
	return []keys.Scope{keys.Graph}
}

// Layout implements [Page].
func (g *Graph) Layout(body layout.Rect) []layout.Rect { return layout.Graph(body, g.At.Inspecting) }

// Sync starts afresh if the current run has other nodes than the last.
func (g *Graph) Sync() {
	job := g.s.Job
	nodes := lab.Job{Spec: job.Spec, Params: model.Params{Keep: job.Params.Keep}}
	if job.Params.Keep < 1 {
		nodes.Params.Seed = job.Params.Seed
	}
	problem := g.s.Player.Problem
	if nodes != g.nodes || problem != nil && max(g.At.Node, g.At.Camera.Node) >= problem.Data.X.Rows {
		g.nodes, g.At, g.inspector = nodes, lab.GraphPosition{Shown: g.At.Shown}, inspector{}
		g.left, g.right = rendering{}, rendering{}
	}
}

// Do implements [Page].
func (g *Graph) Do(action keys.Action, _ int) {
	if g.At.Inspecting && g.inspect(action) {
		return
	}
	stride := 0.25 / chart.Magnification(g.At.Camera.Zoom)
	switch action {
	case keys.Subject:
		g.At.Shown, g.At.Row = (g.At.Shown+1)%showable, 0
	case keys.Coordinates:
		g.At.Placement, g.At.Camera.Offset = g.left.nextPlacement(g.At.Placement), model.Point{}
	case keys.Marks:
		if why := whyUnmarked(g.s.Player); why != "" {
			g.s.Say(theme.Text, "Edges cannot be marked: "+why+".")
		} else {
			g.At.Remarked = !g.At.Remarked
		}
	case keys.Edges:
		g.listEdges()
	case keys.ZoomIn:
		g.zoomIn()
	case keys.ZoomOut:
		g.zoom(-1, g.centre())
	case keys.Refit:
		g.At.Camera = lab.Camera{}
	case keys.Left:
		g.pan(-stride, 0)
	case keys.Right:
		g.pan(stride, 0)
	case keys.Up:
		g.pan(0, stride)
	case keys.Down:
		g.pan(0, -stride)
	default:
		g.play(action)
	}
}

// whyUnmarked says why edges cannot be compared with true ones, or nothing.
func whyUnmarked(p *session.Player) string {
	switch {
	case p.Problem == nil:
		return "the input has not been read"
	case p.Problem.Truth == nil:
		return "there is no true network (give one with --truth)"
	case p.Problem.Kept != nil:
		return "a reduced network has other nodes than the true one"
	}
	return ""
}

// subjects returns the graphs on the left and the right.
func (g *Graph) subjects(p *session.Player) (subjects [2]lab.Subject, titles [2]string) {
	subjects[0] = [...]lab.Subject{lab.Subject(p.Cursor()), lab.Tree, lab.KNN}[g.At.Shown]
	titles[0] = [...]string{"Learned graph", "Spanning tree", "kNN graph"}[g.At.Shown]
	switch {
	case p.Problem == nil || p.Problem.Truth != nil:
		subjects[1], titles[1] = lab.Truth, "True graph"
	case g.At.Shown == showKNN:
		subjects[1], titles[1] = lab.Subject(p.Cursor()), "Learned graph"
	default:
		subjects[1], titles[1] = lab.KNN, "kNN graph"
	}
	return subjects, titles
}

// picture returns what one side should show.
func (g *Graph) picture(side int) viewSpec {
	p := g.s.Player
	subjects, _ := g.subjects(p)
	want := viewSpec{
		subject: subjects[side], against: subjects[1-side], second: side == rightPane,
		placement: g.At.Placement, preferReal: true, camera: g.At.Camera,
		fresh: side == leftPane && g.At.Shown == showLearned && !g.At.Inspecting, counted: whyUnmarked(p) == "",
	}
	// Each on a scale of its own, a tree would look as dense as a mesh.
	if shown := [2]rendering{g.left, g.right}; shown[side].edges > 0 && float64(shown[1-side].edges) > denser*float64(shown[side].edges) {
		want.beside = shown[1-side].Shading
	}
	if g.At.Inspecting && g.At.Listing == lab.Members {
		want.only, want.onlyOf = true, g.At.Node
	} else if want.counted {
		listed := g.At.Inspecting && (g.At.Listing == lab.Spurious || g.At.Listing == lab.Missed)
		want.marked = (listed || len(p.Problem.Truth.Edges) <= markedEdges) != g.At.Remarked
	}
	return want
}

// Draw implements [Page].
func (g *Graph) Draw(side int, b cells.Box, focused bool) {
	if side == inspectorPane {
		g.drawInspector(b, focused)
		return
	}
	p := g.s.Player
	_, titles := g.subjects(p)
	pane := b.Pane(titles[side], focused)
	if unready(p, pane.Box) {
		return
	}
	want := g.picture(side)
	shown, ok := g.views[side].get(pane, p, want)
	if !ok {
		return
	}
	if side == leftPane {
		g.left = shown
		g.arrive()
	} else {
		g.right = shown
	}
	shown.Draw(pane.Box, g.picks(shown)...)
	g.answerMouse(pane.Box, shown)

	found, other := key(theme.Blue.At(0.8), "──", "found "+chart.Count(shown.shared)), chart.Count(shown.edges-shown.shared)
	edges, stroke := cells.In(theme.Text, chart.Counted(shown.edges, "edge")), "──"
	if b.Theme().Colourless() {
		stroke = "╌╌"
	}
	switch {
	case !want.counted && side == leftPane && shown.labelled: // the labels' legend comes before the count
		pane.Caption(append(legends(edges, shown.colours[0])[:1], shown.colours...)...)
	case !want.counted:
		pane.Caption(shown.coloursAfter(edges)...)
	case !shown.marked && side == leftPane:
		pane.Caption(legends(figure("found", theme.Text, chart.Count(shown.shared)), figure("spurious", theme.Text, other))...)
	case !shown.marked:
		pane.Caption(shown.coloursAfter(figure("missed", theme.Text, other))...)
	case side == leftPane:
		pane.Caption(legends(found, key(theme.Rose.At(0.6), stroke, "spurious "+other), freshKey(shown))...)
	default:
		pane.Caption(legends(key(theme.Amber.At(0.6), stroke, "missed "+other), found)...)
	}
}

// Status implements [Page].
func (g *Graph) Status() []cells.Line {
	p := g.s.Player
	var lead cells.Line
	if zoom := g.At.Camera.Zoom; zoom > 0 {
		lead = cells.In(theme.Warn, fmt.Sprintf("Zoom %g×", math.Round(10*chart.Magnification(zoom))/10)).In(theme.Muted, p.Tip(" (0 shows all)")+". ")
	}
	if p.Problem != nil && p.Problem.Truth == nil && !g.At.Inspecting {
		lead = lead.In(theme.Muted, "No true network to compare with. ")
	}
	lines := p.Status()
	for i, line := range lines {
		lines[i] = lead.Join(line)
	}
	return lines
}
