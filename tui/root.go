package tui

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/dialog"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/page"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/widget"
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
	live   *page.Live
	graph  *page.Graph
	runs   *page.Runs
	lesson *page.Lesson
	page   int
	focus  []int // the pane that has it, on each page
	zoomed bool

	grid  cells.Grid
	frame string
	mouse mouse
	hints widget.Kept[string]

	first   *session.Player // the run whose failure to start ends the program, if any
	failure error
}

func newRoot(ctx context.Context, host lab.Host, o Options) (*root, error) {
	if host.Engine == nil {
		return nil, errors.New("the workbench's host has no engine")
	}
	var store *lab.Store
	if o.RunsFolder != "" {
		store = &lab.Store{Folder: o.RunsFolder}
	}
	s := session.New(ctx, host.Engine, store)
	m := &root{
		Session: s, terminal: newTerminal(o), class: class{publish: host.Publish, presenter: host.Presenter}, keys: keys.New(),
		live: page.NewLive(s), graph: page.NewGraph(s), runs: page.NewRuns(s), lesson: page.NewLesson(s),
	}
	m.suspends = host.Suspends
	m.pages = []page.Page{m.live, m.graph, page.NewQuality(s), m.runs, m.lesson}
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
		for _, key := range m.untangle(msg) {
			m.press(key)
		}
	case tea.PasteMsg:
		if m.Dialog != nil && m.Dialog.Field() != nil {
			m.Dialog.Field().Insert(msg.Content)
			m.Dialog.Do(keys.Typed)
		}
	case tea.MouseMsg:
		m.point(msg)
	case lab.Lead, lab.LeadEnded, lab.Banner:
		m.hear(msg)
	default:
		m.observe(msg)
	}
	m.Refresh()
	if m.first != m.Player || m.first.Ready() || m.first.Cancelled() || errors.Is(m.first.Err, run.ErrTooLarge) { // other parameters may fit
		m.first = nil
	} else if m.first.Err != nil {
		m.failure = m.first.Err
		return m, tea.Quit
	}
	m.graph.Sync()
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

// untangle takes apart what a terminal sends for Esc followed quickly by another
// key, which is that key with Alt. Only a field has a use for Alt, to move by words.
func (m *root) untangle(key tea.KeyPressMsg) []tea.KeyPressMsg {
	byWords := slices.Contains([]string{"alt+b", "alt+f", "alt+d", "alt+left", "alt+right", "alt+backspace", "alt+delete"}, key.String())
	if !key.Mod.Contains(tea.ModAlt) || byWords && m.Dialog != nil && m.Dialog.Field() != nil {
		return []tea.KeyPressMsg{key}
	}
	key.Mod &^= tea.ModAlt
	if key.Mod&^tea.ModShift == 0 && key.Code > ' ' && key.Code < unicode.MaxASCII {
		key.Text = string(key.Code)
		if key.Mod == tea.ModShift {
			key.Text = strings.ToUpper(key.Text)
		}
	}
	return []tea.KeyPressMsg{{Code: tea.KeyEscape}, key}
}

// scopes returns those whose keys work now, by precedence.
func (m *root) scopes() []keys.Scope {
	switch {
	case m.Dialog == nil:
		return append(m.pages[m.page].Scopes(), keys.Playback, keys.Anywhere, keys.Class)
	case m.Dialog.Field() == nil:
		return []keys.Scope{keys.Dialog, keys.Anywhere, keys.Live}
	}
	return []keys.Scope{keys.Dialog}
}

func (m *root) press(key tea.KeyPressMsg) {
	m.Notice = nil
	switch action := m.keys.Find(key.String(), m.scopes()...); {
	case action == keys.Quit:
		m.Send(tea.Quit)
	case action == keys.Suspend:
		if m.suspends {
			m.Send(tea.Suspend)
		}
	case m.Dialog == nil:
		m.do(action)
	case action == keys.None && m.Dialog.Field() != nil:
		m.Dialog.Field().Press(key)
		m.Dialog.Do(keys.Typed)
	case action != keys.Swap || m.MaySteer():
		m.Dialog.Do(action)
	}
}

