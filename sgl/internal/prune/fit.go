package prune

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/sglab/sglab/model"
)

// maxLogChange is the most that one fit changes the log of a conductance.
const maxLogChange = 3.0

// negligible is a loss that is not worth fitting: an error of 1e-9.
const negligible = 1e-18

// A fit lowers the loss over the conductances of one set of edges. Its variables
// are their logs, each in a unit of its own, and held within bounds by a tanh.
type fit struct {
	*loss
	start, best []model.Edge
	units       []float64
	first       float64 // the loss at the start, which is the unit of the values

	at, gradient []float64 // of the last evaluation
	value        float64
	least        float64
	bestError2   float64
	err          error
}

// refit returns the best conductances that L-BFGS finds in so many evaluations,
// and their voltage error on the loss's probes.
func (l *loss) refit(ctx context.Context, edges []model.Edge, evaluations int) ([]model.Edge, float64, error) {
	f := &fit{loss: l, start: edges, best: edges, at: make([]float64, len(edges)), gradient: make([]float64, len(edges)), value: 1, least: 1}
	if f.first, f.err = l.evaluate(ctx, edges, f.gradient); f.err != nil {
		return nil, 0, f.err
	}
	f.bestError2 = l.voltageError2
	if f.first < negligible {
		return edges, math.Sqrt(f.bestError2), nil
	}
	if err := f.chooseUnits(ctx); err != nil {
		return nil, 0, err
	}
	f.changeVariables()
	problem := optimize.Problem{
		Func:   func(z []float64) float64 { f.moveTo(ctx, z); return f.value },
		Grad:   func(gradient, z []float64) { f.moveTo(ctx, z); copy(gradient, f.gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, f.err },
	}
	settings := optimize.Settings{FuncEvaluations: evaluations + 1, Converger: optimize.NeverTerminate{}}
	// The solves are rough, so a line search may fail. The best point so far then stands.
	_, _ = optimize.Minimize(problem, slices.Clone(f.at), &settings, &optimize.LBFGS{Linesearcher: &optimize.MoreThuente{CurvatureFactor: 0.9}})
	return f.best, math.Sqrt(f.bestError2), f.err
}

// chooseUnits scales the variables by the diagonal of the Gauss–Newton matrix,
// such that a first step of unit length changes the response by a share of its error.
func (f *fit) chooseUnits(ctx context.Context) (err error) {
	const (
		firstStep = 0.2
		damping   = 0.7 // of the median, so that edges which carry little take no huge steps
		maxUnit   = 1e3
	)
	if f.units, err = f.dissipation(ctx, f.start); err != nil {
		return err
	}
	step := firstStep * math.Sqrt(f.first*f.size)
	floor := damping * slices.Sorted(slices.Values(f.units))[len(f.units)/2]
	for k, effect := range f.units {
		f.units[k] = step / max(effect, floor, step/maxUnit)
	}
	return nil
}

// moveTo evaluates the loss at z, unless it just has.
func (f *fit) moveTo(ctx context.Context, z []float64) {
	if f.err != nil || slices.Equal(z, f.at) {
		return
	}
	copy(f.at, z)
	if slices.ContainsFunc(z, math.IsNaN) {
		f.value = math.Inf(1)
		return
	}
	edges := slices.Clone(f.start)
	for k := range edges {
		edges[k].W *= math.Exp(maxLogChange * f.saturation(k))
	}
	f.value, f.err = f.evaluate(ctx, edges, f.gradient)
	f.value /= f.first
	f.changeVariables()
	if f.err == nil && f.value < f.least {
		f.best, f.least, f.bestError2 = edges, f.value, f.voltageError2
	}
}

// saturation returns how far edge k has gone towards its bounds, from −1 to 1.
func (f *fit) saturation(k int) float64 { return math.Tanh(f.at[k] * f.units[k] / maxLogChange) }

// changeVariables turns slopes along conductances into slopes along the variables.
func (f *fit) changeVariables() {
	for k, e := range f.start {
		s := f.saturation(k)
		f.gradient[k] *= e.W * math.Exp(maxLogChange*s) * (1 - s*s) * f.units[k] / f.first
	}
}
