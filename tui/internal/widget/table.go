package widget

import (
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	"charm.land/lipgloss/v2/table"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A Cell is one entry of a table.
type Cell struct {
	Text  string
	Style theme.Role
}

// A Column is a column's size, which includes the gap after it if its text is
// at the left, and otherwise the gap before it.
type Column struct {
	Width int
	Left  bool
}

// A Table draws rows of cells. Each is rendered once, and kept for as long as
// it is shown, so that a frame that scrolls renders one row.
type Table struct {
	theme   *theme.Theme
	columns []Column
	rows    []laidOut
}

type laidOut struct {
	cells []Cell
	block cells.Block
}

// Draw shows a row on each line of b. No text may be wider than its column.
func (t *Table) Draw(b cells.Box, columns []Column, rows [][]Cell) {
	before := t.rows
	if t.theme != b.Theme() || !slices.Equal(t.columns, columns) {
		before = nil
	}
	t.theme, t.columns, t.rows = b.Theme(), columns, nil
	for y, row := range rows[:min(len(rows), b.H)] {
		next := laidOut{cells: row}
		if i := slices.IndexFunc(before, func(old laidOut) bool { return slices.Equal(old.cells, row) }); i >= 0 {
			next.block = before[i].block
		} else {
			next.block = b.Block(t.render(b, row))
		}
		t.rows = append(t.rows, next)
		b.Row(y).Place(next.block)
	}
}

// render styles each run of cells that have one style together, since that is the slow part.
func (t *Table) render(b cells.Box, row []Cell) string {
	var line, run string
	for i, cell := range row {
		text := b.Shown(cell.Text)
		padding := strings.Repeat(" ", max(0, t.columns[i].Width-lipgloss.Width(text)))
		if t.columns[i].Left {
			run += text + padding
		} else {
			run += padding + text
		}
		if i+1 == len(row) || row[i+1].Style != cell.Style {
			line, run = line+t.theme.Style(cell.Style).Render(run), ""
		}
	}
	return line
}

// Fit returns columns that hold the rows, with a gap between them, and cuts
// the start off any text in the flexible one that would make them wider than b.
// That column takes the room that is left, and it and those before it have
// their text at the left.
func Fit(b cells.Box, rows [][]Cell, flexible, gap int) []Column {
	if len(rows) == 0 {
		return nil
	}
	columns, room := make([]Column, len(rows[0])), b.W
	for i := range columns {
		columns[i].Left = i <= flexible
		if i == flexible {
			continue
		}
		for _, row := range rows {
			columns[i].Width = max(columns[i].Width, b.Width(row[i].Text)+gap)
		}
		room -= columns[i].Width
	}
	const narrowest = 4
	columns[flexible].Width = max(narrowest, room)
	for _, row := range rows {
		row[flexible].Text = b.Tail(row[flexible].Text, columns[flexible].Width)
	}
	return columns
}

// Grid renders a ruled table, whose first rows are its headings.
func Grid(b cells.Box, rows [][]Cell) string {
	t := b.Theme()
	grid := table.New().Border(t.Frame).BorderStyle(t.Style(theme.Border)).Wrap(false).
		BorderTop(false).BorderBottom(false).BorderLeft(false).BorderRight(false).
		StyleFunc(func(row, column int) lipgloss.Style {
			style := lipgloss.NewStyle()
			if row >= 0 && column < len(rows[row]) {
				style = t.Style(rows[row][column].Style)
			}
			return style.Padding(0, 1).Align(lipgloss.Right)
		})
	for _, row := range rows {
		texts := make([]string, len(row))
		for i, cell := range row {
			texts[i] = b.Shown(cell.Text)
		}
		grid.Row(texts...)
	}
	return grid.Render()
}

// A Scroll is the first of a list's rows that is shown.
type Scroll int

// To moves just far enough to show the chosen one of so many rows, and returns
// those that are shown on so many lines.
func (s *Scroll) To(chosen, rows, lines int) (from, to int) {
	lines = max(1, lines)
	from = max(0, min(int(*s), chosen, rows-lines), min(chosen, rows-1)-lines+1)
	*s = Scroll(from)
	return from, min(rows, from+lines)
}
