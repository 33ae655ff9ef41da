package chart

import (
	"math"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Meter fills a share of the first line of b from the left.
func Meter(b cells.Box, share float64, ramp theme.Ramp) {
	const visible = 0.01 // a smaller share may light nothing
	lit := math.Round(share * float64(b.W))
	if share >= visible {
		lit = max(1, lit)
	}
	for x := range b.W {
		switch {
		case float64(x) < lit:
			b.Set(x, 0, ramp.At(0.3+0.65*float64(x+1)/lit), '■')
		case b.Theme().ASCII || b.Theme().Colourless():
			b.Set(x, 0, theme.Border, '·')
		default:
			b.Set(x, 0, theme.Grey.At(0), '■')
		}
	}
}
