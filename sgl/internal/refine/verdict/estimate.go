package verdict

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/exact"
	"github.com/sglab/sglab/sgl/internal/refine/patch"
)

// peeled returns the peeler's network with its estimates. A fit that no neighbour
// could match may be the one at fault, so edges near open nodes are not certain.
func peeled(p *exact.Peeler) ([]model.Edge, []model.Estimate) {
	edges, standardErrors := p.Network()
	// Idle nodes pass an error in the scale of their conductances on to each other.
	const idleHops = 3
	exposed, downstream := p.Suspects(1), p.Suspects(idleHops)
	// Deep among idle nodes the voltages are so smooth that a wrong fit can pass. It
	// shows in conductances that are far less precise than the rest.
	const imprecise = 1e5 // times the median relative error
	relative, limit := make([]float64, len(edges)), math.Inf(1)
	for k, e := range edges {
		relative[k] = standardErrors[k] / e.W
	}
	if len(edges) > 0 && p.Undriven() > 0 {
		limit = imprecise * evidence.Quantile(relative, 0.5)
	}
	estimates := make([]model.Estimate, len(edges))
	for k, e := range edges {
		estimates[k] = evidence.Grade(e.W, standardErrors[k])
		switch idle := p.Idle(e.S) || p.Idle(e.T); {
		case idle && exposed[e.S] && exposed[e.T]:
			estimates[k] = evidence.Grade(e.W, math.Inf(1))
		case exposed[e.S] || exposed[e.T] || relative[k] > limit || idle && (downstream[e.S] || downstream[e.T]):
			estimates[k].Status = evidence.AtMost(estimates[k].Status, model.Likely)
		}
	}
	// Of idle nodes with the same voltages, any could be the junction.
	junction := make([]bool, p.N)
	for _, e := range p.DeadEnds {
		junction[e.T] = p.Idle(e.T)
	}
	for k, e := range edges {
		if junction[e.S] || junction[e.T] {
			estimates[k].Status = model.Doubtful
		}
	}
	return edges, estimates
}

// estimate returns a fit's edges, with those that are as good as shorts bounded, and
// their estimates.
func estimate(ctx context.Context, e *evidence.Evidence, f Fit) ([]model.Edge, []model.Estimate, error) {
	var estimates []model.Estimate
	if f.Peeler != nil {
		_, estimates = peeled(f.Peeler)
	}
	fixed := len(estimates)
	c, err := circuit.New(ctx, model.Graph{Nodes: e.N, Edges: f.Edges})
	if err != nil {
		return nil, nil, err
	}
	v, err := c.VoltagesWithin(ctx, e.Y, 1e-6)
	if err != nil {
		return nil, nil, err
	}
	fitted, err := regress(ctx, e, patch.Problem{X: e.X, Y: e.Y, V: v, Edges: f.Edges, Fixed: fixed})
	if err != nil {
		return nil, nil, err
	}
	estimates = append(estimates, fitted...)
	drops := make([]float64, len(f.Edges))
	for k, edge := range f.Edges {
		drops[k] = math.Sqrt(simd.SquaredDistance(v.Row(int(edge.S)), v.Row(int(edge.T))))
	}
	doubtEnds(e.N, f.Edges, estimates, drops)
	return boundShorts(e, f, estimates, drops), estimates, nil
}

// doubtEnds leaves an edge certain only if its ends are. Moving one to a neighbour
// changes the edge's current by the share that the drop between those two is of its own.
func doubtEnds(n int, edges []model.Edge, estimates []model.Estimate, drops []float64) {
	const sure = 4 // standard errors
	least := slices.Repeat([]float64{math.Inf(1)}, n)
	for k, e := range edges {
		least[e.S], least[e.T] = min(least[e.S], drops[k]), min(least[e.T], drops[k])
	}
	for k, e := range edges {
		if e.W*min(least[e.S], least[e.T]) < sure*float64(estimates[k].StandardError)*drops[k] {
			estimates[k].Status = evidence.AtMost(estimates[k].Status, model.Likely)
		}
	}
}

// boundShorts lowers each doubtful conductance whose predicted drop is too small to
// measure, or far below the measured one, until its current would give that drop.
func boundShorts(e *evidence.Evidence, f Fit, estimates []model.Estimate, drops []float64) []model.Edge {
	const ofNoise, ofTypical = 0.1, 1e-3
	// Where too few edges stand in for many, they predict best with drops that are too
	// small. That is what given edges are fitted for, but no guess at the open nodes' own.
	edges, farBelow := slices.Clone(f.Edges), 0.05
	switch {
	case f.Restricted:
		farBelow = 0
	case f.Peeler != nil:
		farBelow = 0.5
	}
	conductances := make([]float64, len(edges))
	for k, edge := range edges {
		conductances[k] = edge.W
	}
	typical := evidence.Quantile(conductances, 0.5)
	noisy := 4 * e.Noise * e.MeanVoltage * float64(e.M) // twice what noise adds to a squared drop
	floor := max(ofNoise*math.Sqrt(e.Noise*e.MeanVoltage), ofTypical*evidence.Quantile(drops, 0.5))
	for k, edge := range edges {
		if estimates[k].Status != model.Doubtful || edge.W <= typical {
			continue
		}
		measured := math.Sqrt(max(0, simd.SquaredDistance(e.X.Row(int(edge.S)), e.X.Row(int(edge.T)))-noisy))
		least := floor
		if drops[k] < farBelow*measured {
			least = max(floor, measured)
		}
		if drops[k] < least {
			edges[k].W, estimates[k].StandardError = max(typical, edge.W*drops[k]/least), model.Float(math.NaN())
		}
	}
	return edges
}

// tooDoubtful reports whether too many edges are doubtful for an approximation.
func (r *Result) tooDoubtful() bool {
	count := 0
	for _, e := range r.Estimates {
		if e.Status == model.Doubtful {
			count++
		}
	}
	return float64(count) > (1-closeShare)*float64(len(r.Estimates))
}

// uncertainty estimates the relative error of the conductances, in norm. One that
// is doubtful counts as wholly wrong.
func (r *Result) uncertainty() float64 {
	var wrong, all float64
	for k, e := range r.Edges {
		spread := float64(r.Estimates[k].StandardError)
		if r.Estimates[k].Status == model.Doubtful {
			spread = e.W
		}
		wrong, all = wrong+spread*spread, all+e.W*e.W
	}
	return math.Sqrt(wrong / all)
}
