package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"charm.land/ssh"
	"github.com/charmbracelet/colorprofile"
	gossh "golang.org/x/crypto/ssh"
)

// A session is one SSH channel, on its way to becoming a visit (RFC 4254, §6).
// Wish's own is not used: its terminal size races with a resize, a resize that
// nobody is waiting for blocks it for good, and it keeps every variable sent.
type session struct {
	*connection
	channel gossh.Channel

	env    map[string]string // the variables that describe the terminal
	window *window           // nil without a terminal
}

// A window is the size of a terminal, in cells.
type window struct{ Columns, Rows uint32 }

// The largest window that is drawn. A larger terminal is filled in part.
const maxColumns, maxRows = 300, 100

// drawn returns the size to draw at. A client that knows no size sends zeros.
func (w window) drawn() window {
	return window{min(cmp.Or(w.Columns, 80), maxColumns), min(cmp.Or(w.Rows, 24), maxRows)}
}

func (w window) tooLarge() bool { return w.Columns > maxColumns || w.Rows > maxRows }

func (s *Server) session(_ *ssh.Server, _ *gossh.ServerConn, request gossh.NewChannel, ctx ssh.Context) {
	c := connectionOf(ctx)
	if !c.busy.CompareAndSwap(false, true) {
		const why = "one session at a time on a connection"
		c.refuse(why)
		_ = request.Reject(gossh.ResourceShortage, "sglab: "+why)
		return
	}
	c.sessions.Lock()
	defer c.sessions.Unlock()
	channel, requests, err := request.Accept()
	if err != nil {
		return
	}
	defer func() { go gossh.DiscardRequests(requests) }()
	sn := &session{connection: c, channel: channel, env: map[string]string{}}
	status := sn.negotiate(requests)

	c.busy.Store(false)
	defer c.hangUpSoon().Stop()
	_, _ = channel.SendRequest("exit-status", false, gossh.Marshal(struct{ Status uint32 }{status}))
	channel.Close()
}

// negotiate answers requests until one asks for something to be run, and
// returns the exit status of that.
func (sn *session) negotiate(requests <-chan *gossh.Request) uint32 {
	for request := range requests {
		switch request.Type {
		case "shell", "exec":
			_ = request.Reply(true, nil)
			if err := sn.admissible(request.Type); err != nil {
				return sn.turnAway(err)
			}
			return sn.visit(requests)
		case "subsystem":
			// OpenSSH exits at the refusal, so a round trip lets it print the reason first.
			status := sn.turnAway(errors.New("this server offers no SFTP or other file transfer"))
			defer sn.hangUpSoon().Stop()
			_, _ = sn.channel.SendRequest(keepalive, true, nil)
			_ = request.Reply(false, nil)
			return status
		default:
			_ = request.Reply(sn.describe(request), nil)
		}
	}
	return 1
}

func (sn *session) admissible(kind string) error {
	switch {
	case kind == "exec":
		return errors.New("this server runs no commands; connect without one for the workbench")
	case sn.window == nil:
		return errors.New("the workbench needs a terminal; connect from one, with ssh -t")
	}
	return context.Cause(sn.server.closing)
}

// describe takes in a request that tells of the terminal, and refuses others.
func (sn *session) describe(request *gossh.Request) bool {
	switch request.Type {
	case "pty-req":
		var pty struct {
			Term          string
			Columns, Rows uint32
			Rest          []byte `ssh:"rest"`
		}
		if gossh.Unmarshal(request.Payload, &pty) != nil {
			return false
		}
		sn.window = &window{pty.Columns, pty.Rows}
		sn.setenv("TERM", pty.Term)
		return true
	case "window-change":
		size, ok := resized(request)
		if ok && sn.window != nil {
			sn.window = &size
		}
		return ok
	case "env":
		var variable struct{ Name, Value string }
		return gossh.Unmarshal(request.Payload, &variable) == nil && sn.setenv(variable.Name, variable.Value)
	case "x11-req", "auth-agent-req@openssh.com":
		sn.refuse("this server forwards no agent or display")
	}
	return false
}

// resized returns the size in a window-change request.
func resized(request *gossh.Request) (window, bool) {
	var change struct{ Columns, Rows, Width, Height uint32 }
	ok := request.Type == "window-change" && gossh.Unmarshal(request.Payload, &change) == nil
	return window{change.Columns, change.Rows}, ok
}

const maxEnvValue = 128 // bytes

func (sn *session) setenv(name, value string) bool {
	wanted := []string{"TERM", "TERM_PROGRAM", "COLORTERM", "COLORFGBG", "NO_COLOR", "LANG", "LC_ALL", "LC_CTYPE"}
	if !slices.Contains(wanted, name) || len(value) > maxEnvValue {
		return false
	}
	sn.env[name] = value
	return true
}

func (sn *session) environ() []string {
	environ := []string{"SSH_TTY=sglab"} // Bubble Tea asks a remote terminal less
	for name, value := range sn.env {
		environ = append(environ, name+"="+value)
	}
	return environ
}

// colours goes by the variables alone: [colorprofile.Detect] would run programs
// on the visitor's word.
func (sn *session) colours() colorprofile.Profile {
	if slices.Contains([]string{"vt100", "vt102", "vt220"}, sn.env["TERM"]) {
		return colorprofile.ASCII
	}
	return colorprofile.Env(sn.environ())
}

// turnAway logs a refusal, tells the client, and returns the exit status.
func (sn *session) turnAway(why error) uint32 {
	sn.refuse(why.Error())
	sn.say(sn.channel.Stderr(), why)
	return 1
}

// say writes one line of the server's own.
func (sn *session) say(w io.Writer, what error) {
	line := fmt.Sprintf("sglab: %v\n", what)
	if sn.window != nil {
		line = strings.ReplaceAll(line, "\n", "\r\n")
	}
	defer sn.hangUpSoon().Stop()
	_, _ = io.WriteString(w, line)
}
