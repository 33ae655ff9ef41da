package session

import (
	"slices"
	"sync"
	"time"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A keeper holds the history to the data that each input has now, and in step
// with the store, if there is one.
type keeper struct {
	store   *lab.Store
	digests map[run.Spec]string // of each input, when it was last read
	stored  map[*Record]version // what the store has, or is about to
	loading int                 // reads under way, which must not be overtaken by a write
	writing bool
	failed  bool // whether the user has been told that writing fails
	outbox  *outbox
}

// A version tells whether a finished run has changed.
type version struct {
	report  *model.Report
	quality *lab.Summary
	pinned  bool
}

func versionOf(r *Record) version { return version{r.Report, r.Quality, r.Pinned} }

// An outbox holds changes until some goroutine writes them, in order.
type outbox struct {
	mu, sending sync.Mutex
	changes     []lab.Change
}

func (o *outbox) add(change lab.Change) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.changes = append(o.changes, change)
}

func (o *outbox) empty() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return len(o.changes) == 0
}

func (o *outbox) send(store *lab.Store) error {
	o.sending.Lock()
	defer o.sending.Unlock()
	o.mu.Lock()
	changes := o.changes
	o.changes = nil
	o.mu.Unlock()
	if len(changes) == 0 {
		return nil
	}
	return store.Apply(changes)
}

func newKeeper(store *lab.Store) keeper {
	return keeper{store: store, digests: map[run.Spec]string{}, stored: map[*Record]version{}, outbox: &outbox{}}
}

// Delete forgets a run other than the current one, for good.
func (s *Session) Delete(r *Record) {
	s.forget(func(other *Record) bool { return other == r })
	if s.store != nil && r.Status == lab.Finished {
		s.outbox.add(lab.Change{Record: *r, Deleted: true})
	}
}

// keep notices new data and new results.
func (s *Session) keep() {
	if spec, digest := s.Job.Spec, s.Player.Digest; digest != "" && digest != s.digests[spec] {
		s.digests[spec] = digest
		s.forget(func(r *Record) bool { return r.Job.Spec == spec && r.Digest != "" && r.Digest != digest })
		s.load(spec, digest)
	}
	if s.store == nil {
		return
	}
	for _, r := range s.Records {
		if r.Status == lab.Finished && s.stored[r] != versionOf(r) {
			s.stored[r] = versionOf(r)
			s.outbox.add(lab.Change{Record: *r})
		}
	}
	if s.writing || s.loading > 0 || s.outbox.empty() {
		return
	}
	s.writing = true
	s.Go(func() ResultMsg {
		err := s.outbox.send(s.store)
		return func() {
			s.writing = false
			s.warnOnce(err)
		}
	})
}

func (s *Session) warnOnce(err error) {
	if err != nil && !s.failed {
		s.failed, s.Trouble = true, err.Error()
	}
}

func (s *Session) load(spec run.Spec, digest string) {
	if s.store == nil {
		return
	}
	s.loading++
	s.Go(func() ResultMsg {
		earlier, err := s.store.Load(digest)
		return func() {
			s.loading--
			s.warnOnce(err)
			if s.digests[spec] == digest && len(earlier) > 0 {
				s.merge(spec, earlier)
			}
		}
	})
}

// merge puts an input's earlier runs before those of this session, and numbers
// them all afresh. One that this session has run too keeps its earlier place.
func (s *Session) merge(spec run.Spec, earlier []Record) {
	var front []*Record
	brought := 0
	for _, old := range earlier {
		old.Job.Spec = spec
		r := &old
		if i := slices.IndexFunc(s.Records, func(own *Record) bool { return old.Repeats(own.Job) }); i >= 0 {
			r = s.Records[i]
			s.Records = slices.Delete(s.Records, i, i+1)
			if r.Status != lab.Finished {
				old.Job = r.Job
				*r = old
			}
			r.Pinned = old.Pinned
		} else {
			brought++
		}
		s.stored[r], front = versionOf(&old), append(front, r)
	}
	s.Records = append(front, s.Records...)
	s.trim(lab.MaxRecords)
	for i, r := range s.Records {
		r.Number = i + 1
	}
	s.count = len(s.Records)
	if brought > 0 {
		s.Say(theme.Text, "Page 4 has "+chart.Counted(brought, "earlier run")+" on this input.")
	}
}

// closingTime bounds the wait for the store, which a stopped program may have locked.
const closingTime = 2 * time.Second

// Close writes what the store still lacks. It is for when the screen has ended.
func (s *Session) Close() {
	if s.store == nil {
		return
	}
	s.Refresh()
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		_ = s.outbox.send(s.store) // the screen that could have told of it is gone
	}()
	select {
	case <-sent:
	case <-time.After(closingTime):
	}
}
