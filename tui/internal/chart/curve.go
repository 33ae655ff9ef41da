package chart

import (
	"math"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/sglab/sglab/tui/internal/theme"
)

// Curve draws a series as a solid line. Its first value is at x = 1.
func (p Plot) Curve(series []float64, style theme.Style) {
	p.curve(series, func(int) theme.Style { return style })
}

// HeatCurve is like Curve, and hotter where it is higher.
func (p Plot) HeatCurve(series []float64) {
	p.curve(series, func(row int) theme.Style { return theme.Heat.At(1 - (float64(row)+0.5)/float64(p.Area.H)) })
}

// curve is the only caller of asciigraph, which has no log axis, panics on an
// empty or infinite series and loses spikes when it resamples. So it is given
// whole row numbers, one for each column, and only its line is kept.
func (p Plot) curve(series []float64, style func(row int) theme.Style) {
	if p.Area.W < 2 || p.Area.H < 2 {
		return
	}
	top := float64(p.Area.H - 1)
	// asciigraph draws the move from one value to the next, so each run of
	// values is led by a copy of its first.
	rows := append([]float64{math.NaN()}, p.heights(series, 1)...)
	for i := 1; i < len(rows); i++ {
		rows[i] = math.Round(rows[i])
		if rows[i] < 0 || rows[i] > top {
			rows[i] = math.NaN()
		}
		if math.IsNaN(rows[i-1]) {
			rows[i-1] = rows[i]
		}
	}
	drawn := asciigraph.Plot(rows,
		asciigraph.Height(p.Area.H-1), asciigraph.LowerBound(0), asciigraph.UpperBound(top),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }),
		asciigraph.SeriesChars(asciigraph.CharSet{StartCap: " ", EndCap: " "}))
	for row, line := range strings.Split(drawn, "\n") {
		axis := strings.IndexAny(line, "┤┼")
		for column, glyph := range []rune(line[axis:])[1:] {
			if glyph != ' ' {
				p.Area.Set(column, row, style(row), glyph)
			}
		}
	}
}
