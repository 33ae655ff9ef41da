package tui

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/sample"
)

// fenced is an engine as a server would offer it: a few small inputs, modest
// parameters and no files.
type fenced struct{ *lab.Lab }

func (fenced) Catalogue() lab.Catalogue {
	return lab.Catalogue{Inputs: []sample.Info{{Name: "grid:9"}, {Name: "cloud:60"}, {Name: "ring:3"}, {Name: "chip:2"}}}
}

func (f fenced) Start(ctx context.Context, job lab.Job) (*lab.Run, error) {
	offered := job == lab.LessonJob()
	for _, input := range f.Catalogue().Inputs {
		offered = offered || input.Name == job.Spec.Input
	}
	if p := job.Params; !offered || max(p.K, p.R) > 12 || p.M > 50 {
		return nil, errors.New("not in this class")
	}
	return f.Lab.Start(ctx, job)
}

func TestAnEngineMayRefuse(t *testing.T) {
	t.Parallel()
	c := launchUnder(t, lab.Host{Engine: fenced{lab.New(lab.Config{})}}, "grid:9")
	c.press(end, enter, "99", enter)
	c.expect("not in this class", "■ converged")
	c.press(escape, "s")
	c.expect(`k +5`, "Saving is not available")
	c.press("o", "tui")
	c.expect("╭ Open a sample ─", "tui_")
	c.press(".go", enter)
	c.expect("not in this class")
}

func TestAStudentFollowsLeavesAndRejoins(t *testing.T) {
	t.Parallel()
	engine := lab.New(lab.Config{})
	var following atomic.Bool
	student := launchIn(t, setup{width: 100, height: 30, host: lab.Host{
		Engine: engine, Publish: func(at lab.Position) { following.Store(at.Following) },
	}}, Options{Input: "ring:9"})
	teacher := launchUnder(t, lab.Host{
		Engine: engine, Presenter: true, Publish: func(at lab.Position) { student.program.Send(lab.Lead(at)) },
	}, small)
	teacher.press(right, end)
	teacher.expect("Converged")
	teacher.press(home, "]]")
	if screen := student.expect("grid:14", `k +6`, `paused · iteration 3\b`, "following"); strings.Contains(screen, "space pause") {
		t.Errorf("a follower is offered a key that is refused:\n%s", screen)
	}
	student.press(right)
	student.expect("Press f to explore", `k +6`)

	student.press("f", right)
	student.expect(`k +7`, "f rejoin")
	if following.Load() {
		t.Error("the student left, but is published as following")
	}
	teacher.press("5", right, down)
	teacher.expect("those of node 16")
	student.press("f")
	student.expect("those of node 16")

	student.program.Send(lab.Banner("12 connected, 9 following"))
	student.program.Send(lab.LeadEnded{})
	student.press("1")
	student.expect("12 connected, 9 following", `k +6`)
}
