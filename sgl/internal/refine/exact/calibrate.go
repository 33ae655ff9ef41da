package exact

import (
	"math"

	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// calibrate lowers the estimate of the noise if a fair share of the nodes can be
// fitted far better than it allows. Reciprocity also fails when a few nodes are
// faulty or unmeasured, and that should not keep the rest from settling. It
// reports whether the noise leaves any hope of settling nodes.
func (p *Peeler) calibrate() bool {
	const negligible, hopeless = 1e-24, 1e-3 // shares of the mean square
	if p.Noise < negligible {
		return true
	}
	ws, assumed := p.workspaces.Get().(*workspace), p.Noise
	defer p.workspaces.Put(ws)
	count := min(p.N, 128)
	levels, gains := make([]float64, count), make([]float64, count)
	for k := range count {
		i := int32(evidence.Spaced(k, count, p.N))
		p.Noise = 0
		p.fitNearby(ws, i)
		p.Noise = 1
		unit := p.ExpectedImbalance(i, p.starOf(ws, i))
		levels[k], gains[k] = math.Inf(1), unit/p.CurrentScale(i)
		if d := ws.Used(); d > 0 && 2*d <= p.Rank {
			levels[k] = ws.RSS() / float64(p.Fitted-d) / unit
		}
	}
	p.Noise = assumed
	if 100*evidence.Quantile(levels, 0.2) < assumed {
		p.Noise = 4 * evidence.Quantile(levels, 0.2)
	}
	return RoundingMargin*p.Noise*evidence.Quantile(gains, 0.5) < hopeless
}
