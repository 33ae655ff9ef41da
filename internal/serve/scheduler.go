package serve

import (
	"context"
	"slices"
	"sync"
	"time"
)

// A scheduler shares out the computing, a task at a time: see [lab.Acquire].
//
// It is fair queueing by virtual runtime, as in Linux's Completely Fair
// Scheduler, within a two-level feedback queue. The next task is that of the
// account that has used the least time, and an account has one task under way
// at most. A task cannot be interrupted, so one that outlasts the quantum moves
// to the slow lane and frees its place for the short tasks of others. That
// account's next task waits for the slow lane.
type scheduler struct {
	quantum time.Duration
	width   int // of each lane
	limit   int // tasks under way in all, however many have outlasted the quantum

	mu          sync.Mutex
	quick, slow int           // tasks under way in each lane
	waiting     []*task       // the oldest first
	clock       time.Duration // the use of the account last served
}

// An account is charged for the time of its tasks. It is guarded by the scheduler.
type account struct {
	used time.Duration
	busy bool
	slow bool // whether its last task outlasted the quantum
}

type task struct {
	*account
	ctx     context.Context
	begin   chan struct{}
	began   time.Time
	lane    *int // nil unless under way
	overdue *time.Timer
}

type accountKey struct{}

func withAccount(ctx context.Context, a *account) context.Context {
	return context.WithValue(ctx, accountKey{}, a)
}

const (
	defaultQuantum = 250 * time.Millisecond
	extraTasks     = 4 // demoted tasks that may run on beyond the width of both lanes
)

// newScheduler leaves one core for the screens.
func newScheduler(cores int) *scheduler {
	width := max(1, cores-1)
	return &scheduler{quantum: defaultQuantum, width: width, limit: 2*width + extraTasks}
}

// enter is a [lab.Acquire]. The context must have an account.
func (s *scheduler) enter(ctx context.Context) (leave func(), err error) {
	t := &task{account: ctx.Value(accountKey{}).(*account), ctx: ctx, begin: make(chan struct{})}
	s.mu.Lock()
	s.charge(t.account, 0)
	s.waiting = append(s.waiting, t)
	s.dispatch()
	s.mu.Unlock()

	select {
	case <-t.begin:
	case <-ctx.Done():
	}
	if err := ctx.Err(); err != nil {
		s.finish(t)
		return nil, err
	}
	return func() { s.finish(t) }, nil
}

// finish ends a task, whether it is under way or still waiting.
func (s *scheduler) finish(t *task) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if t.lane == nil {
		s.waiting = slices.DeleteFunc(s.waiting, func(other *task) bool { return other == t })
		t.slow = false // whatever was slow has been given up
		return
	}
	took := time.Since(t.began)
	t.overdue.Stop()
	*t.lane--
	t.lane, t.busy = nil, false
	s.charge(t.account, took)
	t.slow = took >= s.quantum && t.ctx.Err() == nil
	s.dispatch()
}

// charge adds to an account's use. A long rest or wait earns only a short burst.
func (s *scheduler) charge(a *account, took time.Duration) {
	a.used = max(a.used+took, s.clock-s.quantum)
}

// dispatch starts as many tasks as there is room for.
func (s *scheduler) dispatch() {
	for s.quick+s.slow < s.limit {
		next := -1
		for i, t := range s.waiting {
			if !t.busy && *s.laneFor(t) < s.width && (next < 0 || t.used < s.waiting[next].used) {
				next = i
			}
		}
		if next < 0 {
			return
		}
		t := s.waiting[next]
		s.waiting = slices.Delete(s.waiting, next, next+1)
		if !t.slow {
			s.clock = max(s.clock, t.used)
		}
		t.lane, t.busy, t.began = s.laneFor(t), true, time.Now()
		*t.lane++
		t.overdue = time.AfterFunc(s.quantum, func() { s.demote(t) })
		close(t.begin)
	}
}

func (s *scheduler) laneFor(t *task) *int {
	if t.slow {
		return &s.slow
	}
	return &s.quick
}

func (s *scheduler) demote(t *task) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if t.lane == &s.quick {
		t.lane, s.quick, s.slow = &s.slow, s.quick-1, s.slow+1
		s.dispatch()
	}
}
