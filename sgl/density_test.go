package sgl_test

import (
	"iter"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/sgl"
)

func atDensity(refine model.Refine, density float64) model.Params {
	p := model.DefaultParams()
	p.Refine, p.Density = refine, density
	return p
}

func TestPruningBeatsThePapersGraph(t *testing.T) {
	truth, data := simulate(t, "plate:20")
	paper, _ := learnDefault(t, data)
	inverse := testnet.Inverse(truth)
	last := testnet.Gap(testnet.Inverse(paper), inverse)
	for _, density := range []float64{float64(len(paper.Edges)) / float64(paper.Nodes), 1.5} {
		steps := watchAll(t, data, atDensity(model.RefineFull, density))
		g, report := steps[len(steps)-1].Graph, steps[len(steps)-1].Report
		pruning := slices.DeleteFunc(steps, func(s model.Snapshot) bool { return !strings.HasPrefix(s.Round.Doing, "pruning") })
		for _, s := range pruning {
			if _, pieces := topology.Largest(s.Graph); pieces != 1 {
				t.Errorf("a round is in %d pieces", pieces)
			}
		}
		if want := int(density*float64(g.Nodes) + 1e-6); len(g.Edges) != want || len(pruning) < 3 {
			t.Errorf("%d edges after %d rounds, want %d", len(g.Edges), len(pruning), want)
		}
		gap, said := testnet.Gap(testnet.Inverse(g), inverse), float64(report.Refinement.HoldoutError)
		if gap > 0.9*last || math.Abs(said/gap-1) > 0.2 || report.Refinement.Verdict == model.Exact {
			t.Errorf("density %g has the voltage error %g after %g, and the verdict %+v", density, gap, last, report.Refinement)
		}
		last = gap
		ours, _ := sgl.Compare(t.Context(), g, truth)
		theirs, _ := sgl.Compare(t.Context(), paper, truth)
		if !(ours.EigenvalueError < theirs.EigenvalueError/2) {
			t.Errorf("density %g has the eigenvalue error %g, and the paper %g", density, ours.EigenvalueError, theirs.EigenvalueError)
		}
	}
}

// The refined network fits few noisy measurements far better than new ones.
func TestHeldOutErrorOfAPrunedNetworkIsHonest(t *testing.T) {
	truth, p := meshOf(t, "plate:14", 1), atDensity(model.RefineFull, 1.6)
	p.M, p.Noise = 15, 0.05
	data, err := sample.Measure(t.Context(), truth, p)
	if err != nil {
		t.Fatal(err)
	}
	g, report, err := sgl.Learn(t.Context(), data, p)
	if err != nil {
		t.Fatal(err)
	}
	fresh := math.Hypot(testnet.Gap(testnet.Inverse(g), testnet.Inverse(truth)), p.Noise)
	if said := float64(report.Refinement.HoldoutError); said < 0.6*fresh || said > 1.6*fresh || len(g.Edges) > int(p.Density*float64(g.Nodes)) {
		t.Errorf("%d edges have the held-out error %g, but new measurements would give %g", len(g.Edges), said, fresh)
	}
}

func TestEveryMethodKeepsToTheBudget(t *testing.T) {
	_, data := simulate(t, "grid:12")
	for _, refine := range []model.Refine{model.RefineNone, model.RefineWeights, model.RefineFull} {
		for density, want := range map[float64]int{0.5: 143, 1.01: 145} {
			g, report, err := sgl.Learn(t.Context(), data, atDensity(refine, density))
			if err != nil {
				t.Fatal(err)
			}
			raised := slices.ContainsFunc(report.Notes, func(note string) bool { return strings.HasPrefix(note, "density was raised") })
			stopped := report.Stop == model.AtBudget
			if _, pieces := topology.Largest(g); pieces != 1 || len(g.Edges) != want || raised != (density < 1) || stopped == (refine == model.RefineFull) {
				t.Errorf("%s at %g: %d pieces, %d edges, the stop %q and the notes %q", refine, density, pieces, len(g.Edges), report.Stop, report.Notes)
			}
		}
	}
	if _, report, err := sgl.Learn(t.Context(), data, atDensity(model.RefineFull, 2)); err != nil || report.Refinement.Verdict != model.Exact {
		t.Errorf("a budget above the network's own gives %+v, and the error %v", report.Refinement, err)
	}
}

// firstRound advances a run to its first round of refinement, and leaves it there.
func firstRound(t *testing.T, l *sgl.Learner, density float64) (model.Snapshot, func() (model.Snapshot, error, bool)) {
	t.Helper()
	next, stop := iter.Pull2(l.Run(t.Context(), atDensity(model.RefineFull, density)))
	t.Cleanup(stop)
	for {
		s, err, more := next()
		if err != nil || !more {
			t.Fatalf("there was no round, but the error %v", err)
		}
		if s.Phase == model.PhaseRefine {
			return s, next
		}
	}
}

func TestDensitiesShareOneRefinement(t *testing.T) {
	_, data := simulate(t, "grid:12")
	l := learnerOf(t, data)
	firstRound(t, l, 1.2) // a run that is held up must not hold up the others
	first, next := firstRound(t, l, 1.5)
	for more := true; more; {
		_, _, more = next()
	}
	if again, _ := firstRound(t, l, math.Inf(1)); &again.Graph.Edges[0] != &first.Graph.Edges[0] {
		t.Error("the refinement was computed again")
	}
}
