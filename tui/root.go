package tui

import (
	"cmp"
	"context"
	"errors"
	"image"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/dialog"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/page"
	"github.com/sglab/sglab/tui/internal/session"
)

// root is the Bubble Tea model. It routes messages to the session, the page or
// a dialog, and draws the frame after each. Drawing is also when panes ask for
// what they lack, so it happens in Update, which can return commands.
type root struct {
	*session.Session
	terminal
	class

	keys   keys.Table
	pages  []page.Page
	lesson *page.Lesson
	page   int
	focus  []int // the pane that has it, on each page
	zoomed bool

	grid  cells.Grid
	frame string
	held  *cells.Spot // being dragged
	mouse image.Point // where the drag has got to

	first   *session.Player // the run whose failure to start ends the program, if any
	failure error
}

func newRoot(ctx context.Context, host lab.Host, o Options) (*root, error) {
	if host.Engine == nil {
		return nil, errors.New("the workbench's host has no engine")
	}
	m := &root{Session: session.New(ctx, host.Engine), terminal: newTerminal(o), keys: keys.New()}
	m.publish = host.Publish
	m.lesson = page.NewLesson(m.Session)
	m.pages = []page.Page{page.NewLive(m.Session), page.NewGraph(m.Session), page.NewQuality(m.Session), page.NewRuns(m.Session), m.lesson}
	m.focus = make([]int, len(m.pages))

	job := lab.Job{Spec: host.Spec, Params: cmp.Or(o.Params, model.DefaultParams())}
	job.Spec.Input = cmp.Or(o.Input, job.Spec.Input)
	job.Spec.Data = cmp.Or(o.Data, job.Spec.Data)
	job.Spec.TrueNetwork = cmp.Or(o.Truth, job.Spec.TrueNetwork)
	return m, m.Start(job)
}

func (m *root) Init() tea.Cmd { return tea.Batch(m.query(), m.Commands()) }

func (m *root) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	wrapper, unseen := msg.(lab.Unseen)
	if unseen {
		msg = wrapper.Message
	}
	m.Refresh()
	switch msg := msg.(type) {
	case session.ResultMsg:
		msg()
	case tea.KeyPressMsg:
		m.press(msg)
	case tea.PasteMsg:
		if m.Dialog != nil && m.Dialog.Field() != nil {
			m.Dialog.Field().Insert(msg.Content)
		}
	case tea.MouseMsg:
		m.point(msg)
	case lab.Lead, lab.LeadEnded, lab.Banner:
		m.hear(msg)
	default:
		m.observe(msg)
	}
	m.Refresh()
	if m.first != m.Player || m.first.Ready() || m.first.Cancelled() {
		m.first = nil
	} else if m.first.Err != nil {
		m.failure = m.first.Err
		return m, tea.Quit
	}
	m.pages[m.page].Advance()
	if !unseen && !m.uninformed {
		m.draw()
	}
	m.tell()
	return m, m.Commands()
}

func (m *root) View() tea.View {
	view := tea.NewView(m.frame)
	view.AltScreen = true
	if !m.options.NoMouse {
		view.MouseMode = tea.MouseModeCellMotion
	}
	return view
}

func (m *root) press(key tea.KeyPressMsg) {
	m.Notice = nil
	if m.Dialog == nil {
		m.do(m.keys.Find(key.String(), m.pages[m.page].Scope(), keys.Playback, keys.Anywhere, keys.Class))
		return
	}
	action, typing := m.keys.Find(key.String(), keys.Dialog), m.Dialog.Field()
	if action == keys.None && typing == nil {
		action = m.keys.Find(key.String(), keys.Anywhere, keys.Live)
	}
	switch {
	case action == keys.Quit:
		m.Send(tea.Quit)
	case action == keys.None && typing != nil:
		typing.Press(key)
		m.Dialog.Do(keys.Typed)
	default:
		m.Dialog.Do(action)
	}
}

