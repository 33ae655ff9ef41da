package page

import (
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Runs is the table of every run, with a chart that compares them.
type Runs struct {
	current
	chosen     *session.Record
	latest     *session.Record // the current run when the page last looked
	sortedBy   string          // a column's title
	descending bool
	top        int
}

// The panes of the Runs page, in the order of [layout.Runs].
const (
	tablePane = iota
	tradeOffPane
	chosenPane
)

// NewRuns returns the Runs page.
func NewRuns(s *session.Session) *Runs { return &Runs{current: current{s}} }

// Scope implements [Page].
func (*Runs) Scope() keys.Scope { return keys.Runs }

// Layout implements [Page].
func (*Runs) Layout(body layout.Rect) []layout.Rect { return layout.Runs(body) }

// A table is the runs as they are to be shown.
type table struct {
	columns []column
	by      int // the column that it is sorted by
	rows    []*session.Record
	at      int // the chosen row
}

// table sorts the runs. A new current run becomes the chosen one.
func (r *Runs) table() table {
	if r.latest != r.s.Current || !slices.Contains(r.s.Records, r.chosen) {
		r.latest, r.chosen = r.s.Current, r.s.Current
	}
	t := table{columns: columnsFor(r.s.Records)}
	t.by = max(0, slices.IndexFunc(t.columns, func(c column) bool { return c.title == r.sortedBy }))
	t.rows = t.columns[t.by].sorted(r.s.Records, r.descending)
	t.at = slices.Index(t.rows, r.chosen)
	return t
}

func (t table) row(i int) *session.Record { return t.rows[max(0, min(len(t.rows)-1, i))] }

// Do implements [Page].
func (r *Runs) Do(action keys.Action, _ int) {
	s, t := r.s, r.table()
	switch action {
	case keys.Up:
		r.chosen = t.row(t.at - 1)
	case keys.Down:
		r.chosen = t.row(t.at + 1)
	case keys.Left:
		r.sortedBy = t.columns[(t.by+len(t.columns)-1)%len(t.columns)].title
	case keys.Right:
		r.sortedBy = t.columns[(t.by+1)%len(t.columns)].title
	case keys.Reverse:
		r.descending = !r.descending
	case keys.Enter:
		r.restore()
	case keys.Pin:
		if !s.Pin(r.chosen) {
			s.Say(theme.Warn, "No more runs can be pinned. Unpin one first.")
		}
	case keys.Copy:
		command := r.chosen.Job.Command()
		s.Send(tea.SetClipboard(command))
		s.Say(theme.Good, "Copied: "+command)
	case keys.Delete:
		r.delete(t)
	case keys.Sweep:
		r.sweep()
	default:
		r.play(action)
	}
}

func (r *Runs) restore() {
	if !r.s.MaySteer() {
		return
	}
	if err := r.s.Restore(r.chosen); err != nil {
		r.s.Complain(err)
	} else {
		r.s.Say(theme.Text, fmt.Sprintf("Restored the parameters of run %d. Press 1 to watch it.", r.chosen.Number))
	}
}

// delete forgets the chosen run. If it is the current one, its neighbour in
// the table takes over, so that the other pages never show a run that is gone.
func (r *Runs) delete(t table) {
	gone, next := r.chosen, t.row(t.at+1)
	if next == gone {
		next = t.row(t.at - 1)
	}
	if next == gone {
		r.s.Say(theme.Warn, "The only run cannot be deleted.")
		return
	}
	if gone == r.s.Current {
		if !r.s.MaySteer() {
			return
		}
		if err := r.s.Restore(next); err != nil {
			r.s.Complain(err)
			return
		}
	}
	r.s.Delete(gone)
	r.chosen = next
}

func (r *Runs) sweep() {
	switch s := r.s; {
	case s.Sweeping() > 0:
		s.StopSweep()
		s.Say(theme.Text, "Stopped the sweep.")
	case s.Sweep() == 0:
		s.Say(theme.Text, "Every step of "+s.Chosen.Symbol+" has been run. Choose another parameter on page 1.")
	}
}

// Status implements [Page].
func (r *Runs) Status() []cells.Line {
	if left := r.s.Sweeping(); left > 0 {
		lead := cells.In(theme.Strong, "Sweeping: ").In(theme.Text, chart.Counted(left, "run")+" to go.")
		return []cells.Line{lead.In(theme.Muted, " Press w to stop."), lead}
	}
	lead := cells.In(theme.Text, chart.Counted(len(r.s.Records), "run")+". Press w to sweep ").In(theme.Strong, r.s.Chosen.Symbol)
	return []cells.Line{lead.In(theme.Text, ", the parameter chosen on page 1."), lead}
}

// Draw implements [Page].
func (r *Runs) Draw(pane int, b cells.Box, focused bool) {
	switch t := r.table(); pane {
	case tablePane:
		r.drawTable(b.Pane("Runs", focused), t)
	case tradeOffPane:
		r.drawTradeOff(b.Pane("Error against density", focused), t)
	case chosenPane:
		r.drawChosen(b.Pane(fmt.Sprintf("Run %d", r.chosen.Number), focused))
	}
}

// widths returns each column's width, which is 0 for those that must go for
// the table to fit, and the gap to leave between them.
func (t table) widths(b cells.Box, shown []*session.Record) (widths []int, gap int) {
	const (
		widest = 24
		luxury = 5 // a column this spare also goes to give the others air
	)
	used := 0
	for _, c := range t.columns {
		width := b.Width(c.title)
		for _, record := range shown {
			width = max(width, min(widest, b.Width(c.text(record))))
		}
		widths, used = append(widths, width), used+width
	}
	kept := len(widths)
	for used+2*kept > b.W {
		drop := -1
		for i, c := range t.columns {
			if widths[i] > 0 && i != t.by && i > 0 && (drop < 0 || c.spare >= t.columns[drop].spare) {
				drop = i
			}
		}
		if drop < 0 || used+kept <= b.W && t.columns[drop].spare < luxury {
			break
		}
		used, kept, widths[drop] = used-widths[drop], kept-1, 0
	}
	return widths, max(1, min(6, (b.W-used)/kept))
}

func (r *Runs) drawTable(pane cells.Pane, t table) {
	const margin = 3 // for the marks of the current run and of a pin
	lines := max(1, pane.H-1)
	r.top = max(0, min(r.top, t.at, len(t.rows)-lines), t.at-lines+1)
	shown := t.rows[r.top:min(len(t.rows), r.top+lines)]
	body := pane.Sub(margin, 0, pane.W-margin-1, pane.H)
	widths, gap := t.widths(body, shown)

	for i, record := range shown {
		row := pane.Row(i + 1)
		markStyle, pinStyle := theme.Learned, theme.Pinned
		if record == r.chosen {
			row.Fill(theme.Selected, ' ')
			markStyle, pinStyle = theme.Selected, theme.Selected
		}
		if record == r.s.Current {
			row.Set(0, 0, markStyle, '▶')
		}
		if record.Pinned {
			row.Set(2, 0, pinStyle, '◆')
		}
		row.On(cells.Click, func(cells.Pointer) { r.chosen = record })
	}
	x := 0
	for i, c := range t.columns {
		if widths[i] == 0 {
			continue
		}
		strip := body.Sub(x, 0, gap+widths[i], body.H) // the arrow of the sorted column goes in the gap
		x += gap + widths[i]
		r.drawHeading(strip.Row(0), c, i == t.by)
		for y, record := range shown {
			strip.Right(y+1, cells.In(r.styleOf(record, c), strip.Tail(c.text(record), widths[i])))
		}
	}
	pane.On(cells.Wheel, func(g cells.Pointer) { r.chosen = t.row(t.at + g.DY) })
	pane.Note(cells.In(theme.Muted, fmt.Sprintf("%d of %d", t.at+1, len(t.rows))))
	pane.Caption(legends(key(theme.Learned, "▶", "current"), key(theme.Pinned, "◆", "pinned"), key(theme.Warn, "■", "differs from the current run"))...)
}

func (r *Runs) drawHeading(b cells.Box, c column, sorted bool) {
	heading := cells.In(theme.Muted, c.title)
	if sorted && r.descending {
		heading = cells.In(theme.Focus, "↓"+c.title)
	} else if sorted {
		heading = cells.In(theme.Focus, "↑"+c.title)
	}
	b.Right(0, heading)
	b.On(cells.Click, func(cells.Pointer) { r.sortedBy, r.descending = c.title, sorted && !r.descending })
}

func (r *Runs) styleOf(record *session.Record, c column) theme.Style {
	switch {
	case record == r.chosen:
		return theme.Selected
	case c.setting && c.text(record) != c.text(r.s.Current):
		return theme.Warn
	case record.Status == session.Failed && !c.setting:
		return theme.Bad
	case record.Status != session.Finished:
		return theme.Faint
	}
	return theme.Text
}

func (r *Runs) drawChosen(pane cells.Pane) {
	b, record := pane.Inset(1, 0), r.chosen
	pane.Note(cells.In(theme.Muted, outcome(record)))
	y := b.Paragraph(0, theme.Learned, record.Job.Command()) + 1
	if record.Err != nil {
		y = b.Paragraph(y, theme.Bad, record.Err.Error())
	}
	report := record.Report
	if report == nil {
		if record.Status == session.Cancelled {
			b.Paragraph(y, theme.Muted, "It was stopped before it finished. Press enter to run it again.")
		}
		return
	}
	y = b.Paragraph(y, theme.Text, fmt.Sprintf("%s on %s, from %s, in %s and %s.",
		chart.Counted(report.Edges, "edge"), chart.Counted(report.Nodes, "node"), chart.Counted(report.Measurements, "measurement"),
		chart.Counted(report.Iterations, "iteration"), chart.Seconds(report.Seconds.Total)))
	if report.Refinement != nil {
		verdict, meaning := session.Verdict(*report.Refinement)
		y = b.Paragraph(y, theme.Text, verdict+": "+meaning)
	}
	switch q := record.Quality; {
	case r.s.Scoring(record):
		y = b.Paragraph(y, theme.Muted, "Scoring…")
	case q == nil && record.Err == nil:
		y = b.Paragraph(y, theme.Muted, "It was replaced before it was scored. Press enter to score it.")
	case q != nil && q.Scores != nil && q.Scores.Precision.Defined():
		y = b.Paragraph(y, theme.Text, fmt.Sprintf("Precision %s, recall %s.", chart.Percent(q.Scores.Precision), chart.Percent(q.Scores.Recall)))
	}
	for _, note := range report.Notes {
		y = b.Paragraph(y, theme.Muted, "Note: "+note+".")
	}
}
