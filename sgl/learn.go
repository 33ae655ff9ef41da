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
	var last model.Snapshot
	for last, err = range learner.Run(ctx, p) { //nolint:revive // only the last snapshot matters
	}
	if last.Report == nil {
		return model.Graph{}, model.Report{}, err
	}
	return last.Graph, *last.Report, err
}

// A Learner learns networks from one set of measurements. Runs with the same k
// share one neighbour search. It is safe for concurrent use.
type Learner struct {
	data       model.Measurements
	remarks    remarks
	candidates memo.Cache[int, *candidateGraph]
}

// remarks are what a step has to tell. No warning is among the notes.
type remarks struct{ notes, warnings []string }

// NewLearner checks the measurements and returns a learner for them.
func NewLearner(data model.Measurements) (*Learner, error) {
	if err := check(data); err != nil {
		return nil, err
	}
	l := &Learner{}
	l.data, l.remarks = balanced(data)
	l.candidates.Size = max(1, min(8, 1_000_000/data.X.Rows))
	return l, nil
}

// Measurements returns the data that the learner uses: those it was given,
// with a ground node added last if the currents return through one.
func (l *Learner) Measurements() model.Measurements { return l.data }

// Run learns a network and yields a snapshot of each step. The last has the
// phase [model.PhaseDone] and carries the report. An error ends the sequence;
// when ctx ends, its error comes with a last snapshot of the graph so far.
func (l *Learner) Run(ctx context.Context, p model.Params) iter.Seq2[model.Snapshot, error] {
	return func(yield func(model.Snapshot, error) bool) {
		r := newRun(l, p, func(s model.Snapshot) bool { return yield(s, nil) })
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
