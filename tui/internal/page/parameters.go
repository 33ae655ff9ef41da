package page

import (
	"slices"
	"strconv"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// parameters is the pane in which they are chosen, stepped and typed.
type parameters struct {
	s       *session.Session
	scroll  widget.Scroll
	refusal string // why the last value was not taken
	refused model.Params
}

func (ps *parameters) do(action keys.Action) {
	s, all := ps.s, ps.s.Parameters()
	at := ps.chosen(all)
	ps.refusal = ""
	switch action {
	case keys.Up:
		s.Chosen = all[(at+len(all)-1)%len(all)]
	case keys.Down:
		s.Chosen = all[(at+1)%len(all)]
	case keys.Left, keys.Right:
		next := s.Chosen.Step(s.Job.Params, action == keys.Right)
		if next == s.Job.Params {
			s.Say(theme.Text, "That is the last step of "+s.Chosen.Symbol+" in this direction. Press enter to type a value.")
		}
		ps.refuse(s.Tune(next))
	case keys.Enter:
		s.Dialog = &typing{parameters: ps, text: widget.Suggesting(s.Chosen.Get(s.Job.Params))}
	}
}

// chosen returns the index of the chosen parameter, choosing the first if it
// does not apply to this input.
func (ps *parameters) chosen(all []model.Parameter) int {
	at := max(0, slices.IndexFunc(all, func(p model.Parameter) bool { return p.Name == ps.s.Chosen.Name }))
	ps.s.Chosen = all[at]
	return at
}

func (ps *parameters) refuse(err error) {
	if err != nil {
		ps.refusal, ps.refused = err.Error(), ps.s.Job.Params
		ps.s.Complain(err)
	}
}

// typing is the dialog that takes a value. The pane draws it, in place.
type typing struct {
	*parameters
	text widget.Field
}

func (t *typing) Field() *widget.Field { return &t.text }
func (t *typing) Draw(cells.Box)       {}

func (t *typing) Do(action keys.Action) {
	switch s := t.s; action {
	case keys.Close:
		s.Dialog, t.refusal = nil, ""
	case keys.Enter:
		next, err := s.Chosen.Set(s.Job.Params, t.text.String())
		if err == nil {
			err = s.Tune(next)
		}
		t.refuse(err)
		if err != nil {
			t.text = widget.Suggesting(t.text.String())
		} else {
			t.Do(keys.Close)
		}
	}
}

func (ps *parameters) draw(pane cells.Pane, focused bool) {
	all := ps.s.Parameters()
	chosen := ps.chosen(all)
	style, help := theme.Tree, ps.s.Chosen.Help
	if ps.refusal != "" && ps.refused == ps.s.Job.Params {
		style, help = theme.Bad, ps.refusal
	} else if _, ok := ps.s.Dialog.(*typing); ok {
		style, help = theme.Text, ps.s.Chosen.Range
	}

	// Where there is room, a heading starts each group after the paper's four.
	headed := pane.H >= len(all)+5
	rowOf, rows := make([]int, len(all)), 0
	for i, param := range all {
		if headed && i > 0 && param.Group != all[i-1].Group {
			pane.Row(rows).Inset(1, 0).Fill(theme.Border, '╌')
			pane.Print(2, rows, theme.Faint, " "+string(param.Group)+" ")
			rows++
		}
		rowOf[i] = rows
		rows++
	}
	words := pane.Inset(1, 0)
	list := pane.Above(min(rows, max(min(4, pane.H-1), pane.H-max(66/max(22, words.W), len(words.Wrap(help))), 1)))
	top, _ := ps.scroll.To(rowOf[chosen], rows, list.H)
	for i, param := range all {
		ps.drawRow(list.Row(rowOf[i]-top), param, i == chosen, focused, param.Group == model.GroupPaper)
	}
	if hidden := rows - list.H - top; hidden > 0 {
		pane.Caption(cells.In(theme.Faint, "↓ "+strconv.Itoa(hidden)+" more"))
	}
	pane.On(cells.Wheel, func(g cells.Pointer) {
		if ps.s.MaySteer() {
			ps.s.Chosen = all[max(0, min(len(all)-1, chosen+g.DY))]
		}
	})

	y := list.H
	if pane.H-y > max(4, len(words.Wrap(help))) {
		words.Row(y).Fill(theme.Border, '╌')
		y++
	}
	y = words.Paragraph(y, style, help) + 1
	if log := words.Below(max(y-1, list.H+5)); log.H >= 5 && log.W >= 20 {
		drawLog(log, ps.s.Player)
	}
}

// drawLog lists the iterations or rounds up to the cursor, where a tall pane has room.
func drawLog(b cells.Box, p *session.Player) {
	steps, titles := p.Steps[:p.Iterations()], []string{"iter", "s_max", "edges"}
	value := func(i int) string { return chart.Number(steps[i].Iteration.SMax) }
	if tracks := tracksOf(p.Rounds()); p.Refining() && len(tracks) > 0 {
		steps, titles = p.Rounds()[:p.Cursor()-len(p.SMax)], []string{"round", tracks[0].short, "edges"}
		value = func(i int) string { return tracks[0].format(tracks[0].values[i]) }
	}
	ends := []int{5, b.W - max(7, (b.W-5)/3), b.W}
	if p.Ready() {
		ends[1] = min(ends[1], b.W-1-len(chart.Count(edgesAt(p.Step()))))
	}
	row := func(y int, style theme.Role, texts ...string) {
		for i, text := range texts {
			b.Sub(0, y, ends[i], 1).Right(0, cells.In(style, text))
		}
	}
	b.Row(0).Fill(theme.Border, '╌')
	row(1, theme.Faint, titles...)
	for y, i := 2, max(0, len(steps)-(b.H-2)); i < len(steps); y, i = y+1, i+1 {
		style := theme.Muted
		if i == len(steps)-1 {
			style = theme.Learned
		}
		row(y, style, strconv.Itoa(i+1), value(i), chart.Count(edgesAt(steps[i])))
	}
}

func (ps *parameters) drawRow(b cells.Box, param model.Parameter, chosen, focused, slider bool) {
	s := ps.s
	b.On(cells.Click, func(cells.Pointer) {
		if !s.MaySteer() {
			return
		}
		ps.refusal, s.Chosen = "", param
		if chosen {
			ps.do(keys.Enter)
		}
	})
	value := param.Get(s.Job.Params)
	nameStyle, valueStyle := theme.Muted, theme.Text
	if value != param.Get(model.DefaultParams()) {
		valueStyle = theme.Warn
	}
	if chosen {
		nameStyle, valueStyle = theme.Strong, theme.Strong
		if focused {
			nameStyle = theme.Focus
		}
		b.Set(0, 0, nameStyle, '▸')
	}
	b.Print(2, 0, nameStyle, param.Symbol)
	column := 13
	if slider {
		column = 7
	}
	if !slider && b.Width(value) > b.W-column {
		column = max(3+b.Width(param.Symbol), b.W-b.Width(value))
	}
	if t, ok := s.Dialog.(*typing); ok && chosen {
		t.text.Draw(b.Sub(column, 0, b.W, 1))
		return
	}
	line := cells.In(valueStyle, value)
	if report := s.Player.Report(); report != nil && param.Group != model.GroupData && param.Get(report.Params) != value {
		line = line.In(theme.Warn, " → "+param.Get(report.Params)) // reduced to suit the network
	}
	if end := b.Write(column, 0, line); slider && end < column+7 {
		ps.drawSlider(b.Sub(column+7, 0, b.W-column-8, 1), param, chosen)
	}
}

// drawSlider shows where the value stands among the parameter's steps.
func (ps *parameters) drawSlider(b cells.Box, param model.Parameter, chosen bool) {
	b = b.Sub(0, 0, min(b.W, 30), 1)
	if b.W < 4 {
		return
	}
	below := 0
	for p := ps.s.Job.Params; param.Step(p, false) != p; p = param.Step(p, false) {
		below++
	}
	last := len(param.Steps) - 1
	at := (min(below, last)*(b.W-1) + last/2) / last
	done, knob := theme.Faint, theme.Muted
	if chosen {
		done, knob = theme.Blue.At(0.4), theme.Learned
	}
	b.Fill(theme.Border, '─')
	b.Sub(0, 0, at, 1).Fill(done, '━')
	b.Set(at, 0, knob, '●')
	b.On(cells.Click|cells.Drag, func(g cells.Pointer) {
		if ps.s.MaySteer() {
			ps.s.Chosen = param
			step := max(0, min(last, (g.X*last+(b.W-1)/2)/(b.W-1)))
			next, _ := param.Set(ps.s.Job.Params, param.Steps[step]) // its own steps are in range
			ps.refuse(ps.s.Tune(next))
		}
	})
}
