// Package figure draws charts and networks for print, with gonum/plot.
//
// A [Figure] is a grid of panels. Titles and legends stand above their panels,
// so they never cover data. Any text may come from a user: it is only ever
// drawn as text.
package figure

import (
	"context"
	"fmt"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Figure is rows of panels under a title and a caption.
type Figure struct {
	Title, Caption string
	Rows           [][]Panel
}

// A Panel is a [Chart] or a [Network].
type Panel interface {
	heading() heading
	draw(c draw.Canvas)
}

// A heading is what stands above a panel.
type heading struct {
	title, note string
	legend      []Series
}

// Sizes in points. Three panels fill the width of a two-column page.
const (
	pageWidth   vg.Length = 504
	minWidth    vg.Length = 150 // of a panel; more than three make the page wider
	maxWidth    vg.Length = 330
	panelHeight vg.Length = 150 // without its heading
	margin      vg.Length = 8
	gutter      vg.Length = 12
	lineHeight  vg.Length = 10.5
)

// A page is a figure laid out.
type page struct {
	Figure
	width, height, panelWidth vg.Length
	caption                   []string
	headings                  []vg.Length // the height of each row's
}

func (f Figure) layout() page {
	columns := vg.Length(1)
	for _, row := range f.Rows {
		columns = max(columns, vg.Length(len(row)))
	}
	p := page{Figure: f}
	p.panelWidth = min(max((pageWidth-2*margin+gutter)/columns-gutter, minWidth), maxWidth)
	p.width = 2*margin + columns*(p.panelWidth+gutter) - gutter
	p.caption = wrap(noteStyle(), f.Caption, p.width-2*margin)
	p.height = 2*margin + p.top()
	for _, row := range f.Rows {
		var tallest vg.Length
		for _, panel := range row {
			tallest = max(tallest, panel.heading().height(p.panelWidth))
		}
		p.headings = append(p.headings, tallest)
		p.height += gutter + tallest + panelHeight
	}
	return p
}

// top returns the height of the title and caption.
func (p page) top() vg.Length { return lineHeight*vg.Length(1+len(p.caption)) + 2 }

func (p page) draw(ctx context.Context, c draw.Canvas) error {
	c.SetColor(color.White)
	c.Fill(c.Path())
	y := p.height - margin
	c.FillText(boldStyle(10), vg.Point{X: margin, Y: y}, shorten(boldStyle(10), p.Title, p.width-2*margin))
	for i, line := range p.caption {
		c.FillText(noteStyle(), vg.Point{X: margin, Y: y - 3 - lineHeight*vg.Length(i+1)}, line)
	}
	y -= p.top()
	letter := 'a'
	for i, row := range p.Rows {
		y -= gutter
		for j, panel := range row {
			if err := ctx.Err(); err != nil {
				return err
			}
			h, x := panel.heading(), margin+vg.Length(j)*(p.panelWidth+gutter)
			if len(p.Rows) > 1 || len(row) > 1 {
				h.title = fmt.Sprintf("(%c) %s", letter, h.title)
				letter++
			}
			h.draw(c, vg.Point{X: x, Y: y}, p.panelWidth)
			top := y - p.headings[i]
			panel.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{
				Min: vg.Point{X: x, Y: top - panelHeight}, Max: vg.Point{X: x + p.panelWidth, Y: top},
			}})
		}
		y -= p.headings[i] + panelHeight
	}
	return nil
}

// A key is one entry of a legend, placed from the legend's top left corner.
type key struct {
	Series
	x    vg.Length
	line int
}

// keys flows the named series into lines.
func (h heading) keys(width vg.Length) (keys []key, lines int) {
	x := width
	for _, s := range h.legend {
		if s.Name == "" {
			continue
		}
		s.Name = shorten(noteStyle(), s.Name, width-s.keyWidth()-3)
		size := s.keyWidth() + 3 + noteStyle().Width(s.Name)
		if x+size > width {
			x, lines = 0, lines+1
		}
		keys = append(keys, key{s, x, lines - 1})
		x += size + 7
	}
	return keys, lines
}

func (h heading) height(width vg.Length) vg.Length {
	_, lines := h.keys(width)
	return lineHeight*vg.Length(1+len(wrap(noteStyle(), h.note, width))+lines) + 4
}

func (h heading) draw(c draw.Canvas, corner vg.Point, width vg.Length) {
	c.FillText(boldStyle(8), corner, shorten(boldStyle(8), h.title, width))
	corner.Y -= lineHeight + 1
	for _, line := range wrap(noteStyle(), h.note, width) {
		c.FillText(noteStyle(), corner, line)
		corner.Y -= lineHeight
	}
	keys, _ := h.keys(width)
	for _, k := range keys {
		at := corner.Add(vg.Point{X: k.x, Y: -lineHeight * vg.Length(k.line)})
		k.drawSample(c, vg.Point{X: at.X, Y: at.Y - 4.7})
		c.FillText(style(7.5, Black), vg.Point{X: at.X + k.keyWidth() + 3, Y: at.Y}, k.Name)
	}
}
