package tui

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
)

// small is an input that takes several iterations and no time.
const small = "grid:14"

// headless returns what `sglab learn` gives, for the screen to agree with.
func headless(t testing.TB, input string, change func(*model.Params)) model.Report {
	t.Helper()
	p := model.DefaultParams()
	if change != nil {
		change(&p)
	}
	source, err := run.Open(t.Context(), run.Spec{Input: input})
	if err != nil {
		t.Fatal(err)
	}
	last, err := source.Learn(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return *last.Report
}

// result returns the patterns of the Live page at the end of a run.
func result(r model.Report) []string {
	grade := session.GradeOf(&r)
	patterns := []string{fmt.Sprintf(`learned +%s\b`, chart.Count(r.Edges)), grade.Glyph + " " + grade.Word}
	if r.Scores != nil {
		patterns = append(patterns, "error "+regexp.QuoteMeta(chart.Percent(r.Scores.EigenvalueError)))
	}
	return patterns
}

func TestLivePlaysToTheHeadlessResult(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.expect("Parameters", "Sensitivity", "Edges", "Eigenvalues", "Graph", `▸ k +5`, `r +5`, `tol +1e-12`, `β +0\.001`, `tree +195`, `true +364`)
	c.press("++++")
	c.expect(result(headless(t, small, nil))...)
}

func TestEveryPaneFollowsTheCursor(t *testing.T) {
	t.Parallel()
	history := headless(t, small, nil).History
	at := func(i int) []string {
		return []string{
			fmt.Sprintf(`paused · iteration %d\b`, i), fmt.Sprintf("Iteration %d:", i),
			"s_max " + regexp.QuoteMeta(chart.Number(history[i-1].SMax)) + " ", fmt.Sprintf(`learned +%d\b`, history[i].Edges),
		}
	}
	c := launch(t, Options{Input: small})
	c.press(end)
	c.expect("Converged")
	c.press(home)
	c.expect(at(1)...)
	c.press("]]]")
	c.expect(at(4)...)
	c.press("[")
	c.expect(at(3)...)
	c.press("++++ ")
	c.expect("Converged")
	c.press(home, " ", " ")
	c.expect("paused")
}

func TestChangingAParameterStartsANewRun(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.press(end)
	c.expect("Converged")
	c.press(right, down, enter, "9", enter, end)
	want := headless(t, small, func(p *model.Params) { p.K, p.R = 6, 9 })
	c.expect(append(result(want), `k +6`, `▸ r +9`, "earlier")...)
}

func TestABadValueIsRefusedInPlace(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.press(end, enter, "0", enter)
	c.expect(`k must be a whole number, at least 1, not "0"`, "■ converged")
	c.press(escape)
	c.expect(`▸ k +5`, "nearest neighbours")

	c.choose("prepare")
	c.press(enter, "standardise", enter)
	c.expect("prepare standardise would break Ohm's law")
	c.press(escape)
	c.expect(`prepare +none`)
}

func TestARunThatStopsAtItsTreeSaysWhatToTry(t *testing.T) {
	t.Parallel()
	p := model.DefaultParams()
	p.Tol = 1e9
	c := launch(t, Options{Input: small, Params: p})
	c.press(end)
	c.expect("Stopped at the spanning tree.*Try a tol below", `tol 1e\+09 ↑`)
}

// choose moves down to a parameter.
func (c *console) choose(symbol string) {
	c.t.Helper()
	c.click(" "+symbol+" ", 1)
	c.expect("▸ " + symbol)
}

// stalled returns a host whose computing never gets its turn, as if it took for ever.
func stalled() lab.Host {
	return lab.Host{Engine: lab.New(lab.Config{Acquire: func(ctx context.Context) (func(), error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}})}
}

func TestKeysAnswerDuringALongStep(t *testing.T) {
	t.Parallel()
	for _, quit := range []string{"q", ctrlC} {
		c := launchUnder(t, stalled(), small)
		c.expect("working")
		c.press(right)
		c.expect(`k +6`)
		c.press(quit)
		if err := c.expectExit(); err != nil {
			t.Errorf("quitting with %q: %v", quit, err)
		}
	}
}

func TestAnUnusableInputEndsTheProgramWithItsReason(t *testing.T) {
	t.Parallel()
	err := launch(t, Options{Input: "no-such-file.mtx"}).expectExit()
	if err == nil || !strings.Contains(err.Error(), "no-such-file.mtx") {
		t.Errorf("got %v, want an error that names the file", err)
	}
}

func TestTheComputingCanBeCancelled(t *testing.T) {
	t.Parallel()
	c := launchUnder(t, stalled(), small)
	c.expect("x cancel")
	c.press("x")
	c.expect("Cancelled. Press r", "cancelled before")
	c.press(right, "4")
	c.expect(`1 +5 .*cancelled.*\n.*2 +6 .*running`)
}

func TestRefinementContinuesTheRun(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.press(end)
	c.expect("Converged.*set refine to full")
	c.press("----", strings.Repeat(down, 5), right, right)
	c.expect(`refine +full`, "this is the paper's result")
	c.press(end)
	c.expect(`learned +364`, "settled +100%", "Exact: the network itself")
	c.press("[[[")
	c.expect("╭ Refinement", "Refining, round", "not yet")
}
