package experiment

import (
	"context"
	"encoding/csv"
	"errors"
	"image/png"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// smallStudy prepares experiments on small samples, with two seeds.
func smallStudy(t *testing.T, experiments []Experiment) *Study {
	t.Helper()
	networks := catalogue()
	for i, input := range []string{"torus:12", "plate:10", "grid:12", "plate:14", "chip:10"} {
		networks[i].input = input
	}
	s := &Study{experiments: experiments, folder: t.TempDir(), bench: fullConfig(1)}
	s.bench.seeds, s.bench.sides, s.bench.announce = 2, []int{8, 16}, func(string) {}
	if err := s.prepare(t.Context(), "", networks); err != nil {
		t.Fatal(err)
	}
	return s
}

func named(t *testing.T, names ...string) []Experiment {
	t.Helper()
	experiments, err := Select(names)
	if err != nil {
		t.Fatal(err)
	}
	return experiments
}

func (s *Study) read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(s.folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// rows returns the lines of a table by column, without the times.
func (tb table) rows() (rows []map[string]string) {
	for _, line := range tb[1:] {
		row := map[string]string{}
		for i, name := range tb[0] {
			if !strings.HasSuffix(name, "seconds") {
				row[name] = line[i]
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *Study) find(t *testing.T, e Experiment) finding {
	t.Helper()
	found, err := e.run(t.Context(), &s.bench, s.needed(e))
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestEachExperimentGivesTheSameFilesTwice(t *testing.T) {
	for _, e := range All() {
		t.Run(e.Name, func(t *testing.T) {
			t.Parallel()
			s := smallStudy(t, []Experiment{e})
			outcomes, err := s.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			if _, err := png.DecodeConfig(strings.NewReader(s.read(t, e.Name+".png"))); err != nil {
				t.Error(err)
			}
			report, text := s.read(t, reportName), s.read(t, e.Name+".csv")
			for _, c := range outcomes[0].Claims {
				if len(c.Cases) == 0 || !strings.Contains(report, markdown(c.Measured())+" | **"+c.Judgement()+"** |") {
					t.Errorf("the report lacks %+v", c)
				}
			}
			if !strings.Contains(report, "(with generated samples)") || !strings.Contains(text, "generated sample") || strings.Contains(report+text, "NaN") {
				t.Errorf("the samples are not labelled, or there is a NaN:\n%s", report)
			}
			first, err := csv.NewReader(strings.NewReader(text)).ReadAll()
			if err != nil {
				t.Fatal(err)
			}
			second := smallStudy(t, []Experiment{e}).find(t, e).table
			if !slices.EqualFunc(table(first).rows(), second.rows(), maps.Equal) {
				t.Error("a second run gave other numbers")
			}
		})
	}
}

// The experiment takes short cuts to F, which must agree with the library.
func TestComparisonAgreesWithTheLibrary(t *testing.T) {
	e := named(t, "knn")[0]
	rows := smallStudy(t, []Experiment{e}).find(t, e).table.rows()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	ctx, p := t.Context(), model.DefaultParams()
	source, err := run.Open(ctx, run.Spec{Input: "plate:14"})
	must(err)
	result, err := source.Learn(ctx, p)
	must(err)
	problem, err := source.Problem(ctx, p)
	must(err)
	knn, err := sgl.Scale(ctx, result.Candidates, problem.Data)
	must(err)
	objective := func(g model.Graph) float64 {
		f, err := sgl.Objective(ctx, g, problem.Data, p.Sigma2)
		must(err)
		return f
	}
	for cell, want := range map[[2]string]float64{
		{"SGL", "objective"}:          objective(result.Graph),
		{"SGL", "eigenvalue_error"}:   float64(result.Report.Scores.EigenvalueError),
		{"5NN", "objective"}:          objective(knn),
		{"5NN", "objective_unscaled"}: objective(result.Candidates),
	} {
		row := rows[slices.IndexFunc(rows, func(row map[string]string) bool { return row["graph"] == cell[0] })]
		if got, _ := strconv.ParseFloat(row[cell[1]], 64); math.Abs(got/want-1) > 1e-6 {
			t.Errorf("%v is %g, want %g", cell, got, want)
		}
	}
}

func TestVerdictsFollowTheCases(t *testing.T) {
	for cases, want := range map[string]Verdict{"+": Holds, "+++": Holds, "-": Fails, "--": Fails, "+-": Partly, "-+": Partly, "+-+": Partly, "-++": Partly} {
		var c Claim
		for _, sign := range cases {
			c.add(&network{}, sign == '+', "%c", sign)
		}
		if c.Verdict != want || strings.Count(c.Measured(), "✗") != strings.Count(cases, "-") {
			t.Errorf("%s: %s, with %q; want %s", cases, c.Verdict, c.Measured(), want)
		}
	}
}

func TestVerdictsFollowTheNumbers(t *testing.T) {
	iterations := func(n *network, counts ...int) Verdict {
		var trials []*trial
		for _, count := range counts {
			trials = append(trials, &trial{network: n, report: &model.Report{Iterations: count}})
		}
		return iterationsClaim(trials, 40).Verdict
	}
	got := []Verdict{iterations(&network{}, 9, 45, 90), iterations(&network{}, 29), iterations(&network{}, 51), iterations(&network{standIn: true}, 40)}
	if want := []Verdict{Holds, Fails, Fails, NotTested}; !slices.Equal(got, want) {
		t.Errorf("the verdicts on iterations are %v, want %v", got, want)
	}

	good, bad := assessment{density: 1, scaled: -100}, assessment{density: 3, scaled: -200}
	good.spectrum.Error, bad.spectrum.Error = 0.1, 0.5
	for want, c := range map[Verdict]comparison{Holds: {sgl: good, knn: bad}, Fails: {sgl: bad, knn: good}} {
		for _, claim := range comparisonClaims(&network{}, []comparison{c}) {
			if claim.Verdict != want {
				t.Errorf("%q %s, want %s", claim.Says, claim.Verdict, want)
			}
		}
	}
	if got := power(figure.Series{X: []float64{10, 100, 1000}, Y: []float64{1, 100, 10_000}}); math.Abs(got-2) > 1e-12 {
		t.Errorf("a square grows as the power %g", got)
	}
}

func TestNeitherFailureNorInterruptionLosesTheRest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	broken := Experiment{Name: "broken", run: func(context.Context, *config, []*network) (finding, error) {
		return finding{}, errors.New("<b>no</b>")
	}}
	interrupted := Experiment{Name: "interrupted", run: func(ctx context.Context, _ *config, _ []*network) (finding, error) {
		cancel()
		return finding{}, ctx.Err()
	}}
	s := smallStudy(t, []Experiment{broken, named(t, "convergence")[0], interrupted})
	if _, err := s.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	for _, want := range []string{"**Failed:** &lt;b>no", "(convergence.png)", "**Unfinished:** 1 of the 3"} {
		if report := s.read(t, reportName); !strings.Contains(report, want) {
			t.Errorf("the report lacks %q:\n%s", want, report)
		}
	}
}

func TestFilesAreFoundAsPublished(t *testing.T) {
	data := t.TempDir()
	want := []string{"torus:100", "airfoil1/airfoil1.mtx", "crack.mtx.gz", "plate:90", "G2_circuit.mat"}
	for _, name := range []string{want[1], want[2], want[4], "airfoil1/airfoil1_coord.mtx", "fe_4elt2.txt"} {
		path := filepath.Join(data, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, nil, 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	networks := catalogue()
	notes, err := locate(networks, data)
	if err != nil || len(notes) != 1 || !strings.Contains(notes[0], "has no fe_4elt2.mtx") {
		t.Errorf("the notes are %q, and the error %v", notes, err)
	}
	for i, n := range networks {
		if !strings.HasSuffix(filepath.ToSlash(n.input), want[i]) {
			t.Errorf("%s is read from %s, want %s", n.name, n.input, want[i])
		}
	}
}

func TestThePapersNetworksAreRecognised(t *testing.T) {
	data := os.Getenv("SGLAB_TESTDATA")
	if data == "" {
		t.Skip("needs SGLAB_TESTDATA")
	}
	if notes, err := openAll(t.Context(), catalogue(), filepath.Join(data, "networks")); notes != nil || err != nil {
		t.Errorf("the notes are %q, and the error %v", notes, err)
	}
}
