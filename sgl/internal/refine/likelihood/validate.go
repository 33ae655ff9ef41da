package likelihood

import (
	"context"
	"errors"
	"math"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/model"
)

// MinMeasurements is the fewest measurements of which a fifth can be held out.
const MinMeasurements = 5

// Fitted returns how many of m measurements come before the last fifth.
func Fitted(m int) int { return m * 4 / 5 }

// Validate scores a network on the columns of x from first on, which it was not
// learned from. The earlier ones give its scale. The log-likelihood is undefined
// for a network whose exact factor is too large.
func Validate(ctx context.Context, g model.Graph, x model.Matrix, first int) (model.Validation, error) {
	unit := rootMeanSquare(x)
	train, test := newSample(x, 0, first, unit), newSample(x, first, x.Cols, unit)
	w, degree := make([]float64, len(g.Edges)), make([]float64, g.Nodes)
	for k, e := range g.Edges {
		w[k] = e.W
		degree[e.S] += e.W
		degree[e.T] += e.W
	}
	logDet, err := laplacian.LogDet(ctx, g.Nodes, g.Edges, maxWork)
	if errors.Is(err, laplacian.ErrTooMuchFill) {
		logDet = math.NaN()
	} else if err != nil {
		return model.Validation{}, err
	}

	// xᵀLx and ‖Lx‖², the quadratic forms of the two models, and then ‖D⁻¹Lx‖² / ‖x‖².
	forms := func(x *sample) (gmrf, currents, neighbours float64) {
		y, size := blank(x.n, x.m), 0.0
		y.setCurrents(x, g.Edges, w)
		for _, e := range g.Edges {
			gmrf += e.W * x.drop(e)
		}
		for i, d := range degree {
			square := y.meanSquare(int32(i))
			currents, neighbours, size = currents+square, neighbours+square/d/d, size+x.meanSquare(int32(i))
		}
		return gmrf, currents, neighbours / size
	}
	atBestScale := func(logDet, fitted, met float64) float64 {
		rank := float64(g.Nodes - 1)
		return gaussian(g.Nodes, logDet+rank*math.Log(rank/fitted), met*rank/fitted)
	}
	fittedGMRF, fittedCurrents, _ := forms(&train)
	metGMRF, metCurrents, neighbours := forms(&test)
	best := max(atBestScale(logDet, fittedGMRF, metGMRF), atBestScale(2*logDet, fittedCurrents, metCurrents))
	return model.Validation{
		LogLikelihood:  model.Float(best - math.Log(unit)),
		Independent:    model.Float(independent(&train, &test) - math.Log(unit)),
		NeighbourError: model.Float(math.Sqrt(neighbours)),
	}, ctx.Err()
}
