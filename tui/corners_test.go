package tui

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"testing"
	"testing/synctest"

	"github.com/charmbracelet/x/ansi"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/session"
)

// Tiny networks under extreme parameters have fewer eigenvalues, neighbours or
// iterations than a pane may count on.
func TestEveryPageShowsEveryCorner(t *testing.T) {
	t.Parallel()
	inputs := []string{"grid:2", "grid:3", "grid:7", "grid:9", "ring:3", "ring:12", "torus:3", "cube:2", "chip:2", "plate:6", "cloud:6", "cloud:60"}
	for seed := range uint64(48) {
		random, p := rand.New(rand.NewPCG(seed, 1)), model.DefaultParams()
		for _, param := range model.Parameters() {
			if random.IntN(2) == 0 {
				p, _ = param.Set(p, param.Steps[random.IntN(len(param.Steps))])
			}
		}
		synctest.Test(t, func(t *testing.T) { visit(t, inputs[seed%uint64(len(inputs))], p) })
	}
}

var unfit = regexp.MustCompile(`NaN|Inf\b|%!|internal error`)

// panesOf has patterns for the titles of panes, by the key of their page.
var panesOf = map[rune][]string{
	'1': {"╭ Parameters", "╭ (Sensitivity|Refinement)", "╭ Graph", "╭ Edges", "╭ Eigenvalues"},
	'2': {"╭ [^╮]+╮╭ [^╮]+╮"}, // which graphs they are changes with g
	'3': {"╭ Scores", "╭ Objective F", "╭ Time"},
	'4': {"╭ Runs", "╭ Run 2", "╭ (Error|Score) against density"},
}

// visit looks at each page at the end of a run and at its start. The run is not
// the first, which would end the program if it failed.
func visit(t *testing.T, input string, p model.Params) {
	r := newRig(t, Options{Input: "ring:4"})
	r.rest()
	job := lab.Job{Spec: r.SpecOf(input), Params: p}
	if err := r.Start(job); err != nil {
		t.Fatal(err)
	}
	page := '1'
	for _, key := range "}2gcgcg341{3]21" {
		r.typed(string(key))
		r.rest()
		if _, ok := panesOf[key]; ok {
			page = key
		}
		screen := ansi.Strip(r.frame)
		if unfit.MatchString(screen) {
			t.Fatalf("%s, after %q:\n%s", job.Command(), key, screen)
		}
		want := append([]string{"sglab +" + input}, panesOf[page]...)
		switch report := r.Player.Report(); {
		case report == nil:
			want = append(want, "✗ failed")
		case page == '4':
			want = append(want, "sglab learn "+input, fmt.Sprintf(`│.* %s .* %d `, input, report.Edges))
		case page == '2' && r.Player.AtEnd():
			want = append(want, session.GradeOf(report).Word, `[\x{2801}-\x{28ff}]`) // the verdict, and edges in braille
		}
		for _, pattern := range want {
			if !regexp.MustCompile(pattern).MatchString(screen) {
				t.Fatalf("%s, after %q, shows no %s:\n%s", job.Command(), key, pattern, screen)
			}
		}
	}
}

func TestASmallNetworksChartsAgreeWithItsScores(t *testing.T) {
	t.Parallel()
	for input, keep := range map[string]float64{"grid:9": 0.5, "grid:4": 1} {
		p := model.DefaultParams()
		p.Keep = keep
		scores := headless(t, input, func(q *model.Params) { *q = p }).Scores
		c := launch(t, Options{Input: input, Params: p})
		c.press(end, "3")
		c.expect(fmt.Sprintf("Eigenvalues[^╮]* %.3f .*Resistances[^╮]* %.3f ", scores.EigenvalueCorrelation, scores.ResistanceCorrelation))
	}
}

func TestScoresStandClearOfTheirNames(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: "cloud:60"})
	c.press(end, "3")
	c.expect("onverged", `sensitivity s_max +-\d`)
	c.resize(80, 24)
	c.expectGone("Objective F ─{30}")
	c.expect(`s_max +-\d`)
}
