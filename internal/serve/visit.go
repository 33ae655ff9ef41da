package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"
	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"
	"golang.org/x/time/rate"

	"github.com/sglab/sglab/internal/lab"
)

// A visit is one person at the workbench.
type visit struct {
	*session
	seat    *seat
	limits  Limits
	program *tea.Program
	end     context.CancelCauseFunc

	keys    chan struct{} // signals that something was typed or clicked
	resizes chan window   // holds the latest
}

// The ways in which a visit ends, besides errClosing and idleness.
var (
	errQuit    = errors.New("quit")
	errDropped = errors.New("the connection was closed")
	errStalled = errors.New("the terminal stopped responding; connect again to carry on")
	errCrashed = errors.New("an internal error ended your session; connect again to carry on")
)

// visit seats the client and shows it the workbench. It returns the exit status.
func (sn *session) visit(requests <-chan *gossh.Request) uint32 {
	s := sn.server
	key, _ := sn.ctx.Value(ssh.ContextKeyPublicKey).(ssh.PublicKey) // set only once its holder has signed
	seat, present, err := s.class.join(s.config.Access.Presenters.has(key))
	if err != nil {
		return sn.turnAway(err)
	}
	s.lobby.leave(sn.connection)
	defer s.lobby.enter(sn.connection)
	details := []any{"role", seat.role(), "connected", present}
	if key != nil {
		details = append(details, "key", gossh.FingerprintSHA256(key))
	}
	sn.note("arrived", details...)

	start := time.Now()
	v := &visit{session: sn, seat: seat, limits: s.config.Limits, keys: make(chan struct{}, 1), resizes: make(chan window, 1)}
	why := v.run(requests)
	sn.note("left", "why", why, "after", time.Since(start).Round(time.Second), "connected", s.class.leave(seat))
	if errors.Is(why, errQuit) {
		return 0
	}
	sn.say(sn.channel, why)
	if errors.Is(why, errClosing) {
		return 0
	}
	return 1
}

// run returns the reason for the visit's end, with the terminal restored.
func (v *visit) run(requests <-chan *gossh.Request) (why error) {
	ctx, end := context.WithCancelCause(v.server.closing)
	v.end = end
	defer func() { why = context.Cause(ctx) }()
	defer end(errQuit)
	defer v.contain()

	options, job := v.server.config.Screen, v.server.policy.first
	if v.seat.found != nil {
		job = v.seat.found.Job
	}
	options.Params, options.RunsFolder = job.Params, "" // visitors store nothing
	host := lab.Host{
		Spec:      job.Spec,
		Presenter: v.seat.presenter,
		Engine:    &engine{policy: v.server.policy, lab: v.seat.lab, refused: v.refusalLog()},
		Publish:   func(at lab.Position) { v.server.class.publish(v.seat, at) },
	}
	workbench, err := v.server.workbench(withAccount(ctx, &account{}), host, options)
	if err != nil {
		end(err)
		return
	}

	size, environ, colours := v.window.drawn(), v.environ(), v.colours()
	frames := v.server.frames
	if v.seat.presenter { // whose screen may be on the wall
		frames = newFrameLimiter(1)
	}
	screen := newPacer(ctx, workbench, frames, tea.EnvMsg(environ), tea.ColorProfileMsg{Profile: colours})
	v.program = tea.NewProgram(screen,
		tea.WithContext(ctx), tea.WithoutSignalHandler(),
		tea.WithInput(strings.NewReader("")), tea.WithOutput(v.output()), // see listen
		tea.WithEnvironment(environ), tea.WithWindowSize(int(size.Columns), int(size.Rows)), tea.WithColorProfile(colours))
	go v.answer(requests)
	go v.listen(ctx)
	go v.attend(ctx, screen.sized)
	go v.ping(ctx)
	if _, err := v.program.Run(); errors.Is(err, tea.ErrProgramPanic) {
		end(errCrashed)
	}
	return
}

// refusalLog returns a way to log refused runs that a held key cannot flood.
func (v *visit) refusalLog() func(error) {
	limiter := rate.NewLimiter(1, maxRefusals)
	return func(why error) {
		if limiter.Allow() {
			v.note("refused", "why", why)
		}
	}
}

