package evidence

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/model"
)

// An asymmetry is how far XᵀY is from symmetric in two measurements. In any resistor
// network it is symmetric, by reciprocity, so this shows the noise without a network.
type asymmetry struct {
	a, b               int
	squared            float64
	currentA, currentB float64 // squared norms, each of which scales the other's noise
}

// asymmetries returns those of a sample of the pairs of measurements.
func (e *Evidence) asymmetries() (pairs []asymmetry) {
	x, y := make(panel.Panel, e.N), make(panel.Panel, e.N)
	for first := 0; first < min(e.M, 8*panel.Width); first += panel.Width {
		x.Load(e.X, first, nil)
		y.Load(e.Y, first, nil)
		x.Centre()
		xy, yy := panel.Grams([]panel.Panel{x}, y)[0], y.Dot(y)
		for a := range min(panel.Width, e.M-first) {
			for b := range a {
				odd := xy[a][b] - xy[b][a]
				pairs = append(pairs, asymmetry{first + a, first + b, odd * odd, yy[a], yy[b]})
			}
		}
	}
	return pairs
}

// noiseVariance returns the variance of the voltages' errors that would explain the pairs.
func noiseVariance(pairs []asymmetry) float64 {
	var found, expected float64
	for _, p := range pairs {
		found, expected = found+p.squared, expected+(p.currentA+p.currentB)
	}
	if expected == 0 {
		return 0
	}
	return found / expected
}

// logLikelihood returns that of the pairs, up to a constant, if the noise is Gaussian
// with the best multiple of a variance for each measurement.
func logLikelihood(pairs []asymmetry, variance []float64) float64 {
	var misfit, logs float64
	for _, p := range pairs {
		expected := variance[p.a]*p.currentB + variance[p.b]*p.currentA
		misfit, logs = misfit+p.squared/expected, logs+math.Log(expected)
	}
	return -(float64(len(pairs))*math.Log(misfit) + logs) / 2
}

// evenNoise scales the measurements to one size of voltages, if their noise is likelier
// to grow with that size than to be constant. Every fit is then weighted least squares.
func (e *Evidence) evenNoise(ctx context.Context) error {
	const rounding = 1e-6 * 1e-6 // noise up to which there is nothing to gain
	if e.Noise <= rounding || e.Correlated {
		return nil
	}
	size := make([]float64, e.M)
	for i := range e.N {
		for j, v := range e.X.Row(i) {
			size[j] += v * v
		}
	}
	const lead = 4 // in log-likelihood: constant noise is mistaken at odds of about e⁻⁴ at most
	pairs := e.asymmetries()
	if !(logLikelihood(pairs, size) > logLikelihood(pairs, slices.Repeat([]float64{1}, e.M))+lead) {
		return nil
	}
	scale := make([]float64, e.M)
	for j := range scale {
		scale[j] = math.Sqrt(e.MeanVoltage * float64(e.N) / size[j])
	}
	x, y := model.NewMatrix(e.N, e.M), model.NewMatrix(e.N, e.M)
	for i := range e.N {
		floats.MulTo(x.Row(i), e.X.Row(i), scale)
		floats.MulTo(y.Row(i), e.Y.Row(i), scale)
	}
	e.Mixed = true
	return e.examine(ctx, x, y)
}
