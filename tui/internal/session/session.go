// Package session holds what the pages of one screen share: the current run
// and its cursor, the runs before it, and the work going on in the background.
// All of it belongs to the screen's goroutine.
package session

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// A Session is the state that more than one page needs.
type Session struct {
	Work
	Engine    lab.Engine
	Catalogue lab.Catalogue // the engine's
	Player    *Player       // of the current run; nil only if the first was refused
	Job       lab.Job       // of the current run
	History
	keeper
	// Last is the final step of the last run that finished as the current one.
	Last model.Snapshot
	last *Record // its record

	// Chosen is the parameter that the arrows change and a sweep varies.
	Chosen model.Parameter
	// Dialog, if set, takes the keys.
	Dialog Dialog
	// Notice, if set, stands in the status line for a few seconds.
	Notice cells.Line
	// Trouble, if set, says why earlier runs could not be read or kept.
	Trouble string
	// Following is set while a presenter steers this screen.
	Following bool
	// Writing is held, by another goroutine, while a file is being written.
	Writing sync.Mutex

	players, notices int
	first            run.Spec
	traits           model.Traits // of the input last read
}

// A Dialog asks for something, over the page or in it.
type Dialog interface {
	Do(keys.Action)
	// Field returns what is being typed, or nil.
	Field() *widget.Field
	Draw(screen cells.Box)
}

// New returns a session without a run. All its work ends with ctx. With a store,
// it brings back the earlier runs on each input, and keeps its own.
func New(ctx context.Context, engine lab.Engine, store *lab.Store) *Session {
	// Until an input has been read, nothing is refused for want of currents.
	return &Session{
		Work: Work{ctx: ctx}, Engine: engine, Catalogue: engine.Catalogue(),
		keeper: newKeeper(store), Chosen: model.Parameters()[0], traits: model.Traits{Currents: true},
	}
}

// Context returns the context that ends with the screen.
func (s *Session) Context() context.Context { return s.ctx }

// Start cancels the current run and plays another. If the engine refuses it,
// nothing changes.
func (s *Session) Start(job lab.Job) error {
	next, err := s.Play(job)
	if err == nil {
		s.Adopt(next)
	}
	return err
}

// Adopt cancels the current run and puts a new one in its place. A setting that
// has been run before takes its old row.
func (s *Session) Adopt(next *Player) {
	s.replace(next)
	r := s.recordOf(s.Job)
	s.drop(func(other *Record) bool { return other == r })
	s.Current = r
	s.Refresh()
}

func (s *Session) replace(next *Player) {
	if s.Player != nil {
		next.pace = s.Player.pace
		s.retire()
		s.Player.Stop()
	} else {
		s.first = next.Run.Job.Spec
	}
	s.Player, s.Job, s.Notice = next, next.Run.Job, nil
}

// InMemory returns the name of the data that the screen was given in memory, if any.
func (s *Session) InMemory() (name string, ok bool) { return s.first.Input, s.first.Data != nil }

// SpecOf says how to read an input. The options that the screen was opened with
// apply only to its first.
func (s *Session) SpecOf(input string) run.Spec {
	if input == s.first.Input {
		return s.first
	}
	return run.Spec{Input: input}
}

// Tune starts a run with other parameters, unless they are the same. If only
// what follows the loop differs, the loop is not played again: the cursor goes on from
// where it was.
func (s *Session) Tune(p model.Params) error {
	if p == s.Job.Params {
		return nil
	}
	if err := p.ValidateFor(s.traits); err != nil {
		return err
	}
	before, at := s.Job.Params, s.Player.wanted
	if scaled := len(s.Player.SMax); len(s.Player.Steps) > scaled {
		at = min(at, scaled)
	}
	err := s.Start(lab.Job{Spec: s.Job.Spec, Params: p})
	if p.Refine == model.RefineFull && before.Refine == model.RefineFull { // otherwise it stops the loop
		before.Density = p.Density
	}
	before.Refine, before.Model, before.Clusters = p.Refine, p.Model, p.Clusters
	if err == nil && before == p {
		s.Player.Seek(at)
	}
	return err
}

// Refresh takes in what the current run has computed.
func (s *Session) Refresh() {
	p := s.Player
	p.Refresh()
	p.Led = s.Following
	if traits, read := p.Traits(); read {
		s.traits = traits
	}
	s.track()
	s.keep()
}

// ScheduleTick keeps the current run playing.
func (s *Session) ScheduleTick() { s.Player.ScheduleTick(math.MaxInt) }

// Warnings returns those about the current run, and the other notes on it.
func (s *Session) Warnings() (warnings, notes []string) {
	warnings, notes = s.Player.Notes()
	if s.Trouble != "" {
		warnings = append(slices.Clip(warnings), s.Trouble)
	}
	return warnings, notes
}

// Parameters returns those that apply to the input.
func (s *Session) Parameters() []model.Parameter {
	return slices.DeleteFunc(model.Parameters(), func(p model.Parameter) bool { return !p.Applies(s.Job.Params, s.traits) })
}

const noticeTime = 5 * time.Second

// Say shows a notice.
func (s *Session) Say(style theme.Role, text string) {
	s.Notice = cells.In(style, text)
	s.notices++
	notice := s.notices
	s.After(s.ctx, noticeTime, func() {
		if s.notices == notice {
			s.Notice = nil
		}
	})
}

// Complain shows an error, if there is one.
func (s *Session) Complain(err error) {
	if err != nil {
		s.Say(theme.Bad, err.Error())
	}
}

// MaySteer reports whether the user may move the position, and says why not.
func (s *Session) MaySteer() bool {
	if s.Following {
		s.Say(theme.Warn, "You are following the presenter. Press f to explore on your own.")
	}
	return !s.Following
}
