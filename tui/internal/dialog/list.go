package dialog

import (
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// A list is the entries under a dialog's field, one of which may be chosen.
type list struct {
	choice int // −1 for none
	scroll widget.Scroll
	table  widget.Table
}

// do moves the choice among so many entries.
func (l *list) do(action keys.Action, count int) {
	const page = 10
	if by, ok := map[keys.Action]int{keys.Up: -1, keys.Down: 1, keys.PageUp: -page, keys.PageDown: page}[action]; ok {
		l.move(by, count)
	}
}

func (l *list) move(by, count int) { l.choice = min(count-1, max(0, l.choice+by)) }

// draw shows the entries in b, which is part of the pane. The columns are those
// that fit the rows that are shown.
func (l *list) draw(pane cells.Pane, b cells.Box, count int, row func(i int) []widget.Cell, fit func([][]widget.Cell) []widget.Column, pick func(i int)) {
	from, to := l.scroll.To(l.choice, count, b.H)
	var rows [][]widget.Cell
	for i := from; i < to; i++ {
		rows = append(rows, row(i))
	}
	l.table.Draw(b.Sub(2, 0, b.W, b.H), fit(rows), rows)
	if l.choice >= from && l.choice < to {
		b.Set(0, l.choice-from, theme.Focus, '▸')
		b.Row(l.choice - from).Restyle(theme.Selected)
	}
	b.Above(to-from).On(cells.Click, func(p cells.Pointer) { pick(from + p.Y) })
	pane.On(cells.Wheel, func(p cells.Pointer) { l.move(p.DY, count) })
	if to < count {
		pane.Caption(cells.In(theme.Faint, "↓ "+chart.Count(count-to)+" more"))
	}
}
