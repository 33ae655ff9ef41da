package tui

import (
	"image"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/tui/internal/cells"
)

// A mouse is the state of its left button.
type mouse struct {
	held    *cells.Spot // being dragged
	at      image.Point // where the drag has got to
	tapping bool        // whether the button is down, and has not moved since
}

// point hands a gesture to whatever was drawn under the mouse.
func (m *root) point(msg tea.MouseMsg) {
	event, state := msg.Mouse(), &m.mouse
	at, p := image.Pt(event.X, event.Y), cells.Pointer{X: event.X, Y: event.Y}
	switch msg.(type) {
	case tea.MouseClickMsg:
		*state = mouse{at: at}
		if event.Button != tea.MouseLeft {
			return
		}
		if spot, ok := m.grid.SpotAt(p.X, p.Y, cells.Drag); ok {
			state.held = &spot
		}
		state.tapping, m.working = m.Dialog == nil, m.working || !m.Following
		m.focusAt(at)
		p.Gesture = cells.Click
	case tea.MouseWheelMsg:
		p.Gesture, p.DY = cells.Wheel, 1
		if event.Button == tea.MouseWheelUp || event.Button == tea.MouseWheelLeft {
			p.DY = -1
		}
	case tea.MouseMotionMsg:
		if state.held != nil && m.Dialog == nil && at != state.at {
			p.Gesture, p.DX, p.DY = cells.Drag, p.X-state.at.X, p.Y-state.at.Y
			state.at, state.tapping = at, false
			state.held.Answer(p)
		}
		return
	default:
		if state.tapping && at == state.at {
			p.Gesture = cells.Tap
		}
		*state = mouse{}
	}
	if spot, ok := m.grid.SpotAt(p.X, p.Y, p.Gesture); ok {
		spot.Answer(p)
	}
}

func (m *root) focusAt(at image.Point) {
	for pane, rect := range m.panes(m.window()) {
		if at.In(rect) && m.Dialog == nil {
			m.focus[m.page] = pane
		}
	}
}
