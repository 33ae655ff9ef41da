package serve_test

import (
	"bytes"
	"context"
	"image/color"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"
	"unicode"

	tea "charm.land/bubbletea/v2"
	gossh "golang.org/x/crypto/ssh"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/serve"
	"github.com/sglab/sglab/tui"
)

// frameWidth matches a screen whose panes reach exactly so far.
func frameWidth(columns string) string { return `(?m)^╭.{` + columns + `}╮$` }

func TestVisitorsArePrivate(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{})
	ada, bob := r.join("ada"), r.join("bob")
	ada.press(right, right, "o", "torus:7", enter)
	ada.expect(`sglab +torus:7`, `k +7`)
	bob.press(down, right)
	bob.expect(`grid:8`, `k +5`, `▸ r +6`)
	ada.expect(`▸ k +7`, ` r +5`)
	bob.press("4")
	bob.expect(`Runs`)
	ada.press("q")
	ada.expectExit(0)
	r.logged(`msg=left user=ada \S+ why=quit after=\S+ connected=1`)
	if seen := bob.output.String(); strings.Contains(seen, "torus:7") || strings.Contains(seen, "ada") {
		t.Errorf("one visitor saw another's work:\n%s", bob.screen())
	}
}

func TestEachTerminalIsDrawnForItself(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{})
	see := func(kind terminal) *visitor {
		v := attach(t, must(r.dial("ada")), kind)
		v.expect("Parameters")
		return v
	}
	dark, light := see(terminal{background: color.Black}), see(terminal{background: color.White})
	basic := see(terminal{name: "xterm", env: map[string]string{"LANG": "C"}})

	title := func(v *visitor) uint32 {
		v.mu.Lock()
		defer v.mu.Unlock()
		red, green, blue, _ := v.emulator.CellAt(1, 0).Style.Fg.RGBA()
		return red + green + blue
	}
	eventually(t, func() string { return "darker ink on the light background" }, func() bool { return title(light) < title(dark) })
	if !strings.Contains(dark.output.String(), "38;5;") || strings.Contains(basic.output.String(), "38;5;") {
		t.Error("256 colours must go to the terminal that has them, and to no other")
	}
	oldest := see(terminal{name: "vt100"})
	for _, v := range []*visitor{basic, oldest} {
		if strings.ContainsFunc(v.output.String(), func(r rune) bool { return r > unicode.MaxASCII }) {
			t.Errorf("a terminal without Unicode was sent some:\n%q", v.output.String())
		}
	}
	if colour := regexp.MustCompile(`[\[;][39][0-7](;\d+)*m`); !colour.MatchString(basic.output.String()) || colour.MatchString(oldest.output.String()) {
		t.Error("an xterm has 16 colours, and a VT100 none")
	}
}

func TestResizing(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{})
	other, v := r.join("bob"), attach(t, must(r.dial("ada")), terminal{})
	v.resize(110, 30) // before the first frame
	v.expect(frameWidth("108"))
	for columns := 109; columns >= 80; columns-- {
		v.resize(columns, 24)
	}
	v.expect(frameWidth("78"), `q quit *$`)
	v.resize(60000, 60000)
	v.expect(frameWidth("298"), "the window is limited to 300x100")
	v.resize(100, 30)
	v.press("\x1b[8;9999;9999t", right) // a report of the size, as a terminal may send one
	v.expect(frameWidth("98"), `k +6`, `(?m)^ ↑↓ choose`)
	other.expect(frameWidth("118"))
}

