package run

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func realData(t *testing.T, name string) string {
	t.Helper()
	folder := os.Getenv("SGLAB_TESTDATA")
	if folder == "" {
		t.Skip("SGLAB_TESTDATA is not set")
	}
	return filepath.Join(folder, name)
}

// centred returns a validated run on centred signals.
func centred(t *testing.T, spec Spec, refine model.Refine) model.Snapshot {
	t.Helper()
	p := model.DefaultParams()
	p.Prepare, p.Refine = model.PrepareCentre, refine
	problem := pose(t, open(t, spec), func(q *model.Params) { *q = p })
	result, err := problem.Finish(t.Context(), p)
	if err == nil {
		err = problem.Judge(t.Context(), p, result, Checks{Validation: true})
	}
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestRealSignalsAreLikelierOnceRefined(t *testing.T) {
	// The better model's log-likelihood in an independent, dense implementation on SciPy.
	for name, dense := range map[string]model.Float{"intelTemperatureTrain.csv": -1.412, "sea_surface_temperature.mat": -0.183, "animals.mat": -0.245} {
		spec := Spec{Input: realData(t, "signals/"+name), Read: loaders.Options{NodesIn: loaders.Rows}}
		paper, full := centred(t, spec, model.RefineNone).Report, centred(t, spec, model.RefineFull).Report
		if got := full.Validation.LogLikelihood; !(got > paper.Validation.LogLikelihood && got > dense-0.03) || full.Refinement.Verdict != model.Statistical {
			t.Errorf("%s: %+v against the paper's %+v, and %+v", name, full.Validation, paper.Validation, full.Refinement)
		}
	}
}

func TestMetersAreJoinedWithinTheirPhases(t *testing.T) {
	g := centred(t, Spec{Input: realData(t, "feeders/uk_meters.csv")}, model.RefineFull).Graph
	strength, between := make([]float64, len(g.Edges)), 0
	for k, e := range g.Edges {
		strength[k] = e.W
	}
	phase := func(node int32) string {
		_, phase, _ := strings.Cut(g.Name(int(node)), "_ph_")
		return phase
	}
	for k, inTree := range topology.BestTree(g.Nodes, g.Edges, strength) {
		if inTree && phase(g.Edges[k].S) != phase(g.Edges[k].T) {
			between++
		}
	}
	if g.Nodes != 55 || between != 2 {
		t.Errorf("the strongest tree on %d meters has %d edges between phases", g.Nodes, between)
	}
}
