package dialog

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"charm.land/lipgloss/v2"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// Notes shows how the input is read, and all that is said about the current run.
type Notes struct {
	opener
	window widget.Window
	text   widget.Text
	about  subject // what the text was rendered from
}

type subject struct {
	problem *run.Problem
	done    bool
	serial  int
	trouble string
}

// NewNotes returns the dialog.
func NewNotes(s *session.Session) *Notes { return &Notes{opener: opener{s: s}} }

// Swappable reports whether the current input can be read the other way round.
func Swappable(s *session.Session) bool {
	preview := s.Player.Preview()
	return preview != nil && preview.NodesIn != "" && s.Catalogue.Files
}

// Field implements [session.Dialog].
func (*Notes) Field() *widget.Field { return nil }

// Do implements [session.Dialog].
func (n *Notes) Do(action keys.Action) {
	switch action {
	case keys.Close, keys.Enter, keys.Notes:
		n.abandon()
		n.s.Dialog = nil
	case keys.Swap:
		if Swappable(n.s) {
			n.open(n.s.Player.Swapped(n.s.Job.Spec), func() {})
		} else {
			n.problem = "Only a wide table, on your own machine, has rows and columns to swap."
		}
	default:
		n.text.Do(action)
	}
}

// Draw implements [session.Dialog].
func (n *Notes) Draw(screen cells.Box) {
	const width, frame = 110, 4
	p := n.s.Player
	if now := (subject{p.Problem, p.Done, p.Serial(), n.problem + n.s.Trouble}); now != n.about {
		n.about, n.text = now, widget.Text{}
	}
	inner := screen.Sub(0, 0, min(width, screen.W)-frame, screen.H)
	lines := n.text.Lines(inner, func() string { return n.render(inner) })
	pane := n.window.Open(screen, "Notes on "+filepath.Base(n.s.Job.Spec.Input), width, lines+2)
	switch more := n.text.Draw(pane.Inset(1, 0)); {
	case n.opening != nil:
		pane.Caption(cells.In(theme.Text, "Reading it the other way round…"))
	case more:
		pane.Caption(cells.In(theme.Warn, "↓ more"))
	}
}

func (n *Notes) render(b cells.Box) string {
	p := n.s.Player
	var parts []string
	section := func(title string, lead cells.Line, style theme.Role, texts ...string) {
		texts = slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" })
		if len(texts) > 0 {
			parts = append(parts, "", b.Render(cells.In(theme.Strong, title)))
		}
		for _, text := range texts {
			parts = append(parts, widget.Wrapped(b, lead, style, text))
		}
	}
	section("Not swapped", nil, theme.Bad, n.problem)
	if p.Err != nil && !p.Cancelled() {
		section("The run failed", nil, theme.Bad, p.Err.Error())
	}
	if preview := p.Preview(); preview != nil {
		section("How it is read", nil, theme.Text, session.Sentence(reading(preview, p.Problem)))
		parts = append(parts, "", previewGrid(b, preview))
	}
	warnings, notes := n.s.Warnings()
	section("Warnings", cells.In(theme.Warn, "! "), theme.Warn, warnings...)
	if report := p.Report(); report != nil && report.Refinement != nil {
		section("Verdict", nil, theme.Text, verdictOf(report)+".", session.Sentence(report.Refinement.Advice))
	}
	section("Notes", cells.In(theme.Faint, "· "), theme.Muted, notes...)
	if parts == nil {
		return b.Render(cells.In(theme.Muted, "Nothing had to be assumed about this input."))
	}
	return lipgloss.JoinVertical(lipgloss.Left, parts[1:]...)
}

func verdictOf(report *model.Report) string {
	verdict := session.GradeOf(report).Title + ": " + report.Refinement.Verdict.Meaning()
	if fitted := report.Refinement.Model; fitted != "" {
		verdict += fmt.Sprintf(". The model is %s, with a held-out gain of %s nats a value", fitted, chart.Number(report.Refinement.Gain))
	}
	return verdict
}

func reading(preview *run.Preview, problem *run.Problem) string {
	if problem == nil {
		return preview.Summary
	}
	x := problem.Data.X
	return fmt.Sprintf("%s. That gives %s and %s", preview.Summary, chart.Counted(x.Rows, "node"), chart.Counted(x.Cols, "measurement"))
}

// previewGrid renders each column's role over its first cells. If they do not
// all fit, it leaves out those before the last two, where labels often are.
func previewGrid(b cells.Box, preview *run.Preview) string {
	const widest, padding, tail = 12, 3, 2
	column := func(i int) (out []widget.Cell, width int) {
		c, style := preview.Columns[i], theme.Text
		role := widget.Cell{Text: c.Role, Style: theme.Truth}
		switch c.Role {
		case "ignored":
			role.Style, style = theme.Faint, theme.Faint
		case "voltage", "current", "power", "conductance", "resistance":
			role.Style = theme.Learned
		}
		if c.Unit != "" {
			role.Text += " " + c.Unit
		}
		out = []widget.Cell{role, {Text: cmp.Or(c.Heading, fmt.Sprint(i+1)), Style: theme.Muted}}
		for _, row := range preview.Rows {
			out = append(out, widget.Cell{Text: row[i], Style: style})
		}
		for j := range out {
			out[j].Text = b.Head(out[j].Text, widest)
			width = max(width, b.Width(out[j].Text)+padding)
		}
		return out, width
	}
	var first, last [][]widget.Cell
	room, end := b.W-b.Width("…")-padding, len(preview.Columns)
	for len(first) < end {
		fromEnd := len(first) > 0 && len(last) < tail
		next, width := column(map[bool]int{false: len(first), true: end - 1}[fromEnd])
		if width > room && len(first) > 0 {
			first = append(first, slices.Repeat([]widget.Cell{{Text: "…", Style: theme.Faint}}, len(next)))
			break
		}
		room -= width
		if fromEnd {
			last, end = slices.Insert(last, 0, next), end-1
		} else {
			first = append(first, next)
		}
	}
	rows := make([][]widget.Cell, 2+len(preview.Rows))
	for _, c := range append(first, last...) {
		for y, cell := range c {
			rows[y] = append(rows[y], cell)
		}
	}
	return widget.Grid(b, rows)
}
