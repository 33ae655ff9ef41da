package radial

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// A defect is how far measurements are from reciprocity, as a variance of the voltages.
type defect struct {
	mean  float64 // over all pairs of axes; no resistor network can fit better
	white float64 // the part that is even over them, as meter noise is
}

func asymmetry(a evidence.Axes) defect {
	const medianOfChiSquare = 0.455
	k, x := len(a.Power), centred(a.X)
	xy, yy := model.NewMatrix(k, k), make([]float64, k)
	for i := range x.Rows {
		for j, v := range x.Row(i) {
			floats.AddScaled(xy.Row(j), v, a.Y.Row(i))
			yy[j] += a.Y.Row(i)[j] * a.Y.Row(i)[j]
		}
	}
	var squares []float64
	for j := range k {
		for l := range j {
			gap := xy.Row(j)[l] - xy.Row(l)[j]
			squares = append(squares, gap*gap/(yy[j]+yy[l]))
		}
	}
	mean := floats.Sum(squares) / float64(len(squares))
	return defect{mean, min(mean, evidence.Quantile(squares, 0.5)/medianOfChiSquare)}
}

// centred returns x with the mean of each column taken off.
func centred(x model.Matrix) model.Matrix {
	mean, c := make([]float64, x.Cols), model.NewMatrix(x.Rows, x.Cols)
	for i := range x.Rows {
		floats.AddScaled(mean, 1/float64(x.Rows), x.Row(i))
	}
	for i := range x.Rows {
		floats.SubTo(c.Row(i), x.Row(i), mean)
	}
	return c
}

// misfit returns the variance of a tree's errors on the axes, and the part of it
// beyond the noise, as a relative error.
func misfit(ctx context.Context, x, y model.Matrix, edges []model.Edge, noise float64) (variance, excess float64, err error) {
	relative, _, err := evidence.VoltageErrors(ctx, x, y, edges, 0, 1e-3)
	spread := simd.SquaredLength(centred(x).Data) / float64(len(x.Data))
	variance = relative * relative * spread
	return variance, math.Sqrt(max(0, variance-noise) / spread), err
}

// assess compares the tree's error with what no resistor network could explain. On
// radial AC feeders the variances are within a factor of three, and on feeders with
// a loop closed they differ by a hundred or more.
func (f *Feeder) assess(ctx context.Context, a evidence.Axes) error {
	const same, alike, small, uneven = 1.3, 8, 0.15, 1.5
	d := asymmetry(a)
	variance, excess, err := misfit(ctx, a.X, a.Y, f.Edges, d.mean)
	f.Adequate = variance <= same*d.mean || variance <= alike*d.mean && excess <= small
	f.Reactive = d.mean > uneven*d.white
	return err
}
