package run

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func open(t *testing.T, spec Spec) *Source {
	t.Helper()
	source, err := Open(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func pose(t *testing.T, source *Source, change func(*model.Params)) *Problem {
	t.Helper()
	p := model.DefaultParams()
	change(&p)
	problem, err := source.Problem(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestAProblemDependsOnlyOnWhatMakesItsData(t *testing.T) {
	simulated := open(t, Spec{Input: "grid:5"})
	measured := open(t, Spec{Data: &model.Input{Measurements: &model.Measurements{X: testnet.Gaussian(1, 20, 5)}}})
	for name, c := range map[string]struct {
		source *Source
		change func(*model.Params)
		shared bool
	}{
		"k":                 {simulated, func(p *model.Params) { p.K = 3 }, true},
		"seed":              {simulated, func(p *model.Params) { p.Seed = 2 }, false},
		"noise":             {simulated, func(p *model.Params) { p.Noise = 0.1 }, false},
		"seed, as measured": {measured, func(p *model.Params) { p.Seed, p.M = 2, 9 }, true},
		"keep, as measured": {measured, func(p *model.Params) { p.Keep = 0.5 }, false},
	} {
		if shared := pose(t, c.source, func(*model.Params) {}) == pose(t, c.source, c.change); shared != c.shared {
			t.Errorf("%s: shared is %t", name, shared)
		}
	}
}

func TestAReducedProblemHasTheVoltagesOfItsNodes(t *testing.T) {
	source := open(t, Spec{Input: "grid:10"})
	whole, reduced := pose(t, source, func(*model.Params) {}), pose(t, source, func(p *model.Params) { p.Keep = 0.2 })
	if len(reduced.Kept) != 20 || reduced.Data.HasCurrents() {
		t.Fatalf("kept %v, with currents %t", reduced.Kept, reduced.Data.HasCurrents())
	}
	for row, node := range reduced.Kept {
		if !slices.Equal(reduced.Data.X.Row(row), whole.Data.X.Row(int(node))) {
			t.Errorf("row %d is not node %d", row, node)
		}
	}
	p := model.DefaultParams()
	p.Keep = 0.2
	if last, err := source.Learn(t.Context(), p); err != nil || last.Report.Params.Keep != 0.2 || last.Graph.Nodes != 20 {
		t.Errorf("got %+v and %v", last.Report, err)
	}
}

func TestTheLargestPieceIsLearnedAndScored(t *testing.T) {
	g := testnet.Random(1, 12, 5, 1)
	g.Nodes += 3
	p := model.DefaultParams()
	p.Refine = model.RefineFull
	last, err := open(t, Spec{Data: &model.Input{Network: &g}}).Learn(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	if r := last.Report; r.Nodes != 12 || r.Scores.Recall != 1 || !strings.Contains(r.Notes[0], "in 4 pieces") {
		t.Errorf("got %+v", r)
	}
}

func TestAnInputIsProtectedUnderAnyName(t *testing.T) {
	folder := t.TempDir()
	input, link := filepath.Join(folder, "a.csv"), filepath.Join(folder, "b.csv")
	if err := os.WriteFile(input, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Link(input, link); err != nil {
		t.Skip(err)
	}
	spec := Spec{Input: input}
	if spec.CheckOutput(link) == nil || spec.CheckOutput(filepath.Join(folder, "c.csv")) != nil {
		t.Error("only the input itself must be refused")
	}
}
