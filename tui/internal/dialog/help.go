package dialog

import (
	"slices"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"
	"charm.land/lipgloss/v2"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// Help lists keys, from the table that dispatches them.
type Help struct {
	s      *session.Session
	groups []keys.Table
	window widget.Window
	text   widget.Text
}

// NewHelp returns the help on some bindings, with those of one page first.
func NewHelp(s *session.Session, table keys.Table, first keys.Scope) *Help {
	h := &Help{s: s}
	for _, scope := range table.Scopes() {
		at := len(h.groups)
		if scope == first {
			at = 0
		}
		h.groups = slices.Insert(h.groups, at, table.In(scope))
	}
	return h
}

// Field implements [session.Dialog].
func (*Help) Field() *widget.Field { return nil }

// Do implements [session.Dialog].
func (h *Help) Do(action keys.Action) {
	if action == keys.Close || action == keys.Enter || action == keys.Help {
		h.s.Dialog = nil
	}
	h.text.Do(action)
}

const helpColumn, helpLabel = 50, 10 // widths

// Draw implements [session.Dialog].
func (h *Help) Draw(screen cells.Box) {
	columns := max(1, min(3, (screen.W-4)/helpColumn))
	lines := h.text.Lines(screen, func() string { return h.render(screen, columns) })
	pane := h.window.Open(screen, "Help: keys", columns*helpColumn+4, lines+2)
	if h.text.Draw(pane.Inset(1, 0)) {
		pane.Caption(cells.In(theme.Warn, "↓ more"))
	} else {
		pane.Caption(cells.In(theme.Faint, "the mouse selects, scrolls, pans and moves the cursor"))
	}
}

// render shares the groups out among so many columns.
func (h *Help) render(b cells.Box, count int) string {
	t, lister := b.Theme(), help.New()
	lister.Styles = help.Styles{FullKey: t.Style(theme.Focus).Width(helpLabel).MarginLeft(1), FullDesc: t.Style(theme.Muted)}
	total := 0
	for _, group := range h.groups {
		total += len(group) + 2
	}
	columns, used := make([][]string, count), 0
	for _, group := range h.groups {
		var bindings []key.Binding
		for _, binding := range group {
			bindings = append(bindings, binding.Described(b.Shown(binding.Label), b.Shown(binding.Help)))
		}
		at := (used + len(group)/2) * count / total
		columns[at] = append(columns[at], t.Style(theme.Strong).Render(string(group[0].Scope)), lister.FullHelpView([][]key.Binding{bindings}), "")
		used += len(group) + 2
	}
	var rendered []string
	for _, column := range columns {
		rendered = append(rendered, lipgloss.PlaceHorizontal(helpColumn, lipgloss.Left, lipgloss.JoinVertical(lipgloss.Left, column[:max(0, len(column)-1)]...)))
	}
	return lipgloss.JoinHorizontal(lipgloss.Top, rendered...)
}
