package session

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/lab"
)

// Sweep queues a run for each step of the chosen parameter that has not been
// run with the other parameters as they are, and returns how many.
func (s *Session) Sweep() (queued int) {
	for _, value := range s.Chosen.Steps {
		params, _ := s.Chosen.Set(s.Job.Params, value) // its own steps are in range
		job := lab.Job{Spec: s.Job.Spec, Params: params}
		if slices.ContainsFunc(s.Records, func(r *Record) bool { return r.Repeats(job) && (r.Status != lab.Cancelled || r == s.Current) }) {
			continue
		}
		r := s.recordOf(job)
		r.Status = lab.Waiting
		s.enqueue(r)
		queued++
	}
	return queued
}

// Sweeping returns the number of a sweep's runs that have not ended.
func (h *History) Sweeping() (left int) {
	for _, r := range h.Records {
		if r != h.Current && unfinished(r) {
			left++
		}
	}
	return left
}

// StopSweep forgets the runs of a sweep that have not ended.
func (h *History) StopSweep() {
	h.Records = slices.DeleteFunc(h.Records, func(r *Record) bool { return r != h.Current && unfinished(r) })
	h.drop(unfinished)
}

// Scoring reports whether the scores of the run with a number are on their way.
func (h *History) Scoring(number int) bool {
	r := h.Numbered(number)
	return r != nil && r.Status == lab.Finished && r.Quality == nil && r.Err == nil && (r == h.Current || r == h.underWay || slices.Contains(h.backlog, r))
}

func unfinished(r *Record) bool { return r.Status == lab.Waiting || r.Status == lab.Running }

// drop takes runs out of the backlog, and cancels the one under way if it is one.
func (h *History) drop(unwanted func(*Record) bool) {
	h.backlog = slices.DeleteFunc(h.backlog, unwanted)
	if h.underWay != nil && unwanted(h.underWay) {
		h.underWay = nil
		h.abort()
	}
}

func (s *Session) enqueue(r *Record) {
	s.backlog = append(s.backlog, r)
	s.next()
}

// next computes and scores the first run of the backlog, unless one is under way.
func (s *Session) next() {
	if s.abort != nil || len(s.backlog) == 0 || s.ctx.Err() != nil {
		return
	}
	r := s.backlog[0]
	s.underWay, s.backlog = r, slices.Delete(s.backlog, 0, 1)
	if r.Status == lab.Waiting {
		r.Status = lab.Running
	}
	ctx, cancel := context.WithCancel(s.ctx)
	s.abort = cancel
	run, refusal := s.Engine.Start(ctx, r.Job)
	s.Go(func() ResultMsg {
		defer cancel()
		state, summary, err := lab.State{Err: refusal}, (*lab.Summary)(nil), refusal
		if refusal == nil {
			summary, err = run.Summary(ctx)
			state = run.State()
		}
		var course lab.Course
		course.Extend(state.Steps)
		return func() {
			if s.underWay == r {
				r.Take(state, course)
				r.Quality, r.Err = summary, err
			}
			s.underWay, s.abort = nil, nil
			s.next()
		}
	})
}
