package sweep

import (
	"context"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
)

func planOf(t *testing.T, variations ...string) Plan {
	t.Helper()
	plan := Plan{Base: model.DefaultParams()}
	for _, text := range variations {
		if err := plan.Vary(text); err != nil {
			t.Fatal(err)
		}
	}
	return plan
}

func open(t *testing.T, input string) *run.Source {
	t.Helper()
	source, err := run.Open(t.Context(), run.Spec{Input: input})
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func keepNothing(Results) error { return nil }

func TestVary(t *testing.T) {
	for text, want := range map[string]string{
		"k=3, 5,3":         "3 5",
		"β=1e-3,0.001,.5":  "0.001 0.5",
		"seed=7,1..3":      "7 1 2 3",
		"M=10":             "10",
		"refine=none,full": "none full",
		"k":                "write NAME=V1,V2",
		"q=1":              `there is no parameter "q"`,
		"k=":               `k must be a whole number, at least 1, not ""`,
		"k=0..2":           `not "0"`,
		"k=5..3":           `not "5..3"`,
		"tol=nan":          "tol must be",

		"seed=0..9223372036854775807": "more than 100000 runs",
	} {
		var plan Plan
		if err := plan.Vary(text); err != nil {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%s: the error is %q, want %q", text, err, want)
			}
		} else if got := strings.Join(plan.Varied[0].Values, " "); got != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

func TestRowsEqualSingleRuns(t *testing.T) {
	plan := planOf(t, "k=8,3", "noise=0,0.1", "keep=1,0.5", "seed=1,2")
	results, err := Run(t.Context(), open(t, "grid:12"), plan, keepNothing)
	if err != nil || len(results.Rows) != 16 {
		t.Fatalf("%d rows, and the error %v", len(results.Rows), err)
	}
	table := results.Table()
	seconds := slices.Index(table[0], "seconds")
	for i, p := range plan.combinations() {
		single, err := open(t, "grid:12").Learn(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		results.Rows = []Row{{Params: p, Report: single.Report}}
		if want := results.Table()[1]; !slices.Equal(table[i+1][:seconds], want[:seconds]) {
			t.Errorf("row %d is\n%v, but a run by itself gives\n%v", i, table[i+1], want)
		}
		cell := table[i+1][slices.Index(table[0], "eigenvalue_error")]
		if v, _ := strconv.ParseFloat(cell, 64); v != float64(single.Report.Scores.EigenvalueError) {
			t.Errorf("the cell %q does not read back as %v", cell, single.Report.Scores.EigenvalueError)
		}
	}
}

func TestEveryScoreHasItsColumn(t *testing.T) {
	report := &model.Report{Scores: &model.Scores{
		Precision: 1, Recall: 2, LaplacianError: 3, EigenvalueError: 4, EigenvalueCorrelation: 5,
		ResistanceError: 6, ResistanceCorrelation: 7, VoltageError: 8,
	}}
	names := "precision recall laplacian_error eigenvalue_error eigenvalue_correlation resistance_error resistance_correlation voltage_error"
	for i, name := range strings.Fields(names) {
		if got := measure(name).Of(Row{Report: report}); got != float64(i+1) {
			t.Errorf("%s is %g, want %d", name, got, i+1)
		}
	}
}

func TestAFailedRunLosesNoOther(t *testing.T) {
	results, err := Run(t.Context(), open(t, "grid:8"), planOf(t, "keep=0.5,0.001,1"), keepNothing)
	var statuses []string
	for _, line := range results.Table()[1:] {
		statuses = append(statuses, strings.Fields(line[len(line)-1])[0])
	}
	if err != nil || !slices.Equal(statuses, []string{"converged", "failed:", "converged"}) {
		t.Errorf("the statuses are %v, and the error %v", statuses, err)
	}
	if err := results.Figure("").Write(t.Context(), filepath.Join(t.TempDir(), "sweep.svg")); err != nil {
		t.Error(err)
	}
}

func TestInterruptionKeepsFinishedRows(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var kept Results
	results, err := Run(ctx, open(t, "grid:10"), planOf(t, "seed=1..100000"), func(sofar Results) error {
		cancel()
		kept = sofar
		return nil
	})
	if !errors.Is(err, context.Canceled) || len(kept.Rows) == 0 || len(kept.Rows) != len(results.Rows) {
		t.Fatalf("%d rows were kept and %d returned, with the error %v", len(kept.Rows), len(results.Rows), err)
	}
	for _, row := range kept.Rows {
		if row.Err != nil || row.Report.Stop == model.Cancelled || row.Report.Scores == nil {
			t.Errorf("an unfinished run was kept: %+v", row)
		}
	}
}

func TestAFailureToKeepEndsTheSweep(t *testing.T) {
	full := errors.New("the disk is full")
	if _, err := Run(t.Context(), open(t, "grid:10"), planOf(t, "seed=1..100000"), func(Results) error { return full }); !errors.Is(err, full) {
		t.Errorf("the error is %v", err)
	}
}

func TestEachSearchComesOnce(t *testing.T) {
	runs := planOf(t, "r=3,5", "k=3,5,8", "beta=0.1,0.2", "seed=1,2", "m=5,9").combinations()
	var searches [][3]int
	for _, i := range schedule(runs) {
		searches = append(searches, [3]int{runs[i].M, runs[i].Seed, runs[i].K})
	}
	searches = slices.Compact(searches)
	data := slices.CompactFunc(slices.Clone(searches), func(a, b [3]int) bool { return a[0] == b[0] && a[1] == b[1] })
	if len(searches) != 12 || len(data) != 4 {
		t.Errorf("there are %d searches and %d simulations, want 12 and 4", len(searches), len(data))
	}
}

func TestWorkersFitInMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16))
	runs := planOf(t, "seed=1..100").combinations()
	if small, middle, large := workers(1000, runs), workers(150_000, runs), workers(1_000_000, runs); small != 16 || middle != 3 || large != 1 {
		t.Errorf("%d, %d and %d runs go at once, want 16, 3 and 1", small, middle, large)
	}
}

func TestFrontIsTheUnbeaten(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		results := Results{Rows: []Row{{Err: errors.New("failed")}}}
		for range 12 { // few values, so many ties
			results.Rows = append(results.Rows, Row{Report: &model.Report{EdgesPerNode: model.Float(random.IntN(5)), FitError: model.Float(random.IntN(5))}})
		}
		var want []int
		for i, row := range results.Rows[1:] {
			b := row.Report
			if !slices.ContainsFunc(results.Rows[1:], func(other Row) bool {
				a := other.Report
				return a.EdgesPerNode <= b.EdgesPerNode && a.FitError <= b.FitError && (a.EdgesPerNode < b.EdgesPerNode || a.FitError < b.FitError)
			}) {
				want = append(want, i+1)
			}
		}
		by, _ := results.Ranking("")
		if got := slices.Sorted(slices.Values(results.Front(by))); by.Name != "fit_error" || !slices.Equal(got, want) {
			t.Fatalf("by %s the front is %v, want %v", by.Name, got, want)
		}
	}
}
