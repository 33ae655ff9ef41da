package likelihood

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A Result is a connected network, with its verdict. It never changes.
type Result struct {
	model.Refinement
	Edges     []model.Edge
	Estimates []model.Estimate // one for each edge
	Notes     []string

	// What [Result.Prune] goes on from.
	held, whole      state
	ridge, threshold float64
	notes            []string // those that hold for a pruned network too
}

// finish takes the fit of all the measurements to its optimum, and judges it by
// the network that held some out.
func (l *learner) finish(ctx context.Context, f *fit, held state, threshold float64) (*Result, error) {
	const maxSteps = 25
	tol := 1e-2 // nats a node, which is far within the standard errors
	if f.model == model.ModelGMRF {
		tol = 1e-8 // since this model promises the optimum of F
	}
	if err := f.optimise(ctx, maxSteps, tol); err != nil {
		return nil, err
	}
	scores, err := f.significances(ctx)
	if err != nil {
		return nil, err
	}
	r := &Result{
		Edges: l.inUnits(f), Notes: slices.Clone(l.notes),
		held: held, whole: l.stateOf(f), ridge: f.ridge, threshold: threshold, notes: l.notes,
	}
	scoreOf := make(map[uint64]float64, len(scores))
	for k, e := range f.edges {
		scoreOf[topology.Key(e)] = scores[k]
	}
	slices.SortFunc(r.Edges, topology.ByEnds)
	for _, e := range r.Edges {
		r.Estimates = append(r.Estimates, estimate(e.W, scoreOf[topology.Key(e)], threshold))
	}
	l.judge(r, f)
	return r, nil
}

// estimate describes an edge that is score standard errors above zero. None is
// certain, since the errors hold only as far as the model does.
func estimate(w, score, threshold float64) model.Estimate {
	const minScore, aboveThreshold = 4, 1.5
	e := model.Estimate{StandardError: model.Float(w / score), Status: model.Doubtful}
	if score >= max(minScore, aboveThreshold*threshold) {
		e.Status = model.Likely
	}
	return e
}

func (l *learner) judge(r *Result, f *fit) {
	// A gain counts if it is more than chance gives, in nats over all the held-out
	// values, and more than negligible, in nats a value.
	const chance, negligible = 3, 0.01
	undefined := model.Float(math.NaN())
	r.Refinement = model.Refinement{
		Verdict: model.Statistical, Model: f.model, Gain: model.Float(r.held.gain), SettledShare: undefined, HoldoutError: undefined,
		Advice: "without currents the edges are inferred from how the voltages vary together; more measurements make them surer, and the currents give the network itself",
	}
	switch {
	case !l.holdsOut():
		r.Advice = fmt.Sprintf("with %d measurements none could be held out, so nothing checks this network; take at least %d, and dozens if you can", l.X.Cols, MinMeasurements)
	case !(r.held.gain > max(negligible, chance/float64(l.test.m*(l.test.n-1)))):
		r.Verdict = model.Poor
		r.Advice = "the graph explains held-out data no better than independent nodes do; the nodes may be unrelated, the measurements too few, or the data may need another prepare, such as centre or difference"
	}
	if f.uneven {
		r.Notes = append(r.Notes, "the nodes draw currents of uneven size, so each was given a variance of its own")
	}
}

// inUnits returns a fit's network in the units of the data: at the optimum of F
// for a gmrf, and otherwise for currents whose typical variance is 1.
func (l *learner) inUnits(f *fit) []model.Edge {
	factor := 1 / (l.unit * l.unit)
	if f.model == model.ModelCurrents {
		factor = math.Sqrt(stat.GeometricMean(f.precision, nil)) / l.unit
	}
	edges := f.conducting()
	for k := range edges {
		edges[k].W *= factor
	}
	return edges
}
