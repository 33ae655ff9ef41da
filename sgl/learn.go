// Package sgl learns a resistor network from voltages and currents.
//
// It implements Algorithm 1 of Zhuo Feng, "SGL: Spectral Graph Learning from
// Measurements", DAC 2021, whose steps and equations the comments cite.
// [Learn] gives the result, a [Learner] gives every step on the way, and
// [Compare] scores a network against the true one.
package sgl

import (
	"context"
	"iter"

	"github.com/sglab/sglab/internal/support/memo"
	"github.com/sglab/sglab/model"
)

// Learn returns the network learned from data, and a report on the run. If ctx
// ends first, it returns the graph so far along with the context's error.
func Learn(ctx context.Context, data model.Measurements, p model.Params) (model.Graph, model.Report, error) {
	learner, err := NewLearner(data)
	if err != nil {
		return model.Graph{}, model.Report{}, err
	}
	return learner.result(ctx, p)
}

// result runs to the end.
func (l *Learner) result(ctx context.Context, p model.Params) (_ model.Graph, _ model.Report, err error) {
	var last model.Snapshot
	for last, err = range l.Run(ctx, p) { //nolint:revive // only the last snapshot matters
	}
	if last.Report == nil {
		return model.Graph{}, model.Report{}, err
	}
	return last.Graph, *last.Report, err
}

// A Learner learns networks from one set of measurements. Runs with the same k
// share one neighbour search. It is safe for concurrent use.
type Learner struct {
	given, data model.Measurements // as they came, and with any ground
	remarks     remarks
	unrefined   []string // warnings for runs that are not refined in full
	candidates  memo.Cache[int, *candidateGraph]
	refinements memo.Cache[model.Params, *refined]

	origin   *Learner // of the measurements before any preparation; it may be this one
	prepared memo.Cache[model.Prepare, *Learner]
	holdOuts memo.Cache[model.Prepare, holdOut]
}

// remarks are what a step has to tell. No warning is among the notes.
type remarks struct{ notes, warnings []string }

// NewLearner checks the measurements and returns a learner for them.
func NewLearner(data model.Measurements) (*Learner, error) {
	if err := check(data); err != nil {
		return nil, err
	}
	whole, found := balanced(data)
	warnings, unrefined := fieldWarnings(whole)
	l := newLearner(data, whole)
	l.remarks = remarks{append(found.notes, suggestCentre(whole)...), append(found.warnings, warnings...)}
	l.unrefined = unrefined
	return l, nil
}

func newLearner(given, data model.Measurements) *Learner {
	const cachedNodes = 1_000_000
	l := &Learner{given: given, data: data}
	l.origin, l.candidates.Size = l, max(1, min(8, cachedNodes/data.X.Rows))
	l.refinements.Size = l.candidates.Size
	return l
}

// Measurements returns the data that the learner uses: those it was given,
// with a ground node added last if the currents return through one.
func (l *Learner) Measurements() model.Measurements { return l.data }

// Run learns a network and yields a snapshot of each step. The last has the
// phase [model.PhaseDone] and carries the report. An error ends the sequence;
// when ctx ends, its error comes with a last snapshot of the graph so far.
func (l *Learner) Run(ctx context.Context, p model.Params) iter.Seq2[model.Snapshot, error] {
	return func(yield func(model.Snapshot, error) bool) {
		prepared, err := l.Prepared(ctx, p.Prepare)
		if err != nil {
			yield(model.Snapshot{}, err)
			return
		}
		r := newRun(prepared, p, func(s model.Snapshot) bool { return yield(s, nil) })
		switch err := r.learn(ctx); {
		case r.abandoned:
		case err == nil:
			yield(r.done(), nil)
		case ctx.Err() != nil:
			r.report.Stop = model.Cancelled
			yield(r.done(), ctx.Err())
		default:
			yield(model.Snapshot{}, err)
		}
	}
}
