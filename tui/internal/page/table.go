package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// A table is some runs as they are to be shown. It is made again only when they
// or their order change.
type table struct {
	runs       *lab.Runs
	sortedBy   string
	descending bool

	columns []column
	by      int // the column that it is sorted by
	rows    []*session.Record
	widest  []string // the longest text in each column
}

func newTable(runs *lab.Runs, sortedBy string, descending bool) table {
	t := table{runs: runs, sortedBy: sortedBy, descending: descending, columns: columnsFor(runs.Records)}
	t.by = max(0, slices.IndexFunc(t.columns, func(c column) bool { return c.title == sortedBy }))
	t.rows, t.widest = t.columns[t.by].sorted(runs.Records, descending), make([]string, len(t.columns))
	for i, c := range t.columns {
		for _, r := range t.rows {
			if text := c.text(r); len(text) > len(t.widest[i]) {
				t.widest[i] = text
			}
		}
	}
	return t
}

func (t table) row(i int) *session.Record { return t.rows[max(0, min(len(t.rows)-1, i))] }

func (t table) rowOf(number int) int {
	return slices.IndexFunc(t.rows, func(r *session.Record) bool { return r.Number == number })
}

// heading returns the two lines of a column's title.
func (c column) heading() (upper, lower string) {
	if i := strings.LastIndex(c.title, " "); i >= 0 {
		return c.title[:i], c.title[i+1:]
	}
	if before, after, ok := strings.Cut(c.title, "-"); ok {
		return before + "-", after
	}
	return "", c.title
}

// widths returns each column's width, which is 0 for those that must go for
// the table to fit, and the gap to leave between them.
func (t table) widths(b cells.Box) (widths []int, gap int) {
	const widest = 24
	used := 0
	for i, c := range t.columns {
		upper, lower := c.heading()
		width := max(b.Width(upper), b.Width(lower), min(widest, b.Width(t.widest[i])))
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
		if drop < 0 || used+kept <= b.W && t.columns[drop].spare < useful {
			break
		}
		used, kept, widths[drop] = used-widths[drop], kept-1, 0
	}
	return widths, max(1, min(6, (b.W-used)/kept))
}

func (r *Runs) drawTable(pane cells.Pane, t table) {
	const margin, headings = 3, 2 // for the marks of the current run and of a pin; lines
	at := t.rowOf(r.At.Chosen)
	from, to := r.scroll.To(at, len(t.rows), pane.H-headings)
	shown, body := t.rows[from:to], pane.Sub(margin, 0, pane.W-margin-1, pane.H)
	widths, gap := t.widths(body)

	var columns []widget.Column
	rows, x := make([][]widget.Cell, headings+len(shown)), 0
	for i, c := range t.columns {
		if widths[i] == 0 {
			continue
		}
		columns = append(columns, widget.Column{Width: gap + widths[i]})
		upper, lower := c.heading()
		style, sorted := theme.Muted, i == t.by
		if sorted { // its arrow goes in the gap
			style, lower = theme.Focus, map[bool]string{false: "↑", true: "↓"}[t.descending]+lower
		}
		rows[0], rows[1] = append(rows[0], widget.Cell{Text: upper, Style: style}), append(rows[1], widget.Cell{Text: lower, Style: style})
		for y, record := range shown {
			rows[headings+y] = append(rows[headings+y], widget.Cell{Text: body.Tail(c.text(record), widths[i]), Style: t.styleOf(record, c)})
		}
		body.Sub(x, 0, gap+widths[i], headings).On(cells.Click, func(cells.Pointer) {
			if r.s.MaySteer() {
				r.At.SortedBy, r.At.Descending = c.title, sorted && !t.descending
			}
		})
		x += gap + widths[i]
	}
	r.grid.Draw(body, columns, rows)

	for i, record := range shown {
		row := pane.Row(headings + i)
		if record == t.runs.Current {
			row.Set(0, 0, theme.Learned, '▶')
		}
		if record.Pinned {
			row.Set(2, 0, theme.Pinned, '◆')
		}
		row.On(cells.Click, func(cells.Pointer) { r.choose(record) })
	}
	pane.Row(headings + at - from).Restyle(theme.Selected)
	pane.On(cells.Wheel, func(g cells.Pointer) { r.choose(t.row(at + g.DY)) })
	pane.Note(cells.In(theme.Muted, fmt.Sprintf("%d of %d", at+1, len(t.rows))))
	pane.Caption(legends(key(theme.Learned, "▶", "current"), key(theme.Pinned, "◆", "pinned"), key(theme.Warn, "■", "differs from the current run"))...)
}

func (t table) styleOf(record *session.Record, c column) theme.Role {
	switch {
	case c.setting && c.text(record) != c.text(t.runs.Current):
		return theme.Warn
	case record.Status == lab.Failed && !c.setting:
		return theme.Bad
	case record.Status != lab.Finished:
		return theme.Faint
	case c.title == "state" && record.Report.Refinement != nil:
		return session.GradeOf(record.Report).Style
	}
	return theme.Text
}
