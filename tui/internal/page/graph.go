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

// Graph shows a graph of the run beside the true one, through one camera.
type Graph struct {
	current
	shown     shown
	switched  bool // whether the coordinates are the opposite of the usual for the input
	otherwise bool // whether the marks are the opposite of the usual for the network's size
	camera    chart.Camera
	input     string // that the camera was moved on
	views     [2]graphView
}

// shown is which of the run's graphs is on the left.
type shown int

const (
	showLearned shown = iota
	showTree
	showKNN
	showable
)

const (
	maxZoom = 20 // steps of √2, which is 1024 times
	// A network with more edges starts with its clusters shown, and not the
	// marks, since its edges cannot be told apart without zooming.
	markedEdges = 2000
	// A network with so few nodes, and no real coordinates, starts by rank: one
	// outlier can squeeze all the others into a point of (u₂, u₃).
	rankedNodes = 120
)

// NewGraph returns the Graph page.
func NewGraph(s *session.Session) *Graph { return &Graph{current: current{s}} }

// Scope implements [Page].
func (*Graph) Scope() keys.Scope { return keys.Graph }

// Layout implements [Page].
func (*Graph) Layout(body layout.Rect) []layout.Rect { return layout.Graph(body) }

// Do implements [Page].
func (g *Graph) Do(action keys.Action, _ int) {
	stride := 0.25 / g.camera.Magnification()
	switch action {
	case keys.Subject:
		g.shown = (g.shown + 1) % showable
	case keys.Coordinates:
		g.switched, g.camera = !g.switched, chart.Camera{}
	case keys.Marks:
		if why := whyUnmarked(g.s.Player); why != "" {
			g.s.Say(theme.Text, "Edges cannot be marked: "+why+".")
		} else {
			g.otherwise = !g.otherwise
		}
	case keys.ZoomIn:
		g.zoom(1, g.camera.Centre)
	case keys.ZoomOut:
		g.zoom(-1, g.camera.Centre)
	case keys.Refit:
		g.camera = chart.Camera{}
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

func (g *Graph) pan(x, y float64) {
	c := &g.camera.Centre
	c.X, c.Y = max(-1, min(1, c.X+x)), max(-1, min(1, c.Y+y))
}

// zoom magnifies by so many steps, keeping one point where it is.
func (g *Graph) zoom(steps int, fixed model.Point) {
	before := g.camera.Magnification()
	g.camera.Zoom = max(0, min(maxZoom, g.camera.Zoom+steps))
	share := 1 - before/g.camera.Magnification()
	g.pan(share*(fixed.X-g.camera.Centre.X), share*(fixed.Y-g.camera.Centre.Y))
	if g.camera.Zoom == 0 {
		g.camera.Centre = model.Point{}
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
	subjects[0] = [...]lab.Subject{lab.Subject(p.Cursor()), lab.Tree, lab.KNN}[g.shown]
	titles[0] = [...]string{"Learned graph", "Spanning tree", "kNN graph"}[g.shown]
	switch {
	case p.Problem == nil || p.Problem.Truth != nil:
		subjects[1], titles[1] = lab.Truth, "True graph"
	case g.shown == showKNN:
		subjects[1], titles[1] = lab.Subject(p.Cursor()), "Learned graph"
	default:
		subjects[1], titles[1] = lab.KNN, "kNN graph"
	}
	return subjects, titles
}

// Draw implements [Page].
func (g *Graph) Draw(side int, b cells.Box, focused bool) {
	p := g.s.Player
	if g.input != g.s.Job.Spec.Input {
		g.input, g.camera = g.s.Job.Spec.Input, chart.Camera{}
	}
	subjects, titles := g.subjects(p)
	pane := b.Pane(titles[side], focused)
	if unready(p, pane.Box) {
		return
	}
	data := p.Problem.Data
	want := viewSpec{
		subject: subjects[side], camera: g.camera, fresh: side == 0 && g.shown == showLearned,
		laidOut: (data.Positions != nil || data.X.Rows <= rankedNodes) != g.switched,
	}
	want.counted = whyUnmarked(p) == ""
	if want.counted {
		want.against, want.marked = subjects[1-side], len(p.Problem.Truth.Edges) <= markedEdges != g.otherwise
	}
	shown, ok := g.views[side].draw(pane, p, want)
	if !ok {
		return
	}
	g.follow(pane.Box, shown.View)

	found, other := key(theme.Blue.At(0.8), "──", "found "+chart.Count(shown.shared)), chart.Count(shown.edges-shown.shared)
	stroke := "──"
	if b.Theme().Colourless() {
		stroke = "╌╌"
	}
	switch {
	case !want.counted:
		pane.Caption(legends(append([]cells.Line{cells.In(theme.Text, chart.Counted(shown.edges, "edge"))}, shown.colours...)...)...)
	case !shown.marked && side == 0:
		pane.Caption(legends(figure("found", theme.Text, chart.Count(shown.shared)), figure("spurious", theme.Text, other), key(theme.Focus, "m", "marks them"))...)
	case !shown.marked:
		pane.Caption(legends(append([]cells.Line{figure("missed", theme.Text, other)}, shown.colours...)...)...)
	case side == 0:
		pane.Caption(legends(found, key(theme.Rose.At(0.6), stroke, "spurious "+other), freshKey(shown))...)
	default:
		pane.Caption(legends(key(theme.Amber.At(0.6), stroke, "missed "+other), found)...)
	}
}

// follow lets the mouse drag the picture, and zoom on the point under it.
func (g *Graph) follow(b cells.Box, view chart.View) {
	b.On(cells.Drag|cells.Wheel, func(p cells.Pointer) {
		view.Camera = g.camera
		across, down := view.Scale()
		across, down = cells.DotsAcross/across, cells.DotsDown/down
		if p.Gesture == cells.Drag {
			g.pan(-float64(p.DX)*across, float64(p.DY)*down)
			return
		}
		centre := g.camera.Centre
		g.zoom(-p.DY, model.Point{X: centre.X + float64(p.X-b.W/2)*across, Y: centre.Y - float64(p.Y-b.H/2)*down})
	})
}

// Status implements [Page].
func (g *Graph) Status() []cells.Line {
	p := g.s.Player
	var lead cells.Line
	if g.camera.Zoom > 0 {
		lead = cells.In(theme.Warn, fmt.Sprintf("Zoom %g×", math.Round(10*g.camera.Magnification())/10)).In(theme.Muted, " (0 shows all). ")
	}
	if p.Problem != nil && p.Problem.Truth == nil {
		lead = lead.In(theme.Muted, "No true network to compare with. ")
	}
	lines := p.Status()
	for i, line := range lines {
		lines[i] = lead.Join(line)
	}
	return lines
}
