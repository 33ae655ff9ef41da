package page

import (
	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Live shows a run as it learns, beside the parameters that steer it.
type Live struct {
	current
	Placement lab.Placement

	parameters  parameters
	graphView   graphView
	shown       rendering // the latest picture
	eigenvalues eigenvalues
}

// The panes of the Live page, in the order of [layout.Live].
const (
	parametersPane = iota
	sensitivityPane
	graphPane
	edgesPane
	eigenvaluesPane
)

// NewLive returns the Live page.
func NewLive(s *session.Session) *Live {
	return &Live{current: current{s}, parameters: parameters{s: s}}
}

// Scopes implements [Page].
func (*Live) Scopes() []keys.Scope { return []keys.Scope{keys.Live} }

// Layout implements [Page].
func (*Live) Layout(body layout.Rect) []layout.Rect { return layout.Live(body) }

// Do implements [Page]. With the focus on a chart, the arrows move the cursor.
func (l *Live) Do(action keys.Action, pane int) {
	switch {
	case action == keys.Coordinates:
		l.Placement = l.shown.nextPlacement(l.Placement)
	case action < keys.Up || action > keys.Enter:
		l.play(action)
	case pane == parametersPane:
		l.parameters.do(action)
	case action == keys.Left:
		l.play(keys.Back)
	case action == keys.Right:
		l.play(keys.Forward)
	default:
		l.s.Say(theme.Text, "Press tab until Parameters has the focus, or click on it.")
	}
}

// Draw implements [Page].
func (l *Live) Draw(pane int, b cells.Box, focused bool) {
	p := l.s.Player
	switch pane {
	case parametersPane:
		l.parameters.draw(b.Pane("Parameters", focused), focused)
	case sensitivityPane:
		if p.Refining() {
			drawRefinement(b.Pane("Refinement", focused), p, l.seek)
		} else {
			drawSensitivity(b.Pane("Sensitivity", focused), p, l.s.Overlays(), l.seek)
		}
	case graphPane:
		l.drawGraph(b.Pane("Graph", focused))
	case edgesPane:
		drawEdges(b.Pane("Edges", focused), p, l.s.Overlays(), l.seek)
	case eigenvaluesPane:
		l.eigenvalues.draw(b.Pane("Eigenvalues", focused), p, l.s.Overlays())
	}
}

// seek is what the mouse does on a chart.
func (c current) seek(step int) {
	if c.s.MaySteer() {
		c.s.Player.Hold(step)
	}
}

func (l *Live) drawGraph(pane cells.Pane) {
	p := l.s.Player
	if unready(p, pane.Box) {
		return
	}
	shown, ok := l.graphView.get(pane, p, viewSpec{subject: lab.Subject(p.Cursor()), placement: l.Placement, stretch: true, fresh: true})
	if !ok {
		return
	}
	l.shown = shown
	shown.Draw(pane.Box)
	var captions []cells.Line
	for _, colours := range shown.colours {
		captions = append(captions, legends(colours, freshKey(shown))...)
	}
	pane.Caption(captions...)
}
