package tui

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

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

// classOfOne runs a test on a presenter's screen and a student's. The student hears
// of the presenter only when tell is called.
func classOfOne(t *testing.T, test func(teacher, student *rig, tell func(returned bool))) {
	synctest.Test(t, func(t *testing.T) {
		engine := fenced{lab.New(lab.Config{})}
		var at lab.Position
		teacher := newRigUnder(t, lab.Host{Engine: engine, Presenter: true, Publish: func(now lab.Position) { at = now }}, Options{Input: "grid:9"})
		student := newRigUnder(t, lab.Host{Engine: engine}, Options{Input: "grid:9"})
		test(teacher.keys("}"), student, func(returned bool) {
			at.Returned = returned
			student.send(lab.Lead(at))
			student.rest()
		})
	})
}

func TestAFollowerSeesAllThatThePresenterDoes(t *testing.T) {
	t.Parallel()
	classOfOne(t, func(teacher, student *rig, tell func(bool)) {
		for _, keys := range [][]string{
			{"down", "right", "}"}, {"right", "}"}, {"c"}, {"tab", "z"}, {"2", "g"}, {"c", "m"}, {"iii", "left"},
			{"/", "40", "enter", "down"}, {"right"}, {"e"}, {"4", "up", "p", "right", "right", "v"}, {"5", "right"},
		} {
			teacher.keys(keys...)
			tell(false)
			body := func(r *rig) string {
				return strings.Join(strings.Split(r.screen(), "\n")[:r.window().Body.Max.Y], "\n")
			}
			if body(student) != body(teacher) {
				teacher.t.Fatalf("after %q the presenter has\n%s\nand the student\n%s", keys, body(teacher), body(student))
			}
			student.shows("following", `not Press|[Ss]et refine|shows all|space pause|↑↓|←→|/ find`)
		}
		student.keys("?").shows("leave the presenter", "not go to a page", "not next step")
		student.keys("esc", "f", "4").shows("╭ Runs", `not ◆ +2 `)
	})
}

func TestAPresenterWhoReturnsMustCallStudentsBack(t *testing.T) {
	t.Parallel()
	classOfOne(t, func(teacher, student *rig, tell func(bool)) {
		tell(false)
		student.send(lab.LeadEnded{})
		tell(true)
		student.shows("following") // one who has only waited follows again

		student.send(lab.LeadEnded{})
		student.keys("right")
		tell(true)
		teacher.keys("2")
		tell(true)
		student.shows(`k +6`, "f rejoin")

		teacher.keys("F")
		tell(true)
		student.shows("following", "Learned graph")
		student.keys("f", "4")
		tell(true)
		student.shows("f rejoin", `2 +6 +5 `)
	})
}