func (m *root) do(action keys.Action) {
	if action.Steers() && !m.MaySteer() {
		return
	}
	m.working = m.working || action.Steers()
	switch current := m.pages[m.page]; {
	case action >= keys.Page1:
		m.page, m.zoomed = int(action-keys.Page1), false
	case action == keys.NextPane:
		m.moveFocus(1)
	case action == keys.PreviousPane:
		m.moveFocus(-1)
	case action == keys.Zoom, action == keys.Close && m.zoomed:
		m.zoomed = !m.zoomed
	case action == keys.Follow:
		m.toggleFollowing()
	case action == keys.Call:
		m.call()
	case !m.openDialog(action):
		current.Do(action, m.focused())
	}
}

// openDialog opens the dialog that an action asks for, and reports whether there is one.
func (m *root) openDialog(action keys.Action) bool {
	switch current := m.pages[m.page]; {
	case action == keys.Help:
		m.Dialog = dialog.NewHelp(m.Session, slices.DeleteFunc(slices.Clone(m.keys), m.withholds), page.Name(current))
	case action == keys.Notes, action == keys.Swap:
		m.Dialog = dialog.NewNotes(m.Session)
		if action == keys.Swap {
			m.Dialog.Do(action)
		}
	case action == keys.Find:
		dialog.Find(m.Session, func(node int) {
			m.page, m.zoomed = slices.Index(m.pages, page.Page(m.graph)), false
			m.graph.Visit(node)
			m.focus[m.page] = len(m.graph.Layout(layout.Rect{})) - 1 // a small window shows only that
		})
	case action == keys.Open:
		m.Dialog = dialog.NewOpen(m.Session)
	case action == keys.Save && current == m.runs:
		dialog.SaveTable(m.Session, m.runs.Listed())
	case action == keys.Save:
		dialog.Save(m.Session)
	default:
		return false
	}
	return true
}

// focused returns the pane that has the focus, which passes on if its pane has closed.
func (m *root) focused() int {
	if m.focus[m.page] >= len(m.pages[m.page].Layout(layout.Rect{})) {
		m.focus[m.page] = 0
	}
	return m.focus[m.page]
}

// moveFocus passes over the panes that there is no room for.
func (m *root) moveFocus(by int) {
	w := m.window()
	rects := m.pages[m.page].Layout(w.Body)
	for range rects {
		m.focus[m.page] = (m.focused() + by + len(rects)) % len(rects)
		if m.zoomed || w.Small || !rects[m.focused()].Empty() {
			return
		}
	}
}

// window divides the screen. The first page gives up a line or two to what must be known about the input.
func (m *root) window() layout.Window {
	if m.pages[m.page] != m.live {
		return layout.Split(m.width, m.height)
	}
	return layout.Split(m.width, m.height).WithAlerts(len(m.alerts()))
}

// panes returns where each pane of the page goes; those not shown are empty.
func (m *root) panes(w layout.Window) []layout.Rect {
	rects := m.pages[m.page].Layout(w.Body)
	if m.zoomed || w.Small {
		return layout.Alone(w.Body, m.focused(), len(rects))
	}
	return rects
}

func (m *root) draw() {
	screen, window := m.grid.Reset(m.theme, m.width, m.height), m.window()
	at := func(r layout.Rect) cells.Box { return screen.Sub(r.Min.X, r.Min.Y, r.Dx(), r.Dy()) }
	for pane, rect := range m.panes(window) {
		if !rect.Empty() {
			m.pages[m.page].Draw(pane, at(rect), pane == m.focused())
		}
	}
	m.drawHeader(at(window.Header))
	m.drawAlerts(at(window.Alerts))
	m.drawTimeline(at(window.Timeline))
	m.drawStatus(at(window.Status))
	if m.Dialog != nil {
		// Nothing under a dialog answers the mouse, and a click there closes it.
		screen.On(cells.Click|cells.Tap|cells.Drag|cells.Wheel, func(p cells.Pointer) {
			if p.Gesture == cells.Click && m.Dialog != nil {
				m.Dialog.Do(keys.Close)
			}
		})
		m.Dialog.Draw(at(window.Header.Union(window.Body)))
	}
	m.drawHints(at(window.Hints), window.Small)
	m.frame = m.grid.String()
}
