package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// findNearby finds the nearest neighbours once: on denoised voltages, or at each
// degree of whitening if the currents are correlated.
func (c *Selection) findNearby(ctx context.Context) error {
	if c.nearby != nil {
		return nil
	}
	add := func(z model.Matrix) error {
		edges, err := nearestNeighbours(ctx, c.Evidence, z, c.significant)
		c.nearby = append(c.nearby, edges)
		return err
	}
	if c.Correlated {
		a, err := evidence.NewAxes(ctx, c.X, c.Y, c.split.fitted)
		if err != nil || len(a.Power) == 0 {
			return err
		}
		for _, floor := range a.Floors() {
			if err := add(a.Voltages(floor)); err != nil {
				return err
			}
		}
		return nil
	}
	// Where no tests of single edges add to the neighbours, none may be missed. The strongest
	// axes stretch each neighbourhood one way, which hides the edges that run that way.
	flatten := 0.0
	if c.drowned && c.split.light() {
		flatten = 0.15
	}
	z, err := filtered(ctx, c.Evidence, c.split.fitted, flatten)
	if err != nil {
		return err
	}
	return add(z)
}

// filtered returns the first m measurements along their principal axes, each
// axis shrunk by the share of it that is noise. Voltages lie mostly along a few
// axes and noise along all, so distances between these rows are truer. Each
// axis also counts less by its variance to the power flatten.
func filtered(ctx context.Context, e *evidence.Evidence, m int, flatten float64) (model.Matrix, error) {
	const maxColumns, maxRows = 128, 8192
	const minSignal = 0.1 // share of an axis, below which it is left out
	m = min(m, maxColumns)
	rows := min(e.N, maxRows)
	sample, centre := mat.NewDense(rows, m, nil), make([]float64, m)
	for k := range rows {
		sample.SetRow(k, e.X.Row(evidence.Spaced(k, rows, e.N))[:m])
		floats.AddScaled(centre, 1/float64(rows), sample.RawRowView(k))
	}
	for k := range rows {
		floats.Sub(sample.RawRowView(k), centre)
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(rows), sample.T())
	var eigen mat.EigenSym
	if !eigen.Factorize(&covariance, true) {
		return e.X, nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	noise := min(e.Noise*e.MeanVoltage, values[m/2])
	var axes [][]float64
	for j, value := range slices.Backward(values) {
		keep := 1 - noise/value
		if j < m-1 && !(value > 0 && keep > minSignal) {
			break
		}
		axis := mat.Col(nil, j, &vectors)
		floats.Scale(math.Sqrt(max(keep, minSignal)*math.Pow(value/values[m-1], -flatten)), axis)
		axes = append(axes, axis)
	}
	z := model.NewMatrix(e.N, len(axes))
	return z, parallel.For(ctx, e.N, 1024, func(lo, hi int) {
		row := make([]float64, m)
		for i := lo; i < hi; i++ {
			floats.SubTo(row, e.X.Row(i)[:m], centre)
			for j, axis := range axes {
				z.Row(i)[j] = floats.Dot(row, axis)
			}
		}
	})
}

// nearestNeighbours returns a generous kNN graph of the rows of z, together with the
// edges more. Conductances go inversely with the squared distances.
func nearestNeighbours(ctx context.Context, e *evidence.Evidence, z model.Matrix, more []model.Edge) ([]model.Edge, error) {
	const k = 8
	edges, err := evidence.Neighbours(ctx, z, k)
	if err != nil {
		return nil, err
	}
	edges = append(edges, more...)
	edges = topology.Distinct(edges)
	distances, mean := make([]float64, len(edges)), 0.0
	for k, edge := range edges {
		distances[k] = simd.SquaredDistance(z.Row(int(edge.S)), z.Row(int(edge.T)))
		mean += distances[k] / float64(len(edges))
	}
	// The units are siemens, roughly, so that no product of them overflows.
	const nearest = 1e-6 // of the mean distance
	unit := math.Sqrt(e.MeanCurrent / e.MeanVoltage)
	for k, distance := range distances {
		edges[k].W = unit
		if mean > 0 {
			edges[k].W *= mean / (distance + nearest*mean)
		}
	}
	return edges, nil
}
