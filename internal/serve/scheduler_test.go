package serve

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// A workload keeps accounts asking for tasks, on synctest's clock.
type workload struct {
	scheduler *scheduler
	ctx       context.Context
	sync.WaitGroup

	mu            sync.Mutex
	running, peak int
}

type tally struct{ computed, longestWait time.Duration }

// add has one account ask for tasks of a length from several goroutines.
func (w *workload) add(length time.Duration, goroutines int) *tally {
	ctx, sum := withAccount(w.ctx, &account{}), &tally{}
	for range goroutines {
		w.Go(func() {
			for {
				asked := time.Now()
				leave, err := w.scheduler.enter(ctx)
				w.mu.Lock()
				sum.longestWait = max(sum.longestWait, time.Since(asked))
				if err != nil {
					w.mu.Unlock()
					return
				}
				w.running++
				w.peak, sum.computed = max(w.peak, w.running), sum.computed+length
				w.mu.Unlock()
				time.Sleep(length)
				w.mu.Lock()
				w.running--
				w.mu.Unlock()
				leave()
			}
		})
	}
	return sum
}

func simulate(t *testing.T, scenario func(*workload)) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
		defer cancel()
		w := &workload{scheduler: newScheduler(2), ctx: ctx}
		scenario(w)
		if p := w.scheduler; p.quick != 0 || p.slow != 0 || len(p.waiting) != 0 {
			t.Errorf("the scheduler is left with %d quick, %d slow and %d waiting", p.quick, p.slow, len(p.waiting))
		}
	})
}

func TestSchedulerSharesTimeEqually(t *testing.T) {
	simulate(t, func(w *workload) {
		modest, greedy := w.add(5*time.Millisecond, 2), w.add(100*time.Millisecond, 20)
		w.Wait()
		if share := modest.computed.Seconds() / greedy.computed.Seconds(); share < 0.95 || share > 1.05 || w.peak != 1 {
			t.Errorf("the accounts had %v and %v, with %d tasks at once", modest.computed, greedy.computed, w.peak)
		}
	})
}

func TestLongTasksDoNotHoldUpShortOnes(t *testing.T) {
	simulate(t, func(w *workload) {
		large := []*tally{w.add(10*time.Second, 3), w.add(10*time.Second, 3), w.add(10*time.Second, 3)}
		small := w.add(5*time.Millisecond, 1)
		w.Wait()
		if small.longestWait > 3*w.scheduler.quantum {
			t.Errorf("a short task waited %v", small.longestWait)
		}
		for _, sum := range large {
			if sum.computed < 40*time.Second {
				t.Errorf("an account with long tasks had only %v", sum.computed)
			}
		}
	})
}

// However many tasks an account asks for at once, it waits out one of each other's.
func TestLongTasksTakeTurns(t *testing.T) {
	simulate(t, func(w *workload) {
		const length = 3 * time.Second
		large := []*tally{w.add(length, 1), w.add(length, 2), w.add(length, 3)}
		w.add(5*time.Millisecond, 1)
		w.Wait()
		for _, sum := range large[1:] {
			if (sum.computed - large[0].computed).Abs() > length {
				t.Errorf("one account had %v, and another %v", sum.computed, large[0].computed)
			}
		}
	})
}

func TestSchedulerIsBounded(t *testing.T) {
	simulate(t, func(w *workload) {
		for range 50 {
			w.add(10*time.Second, 2)
		}
		w.Wait()
		if w.peak != w.scheduler.limit {
			t.Errorf("%d tasks ran at once, want %d", w.peak, w.scheduler.limit)
		}
	})
}
