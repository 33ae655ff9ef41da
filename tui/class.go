package tui

import (
	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/theme"
)

// class is the screen's part in a class that a server holds.
type class struct {
	publish   func(lab.Position)
	published lab.Position
	lead      *lab.Position // the presenter's, if there is one
	banner    string
}

func (m *root) hear(msg tea.Msg) {
	switch msg := msg.(type) {
	case lab.Banner:
		m.banner = string(msg)
	case lab.LeadEnded:
		if m.Following {
			m.Say(theme.Text, "The presenter has left. The keys are yours.")
		}
		m.lead, m.Following = nil, false
	case lab.Lead:
		if m.lead == nil {
			m.Following = true
			if m.Dialog != nil {
				m.Dialog.Do(keys.Close)
			}
		}
		m.lead = (*lab.Position)(&msg)
		m.follow()
	}
}

// offers reports whether a binding is worth hinting at: a visitor cannot save,
// and one who follows cannot steer.
func (m *root) offers(b keys.Binding) bool {
	for _, action := range b.Keys {
		steers := action.Steers() || b.Scope == keys.Live || b.Scope == keys.Lesson
		if m.Following && steers || action == keys.Save && !m.Engine.Catalogue().Files {
			return false
		}
	}
	return true
}

func (m *root) toggleFollowing() {
	if m.lead != nil {
		m.Following = !m.Following
		m.follow()
	}
}

// follow moves to the presenter's position.
func (m *root) follow() {
	if !m.Following {
		return
	}
	to := *m.lead
	if to.Job != m.Job || m.Player.Cancelled() {
		if err := m.Start(to.Job); err != nil {
			m.Complain(err)
			return
		}
	}
	m.Player.Seek(to.Step)
	m.Player.Paused = to.Paused
	if to.Page != m.page && to.Page >= 0 && to.Page < len(m.pages) {
		m.page, m.zoomed = to.Page, false
	}
	if m.pages[m.page] == m.lesson {
		m.lesson.Seek(to.Lesson)
	}
}

// tell publishes the position if it has changed.
func (m *root) tell() {
	now := lab.Position{
		Job: m.Job, Page: m.page, Step: m.Player.Cursor(), Paused: m.Player.Paused,
		Lesson: m.lesson.Position(), Following: m.Following,
	}
	if m.publish != nil && now != m.published {
		m.published = now
		m.publish(now)
	}
}
