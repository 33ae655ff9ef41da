package dialog

import (
	"context"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// finder looks for a node by name or number.
type finder struct {
	s     *session.Session
	visit func(node int)
	text  widget.Field

	found    session.Slot[string, []int]
	accepted bool // whether enter was pressed before the search had ended
	window   widget.Window
	list     list
}

// Find opens the dialog that finds a node and visits it, or says why not.
func Find(s *session.Session, visit func(node int)) {
	if s.Player.Problem == nil {
		s.Say(theme.Warn, "There are no nodes to find until the input has been read.")
		return
	}
	s.Dialog = &finder{s: s, visit: visit, text: widget.Holding("")}
}

func (f *finder) Field() *widget.Field { return &f.text }

func (f *finder) search() session.Result[string, []int] {
	data, text := f.s.Player.Problem.Data, f.text.String()
	return f.found.Get(f.s.Player, text, func(ctx context.Context) ([]int, error) { return lab.Find(ctx, data, text) })
}

func (f *finder) Do(action keys.Action) {
	switch action {
	case keys.Close:
		f.s.Dialog = nil
	case keys.Typed:
		f.list.choice, f.accepted = 0, false
	case keys.Enter:
		f.accepted = true
		f.accept(f.search())
	default:
		f.list.do(action, len(f.search().Value))
	}
}

func (f *finder) accept(found session.Result[string, []int]) {
	if !f.accepted || !found.Current {
		return
	}
	f.accepted = false
	if len(found.Value) > 0 {
		f.pick(found.Value[max(0, min(f.list.choice, len(found.Value)-1))])
	}
}

func (f *finder) pick(node int) {
	f.s.Dialog = nil
	f.visit(node)
	f.s.Redraw()
}

func (f *finder) Draw(screen cells.Box) {
	found, data := f.search(), f.s.Player.Problem.Data
	f.accept(found)
	pane := f.window.Open(screen, "Find a node", 60, 16)
	b := pane.Inset(1, 0)
	f.text.Prompt(b)
	b.Row(1).Fill(theme.Border, '╌')
	if found.Current && len(found.Value) == 0 {
		b.Paragraph(2, theme.Warn, "No node has that in its name. Numbers run from 1 to "+chart.Count(data.X.Rows)+".")
		return
	}
	f.list.draw(pane, b.Below(2), len(found.Value), func(i int) []widget.Cell {
		node := found.Value[i]
		row := []widget.Cell{{Text: data.Name(node)}}
		if data.Labels != nil {
			row = append(row, widget.Cell{Text: "label " + b.Tail(data.Labels[node], 12), Style: theme.Muted})
		}
		if data.Names != nil {
			row = append(row, widget.Cell{Text: "number " + chart.Count(node+1), Style: theme.Muted})
		}
		return row
	}, func(rows [][]widget.Cell) []widget.Column { return widget.Fit(b.Sub(2, 0, b.W-3, 1), rows, 0, 2) },
		func(i int) { f.pick(found.Value[i]) })
}
