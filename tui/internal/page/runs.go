package page

import (
	"fmt"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// Runs is the table of every run, with a chart that compares them.
type Runs struct {
	current
	At lab.TablePosition

	latest int // the current run's number when the page last looked
	made   table
	scroll widget.Scroll
	grid   widget.Table
}

// The panes of the Runs page, in the order of [layout.Runs].
const (
	tablePane = iota
	tradeOffPane
	chosenPane
)

// NewRuns returns the Runs page.
func NewRuns(s *session.Session) *Runs { return &Runs{current: current{s}} }

// Scopes implements [Page].
func (*Runs) Scopes() []keys.Scope { return []keys.Scope{keys.Runs} }

// Layout implements [Page].
func (*Runs) Layout(body layout.Rect) []layout.Rect { return layout.Runs(body) }

// table returns the runs in order, and the chosen one. A new current run becomes that.
func (r *Runs) table() (table, *session.Record) {
	runs := r.s.Runs()
	if r.made.runs != runs || r.made.sortedBy != r.At.SortedBy || r.made.descending != r.At.Descending {
		r.made = newTable(runs, r.At.SortedBy, r.At.Descending)
	}
	if r.latest != runs.Current.Number && !r.s.Following || r.made.rowOf(r.At.Chosen) < 0 {
		r.At.Chosen = runs.Current.Number
	}
	r.latest = runs.Current.Number
	return r.made, r.made.row(r.made.rowOf(r.At.Chosen))
}

// Listed returns the runs on the chosen run's input, in the table's order.
func (r *Runs) Listed() (records []lab.Record) {
	t, chosen := r.table()
	for _, row := range t.rows {
		if row.Job.Spec == chosen.Job.Spec {
			records = append(records, *row)
		}
	}
	return records
}

func (r *Runs) choose(record *session.Record) {
	if r.s.MaySteer() {
		r.At.Chosen = record.Number
	}
}

// Do implements [Page].
func (r *Runs) Do(action keys.Action, _ int) {
	s := r.s
	t, chosen := r.table()
	switch at := t.rowOf(chosen.Number); action {
	case keys.Up:
		r.choose(t.row(at - 1))
	case keys.Down:
		r.choose(t.row(at + 1))
	case keys.Left:
		r.At.SortedBy = t.columns[(t.by+len(t.columns)-1)%len(t.columns)].title
	case keys.Right:
		r.At.SortedBy = t.columns[(t.by+1)%len(t.columns)].title
	case keys.Reverse:
		r.At.Descending = !r.At.Descending
	case keys.Enter:
		if err := s.Start(chosen.Job); err != nil {
			s.Complain(err)
		} else {
			s.Say(theme.Text, fmt.Sprintf("Restored the parameters of run %d. Press 1 to watch it.", chosen.Number))
		}
	case keys.Pin:
		if !s.Pin(s.Numbered(chosen.Number)) {
			s.Say(theme.Warn, "No more runs can be pinned. Unpin one first.")
		}
	case keys.Copy:
		command := chosen.Job.Command()
		s.Send(tea.SetClipboard(command))
		s.Say(theme.Good, "Copied: "+command)
	case keys.Delete:
		r.delete(t, at)
	case keys.Sweep:
		r.sweep()
	default:
		r.play(action)
	}
}

// delete forgets a row's run. If it is the current one, its neighbour in the
// table takes over, so that the other pages never show a run that is gone.
func (r *Runs) delete(t table, at int) {
	gone, next := r.s.Numbered(t.row(at).Number), t.row(at+1)
	if next.Number == gone.Number {
		next = t.row(at - 1)
	}
	if gone == r.s.Current {
		if err := r.s.Start(next.Job); err != nil {
			r.s.Complain(err)
			return
		}
	}
	if gone == r.s.Current {
		r.s.Say(theme.Warn, "The only run cannot be deleted.")
		return
	}
	r.s.Delete(gone)
	r.At.Chosen = next.Number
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
	runs := chart.Counted(len(r.s.Runs().Records), "run")
	if r.s.Following {
		return []cells.Line{cells.In(theme.Text, "The presenter's "+runs+".")}
	}
	if left := r.s.Sweeping(); left > 0 {
		lead := cells.In(theme.Strong, "Sweeping: ").In(theme.Text, chart.Counted(left, "run")+" to go.")
		return []cells.Line{lead.In(theme.Muted, " Press w to stop."), lead}
	}
	lead := cells.In(theme.Text, runs+". Press w to sweep ").In(theme.Strong, r.s.Chosen.Symbol)
	return []cells.Line{lead.In(theme.Text, ", the parameter chosen on page 1."), lead}
}

// Draw implements [Page].
func (r *Runs) Draw(pane int, b cells.Box, focused bool) {
	switch t, chosen := r.table(); pane {
	case tablePane:
		r.drawTable(b.Pane("Runs", focused), t)
	case tradeOffPane:
		r.drawTradeOff(b, focused, t, chosen)
	case chosenPane:
		r.drawChosen(b.Pane(fmt.Sprintf("Run %d", chosen.Number), focused), chosen)
	}
}

func (r *Runs) drawChosen(pane cells.Pane, record *session.Record) {
	b, p, report := pane.Inset(1, 0), r.s.Player, record.Report
	y := b.Paragraph(0, theme.Learned, record.Job.Command()) + min(1, b.H/10)
	if record.Err != nil {
		y = b.Paragraph(y, theme.Bad, record.Err.Error())
	}
	if report == nil {
		pane.Note(cells.In(theme.Muted, outcome(record)))
		if record.Status == lab.Cancelled {
			b.Paragraph(y, theme.Muted, "It was stopped before it finished. "+p.Tip("Press enter to run it again."))
		}
		return
	}
	grade := session.GradeOf(report)
	pane.Note(cells.In(grade.Style, grade.Glyph+" "+grade.Word))
	y = b.Paragraph(y, theme.Text, fmt.Sprintf("%s on %s, from %s, in %s and %s.",
		chart.Counted(report.Edges, "edge"), chart.Counted(report.Nodes, "node"), chart.Counted(report.Measurements, "measurement"),
		chart.Counted(report.Iterations, "iteration"), chart.Seconds(report.Seconds.Total)))
	if refined := report.Refinement; refined != nil {
		y = b.Paragraph(y, theme.Text, grade.Title+": "+refined.Verdict.Meaning()+".")
		y = b.Paragraph(y, theme.Muted, session.Sentence(refined.Advice))
	}
	switch {
	case record.Quality != nil || record.Err != nil:
	case r.s.Following || r.s.Scoring(record.Number):
		y = b.Paragraph(y, theme.Muted, "Scoring…")
	default:
		y = b.Paragraph(y, theme.Muted, "It was left before it was scored. Press enter to score it.")
	}
	for _, warning := range report.Warnings {
		y = b.Paragraph(y, theme.Warn, "! "+warning)
	}
}