// contain is deferred on each of a visit's goroutines, so that a panic ends
// only that visit.
func (v *visit) contain() {
	if fault := recover(); fault != nil {
		v.note("crashed", "why", fmt.Sprint(fault))
		v.end(errCrashed)
	}
}

// answer handles the channel's requests for as long as it is open.
func (v *visit) answer(requests <-chan *gossh.Request) {
	defer v.contain()
	defer v.end(errDropped)
	for request := range requests {
		size, ok := resized(request)
		if ok {
			select {
			case <-v.resizes:
			default:
			}
			v.resizes <- size
		}
		_ = request.Reply(ok, nil)
	}
}

// attend passes on resizes and the class's news, and counts idleness. Only this
// goroutine waits for the screen, so a slow one holds up nobody else.
func (v *visit) attend(ctx context.Context, sized <-chan struct{}) {
	defer v.contain()
	select {
	case <-sized: // or the first size could overtake a resize
	case <-ctx.Done():
	}
	limit := v.limits.Idle
	notice := min(time.Minute, limit/2)
	idle := time.NewTimer(limit - notice)
	size, resizing := *v.window, rate.NewLimiter(20, 2)
	var told news
	var shown lab.Banner
	var warned bool
	for {
		active := false
		select {
		case <-ctx.Done():
			return
		case <-v.keys:
			active = true
		case size = <-v.resizes:
			v.program.Send(tea.WindowSizeMsg{Width: int(size.drawn().Columns), Height: int(size.drawn().Rows)})
			_ = resizing.Wait(ctx)
		case <-v.seat.changed:
			now := v.server.class.newsFor(v.seat)
			if now.lead != nil && now.lead != told.lead {
				v.program.Send(lab.Lead(*now.lead))
			} else if now.lead == nil && told.lead != nil {
				v.program.Send(lab.LeadEnded{})
			}
			active, told = told.engaged || now.engaged, now
		case <-idle.C:
			if warned {
				v.end(fmt.Errorf("closed after %s without a key; connect again to carry on", spoken(limit)))
				return
			}
			active, warned = told.engaged, true
			idle.Reset(notice)
		}
		if active {
			warned = false
			idle.Reset(limit - notice)
		}

		parts := told.headcount
		if warned {
			parts = append(parts, fmt.Sprintf("idle: press a key within %s to stay", spoken(notice)))
		}
		if size.tooLarge() {
			parts = append(parts, fmt.Sprintf("the window is limited to %dx%d", maxColumns, maxRows))
		}
		if banner := lab.Banner(strings.Join(parts, "; ")); banner != shown {
			shown = banner
			v.program.Send(banner)
		}
	}
}

// keepalive is a request that means nothing, and that every client answers.
const keepalive = "keepalive@openssh.com"

// ping finds a client that has gone silent while there is nothing to draw.
func (v *visit) ping(ctx context.Context) {
	defer v.contain()
	conn := v.ctx.Value(ssh.ContextKeyConn).(*gossh.ServerConn)
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(v.limits.Stall / 2):
			watchdog := v.watchdog()
			_, _, _ = conn.SendRequest(keepalive, true, nil)
			watchdog.Stop()
		}
	}
}

// watchdog ends the visit unless it is stopped in time. The last bytes get their
// moment, so that a terminal that wakes up later is restored and told why.
func (v *visit) watchdog() *time.Timer {
	return time.AfterFunc(v.limits.Stall, func() {
		v.end(errStalled)
		v.hangUpSoon()
	})
}

// output returns the visitor's terminal. Except on Windows, Bubble Tea counts
// on the terminal's driver to return the carriage at each line feed.
func (v *visit) output() io.Writer {
	if runtime.GOOS == "windows" {
		return terminal{v}
	}
	return ssh.NewPtyWriter(terminal{v})
}

type terminal struct{ *visit }

func (t terminal) Write(p []byte) (int, error) {
	defer t.watchdog().Stop()
	return t.channel.Write(p)
}

// signal wakes whoever waits on a channel with room for one, and never waits.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
