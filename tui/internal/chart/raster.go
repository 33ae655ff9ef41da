package chart

import (
	"math"
	"slices"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

const cellDots = cells.DotsAcross * cells.DotsDown

// A raster counts the edges that cross each dot.
type raster struct {
	columns int
	dots    []int32
	cells   []coverage
}

type coverage struct {
	lit   int   // dots crossed
	total int32 // crossings
	votes [theme.Ramps]float32
}

func newRaster(columns, rows int) raster {
	return raster{columns, make([]int32, columns*rows*cellDots), make([]coverage, columns*rows)}
}

func (r raster) add(x, y int, ramp theme.Ramp, votes float32) {
	dot, cell := &r.dots[y*r.columns*cells.DotsAcross+x], &r.cells[y/cells.DotsDown*r.columns+x/cells.DotsAcross]
	*dot++
	if *dot == 1 {
		cell.lit++
	}
	cell.total++
	cell.votes[ramp] += votes
}

// A picture is crowded if its edges cross more than so many cells, and light
// more than this share of the dots in them.
const minCrowdedCells, crowdedShare = 16, 0.58

// crowding returns the dots that the edges cross and, if they would merge into a
// blot, the crossings that only one cell in twenty exceeds.
func (r raster) crowding() (full int32, lit int) {
	var totals []int32
	for _, c := range r.cells {
		if c.total > 0 {
			totals, lit = append(totals, c.total), lit+c.lit
		}
	}
	if len(totals) <= minCrowdedCells || float64(lit) <= crowdedShare*float64(len(totals)*cellDots) {
		return 0, lit
	}
	slices.Sort(totals)
	return totals[len(totals)*19/20], lit
}

// paint lights the dots, and returns how many. Each cell takes the colour of most of
// its edges. If full is set, it is brighter the nearer its crossings are to that, and
// then, as in any cell that would be solid, a dot is lit only if it beats its
// threshold in an ordered dither.
func (r raster) paint(dots *cells.Dots, full int32) (lit int) {
	bayer := [4][4]float64{{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}}
	for i, crossings := range r.dots {
		if crossings == 0 {
			continue
		}
		x, y := i%dots.W, i/dots.W
		cell := &r.cells[y/cells.DotsDown*r.columns+x/cells.DotsAcross]
		tone, shade := 1.0, 0.6 // one for all, since each change of style costs as many bytes as four cells
		if full > 0 {
			tone = min(1, math.Sqrt(float64(cell.total)/float64(full)))
			shade = 0.1 + 0.8*tone
		}
		thinned := full > 0 && cell.lit > 3 || cell.lit == cellDots
		if thinned && bayer[y%4][x%4] > 1.5+9*tone {
			continue
		}
		dots.Set(x, y, theme.Ramp(slices.Index(cell.votes[:], slices.Max(cell.votes[:]))).At(shade))
		lit++
	}
	return lit
}
