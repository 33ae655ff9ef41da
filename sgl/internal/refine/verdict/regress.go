package verdict

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/patch"
)

// regress returns the estimates of the edges that are not fixed.
//
// Edges too weak to be found leave their currents to those around them, which is an
// omitted-variable bias. So where any edge seems certain, the patches are fitted again
// with every pair two edges apart that would take a positive conductance, and each
// standard error grows by how far its edge then moves.
func regress(ctx context.Context, e *evidence.Evidence, p patch.Problem) ([]model.Estimate, error) {
	edges := p.Edges[p.Fixed:]
	found, err := patch.Regress(ctx, p, math.Inf(-1))
	if err != nil {
		return nil, err
	}
	estimates := grade(e, edges, found[p.Fixed:], found[p.Fixed:])
	if !slices.ContainsFunc(estimates, func(e model.Estimate) bool { return e.Status == model.Certain }) {
		return estimates, nil
	}
	p.Edges = patch.WithCandidates(p.Edges, topology.TwoHops(e.N, edges))
	for _, edge := range p.Edges {
		p.Kept = append(p.Kept, edge.W > 0)
	}
	wider, err := patch.Regress(ctx, p, 0)
	return grade(e, edges, found[p.Fixed:], wider[p.Fixed:]), err
}

// grade returns the estimates of edges, from what their patches found and what they
// found with more edges.
func grade(e *evidence.Evidence, edges []model.Edge, found, wider []patch.Estimate) []model.Estimate {
	// Where the imbalance is more than the noise explains, edges are missing, and
	// those that stand in for them look as significant as true ones.
	const sureMisfit, likelyMisfit = 1.5, 10 // times the variance of the noise
	// The wider fit moves an edge so many standard errors by chance. Beyond that it
	// shows only part of the bias, since its candidates are not all that is missing.
	const chance, shown = 1.5, 2.0 / 3
	smooth := e.Correlated || e.Undriven() > 0 // which ties a conductance to others far outside its patch
	estimates, unsure := make([]model.Estimate, len(edges)), make([]bool, len(edges))
	noise := e.Noise * e.MeanVoltage
	for k, local := range found {
		w, spread := edges[k].W, local.StandardError
		// A fit that stopped short of what its patch prefers is off by the difference.
		short := math.Abs(local.W-w) - spread
		bias := max(0, short, (math.Abs(wider[k].W-w)-chance*spread)/shown)
		estimates[k] = evidence.Grade(w, math.Hypot(spread, bias))
		misfit := local.Variance > sureMisfit*noise
		switch {
		case local.Variance > likelyMisfit*noise:
			estimates[k].Status = model.Doubtful
		case misfit:
			estimates[k].Status = evidence.AtMost(estimates[k].Status, model.Likely)
		}
		unsure[k] = misfit || estimates[k].Status == model.Doubtful || smooth && estimates[k].Status == model.Likely
	}
	doubtNeighbours(e.N, edges, estimates, unsure)
	return estimates
}

// doubtNeighbours leaves an edge certain only where few of those around it are unsure.
// Its standard error takes them as right, and where many are barely significant,
// others are likely to be missing.
func doubtNeighbours(n int, edges []model.Edge, estimates []model.Estimate, isUnsure []bool) {
	const maxUnsure = 0.25 // of the edges at the ends of the edges at its ends
	unsure, all := make([]float64, n), make([]float64, n)
	for k, e := range edges {
		for _, i := range []int32{e.S, e.T} {
			all[i]++
			if isUnsure[k] {
				unsure[i]++
			}
		}
	}
	unsureNear, allNear := make([]float64, n), make([]float64, n)
	for _, e := range edges {
		unsureNear[e.S], unsureNear[e.T] = unsureNear[e.S]+unsure[e.T], unsureNear[e.T]+unsure[e.S]
		allNear[e.S], allNear[e.T] = allNear[e.S]+all[e.T], allNear[e.T]+all[e.S]
	}
	for k, e := range edges {
		if unsureNear[e.S]+unsureNear[e.T] > maxUnsure*(allNear[e.S]+allNear[e.T]) {
			estimates[k].Status = evidence.AtMost(estimates[k].Status, model.Likely)
		}
	}
}
