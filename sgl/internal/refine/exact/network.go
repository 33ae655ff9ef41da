package exact

import (
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// Network returns the edges found, with their standard errors. The dead ends come
// last, with the median conductance and an infinite error.
func (p *Peeler) Network() (edges []model.Edge, standardErrors []float64) {
	// Of the estimates from an edge's two ends the peeler keeps the one that looks
	// more precise, which flatters it.
	const rounding, flattery = 1e-15, 1.15
	// The errors of a solver are smooth, so they add up along the idle nodes, and
	// whitening leaves noise that is not independent between the measurements.
	const solverNoise, smooth, whitened = 1e-9 * 1e-9, 1.5, 1.2
	widening := flattery
	switch {
	case p.idle != nil && p.Noise < solverNoise:
		widening *= smooth
	case p.Correlated:
		widening *= whitened
	}
	conductances := []float64{math.Sqrt(p.MeanCurrent / p.MeanVoltage)}
	// An idle node has the scale of its conductances from its first edge, and so
	// inherits that edge's relative error.
	inherited := make([]float64, p.N)
	for k, e := range p.Edges {
		drops := simd.SquaredDistance(p.X.Row(int(e.S))[:p.Fitted], p.X.Row(int(e.T))[:p.Fitted])
		relative := max(rounding, widening*math.Sqrt(p.variances[k]*float64(p.Fitted)/drops)/e.W)
		relative = math.Hypot(relative, max(inherited[e.S], inherited[e.T]))
		for _, i := range []int32{e.S, e.T} {
			if p.Idle(i) && inherited[i] == 0 {
				inherited[i] = relative
			}
		}
		standardErrors, conductances = append(standardErrors, relative*e.W), append(conductances, e.W)
	}
	edges = slices.Clone(p.Edges)
	typical := evidence.Quantile(conductances[min(1, len(p.Edges)):], 0.5)
	for _, e := range p.DeadEnds {
		edges, standardErrors = append(edges, topology.Between(e.S, e.T, typical)), append(standardErrors, math.Inf(1))
	}
	return edges, standardErrors
}
