// Package lab is the engine behind the screen. It starts runs, shares them
// between those who ask for the same one, and computes what the pages show
// of them: drawings, spectra and scores.
//
// The screen sees it through [Engine]. A server wraps a [Lab] in an Engine of
// its own to refuse what visitors may not do, and gives it an [Acquire] to share
// out the computing.
package lab

import (
	"context"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// A Job is everything that decides the result of a run.
type Job struct {
	Spec   run.Spec
	Params model.Params
}

// An Engine is all that the screen can do beyond drawing. Catalogue and Start
// are called between a key and its answer, so they must not wait.
type Engine interface {
	Catalogue() Catalogue
	// Start returns the run for a job, which goes on for as long as ctx lasts.
	// An error refuses the job, and is shown to the user as it is. The Lesson
	// page starts [LessonJob], and the Runs page starts the jobs of a sweep.
	Start(ctx context.Context, job Job) (*Run, error)
	// Save writes the result of a finished run, in the format that the path's
	// extension names. The error is [fs.ErrExist] if it may not overwrite.
	Save(ctx context.Context, r *Run, path string, overwrite bool) error
}

// A Catalogue says what can be opened.
type Catalogue struct {
	Inputs []sample.Info
	// Files says whether files may be listed, opened and saved. Without it the
	// screen never touches the file system, though a user may still type any
	// name for Start to judge.
	Files bool
}

// Acquire waits until a task may begin, and returns the function
// to call when it is over. A task is one step of a run, or one drawing or
// spectrum; none acquires twice. The context has the values of the one
// given to the screen that asked, so it can say whose turn is being used.
type Acquire func(ctx context.Context) (release func(), err error)

// A Host is what sglab's own commands give to a screen.
type Host struct {
	Engine Engine // required
	// Spec says how to read the first input, and what to score it against.
	Spec run.Spec
	// Publish, if set, is told the screen's position whenever it changes. It is
	// called on the screen's goroutine, so it must not wait.
	Publish func(Position)
}

// A Position is what a screen is showing, apart from its size and looks.
type Position struct {
	Job    Job
	Page   int // from 0
	Step   int // index of the snapshot under the cursor
	Paused bool
	Lesson LessonPosition
	// Following says whether the screen is following a presenter.
	Following bool
}

// A LessonPosition is a place in the Lesson.
type LessonPosition struct {
	Chapter int
	Step    int // index of the snapshot shown, in the chapters that play
	Example int // the measurement or node that is picked out
}

// Messages that a host may send to a running screen.
type (
	// Lead gives the presenter's position. The screen follows from the first
	// one, until its user leaves with a key; the same key rejoins the latest.
	Lead Position
	// LeadEnded says that nobody is presenting any more.
	LeadEnded struct{}
	// Banner is a short line that stays on the screen until the next one.
	Banner string
	// Unseen wraps a message whose frame nobody will see, so none is drawn.
	Unseen struct{ Message any }
)
