package evidence

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// Axes are measurements mixed along the principal axes of their currents. Any
// mixture of measurements is one too, and this one is orthogonal, so white noise
// stays as it was. What lies along no axis is noise alone, and is left out.
type Axes struct {
	X, Y  model.Matrix
	Power []float64 // Σy² along each axis, the largest first
}

// NewAxes returns the principal axes of the first m measurements.
func NewAxes(ctx context.Context, x, y model.Matrix, m int) (_ Axes, err error) {
	const maxAxes, maxRows = 192, 4096
	const minPower = 1e-13 // of the largest; the Gram matrix resolves no less
	if m > maxAxes {
		short := folded(y, maxAxes, m)
		rows := make([][]float64, short.Rows)
		for i := range rows {
			rows[i] = short.Row(i)
		}
		basis, _ := orthonormal(ctx, rows, maxAxes)
		if x, y, err = mixed(ctx, x, y, basis); err != nil {
			return Axes{}, err
		}
		m = len(basis)
	}
	if m == 0 {
		return Axes{}, nil
	}
	short := folded(y, maxRows, m)
	var gram mat.SymDense
	gram.SymOuterK(1, mat.NewDense(short.Rows, m, short.Data).T())
	var eigen mat.EigenSym
	var vectors mat.Dense
	var a Axes
	var mixes [][]float64
	if eigen.Factorize(&gram, true) {
		eigen.VectorsTo(&vectors)
		values := eigen.Values(nil)
		for j, power := range slices.Backward(values) {
			if power > minPower*values[m-1] {
				a.Power, mixes = append(a.Power, power), append(mixes, mat.Col(nil, j, &vectors))
			}
		}
	}
	a.X, a.Y, err = mixed(ctx, x, y, mixes)
	return a, err
}

// folded returns the first m columns of a in at most so many rows, by adding rows
// together with random signs. That keeps the columns' products, roughly.
func folded(a model.Matrix, rows, m int) model.Matrix {
	short, random := model.NewMatrix(min(a.Rows, rows), m), rand.New(rand.NewPCG(1, 2))
	next := 0
	for i := range a.Rows {
		if row := a.Row(i)[:m]; slices.ContainsFunc(row, func(v float64) bool { return v != 0 }) {
			floats.AddScaled(short.Row(next%short.Rows), float64(1-2*random.IntN(2)), row)
			next++
		}
	}
	return short
}

// mixed returns the given mixtures of the first measurements.
func mixed(ctx context.Context, x, y model.Matrix, mixes [][]float64) (_, _ model.Matrix, err error) {
	mixedX, mixedY := model.NewMatrix(x.Rows, len(mixes)), model.NewMatrix(x.Rows, len(mixes))
	return mixedX, mixedY, parallel.For(ctx, x.Rows, 64, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for k, mix := range mixes {
				mixedX.Row(i)[k], mixedY.Row(i)[k] = floats.Dot(x.Row(i)[:len(mix)], mix), floats.Dot(y.Row(i)[:len(mix)], mix)
			}
		}
	})
}

// Gains returns the factor on each axis that evens out those with more power than
// floor. Weaker axes are not raised to match, since their noise would rise too.
func (a Axes) Gains(floor float64) []float64 {
	gains := make([]float64, len(a.Power))
	for k, power := range a.Power {
		gains[k] = math.Sqrt((a.Power[len(gains)-1] + floor) / (power + floor))
	}
	return gains
}

// Floors returns floors for [Axes.Gains] a decade or more apart, from the one that
// whitens fully to one that changes next to nothing.
func (a Axes) Floors() []float64 {
	const maxSteps = 4
	strongest, weakest := a.Power[0], a.Power[len(a.Power)-1]
	steps := min(maxSteps, int(math.Log10(strongest/weakest)))
	floors := []float64{0}
	for k := 1; k < steps; k++ {
		floors = append(floors, weakest*math.Pow(strongest/weakest, float64(k)/float64(steps)))
	}
	return append(floors, 10*strongest)
}

// Voltages returns the voltages whitened down to floor. With currents that are
// uncorrelated, near nodes have near voltages.
func (a Axes) Voltages(floor float64) model.Matrix { return scaled(a.X, a.Gains(floor)) }

func scaled(a model.Matrix, gains []float64) model.Matrix {
	z := model.NewMatrix(a.Rows, a.Cols)
	for i := range z.Rows {
		floats.MulTo(z.Row(i), a.Row(i), gains)
	}
	return z
}

// Whitened returns the same evidence with uncorrelated currents, as far as its
// noise allows, or nil if it has too few dimensions to gain by that.
func (e *Evidence) Whitened(ctx context.Context) (*Evidence, error) {
	const maxNoise = 1e-5 * 1e-5 // what whitening may raise the noise to
	a, err := NewAxes(ctx, e.X, e.Y, e.M)
	if err != nil || len(a.Power) < 3 {
		return nil, err
	}
	// A cosine transform then spreads the noise of the weak axes over all.
	gains := a.Gains(a.Power[0] * min(1, e.Noise/maxNoise))
	mixes := make([][]float64, len(gains))
	for j := range mixes {
		for k, gain := range gains {
			mixes[j] = append(mixes[j], gain*math.Cos(math.Pi*(float64(j)+0.5)*(float64(k)+0.5)/float64(len(gains))))
		}
	}
	white := *e
	x, y, err := mixed(ctx, a.X, a.Y, mixes)
	if err != nil {
		return nil, err
	}
	white.Mixed = true
	if err := white.examine(ctx, x, y); err != nil {
		return nil, err
	}
	return &white, nil
}
