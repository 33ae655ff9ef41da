package chart

import (
	"math"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A Plot is a pair of axes to draw on. What is drawn later covers what was
// drawn before.
type Plot struct {
	Area cells.Box // inside the axes
	x, y scale
}

// New draws the axes in b.
func New(b cells.Box, x, y Axis) Plot {
	rows := max(1, b.H-1)
	p := Plot{y: y.fit(rows, 2+rows/14)}
	gutter := 3
	for row := 0; row < rows; row += p.y.every {
		gutter = max(gutter, len(p.y.label(row)))
	}
	p.Area = b.Sub(gutter+1, 0, b.W-gutter-2, rows)
	p.x = x.fit(p.Area.W, 6+p.Area.W/30)

	b.Sub(gutter, 0, 1, rows).Fill(theme.Border, '│')
	for row := 0; row < rows; row += p.y.every {
		b.Sub(0, rows-1-row, gutter, 1).Right(0, cells.In(theme.Faint, p.y.label(row)))
		b.Set(gutter, rows-1-row, theme.Border, '┤')
	}
	b.Set(gutter, rows, theme.Border, '╰')
	b.Sub(gutter+1, rows, p.Area.W, 1).Fill(theme.Border, '─')
	for column, free := 0, 0; column < p.Area.W; column += p.x.every {
		label := p.x.label(column)
		if at := max(gutter+1, gutter+1+column-len(label)/2); at >= free && at+len(label) <= b.W {
			free = b.Print(at, rows, theme.Faint, label) + 1
		}
	}
	return p
}

// dot returns the position of a point on a braille canvas over the area.
func (p Plot) dot(x, y float64) (float64, float64) {
	return p.x.cell(x)*cells.DotsAcross + 0.25, p.down(p.y.cell(y))
}

// down turns a height in cells into dots from the top.
func (p Plot) down(height float64) float64 { return (float64(p.Area.H-1)-height)*cells.DotsDown + 1.75 }

// Cell returns the cell of the area that holds a point, if any does.
func (p Plot) Cell(x, y float64) (column, row int, ok bool) {
	across, up := math.Round(p.x.cell(x)), math.Round(p.y.cell(y))
	if !(across >= 0 && across < float64(p.Area.W) && up >= 0 && up < float64(p.Area.H)) {
		return 0, 0, false
	}
	return int(across), p.Area.H - 1 - int(up), true
}

// X returns the value at a column of the area.
func (p Plot) X(column int) float64 { return p.x.value(float64(column)) }

// Floor returns the value at the bottom of the area.
func (p Plot) Floor() float64 { return p.y.value(0) }

// Mark draws a glyph at a point.
func (p Plot) Mark(x, y float64, style theme.Style, glyph rune) {
	if column, row, ok := p.Cell(x, y); ok {
		p.Area.Set(column, row, style, glyph)
	}
}

// Cursor draws a vertical line at x, behind whatever is there.
func (p Plot) Cursor(x float64) {
	if column, _, ok := p.Cell(x, p.Floor()); ok {
		for row := range p.Area.H {
			if p.Area.Blank(column, row) {
				p.Area.Set(column, row, theme.Border, '┊')
			}
		}
	}
}

// Level draws a horizontal line at y or, if that is beyond the axis, at that edge.
func (p Plot) Level(y float64, style theme.Style) {
	row, _ := p.level(y)
	p.Area.Row(row).Fill(style, '╌')
}

// Name labels the level at y, with an arrow if it is beyond the axis. The label
// goes where a curve that falls until x = end is not.
func (p Plot) Name(y, end float64, style theme.Style, label string) {
	row, arrow := p.level(y)
	line := cells.In(style, " "+label+arrow+" ")
	if 2*row < p.Area.H || 2*p.x.cell(end) < float64(p.Area.W) {
		p.Area.Inset(1, 0).Right(row, line)
	} else {
		p.Area.Write(1, row, line)
	}
}

func (p Plot) level(y float64) (row int, arrow string) {
	switch up := math.Round(p.y.cell(y)); {
	case up >= float64(p.Area.H):
		return 0, " ↑"
	case up >= 0:
		return p.Area.H - 1 - int(up), ""
	}
	return p.Area.H - 1, " ↓"
}

// Diagonal draws the dotted line on which y equals x.
func (p Plot) Diagonal() {
	dots := cells.NewDots(p.Area.W, p.Area.H)
	for x := 0; x < dots.W; x += 2 {
		v := p.x.value((float64(x) - 0.25) / cells.DotsAcross)
		if _, y := p.dot(v, v); finite(y) {
			dots.Set(x, int(math.Round(y)), theme.Faint)
		}
	}
	p.Area.Paint(dots)
}

// Scatter draws a dot for each point, brighter where more share a cell, and
// returns how many lie beyond the axes.
func (p Plot) Scatter(xs, ys []float64, ramp theme.Ramp) (outside int) {
	dots, crowd := cells.NewDots(p.Area.W, p.Area.H), make([]int, p.Area.W*p.Area.H)
	for i := range min(len(xs), len(ys)) {
		x, y := p.dot(xs[i], ys[i])
		outside++
		for x, y := range dots.Path(x, y, x, y) {
			outside--
			n := &crowd[y/cells.DotsDown*p.Area.W+x/cells.DotsAcross]
			*n++
			dots.Set(x, y, ramp.At(0.55+0.12*float64(*n)))
		}
	}
	p.Area.Paint(dots)
	if count := min(len(xs), len(ys)); count <= 64 && p.Area.H >= 12 { // few enough to draw larger
		for i := range count {
			p.Mark(xs[i], ys[i], ramp.At(0.8), '•')
		}
	}
	return outside
}

// Trace draws a series as a fine line of dots. Its first value is at x = 1.
func (p Plot) Trace(series []float64, style theme.Style) {
	dots, before := cells.NewDots(p.Area.W, p.Area.H), math.NaN()
	for x, h := range p.heights(series, cells.DotsAcross) {
		y := p.down(h)
		if math.IsNaN(before) {
			before = y
		}
		dots.Line(float64(x), before, float64(x), y, style)
		before = y
	}
	p.Area.Paint(dots)
}

// Shade faintly fills the area under a curve, where the terminal can do it faintly.
func (p Plot) Shade(series []float64) {
	if t := p.Area.Theme(); !t.ASCII && !t.Colourless() {
		p.Fill(series, theme.Grey, 0, 0.2)
	}
}

// Fill shades the area under a series, brighter towards the top.
func (p Plot) Fill(series []float64, ramp theme.Ramp, dimmest, brightest float64) {
	dots := cells.NewDots(p.Area.W, p.Area.H)
	plain := p.Area.Theme().ASCII
	for x, h := range p.heights(series, cells.DotsAcross) {
		if !finite(h) {
			continue
		}
		top := int(math.Round(max(0, min(p.down(h), float64(dots.H)))))
		for y := top; y < dots.H; y++ {
			if plain && (x%cells.DotsAcross != 0 || y%cells.DotsDown != 2) {
				continue // one dot in a cell, which shows as a full stop
			}
			share := 1 - float64(y/cells.DotsDown)/float64(max(1, p.Area.H-1))
			dots.Set(x, y, ramp.At(dimmest+share*(brightest-dimmest)))
		}
	}
	p.Area.Paint(dots)
}

// heights samples a series so many times in each column, and returns its
// height there in cells, or NaN. Where several values share a sample it keeps
// the highest, so that no spike is lost.
func (p Plot) heights(series []float64, perColumn int) []float64 {
	heights := make([]float64, p.Area.W*perColumn)
	for i := range heights {
		heights[i] = math.NaN()
	}
	before, last := math.NaN(), 0
	for i, v := range series {
		h, at := p.y.cell(v), int(math.Round(p.x.cell(float64(i+1))*float64(perColumn)))
		for x := max(0, last+1); x < min(at, len(heights)); x++ {
			heights[x] = before + (h-before)*float64(x-last)/float64(at-last)
		}
		if at >= 0 && at < len(heights) && finite(h) && !(heights[at] > h) {
			heights[at] = h
		}
		before, last = h, at
	}
	return heights
}
