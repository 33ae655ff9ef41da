package lab

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/memo"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// A Run is a job being computed, at full speed, or already computed. It is
// safe for concurrent use. Its methods that take a context are slow the first
// time, and need the step that they ask about to have arrived.
type Run struct {
	Job Job

	input    inputVersion
	acquire  Acquire
	cancel   context.CancelFunc
	watchers int // guarded by the lab
	meter    progress.Meter
	opened   chan struct{}
	done     chan struct{}

	mu    sync.Mutex
	state State

	latest    atomic.Pointer[Drawing] // of a learned graph
	frame     memo.Cache[struct{}, frame]
	layouts   memo.Cache[Subject, []model.Point]
	drawings  memo.Cache[Subject, *Drawing]
	spectra   memo.Cache[Subject, *Spectrum]
	validated memo.Cache[Subject, *Summary]
	lesson    memo.Cache[struct{}, *Lesson]
	qualities memo.Cache[Subject, *Quality]
}

// A State is how far a run has got. It never changes.
type State struct {
	Problem *run.Problem // nil until the input has been read and measured
	Digest  string       // of the input's data; empty until it has been read
	Steps   []model.Snapshot
	Done    bool
	Err     error

	source *openInput
}

// A Subject is one of the graphs of a run: the learned graph at the step with
// that index, or one of the constants.
type Subject int

// The graphs that a learned one is compared with.
const (
	Tree  Subject = 0
	KNN   Subject = -1
	Truth Subject = -2
)

// State returns the run as it is now.
func (r *Run) State() State {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.state
}

// Opened is closed when the run has its problem, or has failed without one.
func (r *Run) Opened() <-chan struct{} { return r.opened }

// Done is closed when the run has ended.
func (r *Run) Done() <-chan struct{} { return r.done }

// await returns the state of the run once it has ended.
func (r *Run) await(ctx context.Context) (State, error) {
	select {
	case <-r.done:
		return r.State(), r.State().Err
	case <-ctx.Done():
		return State{}, ctx.Err()
	}
}

// Progress returns the step being computed and the share of it that is done.
func (r *Run) Progress() (step string, done float64) { return r.meter.Read() }

// Report returns the report of a run that has finished well, or nil.
func (s State) Report() *model.Report {
	if !s.Done || s.Err != nil {
		return nil
	}
	return s.Steps[len(s.Steps)-1].Report
}

// Traits returns those of the input, and whether it has been read.
func (s State) Traits() (traits model.Traits, read bool) {
	if s.source == nil {
		return traits, false
	}
	return s.source.Traits(), true
}

// Notes returns what was assumed in reading and learning, as far as that is
// known yet. The warnings are not among the others.
func (s State) Notes() (warnings, others []string) {
	if report := s.Report(); report != nil {
		warnings, others = report.Warnings, report.Notes
	} else if s.source != nil {
		warnings, others = s.source.Warnings, s.source.Notes
	}
	return warnings, slices.DeleteFunc(slices.Clone(others), func(note string) bool { return slices.Contains(warnings, note) })
}

// Preview returns how the input was read if it is a table, or else nil.
func (s State) Preview() *run.Preview {
	if s.source == nil {
		return nil
	}
	return s.source.Preview
}

// Swapped returns the spec that reads the run's table the other way round.
func (s State) Swapped(spec run.Spec) run.Spec {
	spec.Read.NodesIn = loaders.Rows
	if s.Preview().NodesIn == loaders.Rows {
		spec.Read.NodesIn = loaders.Columns
	}
	return spec
}

// unscaled reports whether a graph has yet to be scaled by Step 5.
func (s State) unscaled(of Subject) bool { return of == KNN || s.Steps[of].Phase == model.PhaseLoop }

// Graph returns one of the run's graphs.
func (s State) Graph(of Subject) model.Graph {
	switch of {
	case KNN:
		return s.Steps[0].Candidates
	case Truth:
		return *s.Problem.Truth
	}
	return s.Steps[of].Graph
}

// drawnNodes bounds the points that a run keeps in its drawings.
const drawnNodes = 100_000

// bytes estimates the memory that a run holds on to.
func (s State) bytes() int {
	if len(s.Steps) == 0 {
		return 0
	}
	data, edges := s.Problem.Data, len(s.Steps[0].Candidates.Edges)
	for _, step := range s.Steps {
		if step.Phase != model.PhaseLoop {
			edges += len(step.Graph.Edges)
		}
	}
	return 8*(len(data.X.Data)+len(data.Y.Data)) + 16*edges + 17*min(drawnNodes, len(s.Steps)*data.X.Rows) + 4096*len(s.Steps)
}

func (l *Lab) begin(ctx context.Context, job Job, input inputVersion) *Run {
	r := &Run{Job: job, input: input, acquire: l.config.Acquire, opened: make(chan struct{}), done: make(chan struct{})}
	ctx, r.cancel = context.WithCancel(progress.With(ctx, &r.meter))
	go func() {
		defer close(r.done)
		err := r.learn(ctx, &l.sources)
		r.update(func(s *State) { s.Done, s.Err = true, err })
		if r.State().Problem == nil {
			close(r.opened)
		}
	}()
	return r
}

func (r *Run) update(change func(*State)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.state)
}

// learn computes the run, and takes a new turn for each step.
func (r *Run) learn(ctx context.Context, sources *memo.Cache[inputVersion, openInput]) (err error) {
	defer RecoverAsError(&err)
	release := func() {}
	defer func() { release() }()
	nextTurn := func() error {
		release()
		release = func() {}
		next, err := r.acquire(ctx)
		if err == nil {
			release = next
		}
		return err
	}

	progress.Step(ctx, "waiting for a turn")
	if err := nextTurn(); err != nil {
		return err
	}
	progress.Step(ctx, "opening")
	source, err := sources.Get(ctx, r.input, func() (openInput, error) { return open(ctx, r.Job) })
	if err != nil {
		return err
	}
	r.update(func(s *State) { s.source, s.Digest = &source, source.digest })
	problem, err := source.Problem(ctx, r.Job.Params)
	if err != nil {
		return err
	}
	r.layouts.Size = 2
	r.drawings.Size, r.spectra.Size, r.qualities.Size = max(4, min(128, drawnNodes/problem.Data.X.Rows)), 512, 8
	r.update(func(s *State) { s.Problem = problem })
	close(r.opened)

	var steps []model.Snapshot
	for step, err := range problem.Run(ctx, r.Job.Params) {
		if err != nil {
			return err
		}
		steps = append(steps, step)
		r.update(func(s *State) { s.Steps = slices.Clip(steps) })
		if step.Phase != model.PhaseDone {
			if err := nextTurn(); err != nil {
				return err
			}
		}
	}
	return nil
}

// inTurn computes something once it has acquired a turn.
func inTurn[V any](ctx context.Context, acquire Acquire, compute func() (V, error)) (value V, err error) {
	defer RecoverAsError(&err)
	release, err := acquire(ctx)
	if err != nil {
		return value, err
	}
	defer release()
	return compute()
}

// cached returns a value from the cache, or computes it in its turn.
func cached[K comparable, V any](ctx context.Context, r *Run, cache *memo.Cache[K, V], key K, compute func() (V, error)) (V, error) {
	return cache.Get(ctx, key, func() (V, error) { return inTurn(ctx, r.acquire, compute) })
}
