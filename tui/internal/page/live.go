package page

import (
	"slices"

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
	parameters  parameters
	graphView   graphView
	laidOut     bool // as in a viewSpec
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

// Scope implements [Page].
func (*Live) Scope() keys.Scope { return keys.Live }

// Layout implements [Page].
func (*Live) Layout(body layout.Rect) []layout.Rect { return layout.Live(body) }

// Do implements [Page]. With the focus on a chart, the arrows move the cursor.
func (l *Live) Do(action keys.Action, pane int) {
	switch {
	case action == keys.Coordinates:
		l.laidOut = !l.laidOut
	case action < keys.Up || action > keys.Enter:
		l.play(action)
	case !l.s.MaySteer():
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
	want := viewSpec{subject: lab.Subject(p.Cursor()), laidOut: l.laidOut, stretch: true, fresh: true}
	if shown, ok := l.graphView.draw(pane, p, want); ok {
		pane.Caption(legends(slices.Concat(shown.colours, []cells.Line{freshKey(shown)})...)...)
	}
}
