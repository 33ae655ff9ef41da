package tui

import (
	"bytes"
	"cmp"
	"context"
	"image/color"
	"io"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/vt"

	"github.com/sglab/sglab/internal/lab"
)

// patience is how long a test waits for something that should come at once.
const patience = time.Minute

// The bytes that a terminal sends for keys.
const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
	home, end             = "\x1b[H", "\x1b[F"
	enter, tab, ctrlC     = "\r", "\t", "\x03"
	escape                = "\x1b[27u" // unlike a lone ESC, this cannot merge with the next key
)

// A console is the real program, running in a terminal emulator.
type console struct {
	t       testing.TB
	program *tea.Program
	keys    *io.PipeWriter
	ended   chan struct{}
	result  *Result // what RunResult returned, once ended
	err     error
	close   func()
	drawn   sync.Once

	mu       sync.Mutex
	emulator *vt.Emulator
	output   bytes.Buffer
}

// A setup is the kind of terminal to emulate.
type setup struct {
	width, height int
	profile       colorprofile.Profile
	background    color.Color
	environment   []string
	host          lab.Host
}

func launch(t testing.TB, options Options) *console {
	return launchIn(t, setup{width: 120, height: 36}, options)
}

func launchUnder(t testing.TB, host lab.Host, input string) *console {
	return launchIn(t, setup{width: 120, height: 36, host: host}, Options{Input: input})
}

func launchIn(t testing.TB, s setup, options Options) *console {
	input, keys := io.Pipe()
	c := &console{t: t, keys: keys, ended: make(chan struct{}), emulator: vt.NewEmulator(s.width, s.height)}
	if s.background != nil {
		c.emulator.SetBackgroundColor(s.background)
	}
	if s.profile == colorprofile.Unknown {
		s.profile = colorprofile.ANSI256
	}
	var running sync.WaitGroup
	// The emulator answers a query in the middle of a write, and the program
	// may not read until that write is over. So the answers wait in a queue, as
	// they do in a terminal's driver.
	answers := make(chan []byte, 1024)
	running.Go(func() {
		defer close(answers)
		for {
			answer := make([]byte, 256)
			n, err := c.emulator.Read(answer)
			if err != nil {
				return
			}
			answers <- answer[:n]
		}
	})
	running.Go(func() {
		for answer := range answers {
			_, _ = keys.Write(answer) // it fails once the program has ended
		}
	})

	ctx, cancel := context.WithCancel(context.Background())
	run := RunResult
	if s.host.Engine != nil || s.host.Spec != (lab.Host{}).Spec {
		s.host.Engine = cmp.Or(s.host.Engine, localHost().Engine)
		run = func(ctx context.Context, options Options, program ...tea.ProgramOption) (*Result, error) {
			return RunHosted(ctx, s.host, options, program...)
		}
	}
	started := make(chan struct{})
	running.Go(func() {
		defer close(c.ended)
		defer input.Close()
		c.result, c.err = run(ctx, options,
			tea.WithInput(input), tea.WithOutput(c), tea.WithoutSignalHandler(), tea.WithWindowSize(s.width, s.height),
			tea.WithColorProfile(s.profile), tea.WithEnvironment(append(s.environment, "TERM=xterm-256color")),
			func(p *tea.Program) {
				c.program = p
				close(started)
			})
	})
	c.close = sync.OnceFunc(func() {
		cancel()
		keys.Close()
		<-c.ended
		c.emulator.InputPipe().(io.Closer).Close()
		running.Wait()
	})
	t.Cleanup(c.close)
	select {
	case <-started:
	case <-c.ended:
	}
	return c
}

// Write takes the program's output, as a terminal's driver would.
func (c *console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.output.Write(p)
	_, err := c.emulator.Write(bytes.ReplaceAll(p, []byte("\n"), []byte("\r\n")))
	return len(p), err
}

func (c *console) press(keys ...string) {
	c.t.Helper()
	for _, key := range keys {
		if _, err := io.WriteString(c.keys, key); err != nil {
			c.t.Fatalf("pressing %q: %v (the program ended with: %v)", key, err, c.err)
		}
	}
}

func (c *console) resize(width, height int) {
	// Bubble Tea sends the first size from a goroutine, which could overtake this one.
	c.drawn.Do(func() {
		c.until("a first frame", func(string) bool { return strings.Contains(c.written(), "sglab") })
	})
	c.mu.Lock()
	c.emulator.Resize(width, height)
	c.mu.Unlock()
	c.program.Send(tea.WindowSizeMsg{Width: width, Height: height})
}

func (c *console) screen() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.emulator.String()
}

// written returns every byte that the program has sent.
func (c *console) written() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.output.String()
}

func (c *console) until(what string, holds func(screen string) bool) string {
	c.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(4 * time.Millisecond) {
		if screen := c.screen(); holds(screen) {
			return screen
		} else if time.Now().After(deadline) {
			c.t.Fatalf("never saw %s on:\n%s", what, screen)
		}
	}
}

// expect waits for a screen that matches all the patterns, and returns it.
func (c *console) expect(patterns ...string) string {
	c.t.Helper()
	var all []*regexp.Regexp
	for _, pattern := range patterns {
		all = append(all, regexp.MustCompile(pattern))
	}
	return c.until(strings.Join(patterns, " and "), func(screen string) bool {
		for _, pattern := range all {
			if !pattern.MatchString(screen) {
				return false
			}
		}
		return true
	})
}

// expectGone waits for a screen that does not match the pattern.
func (c *console) expectGone(pattern string) {
	c.t.Helper()
	unwanted := regexp.MustCompile(pattern)
	c.until("the end of "+pattern, func(screen string) bool { return !unwanted.MatchString(screen) })
}

// expectExit waits for the program to end, and checks that it put the terminal back.
func (c *console) expectExit() error {
	c.t.Helper()
	select {
	case <-c.ended:
	case <-time.After(patience):
		c.t.Fatalf("the program is still running:\n%s", c.screen())
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.emulator.IsAltScreen() || c.emulator.CursorHidden() {
		c.t.Error("the terminal was not restored")
	}
	return c.err
}
