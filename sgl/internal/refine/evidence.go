package refine

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/model"
)

// Evidence is the measurements that say something, and what can be told of
// their quality without a network.
type evidence struct {
	x, y   model.Matrix
	n, m   int
	ground bool
	// independent lists the measurements whose currents are no mix of earlier ones.
	independent []int

	// Mean squares over the measurements: at each node, and over all nodes.
	voltage, current         []float64
	meanVoltage, meanCurrent float64
	// noise is the variance of a voltage's error, as a share of meanVoltage.
	noise float64
	// leak is the same for the currents. Even data with all their digits carry
	// the residual of whatever solved for them.
	leak float64
}

func newEvidence(ctx context.Context, data model.Measurements) (_ *evidence, err error) {
	e := &evidence{ground: data.Ground, leak: 1e-10 * 1e-10}
	e.x, e.y = informative(data)
	if e.x.Cols == 0 {
		return nil, errors.New("refinement needs a measurement that has both voltages and currents, and there is none; set refine to none")
	}
	if e.x, e.y, e.independent, err = mergeRepeats(ctx, e.x, e.y); err != nil {
		return nil, err
	}
	e.n, e.m = e.x.Rows, e.x.Cols
	e.voltage, e.meanVoltage = meanSquares(e.x)
	e.current, e.meanCurrent = meanSquares(e.y)
	e.noise = e.asymmetry() / e.meanVoltage
	return e, nil
}

func meanSquares(a model.Matrix) (rows []float64, all float64) {
	rows = make([]float64, a.Rows)
	for i := range rows {
		rows[i] = square(a.Row(i)) / float64(a.Cols)
		all += rows[i] / float64(a.Rows)
	}
	return rows, all
}

// asymmetry returns the variance of the voltages' errors that would explain how
// far XᵀY is from symmetric. In any resistor network it is symmetric, by
// reciprocity, so this needs no network.
func (e *evidence) asymmetry() float64 {
	x, y := make(panel.Panel, e.n), make(panel.Panel, e.n)
	var found, expected float64
	for first := 0; first < min(e.m, 8*panel.Width); first += panel.Width {
		x.Load(e.x, first, nil)
		y.Load(e.y, first, nil)
		x.Centre()
		xy, yy := panel.Grams([]panel.Panel{x}, y)[0], y.Dot(y)
		for a := range min(panel.Width, e.m-first) {
			for b := range a {
				found += (xy[a][b] - xy[b][a]) * (xy[a][b] - xy[b][a])
				expected += yy[a] + yy[b]
			}
		}
	}
	if expected == 0 {
		return 0
	}
	return found / expected
}

// transposed reports whether reciprocity fails between the columns of the data
// but holds between its rows, as it does if the rows are the measurements.
func (e *evidence) transposed(data model.Measurements) bool {
	var odd, even float64
	rows := min(data.X.Rows, 8)
	for a := range rows {
		for b := range a {
			ab, ba := floats.Dot(data.X.Row(a), data.Y.Row(b)), floats.Dot(data.X.Row(b), data.Y.Row(a))
			odd, even = odd+(ab-ba)*(ab-ba), even+(ab+ba)*(ab+ba)
		}
	}
	return rows >= 4 && e.noise > 1e-3 && odd < 1e-5*even
}

// jitter bounds the variance of the error in node i's voltage, whether errors
// are the same everywhere or, as from rounding, in proportion to the value.
func (e *evidence) jitter(i int32) float64 { return e.noise * max(e.voltage[i], e.meanVoltage) }

// A load sums up the edges at a node, to tell what errors in the voltages do to
// Kirchhoff's law there.
type load struct {
	conductance float64 // Σw
	jitter      float64 // Σw²·jitter at the far ends
	slack       float64 // the variance of the currents, from that of the conductances
}

func (l *load) add(w, jitter float64) {
	l.conductance += w
	l.jitter += w * w * jitter
}

// expected returns the mean square by which the currents at node i would fail to
// balance in the true network.
func (e *evidence) expected(i int32, l load) float64 {
	const rounding = 1e-14 * 1e-14
	own := e.jitter(i) + rounding*max(e.voltage[i], e.meanVoltage)
	return l.conductance*l.conductance*own + l.jitter + l.slack +
		e.noise*e.current[i] + e.leak*e.scale(i)
}

// scale returns the mean square of the currents against which an imbalance at
// node i is large or small.
func (e *evidence) scale(i int32) float64 { return max(e.current[i], 0.01*e.meanCurrent) }

// spread returns the kth of so many evenly spaced numbers below n.
func spread(k, count, n int) int { return int(int64(k) * int64(n) / int64(count)) }
