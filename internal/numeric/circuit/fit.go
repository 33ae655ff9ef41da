package circuit

import (
	"context"
	"math"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// A Fit says how well a network explains measurements. The errors are
// ‖L⁺Y − X‖ / ‖X‖ with centred columns.
type Fit struct {
	// Scale is the factor on the conductances that matches the voltages in size
	// (equation 23). It is NaN if no measurement has both voltages and currents.
	Scale    float64
	Error    float64 // once the network is scaled
	Unscaled float64 // as the network is
}

// A comparison holds what Fit needs of one measurement x and its prediction p.
// Splitting x into slope·p and a rest lets the error at any scale be found
// without cancellation.
type comparison struct{ xx, pp, slope, rest float64 }

// Fit compares the voltages that data's currents cause with those measured.
func (c *Circuit) Fit(ctx context.Context, data model.Measurements) (Fit, error) {
	columns := make([]comparison, panel.Count(data.X.Cols)*panel.Width)
	err := c.eachPanel(ctx, data.X.Cols, 2, func(first int, work []panel.Panel) error {
		p, x := work[0], work[1]
		if err := c.respond(ctx, p, data.Y, first, 1e-9); err != nil {
			return err
		}
		x.Load(data.X, first, c.place)
		xx, pp, slope := centredProducts(x, p)
		for j := range slope {
			if pp[j] > 0 {
				slope[j] /= pp[j]
			}
		}
		across := simd.Mix{X: panel.All(1), Y: panel.Times(slope, -1)}
		rests := panel.Total(len(x), func(lo, hi int) simd.Row {
			simd.Combine(x[lo:hi], x[lo:hi], p[lo:hi], &across)
			return simd.Dot(x[lo:hi], x[lo:hi])
		})
		for j, rest := range rests {
			columns[first+j] = comparison{xx[j], pp[j], slope[j], rest}
		}
		return nil
	})

	var ratios, used float64
	for _, m := range columns {
		if m.xx > 0 && m.pp > 0 {
			ratios, used = ratios+m.pp/m.xx, used+1
		}
	}
	errorAt := func(scale float64) float64 {
		var gap, size float64
		for _, m := range columns {
			gap += m.rest + (1/scale-m.slope)*(1/scale-m.slope)*m.pp
			size += m.xx
		}
		return math.Sqrt(gap / size)
	}
	scale := math.Sqrt(ratios / used)
	return Fit{Scale: scale, Error: errorAt(scale), Unscaled: errorAt(1)}, err
}

// centredProducts centres x, and returns the dot products of the columns of x and p.
func centredProducts(x, p panel.Panel) (xx, pp, xp simd.Row) {
	shift := simd.Mix{X: panel.All(1), Constant: panel.Times(x[0], -1)} // so that a constant measurement becomes exactly zero
	sum := panel.Total(len(x), func(lo, hi int) simd.Row {
		simd.Combine(x[lo:hi], x[lo:hi], x[lo:hi], &shift)
		return simd.Sum(x[lo:hi])
	})
	shift.Constant = panel.Times(sum, -1/float64(len(x)))
	blocks := parallel.Pieces(len(x), panel.Block)
	pps, xps := make([]simd.Row, blocks), make([]simd.Row, blocks)
	xx = panel.Total(len(x), func(lo, hi int) simd.Row {
		x, p := x[lo:hi], p[lo:hi]
		simd.Combine(x, x, x, &shift)
		pps[lo/panel.Block], xps[lo/panel.Block] = simd.Dot(p, p), simd.Dot(x, p)
		return simd.Dot(x, x)
	})
	return xx, simd.Sum(pps), simd.Sum(xps)
}
