package lab

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/sglab/sglab/internal/sweep"
	"github.com/sglab/sglab/model"
)

// A Record is what is kept of a run: a few numbers, and no graph or data. What
// it points to never changes, so a copy may go to another goroutine.
type Record struct {
	Number int
	Job    Job
	Digest string       // of the input's data; empty until they have been read
	Traits model.Traits // likewise
	Status Status
	Pinned bool
	Course
	Report  *model.Report // without its history or estimates; nil unless finished
	Quality *Summary      // nil until scored
	Err     error

	reported *model.Report // the run's own, that Report is a copy of
}

// Status says how a run is going, or how it ended.
type Status string

// The statuses.
const (
	Waiting   Status = "waiting"
	Running   Status = "running"
	Finished  Status = "finished"
	Cancelled Status = "cancelled"
	Failed    Status = "failed"
)

// A Course is the numbers that a run's charts are drawn from. Unlike the run,
// it is small enough to keep.
type Course struct {
	SMax  []float64 // by iteration
	Added []float64 // edges beyond the tree after each iteration
}

// Extend adds the steps that follow those it has.
func (c *Course) Extend(steps []model.Snapshot) {
	for _, step := range steps {
		if step.Phase == model.PhaseLoop {
			c.SMax = append(c.SMax, float64(step.Iteration.SMax))
			c.Added = append(c.Added, float64(len(step.Graph.Edges)+len(step.Added)-(step.Graph.Nodes-1)))
		}
	}
}

// Take copies from a run's state what a record keeps. A record that has a
// result keeps it while the same data are learned again, and if that is given up.
func (r *Record) Take(state State, course Course) {
	if state.Digest != "" && state.Digest != r.Digest {
		*r = Record{Number: r.Number, Job: r.Job, Pinned: r.Pinned, Status: Running, Digest: state.Digest}
		r.Traits, _ = state.Traits()
	}
	switch result := state.Report(); {
	case result != nil && result != r.reported:
		report := *result
		report.History, report.Estimates = nil, nil
		r.Status, r.Report, r.reported, r.Course = Finished, &report, result, course
	case r.Status == Finished:
	case errors.Is(state.Err, context.Canceled):
		r.Status, r.Course = Cancelled, course
	case state.Err != nil:
		r.Status, r.Course, r.Err = Failed, course, state.Err
	default:
		r.Course = course
	}
}

// Repeats reports whether a job is the record's own, but for parameters that
// have no effect.
func (r *Record) Repeats(job Job) bool {
	if r.Job.Spec != job.Spec || r.Digest == "" {
		return r.Job == job
	}
	return !slices.ContainsFunc(parameters(), func(param model.Parameter) bool {
		return param.Applies(job.Params, r.Traits) && param.Get(job.Params) != param.Get(r.Job.Params)
	})
}

var parameters = sync.OnceValue(model.Parameters)

// Comparable reports whether the record's scores may be ranked against a job's:
// they must be of one input, prepared in one way.
func (r *Record) Comparable(job Job) bool {
	return r.Job.Spec == job.Spec && r.Job.Params.Prepare == job.Params.Prepare
}

// Scored returns the report with the scores in it, as `sglab learn` gives it,
// or nil if the run did not finish.
func (r *Record) Scored() *model.Report {
	if r.Report == nil || r.Quality == nil {
		return r.Report
	}
	report := *r.Report
	report.Scores, report.Validation, report.Clustering = r.Quality.Scores, r.Quality.Validation, r.Quality.Clustering
	return &report
}

// SaveTable implements [Engine].
func (l *Lab) SaveTable(ctx context.Context, records []Record, path string, overwrite bool) error {
	var results sweep.Results
	for _, r := range records {
		if err := r.Job.Spec.Protect(path); err != nil {
			return err
		}
		switch r.Status {
		case Finished:
			results.Traits, results.Rows = r.Traits, append(results.Rows, sweep.Row{Params: r.Job.Params, Report: r.Scored()})
		case Failed:
			results.Rows = append(results.Rows, sweep.Row{Params: r.Job.Params, Err: r.Err})
		}
	}
	if err := checkFree(path, overwrite); err != nil {
		return err
	}
	return sweep.WriteCSV(ctx, path, results.Table())
}
