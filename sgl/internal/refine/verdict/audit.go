package verdict

import (
	"context"
	"math"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/exact"
)

// maxImbalance is the imbalance, as a share of a node's currents, above which the
// law does not count as met even if noise would explain it.
const maxImbalance = 0.2

// An Audit is the outcome of checking Kirchhoff's law on all the measurements.
type Audit struct {
	Met   []bool
	Share float64
	worst float64 // the largest imbalance, as a share of its node's currents
}

// Check checks the law at every node, to within what the noise explains. Where
// known is not nil, it gives the variance of the currents at each node.
func Check(ctx context.Context, e *evidence.Evidence, edges []model.Edge, known []evidence.Star) (Audit, error) {
	margin := 2 + 20/float64(e.M)
	if known != nil {
		margin = 4 * exact.RoundingMargin
	}
	a, lists := Audit{Met: make([]bool, e.N)}, topology.Incident(e.N, edges)
	imbalance := make([]float64, e.N)
	err := parallel.For(ctx, e.N, 1024, func(lo, hi int) {
		left := make([]float64, e.M)
		for i := int32(lo); i < int32(hi); i++ {
			var l evidence.Star
			if known != nil {
				l.CurrentVariance = known[i].CurrentVariance
			}
			copy(left, e.Y.Row(int(i)))
			own := e.X.Row(int(i))[:len(left)]
			for _, at := range lists[i] {
				j, w := topology.FarEnd(edges[at], i), edges[at].W
				for k, v := range e.X.Row(int(j))[:len(left)] {
					left[k] -= w * (own[k] - v)
				}
				l.Add(w, e.VoltageVariance(j))
			}
			misfit := simd.SquaredLength(left) / float64(e.M)
			imbalance[i] = math.Sqrt(misfit / e.CurrentScale(i))
			a.Met[i] = misfit <= margin*e.ExpectedImbalance(i, l) && imbalance[i] <= maxImbalance
		}
	})
	count := 0
	for i, met := range a.Met {
		a.worst = max(a.worst, imbalance[i])
		if met {
			count++
		}
	}
	a.Share = float64(count) / float64(e.N)
	return a, err
}
