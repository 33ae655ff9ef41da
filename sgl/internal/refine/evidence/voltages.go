package evidence

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// VoltageErrors returns ‖L⁺Y − X‖ / ‖X‖ with centred columns, over all the
// measurements and over those from held on. It solves for the difference
// itself, so tol is relative to the error however small that is.
func VoltageErrors(ctx context.Context, x, y model.Matrix, edges []model.Edge, held int, tol float64) (all, heldOut float64, err error) {
	solver, err := laplacian.NewForFewSolves(ctx, x.Rows, edges)
	if err != nil {
		return 0, 0, err
	}
	count := panel.Count(x.Cols)
	gaps, sizes := make([]simd.Row, count), make([]simd.Row, count)
	scratch := sync.Pool{New: func() any { return new(make(panel.Panel, 3*x.Rows)) }}
	err = parallel.Try(ctx, count, func(k int) error {
		work := scratch.Get().(*panel.Panel)
		defer scratch.Put(work)
		parts := slices.Collect(slices.Chunk(*work, x.Rows))
		v, b, flow := parts[0], parts[1], parts[2]
		v.Load(x, k*panel.Width, nil)
		b.Load(y, k*panel.Width, nil)
		clear(flow)
		simd.ApplyLaplacian(flow, v, edges)
		b.Difference(b, flow)
		b.Centre()
		v.Centre()
		sizes[k] = v.Dot(v)
		mean, err := solver.Solve(ctx, v, b, tol)
		v.Subtract(mean)
		gaps[k] = v.Dot(v)
		return err
	})
	from := func(first int) float64 {
		var gap, size float64
		for j := first; j < x.Cols; j++ {
			gap, size = gap+gaps[j/panel.Width][j%panel.Width], size+sizes[j/panel.Width][j%panel.Width]
		}
		return math.Sqrt(gap / size)
	}
	return from(0), from(held), err
}