func TestOnlyTheWorkbenchIsOffered(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{})
	client, marker := must(r.dial("ada")), filepath.Join(t.TempDir(), "marker")
	for hint, ask := range map[string]func(*gossh.Session) error{
		"needs a terminal": (*gossh.Session).Shell,
		"runs no commands": func(s *gossh.Session) error {
			_ = s.RequestPty("xterm", 24, 80, nil)
			return s.Start("touch " + marker)
		},
	} {
		session, said := must(client.NewSession()), &bytes.Buffer{}
		session.Stderr = said
		if err := ask(session); err != nil {
			t.Fatal(err)
		}
		if status := exitStatus(session.Wait()); status != 1 || !regexp.MustCompile(`^sglab: .*`+hint+`.*\n$`).Match(said.Bytes()) {
			t.Errorf("got status %d and %q, want 1 and a line with %q", status, said, hint)
		}
		r.logged(`msg=refused user=ada .*` + hint)
	}
	if _, err := os.Stat(marker); err == nil {
		t.Error("a command was run")
	}
	if must(client.NewSession()).RequestSubsystem("sftp") == nil {
		t.Error("SFTP was started")
	}
	if _, err := client.Dial("tcp", r.address); err == nil || !strings.Contains(err.Error(), "does not forward") {
		t.Errorf("forwarding to the server's own port: %v", err)
	}
	if _, err := client.Listen("tcp", "127.0.0.1:0"); err == nil {
		t.Error("a remote port was forwarded")
	}
	r.logged("no SFTP", `(?s)does not forward.*does not forward`)

	if _, err := r.join("bob").client.NewSession(); err == nil {
		t.Error("a second session was opened on one connection")
	}
}

func TestOnlySamplesAndTheTeachersInputsOpen(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	for _, name := range []string{"board.mtx", "secret.mtx"} {
		const square = "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 1\n3 2 2\n4 3 1\n4 1 3\n"
		_ = os.WriteFile(filepath.Join(folder, name), []byte(square), 0o600)
	}
	r := openRoom(t, serve.Config{Inputs: []run.Spec{{Input: "grid:8"}, {Input: filepath.Join(folder, "board.mtx")}}})
	v := r.join("ada")
	v.press("o")
	v.expect(`board\.mtx +4 nodes +from the teacher`)
	v.press(filepath.Join(folder, "secret.mtx"), enter)
	v.expect("only the samples and the teacher's inputs")
	v.press(escape, "o", "grid:101", enter)
	v.expect("10201 nodes, and the limit in this class is 10000")
	v.press(escape, "o", "board.mtx", enter)
	v.expect(`sglab +board\.mtx`, "■ converged")
	v.press("s")
	v.expect("Saving is not available")
	v.press(enter, "\x15", "51", enter)
	v.expect("(?s)at.*most.*50")
	r.logged(`msg=refused user=ada .*only the samples`, `k is at most 50`)
}

func TestVisitorsTextStaysText(t *testing.T) {
	t.Parallel()
	const hostile = "x\x1b]0;title\a\x1b[2J\u009b31m\nmsg=forged\u202e"
	r := openRoom(t, serve.Config{})
	v := r.join(hostile + strings.Repeat("long", 1000))
	v.press("o", "\x1b[200~"+hostile+"\x1b[201~", enter)
	v.expect("only the samples")
	log := r.logged("msg=arrived", "msg=refused")
	for line := range strings.Lines(log) {
		if !strings.HasPrefix(line, "time=") || len(line) > 600 || strings.ContainsFunc(line[:len(line)-1], func(r rune) bool { return !unicode.IsGraphic(r) }) {
			t.Errorf("in the log: %q", line)
		}
	}
	for _, sequence := range []string{"\x1b]0;", "\u009b", "\u202e", "\a\x1b[2J"} {
		if strings.Contains(v.output.String(), sequence) {
			t.Errorf("%q reached the screen", sequence)
		}
	}
}

// A pasteMeter is a workbench that adds up the bytes pasted into it.
type pasteMeter struct {
	tea.Model
	bytes *atomic.Int64
}

func (m pasteMeter) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	inner := msg
	if unseen, ok := msg.(lab.Unseen); ok {
		inner = unseen.Message
	}
	if paste, ok := inner.(tea.PasteMsg); ok {
		m.bytes.Add(int64(len(paste.Content)))
	}
	_, cmd := m.Model.Update(msg)
	return m, cmd
}

