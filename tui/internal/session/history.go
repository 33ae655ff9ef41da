package session

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/lab"
)

// A Record is what is kept of a run.
type Record = lab.Record

// History is the runs of a session.
type History struct {
	Records []*Record // the oldest first
	Current *Record
	// Presented, if set, are a presenter's runs, which are shown in place of these.
	Presented *lab.Runs

	count    int
	snapshot *lab.Runs
	scoring  Slot[struct{}, *lab.Summary] // of the current run
	backlog  []*Record                    // waiting to be computed or scored
	underWay *Record                      // taken from the backlog; nil if none, or if it was dropped
	abort    context.CancelFunc           // set until the work on it has ended
}

const (
	maxPinned  = 20
	maxEarlier = 3 // unpinned runs drawn behind the current one
	// A run that is left before it is scored is scored later, unless it is
	// large enough for that to slow down the run that replaced it.
	maxBacklogNodes = 20_000
)

// recordOf returns the record for a job that is about to be run: the one that
// it repeats, or a new one.
func (h *History) recordOf(job lab.Job) *Record {
	i := slices.IndexFunc(h.Records, func(r *Record) bool { return r.Repeats(job) })
	if i < 0 {
		h.trim(lab.MaxRecords - 1)
		h.count++
		i, h.Records = len(h.Records), append(h.Records, &Record{Number: h.count})
	}
	r := h.Records[i]
	r.Job = job
	if r.Status != lab.Finished {
		r.Status, r.Err = lab.Running, nil
	}
	return r
}

// trim forgets the oldest runs, beyond so many, and those that are pinned last.
func (h *History) trim(count int) {
	for _, pinnedToo := range []bool{false, true} {
		for _, r := range slices.Clone(h.Records) {
			if len(h.Records) > count && r != h.Current && (pinnedToo || !r.Pinned) {
				h.forget(func(other *Record) bool { return other == r })
			}
		}
	}
}

func (h *History) forget(unwanted func(*Record) bool) {
	h.Records = slices.DeleteFunc(h.Records, unwanted)
	h.drop(unwanted)
}

// Numbered returns the run that has a number, or nil.
func (h *History) Numbered(number int) *Record {
	if i := slices.IndexFunc(h.Records, func(r *Record) bool { return r.Number == number }); i >= 0 {
		return h.Records[i]
	}
	return nil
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

// Runs returns a copy of the runs to show. It is the same one until a run's
// result or status changes.
func (h *History) Runs() *lab.Runs {
	if h.Presented != nil {
		return h.Presented
	}
	same := func(a, b *Record) bool {
		return a.Number == b.Number && a.Status == b.Status && versionOf(a) == versionOf(b) && (a.Err == nil) == (b.Err == nil) && a.Job == b.Job
	}
	if h.snapshot == nil || h.snapshot.Current.Number != h.Current.Number || !slices.EqualFunc(h.snapshot.Records, h.Records, same) {
		h.snapshot = &lab.Runs{}
		for _, r := range h.Records {
			copied := *r
			h.snapshot.Records = append(h.snapshot.Records, &copied)
			if r == h.Current {
				h.snapshot.Current = &copied
			}
		}
	}
	return h.snapshot
}

// Overlays returns the runs on the current input to draw behind it: the latest
// few, and then those that are pinned.
func (h *History) Overlays() []*Record {
	var earlier, pinned []*Record
	runs := h.Runs()
	for _, r := range runs.Records {
		switch {
		case r == runs.Current || r.Job.Spec != runs.Current.Job.Spec || len(r.SMax) == 0:
		case r.Pinned:
			pinned = append(pinned, r)
		default:
			earlier = append(earlier, r)
		}
	}
	return append(earlier[max(0, len(earlier)-maxEarlier):], pinned...)
}

// update takes in the current run's progress, and its result once it has one.
func (s *Session) update(r *Record, p *Player) {
	r.Take(p.State, p.Course)
	if p.Report() != nil {
		s.Last, s.last = p.Steps[len(p.Steps)-1], r
	}
}

// LastRecord returns the last run that finished as the current one, or nil.
func (s *Session) LastRecord() *Record { return s.last }

// Summary returns the judgement of the current run, which comes after its result.
func (s *Session) Summary() Result[struct{}, *lab.Summary] {
	if s.Player.Report() == nil {
		return Result[struct{}, *lab.Summary]{}
	}
	return s.scoring.Get(s.Player, struct{}{}, s.Player.Run.Summary)
}

// track keeps the current run's record up to date.
func (s *Session) track() {
	s.update(s.Current, s.Player)
	if scored := s.Summary(); scored.Current {
		s.Current.Quality, s.Current.Err = scored.Value, scored.Err
	}
}

// retire closes the current run's record.
func (s *Session) retire() {
	s.Player.Refresh()
	r := s.Current
	s.update(r, s.Player)
	switch {
	case r.Status == lab.Running:
		r.Status = lab.Cancelled
	case r.Status == lab.Finished && r.Quality == nil && r.Report.Nodes <= maxBacklogNodes:
		s.enqueue(r)
	}
}
