package refine_test

import (
	"testing"

	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/model"
)

func TestANetworkLargeEnoughForTheIndexIsExact(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a second")
	}
	truth := scaleFree(3000, 3)
	g, report := learn(t, simulate(t, truth, nil), model.RefineFull)
	if precision, recall, off := score.Edges(g, truth); precision != 1 || recall != 1 || !(off < 1e-9) || report.Refinement.Verdict != model.Exact {
		t.Errorf("precision %g, recall %g, a Laplacian error of %g, and %+v", precision, recall, off, report.Refinement)
	}
}
