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
	// Shaded fills the area under a solid line.
	Shaded bool
	// Sampled joins values across those that a series lacks.
	Sampled bool

	x, y scale
}

// New draws the axes in b.
func New(b cells.Box, x, y Axis) Plot {
	rows := max(1, b.H-1)
	p := Plot{y: y.fit(rows, 2+rows/14)}
	gutter := 3
	for row := 0; row < rows; row += p.y.every {
		gutter = max(gutter, b.Width(p.y.label(row)))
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

// Strided returns the plot for a series whose values are so far apart in x.
func (p Plot) Strided(stride float64) Plot {
	p.x.low, p.x.step = p.x.low/stride, p.x.step/stride
	return p
}

// dot returns the position of a point on a braille canvas over the area.
func (p Plot) dot(x, y float64) (float64, float64) {
	return p.x.cell(x)*cells.DotsAcross + 0.49, p.down(p.y.cell(y))
}

// down turns a height in cells into dots from the top. The middle of a cell lies
// between two dots, so here and in dot it is nudged towards one.
func (p Plot) down(height float64) float64 { return (float64(p.Area.H-1)-height)*cells.DotsDown + 1.51 }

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

// Place returns the cell that holds a point, and the glyph given. For a point
// beyond the axes it returns the nearest cell and an arrow, and for none, 0.
func (p Plot) Place(x, y float64, glyph rune) (column, row int, shown rune) {
	across, up := math.Round(p.x.cell(x)), math.Round(p.y.cell(y))
	right, top := float64(p.Area.W-1), float64(p.Area.H-1)
	switch {
	case math.IsNaN(across + up):
		return 0, 0, 0
	case up < 0:
		glyph = '▼'
	case up > top:
		glyph = '▲'
	case across < 0:
		glyph = '◀'
	case across > right:
		glyph = '▶'
	}
	return int(max(0, min(right, across))), int(top - max(0, min(top, up))), glyph
}

// Mark draws a glyph at a point, or an arrow at the edge if it lies beyond.
func (p Plot) Mark(x, y float64, style theme.Role, glyph rune) {
	if column, row, shown := p.Place(x, y, glyph); shown != 0 {
		p.Area.Set(column, row, style, shown)
	}
}

// Point marks the value that the cursor is on. If it lies beyond the axis, so
// that its place says too little, its label is written beside the arrow.
func (p Plot) Point(x, y float64, label string) {
	p.Cursor(x)
	p.Mark(x, y, theme.Fresh, '●')
	column, row, shown := p.Place(x, y, '●')
	switch width := p.Area.Width(label); {
	case shown != '▲' && shown != '▼':
	case column+2+width <= p.Area.W:
		p.Area.Print(column+1, row, theme.Fresh, " "+label)
	default:
		p.Area.Print(column-2-width, row, theme.Fresh, " "+label+" ")
	}
}

// Cursor draws a vertical line at x, behind whatever is there.
func (p Plot) Cursor(x float64) {
	if column, _, ok := p.Cell(x, p.y.value(0)); ok {
		for row := range p.Area.H {
			if p.Area.Blank(column, row) {
				p.Area.Set(column, row, theme.Border, '┊')
			}
		}
	}
}

// Level draws a horizontal line at y or, if that is beyond the axis, at that edge.
func (p Plot) Level(y float64, style theme.Role) {
	row, _ := p.level(y)
	p.Area.Row(row).Fill(style, '╌')
}

// Name labels the level at y, with an arrow if it is beyond the axis. The label goes
// where a curve that falls until x = end is not, or as near there as it covers nothing.
func (p Plot) Name(y, end float64, style theme.Role, label string) {
	row, arrow := p.level(y)
	label = " " + label + arrow + " "
	width := p.Area.Width(label)
	first, step := 1, 1
	if 2*row < p.Area.H || 2*p.x.cell(end) < float64(p.Area.W) {
		first, step = p.Area.W-1-width, -1
	}
	for x := first; x >= 0 && x+width <= p.Area.W; x += step {
		if p.Area.Sub(x, row, width, 1).Styled(style) {
			first = x
			break
		}
	}
	p.Area.Print(max(0, first), row, style, label)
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
		v := p.x.value((float64(x) - 0.49) / cells.DotsAcross)
		if _, y := p.dot(v, v); finite(y) {
			dots.Set(x, int(math.Round(y)), theme.Faint)
		}
	}
	p.Area.PaintAs(dots, '.')
}

// Scatter draws a dot for each point, brighter where more share a cell, and
// returns how many lie beyond the axes.
func (p Plot) Scatter(xs, ys []float64, ramp theme.Ramp) (outside int) {
	// Few points on a tall plot get four dots each. A larger glyph would keep to
	// whole cells, and so stand off a diagonal that its point is on.
	const few, tall = 64, 12
	count := min(len(xs), len(ys))
	large := count <= few && p.Area.H >= tall && !p.Area.Theme().ASCII
	dots, crowd := cells.NewDots(p.Area.W, p.Area.H), make([]int, p.Area.W*p.Area.H)
	for i := range count {
		across, down := p.dot(xs[i], ys[i])
		outside++
		for x, y := range dots.Path(across, down, across, down) {
			outside--
			n := &crowd[y/cells.DotsDown*p.Area.W+x/cells.DotsAcross]
			*n++
			style := ramp.At(0.55 + 0.12*float64(*n))
			dots.Set(x, y, style)
			if large {
				for corner := range 4 {
					dots.Set(int(across)+corner%2, int(down)+corner/2, style)
				}
			}
		}
	}
	p.Area.PaintAs(dots, '*')
	return outside
}

// Beside writes the first of the labels that covers nothing, after a cell or before it.
func (p Plot) Beside(column, row int, style theme.Role, labels ...string) {
	for _, label := range labels {
		width := p.Area.Width(label)
		for _, start := range []int{column + 1, column - width} {
			free := true
			for x := start - 1; x <= start+width; x++ { // with a blank at the far end, or two numbers would read as one
				free = free && (x == column || p.Area.Blank(x, row))
			}
			if free {
				p.Area.Print(start, row, style, label)
				return
			}
		}
	}
}
