package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/memo"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// Config sets the limits of a lab. The zero value suits one user.
type Config struct {
	Acquire Acquire // nil lets everything begin at once
	Inputs  int     // how many inputs to keep open; 0 means 3
	Memory  int     // about how many bytes of runs to keep when nobody watches them; 0 means 64 MB
}

// A Lab is the [Engine] that computes. It is safe for concurrent use, and
// computes a job once however many ask for it.
type Lab struct {
	config  Config
	sources memo.Cache[inputVersion, openInput]

	mu   sync.Mutex
	runs []*Run // the most recently started last
}

// An inputVersion is an input as it is now, so that a file that changes is read again.
type inputVersion struct {
	spec  run.Spec
	stamp string
}

// An openInput is a source, with what all of its runs share.
type openInput struct {
	*run.Source
	digest string
	// These are by the parameters that decide them.
	frames    *memo.Cache[model.Params, frame]
	collapses *memo.Cache[model.Params, bool]
}

func open(ctx context.Context, job Job) (in openInput, err error) {
	if err := job.Spec.CheckRun(job.Params); err != nil {
		return in, err
	}
	in.frames, in.collapses = new(memo.Cache[model.Params, frame]), &memo.Cache[model.Params, bool]{Size: 16}
	if in.Source, err = run.Open(ctx, job.Spec); err == nil {
		in.digest, err = in.Digest(ctx)
	}
	return in, err
}

func versionOf(spec run.Spec) inputVersion {
	version := inputVersion{spec: spec}
	for _, path := range spec.Files() {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			version.stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano())
		}
	}
	return version
}

// New returns a lab. It has no goroutines but those of runs being watched.
func New(config Config) *Lab {
	config.Memory = cmp.Or(config.Memory, 64<<20)
	if config.Acquire == nil {
		config.Acquire = func(ctx context.Context) (func(), error) { return func() {}, ctx.Err() }
	}
	l := &Lab{config: config}
	l.sources.Size = cmp.Or(config.Inputs, 3)
	return l
}

// Catalogue offers every sample and every file.
func (l *Lab) Catalogue() Catalogue { return Catalogue{Inputs: sample.List(), Files: true} }

// Start implements [Engine]. A run is cancelled when the last context that
// asked for it ends.
func (l *Lab) Start(ctx context.Context, job Job) (*Run, error) {
	if err := job.Params.Validate(); err != nil {
		return nil, err
	}
	if job.Spec.Data != nil {
		job.Spec.Input = cmp.Or(job.Spec.Input, "data")
	}
	job.Spec.Input = cmp.Or(job.Spec.Input, sample.Demo)
	input := versionOf(job.Spec)

	l.mu.Lock()
	defer l.mu.Unlock()
	var r *Run
	same := func(r *Run) bool { return r.Job == job && r.input == input && r.State().Err == nil }
	if i := slices.IndexFunc(l.runs, same); i >= 0 {
		r = l.runs[i]
		l.runs = slices.Delete(l.runs, i, i+1)
	} else {
		r = l.begin(context.WithoutCancel(ctx), job, input)
	}
	l.runs = append(l.runs, r)
	r.watchers++
	context.AfterFunc(ctx, func() { l.leave(r) })
	return r, nil
}

// leave ends one watcher's interest in a run, and forgets the runs that are
// unwatched and either unfinished or beyond the memory limit.
func (l *Lab) leave(r *Run) {
	l.mu.Lock()
	defer l.mu.Unlock()
	r.watchers--
	room := l.config.Memory
	for i := len(l.runs) - 1; i >= 0; i-- {
		r := l.runs[i]
		if r.watchers > 0 {
			continue
		}
		state := r.State()
		if size := state.bytes(); state.Report() != nil && size <= room {
			room -= size
			continue
		}
		r.cancel()
		l.runs = slices.Delete(l.runs, i, i+1)
	}
}

// Save implements [Engine].
func (l *Lab) Save(ctx context.Context, r *Run, path string, overwrite bool) (err error) {
	defer RecoverAsError(&err)
	state := r.State()
	if state.Report() == nil {
		return errors.New("the run has no result to save")
	}
	if err := state.source.CheckOutput(path); err != nil {
		return err
	}
	if err := checkFree(path, overwrite); err != nil {
		return err
	}
	return state.source.Save(ctx, path, r.Job.Params, state.Steps[len(state.Steps)-1])
}

func checkFree(path string, overwrite bool) error {
	if _, err := os.Lstat(path); err == nil && !overwrite {
		return fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	return nil
}

// RecoverAsError is to be deferred. It turns a panic into an error, so that a fault in the
// numerics costs one pane or one run, and not the terminal or the whole class.
func RecoverAsError(err *error) {
	if fault := recover(); fault != nil {
		*err = memory.AsError(fault)
	}
}
