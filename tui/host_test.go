package tui

import (
	"reflect"
	"testing"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
)

func TestAHostWithoutAnEngineIsRefused(t *testing.T) {
	t.Parallel()
	if _, err := NewHosted(t.Context(), lab.Host{}, Options{}); err == nil {
		t.Error("a workbench opened without being given an engine")
	}
}

func TestDataInMemoryIsScoredReopenedAndReturned(t *testing.T) {
	t.Parallel()
	source, err := run.Open(t.Context(), run.Spec{Input: "grid:6"})
	if err != nil {
		t.Fatal(err)
	}
	p := model.DefaultParams()
	p.Refine = model.RefineFull
	problem, err := source.Problem(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	c := launch(t, Options{Data: &model.Input{Measurements: &problem.Data}, Truth: problem.Truth, Params: p})
	c.press(end)
	c.expect("data · 36 nodes", "✓ exact")
	c.press("3")
	c.expect("(?i)recall")
	c.press("4")
	c.expect("sglab learn DATA --truth TRUTH")
	c.press("1o", "ring:9", enter)
	c.expect("ring:9 · 9 nodes")
	c.press("o")
	c.expect("data +in memory")
	c.press("data", enter)
	c.expect("data · 36 nodes")
	c.press(end)
	c.expect("✓ exact")
	c.press("q")
	if err := c.expectExit(); err != nil || c.result == nil {
		t.Fatalf("got %v and the error %v", c.result, err)
	}
	links := func(g model.Graph) map[[2]int32]bool {
		set := map[[2]int32]bool{}
		for _, e := range g.Edges {
			set[[2]int32{min(e.S, e.T), max(e.S, e.T)}] = true
		}
		return set
	}
	if got := c.result; !reflect.DeepEqual(links(got.Graph), links(*problem.Truth)) || got.Report.Edges != len(got.Graph.Edges) {
		t.Errorf("the result has %d edges and reports %d, and is not the true grid", len(got.Graph.Edges), got.Report.Edges)
	}
}

func TestBadDataInMemoryGivesAnErrorAndNoResult(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Data: &model.Input{}})
	if err := c.expectExit(); err == nil || c.result != nil {
		t.Errorf("got %v and the error %v", c.result, err)
	}
}
