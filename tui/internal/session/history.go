package session

import (
	"context"
	"errors"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
)

// A Record is what is kept of a run: a few numbers, and no graph or data.
type Record struct {
	Number int
	Job    lab.Job
	Status Status
	Pinned bool
	Course
	Report  *model.Report // without its history; nil unless finished
	Quality *lab.Summary  // nil until scored
	Err     error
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

// History is the runs of a session.
type History struct {
	Records []*Record // the oldest first
	Current *Record

	count    int
	scoring  Slot[struct{}, *lab.Summary] // of the current run
	backlog  []*Record                    // waiting to be computed or scored
	underWay *Record                      // taken from the backlog; nil if none, or if it was dropped
	abort    context.CancelFunc           // set until the work on it has ended
}

const (
	maxRecords = 200 // beyond it the oldest that is not pinned is forgotten
	maxPinned  = 20
	maxEarlier = 3 // unpinned runs drawn behind the current one
	// A run that is left before it is scored is scored later, unless it is
	// large enough for that to slow down the run that replaced it.
	maxBacklogNodes = 20_000
)

func (h *History) record(job lab.Job) *Record {
	if len(h.Records) >= maxRecords {
		h.Delete(h.Records[slices.IndexFunc(h.Records, func(r *Record) bool { return !r.Pinned && r != h.Current })])
	}
	h.count++
	r := &Record{Number: h.count, Job: job, Status: Running}
	h.Records = append(h.Records, r)
	return r
}

// Delete forgets a run other than the current one.
func (h *History) Delete(r *Record) {
	h.Records = slices.DeleteFunc(h.Records, func(other *Record) bool { return other == r })
	h.drop(func(other *Record) bool { return other == r })
}

// Pin pins or unpins a run, and reports whether there was room.
func (h *History) Pin(r *Record) bool {
	pinned := slices.DeleteFunc(slices.Clone(h.Records), func(r *Record) bool { return !r.Pinned })
	if !r.Pinned && len(pinned) >= maxPinned {
		return false
	}
	r.Pinned = !r.Pinned
	return true
}

// Overlays returns the runs on the current input to draw behind it: the latest
// few, and then those that are pinned.
func (h *History) Overlays() []*Record {
	var earlier, pinned []*Record
	for _, r := range h.Records {
		switch {
		case r == h.Current || r.Job.Spec != h.Current.Job.Spec || len(r.SMax) == 0:
		case r.Pinned:
			pinned = append(pinned, r)
		default:
			earlier = append(earlier, r)
		}
	}
	return append(earlier[max(0, len(earlier)-maxEarlier):], pinned...)
}

// take copies from a run's state what a record keeps.
func (r *Record) take(state lab.State, course Course) {
	r.Course = course
	switch {
	case errors.Is(state.Err, context.Canceled):
		r.Status = Cancelled
	case state.Err != nil:
		r.Status, r.Err = Failed, state.Err
	case state.Done && r.Report == nil:
		report := *state.Report()
		report.History = nil
		r.Status, r.Report = Finished, &report
	}
}

// update takes in the current run's progress, and its result once it has one.
func (s *Session) update(r *Record, p *Player) {
	r.take(p.State, p.Course)
	if p.Report() != nil {
		s.Last = p.Steps[len(p.Steps)-1]
	}
}

// track keeps the current run's record up to date.
func (s *Session) track() {
	p, r := s.Player, s.Current
	s.update(r, p)
	if r.Status == Finished && r.Quality == nil {
		scored := s.scoring.Get(p, struct{}{}, p.Run.Summary)
		r.Quality, r.Err = scored.Value, scored.Err
	}
}

// retire closes the current run's record.
func (s *Session) retire() {
	s.Player.Refresh()
	r := s.Current
	s.update(r, s.Player)
	switch {
	case r.Status == Running:
		r.Status = Cancelled
	case r.Status == Finished && r.Quality == nil && r.Report.Nodes <= maxBacklogNodes:
		s.enqueue(r)
	}
}
