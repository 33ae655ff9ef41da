// Package serve offers the workbench over SSH, to a class.
//
// A connection waits in the lobby until it has logged in and asked for a
// terminal. It then takes a seat in the class, and becomes a visit: one Bubble
// Tea program, whose engine admits only what the policy offers and computes
// through a scheduler that all visits share.
package serve

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"sync"
	"time"

	tea "charm.land/bubbletea/v2"
	"charm.land/ssh"
	"charm.land/wish/v2"
	"golang.org/x/time/rate"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui"
)

// Config is what the teacher decides.
type Config struct {
	Inputs  []run.Spec // offered beside the samples; visitors start on the first
	Params  model.Params
	Screen  tui.Options // only the looks are used
	HostKey HostKey
	Access  Access
	Limits  Limits
	Log     io.Writer
}

// Limits bound what visitors can use. All must be positive.
type Limits struct {
	Visitors int           // at once, besides presenters
	Nodes    int           // in a sample that a visitor chooses
	Cache    int           // bytes of finished runs that nobody is watching
	Login    time.Duration // from connecting to opening the workbench
	Idle     time.Duration // without a key, unless following or presenting
	Stall    time.Duration // for a terminal to take a frame, or answer a ping
	Parting  time.Duration // for a terminal to take its last bytes
}

// DefaultLimits returns limits that suit a class on a small machine.
func DefaultLimits() Limits {
	return Limits{
		Visitors: 100, Nodes: 10_000, Cache: 256 << 20,
		Login: time.Minute, Idle: 30 * time.Minute, Stall: 30 * time.Second, Parting: 2 * time.Second,
	}
}

// A Server serves one class.
type Server struct {
	config Config
	log    *slog.Logger
	ssh    *ssh.Server
	policy *policy
	class  class
	lobby  lobby
	frames *rate.Limiter // cells of animation, for all screens together

	// workbench is [tui.NewHosted], or a faulty stand-in in tests.
	workbench func(context.Context, lab.Host, tui.Options) (tea.Model, error)

	// closing ends when the server does, with errClosing.
	closing     context.Context
	mu          sync.Mutex // orders connections.Add before connections.Wait
	connections sync.WaitGroup
}

var errClosing = errors.New("the server is shutting down")

// New reads the teacher's inputs, so that a bad one is found before the class
// arrives, and returns a server for them.
func New(ctx context.Context, config Config) (*Server, error) {
	offered, err := newPolicy(ctx, config.Inputs, config.Params, config.Limits.Nodes)
	if err != nil {
		return nil, err
	}
	cores := parallel.Cores()
	s := &Server{config: config, log: newLog(config.Log), policy: offered, frames: newFrameLimiter(cores), workbench: tui.NewHosted}
	s.class.seats = config.Limits.Visitors
	s.class.labs = lab.Config{Acquire: newScheduler(cores).enter, Inputs: len(config.Inputs) + 4, Memory: config.Limits.Cache}

	s.ssh, err = wish.NewServer(append(config.Access.options(), wish.WithHostKeyPEM(config.HostKey.pem), wish.WithVersion("sglab"))...)
	if err != nil {
		return nil, err
	}
	s.ssh.ConnCallback = s.connect
	s.ssh.ServerConfigCallback = handshakeConfig
	s.ssh.ChannelHandlers = map[string]ssh.ChannelHandler{"session": s.session, "default": refuseChannel}
	s.ssh.RequestHandlers = map[string]ssh.RequestHandler{"default": refuseRequest}
	s.ssh.SubsystemHandlers = map[string]ssh.SubsystemHandler{}
	return s, nil
}

// Serve holds the class until ctx ends. It then tells the visitors, restores
// their terminals, and returns nil once they have gone. It closes the listener.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	var dismiss context.CancelCauseFunc
	s.closing, dismiss = context.WithCancelCause(context.WithoutCancel(ctx))
	defer context.AfterFunc(ctx, func() { listener.Close() })()
	err := s.ssh.Serve(listener)

	s.mu.Lock()
	dismiss(errClosing)
	s.mu.Unlock()
	s.connections.Wait()
	s.log.Info("stopped")
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// newLog returns a log of one line for each event, in which no value is longer
// than a line or can do anything to a terminal.
func newLog(w io.Writer) *slog.Logger {
	const longest = 200
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		switch a.Key {
		case slog.LevelKey:
			return slog.Attr{}
		case slog.TimeKey:
			return slog.String(a.Key, a.Value.Time().Format(time.RFC3339))
		}
		text := []rune(plain.Text(a.Value.String()))
		if len(text) > longest {
			text = append(text[:longest], '…')
		}
		return slog.String(a.Key, string(text))
	}}))
}
