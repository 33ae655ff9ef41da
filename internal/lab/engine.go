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
	// SaveTable writes the runs that have ended, on one input, as a sweep's CSV.
	SaveTable(ctx context.Context, records []Record, path string, overwrite bool) error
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
	// Presenter says that others may follow this screen.
	Presenter bool
	// Suspends says that the screen has the process to itself, under a shell that
	// can resume it, so that Ctrl-Z may stop it.
	Suspends bool
	// Parting, if set, is given the last run that finished as the current one,
	// once the user has quit and the terminal is restored.
	Parting func(Record)
}
