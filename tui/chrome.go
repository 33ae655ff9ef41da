package tui

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// drawHeader shows the input, the pages and the state of play. As the window
// narrows it drops the input's size, then the other pages' names.
func (m *root) drawHeader(b cells.Box) {
	player := m.pages[m.page].Player()
	var right int
	corner := b.Sub(7, 0, b.W-8, 1)
	if m.pages[m.page] == m.lesson {
		right = 7 + corner.Right(0, m.lesson.Heading())
	} else {
		right = 7 + corner.Right(0, m.playState(player, b.W >= 100))
	}
	tabs, width := make([]cells.Line, len(m.pages)), 0
	for i, p := range m.pages {
		number, name := " "+strconv.Itoa(i+1)+" ", string(p.Scope())+" "
		switch {
		case i == m.page:
			tabs[i] = cells.In(theme.Selected, number+name)
		case b.W >= 80:
			tabs[i] = cells.In(theme.Focus, number).In(theme.Muted, name)
		case b.W >= 50:
			tabs[i] = cells.In(theme.Muted, number)
		}
		width += b.Measure(tabs[i])
	}
	stateWidth := 13
	if b.W >= 100 {
		stateWidth = 28
	}
	start := max(7, min(max(42, (b.W-width)/2), b.W-stateWidth-width))
	strip, x := b.Sub(start, 0, right-start, 1), 0
	for i, tab := range tabs {
		strip.Sub(x, 0, strip.Measure(tab), 1).On(cells.Click, func(cells.Pointer) { m.do(keys.Page1 + keys.Action(i)) })
		x = strip.Write(x, 0, tab)
	}

	b.Print(1, 0, theme.Learned, "sglab")
	if player != nil {
		drawInput(b.Sub(8, 0, start-9, 1), player)
	}
}

func drawInput(b cells.Box, p *session.Player) {
	name := cells.In(theme.Strong, filepath.Base(p.Run.Job.Spec.Input))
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
		word := string(report.Stop)
		if report.Refinement != nil {
			word = string(report.Refinement.Verdict)
		}
		return cells.In(theme.Good, "✓ "+word)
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
	if p := m.pages[m.page].Player(); p != nil && p.Computing() && m.pages[m.page].Scope() != keys.Runs {
		step, done := p.Doing()
		line := cells.In(theme.Focus, m.Spinner(m.theme.ASCII)+" ").In(theme.Text, step+"… ")
		x := b.Write(0, 0, line)
		if done > 0 {
			bar := b.Sub(x, 0, min(24, b.W-x-5), 1)
			chart.Meter(bar, done, theme.Blue)
			b.Print(x+bar.W, 0, theme.Muted, fmt.Sprintf(" %.0f%%", 100*done))
		}
		if b.W >= 78 {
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
	}
	if m.banner != "" {
		news = news.In(theme.Warn, m.banner+"  ")
	}
	b = b.Sub(b.Write(0, 0, news), 0, b.W, 1)

	scopes := []keys.Scope{m.pages[m.page].Scope(), keys.Playback, keys.Anywhere}
	var hints []cells.Line
	switch {
	case m.Dialog != nil && m.Dialog.Field() == nil:
		scopes, hints = nil, []cells.Line{hint("↑↓", "scroll"), hint("esc", "close")}
	case m.Dialog != nil:
		scopes = []keys.Scope{keys.Dialog}
	case onePane:
		hints = append(hints, hint("tab", "next pane"))
	}
	for _, scope := range scopes {
		for _, binding := range m.keys.In(scope) {
			if binding.Hint != "" && m.offers(binding) {
				hints = append(hints, hint(binding.Label, binding.Hint))
			}
		}
	}
	const kept, gap = 2, 2
	for len(hints) > kept && b.Measure(slices.Concat(hints...))+gap*(len(hints)-1) > b.W {
		hints = slices.Delete(hints, len(hints)-kept-1, len(hints)-kept)
	}
	x := 0
	for _, line := range hints {
		x = b.Write(x, 0, line) + gap
	}
}

func hint(label, word string) cells.Line {
	return cells.In(theme.Focus, label).In(theme.Muted, " "+word)
}
