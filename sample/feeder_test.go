package sample

import (
	"math"
	"testing"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

func TestTheFeedersReadingsGiveItsLines(t *testing.T) {
	const nodes, typicalTanPhi = 60, 0.3
	truth, _ := loadedFeeder(nodes)
	p := model.DefaultParams()
	p.Refine = model.RefineFull
	g, report, err := sgl.Learn(t.Context(), *feeder(nodes).Measurements, p)
	if err != nil || len(g.Edges) != nodes-1 || report.Refinement.Verdict != model.Approximate {
		t.Fatalf("%d edges, %+v, %v", len(g.Edges), report.Refinement, err)
	}
	for _, e := range g.Edges {
		z := truth.impedance[e.T]
		if effective := real(z) + typicalTanPhi*imag(z); truth.parent[e.T] != int(e.S) || math.Abs(effective*e.W-1) > 0.1 {
			t.Errorf("%v, where node %d hangs from %d by %.3g Ω", e, e.T, truth.parent[e.T], z)
		}
	}
}
