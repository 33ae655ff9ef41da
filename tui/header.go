package tui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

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
		const roomy = 96 // the columns that the longest summary takes, with its keys
		summary := preview.Summary
		if m.width < roomy {
			summary, _, _ = strings.Cut(summary, ", and ")
		}
		lines = append(lines, cells.In(theme.Muted, "Read as ").In(theme.Text, summary))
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
