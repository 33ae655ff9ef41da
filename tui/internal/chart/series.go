package chart

import (
	"math"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A series is a value for x = 1, 2, …, or NaN where there is none.

// What stands for each kind of drawing in a legend.
const (
	BarsKey   = "⣿⣿"
	TraceKey  = "⠒⠒"
	SecondKey = "⠤⠤" // for the second of two traces
)

// An Ink gives the style at a height, which runs from 0 to 1.
type Ink func(height float64) theme.Role

// Solid is the same style at every height.
func Solid(style theme.Role) Ink { return func(float64) theme.Role { return style } }

func (p Plot) inkAt(ink Ink, row int) theme.Role {
	return ink(1 - (float64(row)+0.5)/float64(p.Area.H))
}

const (
	// markedPitch is the columns between values from which each has a mark of its own.
	markedPitch = 2
	// A solid line keeps to whole rows, so it needs at least so many.
	solidRows = 7
)

// Line draws a series: as marks joined by dots if its values lie well apart,
// and otherwise as a solid line that shows no level but theirs. Any that lie
// beyond the axis are arrows at its edge.
func (p Plot) Line(series []float64, ink Ink) {
	known := 0
	for _, v := range series {
		if !math.IsNaN(v) {
			known++
		}
	}
	sparse := (p.x.cell(float64(len(series)))-p.x.cell(0))/float64(known) >= markedPitch
	if sparse || p.Area.H < solidRows {
		p.Area.PaintAs(p.join(series, ink), '.')
	} else {
		p.stairs(series, ink)
	}
	for i, v := range series {
		if column, row, glyph := p.Place(float64(i+1), v, '•'); glyph != 0 && (sparse || glyph != '•') {
			p.Area.Set(column, row, p.inkAt(ink, row), glyph)
		}
	}
}

// Trace draws a series as a fine line of dots, where it is within the axes.
func (p Plot) Trace(series []float64, style theme.Role) {
	p.Area.PaintAs(p.join(series, Solid(style)), '.')
}

// TraceTwo draws two series as [Plot.Trace] does. A cell has one colour, so
// where they run together they take turns, and neither hides the other.
func (p Plot) TraceTwo(first, second []float64, firstStyle, secondStyle theme.Role) {
	over, under := p.join(first, Solid(firstStyle)), p.join(second, Solid(secondStyle))
	over.Interleave(under)
	p.Area.PaintAs(under, 'o')
	p.Area.PaintAs(over, '.')
}

// join returns a canvas with a line through a series' values.
func (p Plot) join(series []float64, ink Ink) *cells.Dots {
	dots := cells.NewDots(p.Area.W, p.Area.H)
	x0, y0 := math.NaN(), math.NaN()
	for i, v := range series {
		x, y := p.dot(float64(i+1), v)
		if !finite(y) {
			if !p.Sampled {
				x0 = math.NaN()
			}
			continue
		}
		if math.IsNaN(x0) {
			x0, y0 = x, y
		}
		for x, y := range dots.Path(x0, y0, x, y) {
			dots.Set(x, y, p.inkAt(ink, y/cells.DotsDown))
		}
		x0, y0 = x, y
	}
	return dots
}

// stairs is the only caller of asciigraph, which has no log axis, panics on an
// empty or infinite series and loses spikes when it resamples. So it is given
// whole row numbers, one for each column, and only its line is kept.
func (p Plot) stairs(series []float64, ink Ink) {
	if p.Area.W < 2 || p.Area.H < 2 {
		return
	}
	top := float64(p.Area.H - 1)
	// asciigraph draws the move from one value to the next, so each run of
	// values is led by a copy of its first.
	rows := append([]float64{math.NaN()}, p.heights(series, 1, 0)...)
	for i := 1; i < len(rows); i++ {
		rows[i] = max(0, min(top, math.Round(rows[i])))
		if math.IsNaN(rows[i-1]) {
			rows[i-1] = rows[i]
		}
		p.shade(i-1, top-rows[i])
	}
	drawn := asciigraph.Plot(rows,
		asciigraph.Height(p.Area.H-1), asciigraph.LowerBound(0), asciigraph.UpperBound(top),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }),
		asciigraph.SeriesChars(asciigraph.CharSet{StartCap: " ", EndCap: " "}))
	for row, line := range strings.Split(drawn, "\n") {
		axis := strings.IndexAny(line, "┤┼")
		for column, glyph := range []rune(line[axis:])[1:] {
			if glyph != ' ' {
				p.Area.Set(column, row, p.inkAt(ink, row), glyph)
			}
		}
	}
}

// shade faintly fills a column below a row, where the terminal can do it faintly.
func (p Plot) shade(column int, row float64) {
	if t := p.Area.Theme(); !p.Shaded || t.ASCII || t.Colourless() || math.IsNaN(row) {
		return
	}
	for y := int(row) + 1; y < p.Area.H; y++ {
		if p.Area.Blank(column, y) {
			p.Area.Set(column, y, theme.Grey.At(0), '⣿')
		}
	}
}

// Bars draws a bar from the level base to each value. Any that reach beyond the
// axis end in an arrow.
func (p Plot) Bars(series []float64, base float64, ink Ink) {
	dots, level := cells.NewDots(p.Area.W, p.Area.H), p.y.cell(base)
	pitch := (p.x.cell(1) - p.x.cell(0)) * cells.DotsAcross
	for x, h := range p.heights(series, cells.DotsAcross, level) {
		at := p.x.value((float64(x) - 0.5) / cells.DotsAcross)
		if gap := pitch >= 6 && math.Abs(at-math.Round(at)) > 0.36; gap || math.IsNaN(h) || h == level {
			continue
		}
		h = max(-1, min(float64(p.Area.H), h))
		for x, y := range dots.Path(float64(x), p.down(level), float64(x), p.down(h)) {
			dots.Set(x, y, p.inkAt(ink, y/cells.DotsDown))
		}
	}
	p.Area.PaintAs(dots, '#')
	for i, v := range series {
		if column, row, glyph := p.Place(float64(i+1), v, ' '); glyph == '▲' || glyph == '▼' {
			p.Area.Set(column, row, p.inkAt(ink, row), glyph)
		}
	}
}

// Stretches draws a glyph at the level y, in the columns that are nearest to
// the values whose indices are picked.
func (p Plot) Stretches(y float64, style theme.Role, glyph rune, picked func(i int) bool) {
	row, _ := p.level(y)
	for column := range p.Area.W {
		if i := int(math.Round(p.X(column))) - 1; i >= 0 && picked(i) {
			p.Area.Set(column, row, style, glyph)
		}
	}
}

// heights samples a series so many times in each column, and returns the height
// in cells of the nearest value, or NaN. Where several values share a sample it
// keeps the one furthest from the height base, so that no spike is lost.
func (p Plot) heights(series []float64, perColumn int, base float64) []float64 {
	heights := make([]float64, p.Area.W*perColumn)
	for i := range heights {
		heights[i] = math.NaN()
	}
	sample := func(x float64) float64 { return (p.x.cell(x)+0.5)*float64(perColumn) - 0.5 }
	for i, v := range series {
		h, x := p.y.cell(v), float64(i+1)
		if math.IsNaN(h) {
			continue
		}
		own := int(math.Round(sample(x)))
		first, last := min(own, int(math.Ceil(sample(x-0.5)))), max(own, int(math.Ceil(sample(x+0.5)))-1)
		for at := max(0, first); at <= min(last, len(heights)-1); at++ {
			if !(math.Abs(heights[at]-base) > math.Abs(h-base)) {
				heights[at] = h
			}
		}
	}
	return heights
}
