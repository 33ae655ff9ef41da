package tui

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/theme"
)

// class is the screen's part in a class that a server holds.
type class struct {
	publish   func(lab.Position)
	published lab.Position
	presenter bool // whether others may follow this screen
	calls     int  // that it has made
	banner    string

	lead *lab.Position // the presenter's, if there is one
	// working says that the user has left the presenter, or has steered since last following.
	working bool
}

func (m *root) hear(msg tea.Msg) {
	switch msg := msg.(type) {
	case lab.Banner:
		m.banner = string(msg)
	case lab.LeadEnded:
		if m.Following {
			m.Say(theme.Text, "The presenter has left. The keys are yours.")
		}
		m.lead, m.Following, m.Presented = nil, false, nil
	case lab.Lead:
		before, arrived := m.lead, m.lead == nil
		if arrived {
			before = &lab.Position{}
		}
		m.lead = (*lab.Position)(&msg)
		switch {
		case m.Following:
			m.follow(*before)
		case msg.Calls > before.Calls && m.working:
			m.join()
			m.Say(theme.Text, "The presenter has called everyone back. Your own runs are kept.")
		case arrived && msg.Returned && m.working && !m.presenter:
			m.Say(theme.Text, "The presenter is back. Press f to follow.")
		case arrived:
			m.join()
		}
	}
}

// withholds reports whether a binding would do nothing here: a visitor cannot
// save, and one who follows cannot steer.
func (m *root) withholds(b keys.Binding) bool {
	for _, action := range b.Keys {
		switch {
		case m.Following && b.Scope != keys.Dialog && (action.Steers() || b.Scope == keys.Node),
			(action == keys.Save || action == keys.Swap) && !m.Catalogue.Files,
			action == keys.Suspend && b.Scope == keys.Anywhere && !m.suspends,
			action == keys.Follow && m.lead == nil,
			action == keys.Call && (!m.presenter || m.lead != nil):
			return true
		}
	}
	return false
}

func (m *root) toggleFollowing() {
	switch {
	case m.Following:
		m.Following, m.Presented, m.working = false, nil, true
	case m.lead != nil:
		m.join()
	}
}

func (m *root) call() {
	if m.presenter && m.lead == nil {
		m.calls++
		m.Say(theme.Text, "Everyone is following you again.")
	}
}

// join starts to follow the presenter.
func (m *root) join() {
	if m.Dialog != nil {
		m.Dialog.Do(keys.Close)
	}
	m.Following, m.working = true, false
	m.follow(lab.Position{Page: -1})
}

// follow moves to the presenter's position. The focus and the zoom are taken
// only as they change, so that a small window can still show each pane in turn.
func (m *root) follow(before lab.Position) {
	to := *m.lead
	if to.Job != m.Job || m.Player.Cancelled() {
		if err := m.Start(to.Job); err != nil {
			m.Complain(err)
			return
		}
	}
	m.Player.Seek(to.Step)
	m.Player.Paused, m.Presented = to.Paused, to.Runs
	if to.Page != before.Page || to.Pane != before.Pane || to.Zoomed != before.Zoomed {
		m.page, m.zoomed = to.Page, to.Zoomed
		m.focus[m.page] = to.Pane
	}
	if i := slices.IndexFunc(model.Parameters(), func(p model.Parameter) bool { return p.Name == to.Parameter }); i >= 0 {
		m.Chosen = model.Parameters()[i]
	}
	m.graph.Sync()
	m.live.Placement, m.graph.At, m.runs.At = to.Placement, to.Graph, to.Table
	if m.pages[m.page] == m.lesson {
		m.lesson.Seek(to.Lesson)
	}
}

// tell publishes the position if it has changed.
func (m *root) tell() {
	if m.publish == nil {
		return
	}
	now := lab.Position{
		Job: m.Job, Page: m.page, Step: m.Player.Cursor(), Paused: m.Player.Paused, Pane: m.focused(), Zoomed: m.zoomed,
		Parameter: m.Chosen.Name, Placement: m.live.Placement, Graph: m.graph.At, Table: m.runs.At,
		Lesson: m.lesson.Position(), Following: m.Following, Calls: m.calls,
	}
	if m.presenter {
		now.Runs = m.Runs()
	}
	if now != m.published {
		m.published = now
		m.publish(now)
	}
}
