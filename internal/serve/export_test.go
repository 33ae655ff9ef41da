package serve

import (
	"context"
	"net"
	"time"

	tea "charm.land/bubbletea/v2"
	"charm.land/ssh"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui"
)

const (
	WrongPause = wrongPause
	LobbySize  = lobbySize
)

// SetWorkbench replaces what visitors are shown. It must come before Serve.
func (s *Server) SetWorkbench(open func(context.Context, lab.Host, tui.Options) (tea.Model, error)) {
	s.workbench = open
}

// SetStall changes that limit for those who arrive from now on.
func (s *Server) SetStall(limit time.Duration) { s.config.Limits.Stall = limit }

// HurryLobby ends the time to log in of those who are waiting. With a short
// limit instead, a busy machine would also turn away those who must get in.
func (s *Server) HurryLobby() {
	s.lobby.mu.Lock()
	defer s.lobby.mu.Unlock()
	for _, w := range s.lobby.waiting {
		w.timer.Reset(0)
	}
}

// Dawdle has the server pause after each write, as a busy machine may, so that
// clients act on what they were told before the server has moved on. It must
// come before Serve.
func (s *Server) Dawdle() {
	s.ssh.ConnCallback = func(ctx ssh.Context, conn net.Conn) net.Conn { return s.connect(ctx, dawdler{conn}) }
}

type dawdler struct{ net.Conn }

func (d dawdler) Write(p []byte) (int, error) {
	defer time.Sleep(50 * time.Millisecond)
	return d.Conn.Write(p)
}
