package sgl

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// balanced returns the measurements to learn from, whose currents, if any, sum
// to zero.
func balanced(data model.Measurements) (_ model.Measurements, r remarks) {
	if data.HasCurrents() && !slices.ContainsFunc(data.Y.Data, func(y float64) bool { return y != 0 }) {
		data.Y = model.Matrix{}
		r.warnings = append(r.warnings, "the currents are all zero, so they are left out")
	}
	if returnsThroughGround(data) {
		data = withGround(data)
		r.notes = append(r.notes, fmt.Sprintf("the currents do not sum to zero, so a ground node at 0 V takes the balance (node %d)", data.X.Rows))
	}
	return data, r
}

// fieldWarnings tells how balanced measurements differ from those that the paper's
// method expects. Unrefined are the warnings that a full refinement makes needless.
func fieldWarnings(data model.Measurements) (warnings, unrefined []string) {
	if !data.HasCurrents() {
		return nil, nil
	}
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	c := evidence.Survey(data)
	if c.Reversed {
		warn("the currents have the wrong sign, as when loads are counted positive; --refine reverses them")
	}
	if c.Supply != 0 {
		warn("the added ground node acts as a supply at about %.4g V; the paper's graph takes it for 0 V, and --refine fits it", c.Supply)
	}
	if c.Correlated {
		unrefined = append(unrefined, "the currents rise and fall together, which misleads the paper's graph; --refine full allows for that")
	}
	undriven, steady := 0, []int(nil)
	for i := range data.X.Rows {
		if steadyAt(data.Y.Row(i), 0) {
			undriven++
		}
		if (!data.Ground || i < data.X.Rows-1) && steadyAt(data.X.Row(i), data.X.Row(i)[0]) {
			steady = append(steady, i)
		}
	}
	if undriven > 0 {
		unrefined = append(unrefined, fmt.Sprintf(
			"%d of the %d nodes draw no current, so other networks fit around them too; --refine full looks for the sparsest", undriven, data.X.Rows))
	}
	if len(steady) > 0 && data.X.Cols > 2 && (data.Ground || !sumsToZero(data.Y)) {
		warn("the voltage of node %q is constant; if it supplies the others, name it with --source and no ground is added", data.Name(steady[0]))
	}
	return warnings, unrefined
}

// sumsToZero reports whether the currents balance to the last digits, as they do once
// a source is named.
func sumsToZero(y model.Matrix) bool {
	const rounding = 1e-6
	return floats.Norm(columnSums(y), 2) <= rounding*floats.Norm(y.Data, 2)
}

func steadyAt(values []float64, level float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != level })
}

// returnsThroughGround reports whether the currents fail to sum to zero by more
// than rounding and noise explain.
//
// Noise of relative size ζ on the currents leaves sums of about ζ times their
// length. The level of noise is read from reciprocity: in any resistor network
// XᵀY is symmetric, whether or not it is grounded.
func returnsThroughGround(data model.Measurements) bool {
	const (
		rounding = 1e-4 // less is put down to printing with few digits
		certain  = 0.3  // more is ground, however noisy the data
		unknown  = 0.05 // the bound where too few measurements show the noise
		margin   = 5
	)
	if !data.HasCurrents() || data.Ground {
		return false
	}
	imbalance := floats.Norm(columnSums(data.Y), 2) / math.Sqrt(floats.Dot(data.Y.Data, data.Y.Data))
	switch {
	case imbalance < rounding || imbalance > certain:
		return imbalance > certain
	case data.X.Cols < 4:
		return imbalance > unknown
	}
	return imbalance > margin*noiseLevel(data)
}

// noiseLevel estimates the relative noise from the first few measurements.
func noiseLevel(data model.Measurements) float64 {
	n := data.X.Rows
	x, y := panel.New(n), panel.New(n)
	x.Load(data.X, 0, nil)
	y.Load(data.Y, 0, nil)
	xy, xx, yy := panel.Grams([]panel.Panel{x}, y)[0], x.Dot(x), y.Dot(y)
	var asymmetry, expected float64
	for i := range xy {
		for j := range i {
			asymmetry += (xy[i][j] - xy[j][i]) * (xy[i][j] - xy[j][i])
			expected += (xx[i]*yy[j] + xx[j]*yy[i]) / float64(n)
		}
	}
	if expected == 0 {
		return 0
	}
	return math.Sqrt(asymmetry / expected)
}

func columnSums(a model.Matrix) []float64 {
	sums := make([]float64, a.Cols)
	for i := range a.Rows {
		floats.Add(sums, a.Row(i))
	}
	return sums
}

// withGround returns data with one more node, at 0 V, that takes the balance.
func withGround(data model.Measurements) model.Measurements {
	balance := columnSums(data.Y)
	floats.Scale(-1, balance)
	data.X = model.Matrix{Rows: data.X.Rows + 1, Cols: data.X.Cols, Data: slices.Concat(data.X.Data, make([]float64, data.X.Cols))}
	data.Y = model.Matrix{Rows: data.Y.Rows + 1, Cols: data.Y.Cols, Data: slices.Concat(data.Y.Data, balance)}
	data.Ground = true
	if data.Names != nil {
		name := "ground"
		for slices.Contains(data.Names, name) {
			name += "_"
		}
		data.Names = append(slices.Clip(data.Names), name)
	}
	if data.Labels != nil {
		data.Labels = append(slices.Clip(data.Labels), "ground")
	}
	data.Positions = nil // ground is nowhere
	return data
}
