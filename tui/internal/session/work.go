package session

import (
	"context"
	"errors"
	"time"

	"charm.land/bubbles/v2/spinner"
	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/support/progress"
)

// A ResultMsg is the message that background work ends with. It is called on the
// screen's goroutine, the only one that may touch the screen's state.
type ResultMsg func()

// Work collects what must be done off the screen's goroutine.
type Work struct {
	ctx     context.Context
	queue   []tea.Cmd
	busy    int  // tasks whose results have not been handled
	beating bool // whether a heartbeat is due
	beats   int
}

// heartbeat is how often progress is redrawn while anything is being computed.
// With nothing to compute or play there is no timer, and so no use of the CPU.
const heartbeat = 100 * time.Millisecond

// Go runs a task in the background, and then its result.
func (w *Work) Go(task func() ResultMsg) {
	w.busy++
	w.queue = append(w.queue, func() tea.Msg {
		result := task()
		return ResultMsg(func() {
			w.busy--
			result()
		})
	})
}

// After sends a message after a delay, unless ctx has ended by then.
func (w *Work) After(ctx context.Context, delay time.Duration, result ResultMsg) {
	w.queue = append(w.queue, func() tea.Msg {
		select {
		case <-time.After(delay):
			return result
		case <-ctx.Done():
			return nil
		}
	})
}

// Redraw asks for another frame, when drawing one has changed what it should show.
func (w *Work) Redraw() { w.Send(func() tea.Msg { return ResultMsg(func() {}) }) }

// Send hands a command to Bubble Tea.
func (w *Work) Send(cmd tea.Cmd) { w.queue = append(w.queue, cmd) }

// Commands returns the work asked for since it was last called.
func (w *Work) Commands() tea.Cmd {
	if w.busy > 0 && !w.beating {
		w.beating = true
		w.After(w.ctx, heartbeat, func() { w.beating, w.beats = false, w.beats+1 })
	}
	queue := w.queue
	w.queue = nil
	return tea.Batch(queue...)
}

// Spinner returns a glyph that turns while there is work.
func (w *Work) Spinner(ascii bool) string {
	frames := spinner.MiniDot.Frames
	if ascii {
		frames = spinner.Line.Frames
	}
	return frames[w.beats%len(frames)]
}

// A Slot holds something slow to compute that a pane shows. The pane asks for
// it in every frame, and the slot computes the newest request, one at a time.
// It never holds anything from another run than the one asked about.
type Slot[K comparable, V any] struct {
	owner  int // the player's serial number
	result Result[K, V]
	task   *task[K]
	behind time.Time // since when the result has not been the one asked for
}

type task[K comparable] struct {
	key    K
	cancel context.CancelFunc
	meter  progress.Meter
}

// A Result is the latest that a slot has.
type Result[K comparable, V any] struct {
	Key   K
	Value V
	Err   error
	Ready bool // whether there is a Value
	// Current says that Value or Err answers the request. If not, Late says
	// that it has been so for long enough for a person to notice.
	Current, Late bool
	Progress      float64
}

const noticeable = 400 * time.Millisecond

// Get returns the latest result, and starts computing that for key if need be.
// While the run plays, a request that has been overtaken is left to finish,
// or on a large network none ever would.
func (s *Slot[K, V]) Get(p *Player, key K, compute func(context.Context) (V, error)) Result[K, V] {
	if s.owner != p.serial {
		*s = Slot[K, V]{owner: p.serial}
	}
	r := s.result
	r.Current = r.Key == key && (r.Ready || r.Err != nil)
	if r.Current {
		s.behind = time.Time{}
		return r
	}
	if s.behind.IsZero() {
		s.behind = time.Now()
	}
	switch {
	case s.task == nil:
		s.start(p, key, compute)
	case s.task.key != key && !p.Playing():
		s.task.cancel()
	}
	_, r.Progress = s.task.meter.Read()
	r.Late = time.Since(s.behind) > noticeable
	return r
}

func (s *Slot[K, V]) start(p *Player, key K, compute func(context.Context) (V, error)) {
	ctx, cancel := context.WithCancel(p.ctx)
	t := &task[K]{key: key, cancel: cancel}
	s.task = t
	p.work.Go(func() ResultMsg {
		defer cancel()
		value, err := guarded(progress.With(ctx, &t.meter), compute)
		overtaken := ctx.Err() != nil && errors.Is(err, context.Canceled)
		return func() {
			if s.task != t {
				return
			}
			s.task = nil
			if !overtaken {
				s.result = Result[K, V]{Key: key, Value: value, Err: err, Ready: err == nil}
			}
		}
	})
}

func guarded[V any](ctx context.Context, compute func(context.Context) (V, error)) (value V, err error) {
	defer lab.RecoverAsError(&err)
	return compute(ctx)
}
