package session

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/keys"
)

// A Player moves a cursor through the steps of a run at a pace that a person
// can follow. The run itself never waits for it.
type Player struct {
	Run *lab.Run
	lab.State
	lab.Course

	Paused bool
	// Led stops the player's own clock, while a presenter moves the cursor.
	Led bool

	work   *Work
	ctx    context.Context
	stop   context.CancelFunc
	leave  context.CancelFunc // gives up the run, but not the work on what has arrived
	serial int
	wanted int  // where the cursor goes once that step has arrived
	pace   int  // each step doubles the speed
	moves  int  // counts seeks, to void the tick that was due before one
	due    bool // whether a tick is on its way
}

const (
	playTime     = 10 * time.Second // for a whole run, at the usual pace
	slowestStep  = 500 * time.Millisecond
	shortestTick = 50 * time.Millisecond
	maxPace      = 4
)

// Play starts a job and returns its player.
func (s *Session) Play(job lab.Job) (*Player, error) {
	ctx, stop := context.WithCancel(s.ctx)
	watching, leave := context.WithCancel(ctx)
	run, err := s.Engine.Start(watching, job)
	if err != nil {
		leave()
		stop()
		return nil, err
	}
	s.players++
	p := &Player{Run: run, work: &s.Work, ctx: ctx, stop: stop, leave: leave, serial: s.players}
	p.Refresh()
	s.Go(func() ResultMsg {
		select {
		case <-run.Done():
		case <-watching.Done():
		}
		return func() {}
	})
	return p, nil
}

// Stop gives up the player's run and all work on it.
func (p *Player) Stop() { p.stop() }

// Cancel stops the computing, and keeps the steps that have arrived.
func (p *Player) Cancel() {
	if !p.Done {
		p.leave()
		p.Done, p.Err = true, context.Canceled
		p.Seek(len(p.Steps) - 1)
	}
}

// Cancelled reports whether the user stopped the computing.
func (p *Player) Cancelled() bool { return errors.Is(p.Err, context.Canceled) }

// AwaitProblem blocks until the input has been read and measured, or will not be.
func (p *Player) AwaitProblem() {
	select {
	case <-p.Run.Opened():
	case <-p.ctx.Done():
	}
}

// Refresh takes in the steps that have arrived.
func (p *Player) Refresh() {
	if p.Done {
		return
	}
	seen := len(p.Steps)
	p.State = p.Run.State()
	p.Extend(p.Steps[seen:])
}

// Serial tells this player from the others of the session.
func (p *Player) Serial() int { return p.serial }

// Ready reports whether there is a step to show.
func (p *Player) Ready() bool { return len(p.Steps) > 0 }

// Cursor returns the index of the step being shown.
func (p *Player) Cursor() int { return max(0, min(p.wanted, len(p.Steps)-1)) }

// Step returns the step being shown. The player must be ready.
func (p *Player) Step() model.Snapshot { return p.Steps[p.Cursor()] }

// Iterations returns how many iterations of the loop the cursor has reached.
func (p *Player) Iterations() int { return min(p.Cursor()+1, len(p.SMax)) }

// Rounds returns the steps after the paper's result, which are those of refinement.
func (p *Player) Rounds() []model.Snapshot { return p.Steps[min(len(p.Steps), len(p.SMax)+1):] }

// Refining reports whether the cursor is past the paper's result.
func (p *Player) Refining() bool { return p.Cursor() > len(p.SMax) }

// AtEnd reports whether the cursor is on the last step that there will be.
func (p *Player) AtEnd() bool { return p.Done && p.Cursor() >= len(p.Steps)-1 }

// Playing reports whether the cursor is going to move by itself.
func (p *Player) Playing() bool { return !p.Paused && !p.AtEnd() }

// Speed returns the pace as a multiple of the usual one.
func (p *Player) Speed() float64 { return math.Pow(2, float64(p.pace)) }

// Seek moves the cursor to a step, as soon as it has arrived.
func (p *Player) Seek(step int) {
	p.wanted, p.due = max(0, step), false
	p.moves++
}

// Hold pauses at a step that has arrived.
func (p *Player) Hold(step int) {
	p.Paused = true
	p.Seek(min(step, len(p.Steps)-1))
}

// Do carries out an action of the playback keys, and reports whether it was one.
func (p *Player) Do(action keys.Action) bool {
	switch action {
	case keys.Pause:
		p.Paused = !p.Paused
		if !p.Paused && p.AtEnd() {
			p.Seek(0)
		} else {
			p.Seek(p.Cursor())
		}
	case keys.Forward:
		p.Hold(p.Cursor() + 1)
	case keys.Back:
		p.Hold(p.Cursor() - 1)
	case keys.First:
		p.Hold(0)
	case keys.Last:
		p.Paused = false
		p.Seek(math.MaxInt)
	case keys.Faster:
		p.pace = min(maxPace, p.pace+1)
	case keys.Slower:
		p.pace = max(-maxPace, p.pace-1)
	default:
		return false
	}
	return true
}

// ScheduleTick sets the clock for the cursor's next move, up to the step last.
func (p *Player) ScheduleTick(last int) {
	last = min(last, len(p.Steps)-1)
	if p.Paused || p.Led || p.due || p.wanted >= last {
		return
	}
	// The loop and the refinement each get their own time. Until the run has
	// ended its length is a guess.
	steps := len(p.SMax)
	if p.Refining() {
		steps = 2 * len(p.Rounds())
	}
	if !p.Done {
		steps = max(steps, 40)
	}
	interval := float64(min(slowestStep, playTime/time.Duration(max(1, steps)))) / p.Speed()
	stride := math.Ceil(float64(shortestTick) / interval)
	moves := p.moves
	p.due = true
	p.work.After(p.ctx, time.Duration(interval*stride), func() {
		if p.moves == moves {
			p.Seek(min(p.wanted+int(stride), last))
		}
	})
}