func TestALongPasteIsCutShort(t *testing.T) {
	t.Parallel()
	var pasted atomic.Int64
	v := openRoom(t, serve.Config{}, func(s *serve.Server) {
		s.SetWorkbench(func(ctx context.Context, host lab.Host, options tui.Options) (tea.Model, error) {
			m, err := tui.NewHosted(ctx, host, options)
			return pasteMeter{m, &pasted}, err
		})
	}).join("ada")
	v.press("o")
	v.expect("Open a sample")
	v.press("\x1b[200~" + strings.Repeat("w", 100_000)) // and its end never comes
	v.expect("wwww")
	eventually(t, v.screen, func() bool { // keys count again after a pause
		time.Sleep(400 * time.Millisecond)
		v.press(escape)
		return !strings.Contains(v.screen(), "wwww")
	})
	const limit, marker = 4096, int64(len("\x1b[200~")) // which may count towards it
	if n := pasted.Load(); n < limit-marker || n > limit {
		t.Errorf("%d bytes of the paste arrived, want %d", n, limit)
	}
}

// A link is a connection whose far end can go silent.
type link struct {
	net.Conn
	silent atomic.Bool
}

func (l *link) Write(p []byte) (int, error) {
	if l.silent.Load() {
		return len(p), nil
	}
	return l.Conn.Write(p)
}

// A faulty workbench panics at F, and has a command panic at G.
type faulty struct{ tea.Model }

func (f faulty) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch key, _ := msg.(tea.KeyPressMsg); key.Text {
	case "F":
		panic("a fault for the test")
	case "G":
		return f, func() tea.Msg { panic("a fault for the test") }
	}
	next, cmd := f.Model.Update(msg)
	return faulty{next}, cmd
}

func TestALostConnectionFreesItsWorkAndAffectsNoOther(t *testing.T) {
	t.Parallel()
	work := make(chan context.Context, 8)
	r := openRoom(t, serve.Config{}, func(s *serve.Server) {
		s.SetWorkbench(func(ctx context.Context, host lab.Host, options tui.Options) (tea.Model, error) {
			work <- ctx
			m, err := tui.NewHosted(ctx, host, options)
			return faulty{m}, err
		})
	})
	bystander := r.join("bystander")
	<-work

	r.join("dropped").client.Close()
	for _, key := range []string{"F", "G"} {
		v := r.join("crashed" + key)
		v.press(key)
		v.expectExit(1)
		v.expect("an internal error ended your session")
	}
	r.server.SetStall(time.Second)
	line := &link{Conn: must(net.Dial("tcp", r.address))}
	conn, channels, requests, err := gossh.NewClientConn(line, r.address, clientConfig("stalled"))
	if err != nil {
		t.Fatal(err)
	}
	defer line.Close()
	stalled := attach(t, gossh.NewClient(conn, channels, requests), terminal{})
	line.silent.Store(true)
	stalled.expect("the terminal stopped responding")
	expectRestored(t, stalled.output.String())

	r.logged(`left user=dropped .*connection was closed`, `left user=crashedF .*internal error`,
		`left user=crashedG .*internal error`, `left user=stalled .*stopped responding.* connected=1`)
	for range 4 {
		if (<-work).Err() == nil {
			t.Error("the work of a lost connection goes on")
		}
	}
	bystander.press(right, "}")
	bystander.expect(`k +6`, "■ converged")
}

func TestShutdownTellsEveryone(t *testing.T) {
	t.Parallel()
	r := openRoom(t, serve.Config{}, (*serve.Server).Dawdle)
	class := []*visitor{r.join("ada"), r.join("bob")}
	late := must(r.dial("late")) // only just logged in, and so left to hang up by itself
	silent := must(net.Dial("tcp", r.address))
	defer silent.Close()
	go func() { _ = r.stop() }() // the room's cleanup checks the result
	for _, v := range class {
		v.expectExit(0)
		v.expect(`^sglab: the server is shutting down\s*$`)
		v.client.Close()
	}
	turnedAway := attach(t, late, terminal{})
	turnedAway.expectExit(1)
	turnedAway.expect("the server is shutting down")
	late.Close()
	r.logged(`left user=ada .*shutting down`, `left user=bob .*shutting down`, `msg=stopped\n$`)
}