func (m *root) do(action keys.Action) {
	if action.Steers() && !m.MaySteer() {
		return
	}
	current, focus := m.pages[m.page], &m.focus[m.page]
	panes := len(current.Layout(layout.Rect{}))
	switch {
	case action == keys.Quit:
		m.Send(tea.Quit)
	case action >= keys.Page1:
		m.page, m.zoomed = int(action-keys.Page1), false
	case action == keys.NextPane:
		*focus = (*focus + 1) % panes
	case action == keys.PreviousPane:
		*focus = (*focus + panes - 1) % panes
	case action == keys.Zoom, action == keys.Close:
		m.zoomed = action == keys.Zoom && !m.zoomed
	case action == keys.Help:
		m.Dialog = dialog.NewHelp(m.Session, m.keys, current.Scope(), m.lead != nil)
	case action == keys.Open:
		m.Dialog = dialog.NewOpen(m.Session)
	case action == keys.Save:
		dialog.Save(m.Session)
	case action == keys.Follow:
		m.toggleFollowing()
	default:
		current.Do(action, *focus)
	}
}

// point hands a gesture to whatever was drawn under the mouse.
func (m *root) point(msg tea.MouseMsg) {
	mouse := msg.Mouse()
	p := cells.Pointer{X: mouse.X, Y: mouse.Y}
	switch msg.(type) {
	case tea.MouseClickMsg:
		m.held = nil
		if mouse.Button != tea.MouseLeft {
			return
		}
		if spot, ok := m.grid.SpotAt(p.X, p.Y, cells.Drag); ok {
			m.held, m.mouse = &spot, image.Pt(p.X, p.Y)
		}
		m.focusAt(image.Pt(p.X, p.Y))
		p.Gesture = cells.Click
	case tea.MouseWheelMsg:
		p.Gesture, p.DY = cells.Wheel, 1
		if mouse.Button == tea.MouseWheelUp || mouse.Button == tea.MouseWheelLeft {
			p.DY = -1
		}
	case tea.MouseMotionMsg:
		if m.held != nil && m.Dialog == nil {
			p.Gesture, p.DX, p.DY = cells.Drag, p.X-m.mouse.X, p.Y-m.mouse.Y
			m.mouse = image.Pt(p.X, p.Y)
			m.held.Answer(p)
		}
		return
	default:
		m.held = nil
		return
	}
	if spot, ok := m.grid.SpotAt(p.X, p.Y, p.Gesture); ok {
		spot.Answer(p)
	}
}

func (m *root) focusAt(at image.Point) {
	for pane, rect := range m.panes(layout.Split(m.width, m.height)) {
		if at.In(rect) && m.Dialog == nil {
			m.focus[m.page] = pane
		}
	}
}

// panes returns where each pane of the page goes; those not shown are empty.
func (m *root) panes(w layout.Window) []layout.Rect {
	rects := m.pages[m.page].Layout(w.Body)
	if m.zoomed || w.Small {
		return layout.Alone(w.Body, m.focus[m.page], len(rects))
	}
	return rects
}

func (m *root) draw() {
	screen, window := m.grid.Reset(m.theme, m.width, m.height), layout.Split(m.width, m.height)
	at := func(r layout.Rect) cells.Box { return screen.Sub(r.Min.X, r.Min.Y, r.Dx(), r.Dy()) }
	for pane, rect := range m.panes(window) {
		if !rect.Empty() {
			m.pages[m.page].Draw(pane, at(rect), pane == m.focus[m.page])
		}
	}
	m.drawHeader(at(window.Header))
	m.drawTimeline(at(window.Timeline))
	m.drawStatus(at(window.Status))
	if m.Dialog != nil {
		// Nothing under a dialog answers the mouse, and a click there closes it.
		screen.On(cells.Click|cells.Drag|cells.Wheel, func(p cells.Pointer) {
			if p.Gesture == cells.Click {
				m.Dialog.Do(keys.Close)
			}
		})
		m.Dialog.Draw(at(window.Header.Union(window.Body)))
	}
	m.drawHints(at(window.Hints), window.Small)
	m.frame = m.grid.String()
}
