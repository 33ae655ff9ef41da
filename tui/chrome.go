package tui

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"charm.land/bubbles/v2/help"
	"charm.land/bubbles/v2/key"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/dialog"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/page"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// drawHeader shows the input, the pages and the state of play. As the window
// narrows it drops the input's size, then the other pages' names.
func (m *root) drawHeader(b cells.Box) {
	const logo, longestName = 8, 24
	player, stateWidth := m.pages[m.page].Player(), 15
	if b.W >= 100 {
		stateWidth = 25
	}
	state := m.lesson.Heading()
	if m.pages[m.page] != m.lesson {
		state = m.playState(player, b.W >= 100)
	}
	right := logo + b.Sub(logo, 0, b.W-logo-1, 1).Right(0, state) - 1

	room := b.W - stateWidth - logo - 1
	name := min(longestName, b.Width(filepath.Base(m.Job.Spec.Name())))
	var tabs []cells.Line
	for detail := named; detail >= alone; detail-- {
		tabs = m.tabs(detail)
		if b.Measure(slices.Concat(tabs...))+min(name, b.W/8)+1 <= room {
			break
		}
	}
	width := b.Measure(slices.Concat(tabs...))
	start := max(logo-1, min(max(logo+name+22, (b.W-width)/2), logo+room-width))
	strip, x := b.Sub(start, 0, right-start, 1), 0
	for i, tab := range tabs {
		strip.Sub(x, 0, strip.Measure(tab), 1).On(cells.Click, func(cells.Pointer) { m.do(keys.Page1 + keys.Action(i)) })
		x = strip.Write(x, 0, tab)
	}

	b.Print(1, 0, theme.Learned, "sglab")
	if player != nil {
		drawInput(b.Sub(logo, 0, start-logo-1, 1), player)
	}
}

// How much the tabs say of the other pages.
const (
	alone = iota
	numbered
	tight
	named
)

func (m *root) tabs(detail int) []cells.Line {
	tabs := make([]cells.Line, len(m.pages))
	for i, p := range m.pages {
		number, name := " "+strconv.Itoa(i+1)+" ", string(page.Name(p))
		switch {
		case i == m.page:
			tabs[i] = cells.In(theme.Selected, number+name+" ")
		case detail == named, detail == tight && i+1 == m.page:
			tabs[i] = cells.In(theme.Focus, number).In(theme.Muted, name+" ")
		case detail == tight:
			tabs[i] = cells.In(theme.Focus, number).In(theme.Muted, name)
		case detail == numbered:
			tabs[i] = cells.In(theme.Muted, number)
		}
	}
	return tabs
}

// alerts returns what must be known about the input: its warnings, and how a table is read.
func (m *root) alerts() (lines []cells.Line) {
	warnings, _ := m.Warnings()
	for _, warning := range warnings {
		lines = append(lines, cells.In(theme.Badge, " ! ").In(theme.Warn, " "+warning))
	}
	if preview := m.Player.Preview(); preview != nil {
		lines = append(lines, cells.In(theme.Muted, "Read as ").In(theme.Text, preview.Summary))
	}
	return lines
}

func (m *root) drawAlerts(b cells.Box) {
	if b.Empty() {
		return
	}
	b = b.Inset(1, 0)
	lines := m.alerts()
	more := hint("  n", "notes")
	if warnings, _ := m.Warnings(); len(warnings) > b.H {
		more = hint("  n", fmt.Sprintf("%d more", len(warnings)-b.H))
	} else if len(lines) == b.H && dialog.Swappable(m.Session) {
		more = hint("  n", "show").Join(hint("  t", "swap"))
	}
	for y, line := range lines[:b.H] {
		row := b.Row(y)
		if y == b.H-1 {
			row = row.Sub(0, 0, row.Right(0, more), 1)
		}
		row.Write(0, 0, line)
	}
	b.On(cells.Click, func(cells.Pointer) { m.do(keys.Notes) })
}

func drawInput(b cells.Box, p *session.Player) {
	name := cells.In(theme.Strong, filepath.Base(p.Run.Job.Spec.Name()))
	lines := []cells.Line{name}
	if p.Problem != nil {
		x := p.Problem.Data.X
		lines = []cells.Line{
			name.In(theme.Muted, fmt.Sprintf(" · %s nodes × %s measurements", chart.Count(x.Rows), chart.Count(x.Cols))),
			name.In(theme.Muted, fmt.Sprintf(" · %s nodes × %s", chart.Count(x.Rows), chart.Count(x.Cols))),
			name.In(theme.Muted, fmt.Sprintf(" · %s × %s", chart.Count(x.Rows), chart.Count(x.Cols))),
			name,
		}
	}
	writeFitting(b, lines)
}

// writeFitting writes the first of the lines that fits, or else cuts the last.
func writeFitting(b cells.Box, lines []cells.Line) {
	line := b.Fitting(0, lines...)
	if line == nil {
		line = lines[len(lines)-1]
	}
	b.Write(0, 0, line)
}

func (m *root) playState(p *session.Player, long bool) cells.Line {
	spinner := m.Spinner(m.theme.ASCII)
	switch {
	case p.Cancelled() && p.AtEnd():
		return cells.In(theme.Warn, "cancelled")
	case p.Err != nil && p.AtEnd():
		return cells.In(theme.Bad, "✗ failed")
	case !p.Ready() && p.Paused:
		return cells.In(theme.Warn, spinner+" paused")
	case !p.Ready():
		return cells.In(theme.Focus, spinner+" working")
	}
	place, report := p.Place(p.Cursor()), p.Step().Report
	if !long && p.Step().Phase == model.PhaseLoop {
		place = "iter " + strconv.Itoa(p.Cursor()+1)
	}
	switch {
	case report != nil:
		grade := session.GradeOf(report)
		return cells.In(grade.Style, grade.Glyph+" "+grade.Word)
	case p.Paused && long:
		return cells.In(theme.Warn, "‖ paused").In(theme.Text, " · "+place)
	case p.Paused:
		return cells.In(theme.Warn, "paused").In(theme.Text, " "+strconv.Itoa(p.Cursor()+1))
	}
	return cells.In(theme.Focus, "▶ ").In(theme.Text, place)
}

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
