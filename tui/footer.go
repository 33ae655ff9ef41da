package tui

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/dialog"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/theme"
)

// drawTimeline shows the cursor among the steps that have arrived.
func (m *root) drawTimeline(b cells.Box) {
	p := m.pages[m.page].Player()
	if p == nil || !p.Ready() {
		return
	}
	b = b.Inset(1, 0)
	total, more := strconv.Itoa(len(p.Steps)), ""
	if !p.Done {
		more = "+"
	}
	label := cells.In(theme.Muted, fmt.Sprintf(" %*d/%s%s", len(total), p.Cursor()+1, total, more)).
		In(theme.Faint, fmt.Sprintf("  pace %g×", p.Speed()))
	track := b.Sub(0, 0, b.Right(0, label)-1, 1)
	perCell := float64(max(1, len(p.Steps)-1)) / float64(max(1, track.W-1))
	at := int(math.Round(float64(p.Cursor()) / perCell))
	for x := range track.W {
		ramp := theme.Blue
		if len(p.Rounds()) > 0 && float64(x)*perCell > float64(len(p.SMax)) {
			ramp = theme.Teal
		}
		if x < at {
			track.Set(x, 0, ramp.At(0.15+0.75*float64(x)/float64(track.W)), '━')
		} else {
			track.Set(x, 0, theme.Border, '─')
		}
	}
	track.Set(at, 0, theme.Learned, '●')
	track.On(cells.Click|cells.Drag|cells.Wheel, func(g cells.Pointer) {
		step := int(math.Round(float64(g.X) * perCell))
		if g.Gesture == cells.Wheel {
			step = p.Cursor() + g.DY
		}
		if m.MaySteer() {
			m.pages[m.page].Scrub(step)
		}
	})
}

// drawStatus says what is happening, with a bar while a long step is awaited.
func (m *root) drawStatus(b cells.Box) {
	b = b.Inset(1, 0)
	if m.Notice != nil {
		b.Write(0, 0, m.Notice)
		return
	}
	if p := m.pages[m.page].Player(); p != nil && p.Computing() && m.pages[m.page] != m.runs {
		step, done := p.Doing()
		line := cells.In(theme.Focus, m.Spinner(m.theme.ASCII)+" ").In(theme.Text, step+"… ")
		x := b.Write(0, 0, line)
		if done > 0 {
			bar := b.Sub(x, 0, min(24, b.W-x-5), 1)
			chart.Meter(bar, done, theme.Blue)
			b.Print(x+bar.W, 0, theme.Muted, fmt.Sprintf(" %.0f%%", 100*done))
		}
		if b.W >= 78 && !m.Following {
			b.Right(0, hint("x", "cancel"))
		}
		return
	}
	writeFitting(b, m.pages[m.page].Status())
}

// drawHints lists as many of the keys that matter here as fit, after the
// class's news. The ways to get help and to quit always stay.
func (m *root) drawHints(b cells.Box, onePane bool) {
	b = b.Inset(1, 0)
	var news cells.Line
	switch {
	case m.Following:
		news = cells.In(theme.Badge, " following ").Join(hint(" f", "leave")).In(theme.Text, "  ")
	case m.lead != nil:
		news = hint("f", "rejoin").In(theme.Text, "  ")
	case m.presenter:
		news = hint("F", "call back").In(theme.Text, "  ")
	}
	if m.banner != "" {
		news = news.In(theme.Warn, m.banner+"  ")
	}
	b = b.Sub(b.Write(0, 0, news), 0, b.W, 1)

	var shown []keys.Binding
	scopes := m.scopes()
	switch _, notes := m.Dialog.(*dialog.Notes); {
	case m.Dialog != nil && m.Dialog.Field() == nil:
		scopes, shown = nil, []keys.Binding{{Label: "↑↓", Hint: "scroll"}, {Label: "esc", Hint: "close"}}
		if notes && dialog.Swappable(m.Session) {
			shown = slices.Insert(shown, 0, keys.Binding{Label: "t", Hint: "swap rows and columns"})
		}
	case m.Dialog == nil && onePane:
		shown = append(shown, keys.Binding{Label: "tab", Hint: "next pane"})
	}
	for _, scope := range scopes {
		for _, binding := range m.keys.In(scope) {
			if binding.Hint != "" && !m.withholds(binding) && m.keys.Reaches(binding, scopes) {
				shown = append(shown, binding)
			}
		}
	}
	const kept, gap = 2, "  "
	words := func() string {
		var all []string
		for _, binding := range shown {
			all = append(all, binding.Label+" "+binding.Hint)
		}
		return strings.Join(all, gap)
	}
	for len(shown) > kept && b.Width(words()) > b.W {
		shown = slices.Delete(shown, len(shown)-kept-1, len(shown)-kept)
	}
	m.hints.Draw(b, words(), func() string {
		lister := help.Model{ShortSeparator: gap, Styles: help.Styles{ShortKey: m.theme.Style(theme.Focus), ShortDesc: m.theme.Style(theme.Muted)}}
		var bindings []key.Binding
		for _, binding := range shown {
			bindings = append(bindings, binding.Described(binding.Label, binding.Hint))
		}
		return lister.ShortHelpView(bindings)
	})
}

func hint(label, word string) cells.Line {
	return cells.In(theme.Focus, label).In(theme.Muted, " "+word)
}
