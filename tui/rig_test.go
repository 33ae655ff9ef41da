package tui

import (
	"cmp"
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
)

// A rig runs the model without a terminal, so that a test can tell when it has
// nothing left to do.
type rig struct {
	*root
	t        testing.TB
	messages chan tea.Msg
	pending  int // commands that have not returned
}

func newRig(t testing.TB, options Options) *rig { return newRigUnder(t, lab.Host{}, options) }

func newRigUnder(t testing.TB, host lab.Host, options Options) *rig {
	host.Engine = cmp.Or(host.Engine, localHost().Engine)
	m, err := newRoot(t.Context(), host, options)
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{root: m, t: t, messages: make(chan tea.Msg, 1024)}
	r.run(m.Init())
	r.send(tea.WindowSizeMsg{Width: 120, Height: 36})
	return r
}

func (r *rig) run(cmd tea.Cmd) {
	if cmd != nil {
		r.pending++
		go func() { r.messages <- cmd() }()
	}
}

func (r *rig) send(msg tea.Msg) {
	_, cmd := r.Update(msg)
	r.run(cmd)
}

func (r *rig) typed(text string) {
	for _, key := range text {
		r.send(tea.KeyPressMsg{Code: key, Text: string(key)})
	}
}

func (r *rig) deliver(msg tea.Msg) {
	if batch, ok := msg.(tea.BatchMsg); ok {
		for _, cmd := range batch {
			r.run(cmd)
		}
	} else if msg != nil {
		r.send(msg)
	}
}

// rest delivers messages until no command is left: no work, and no timer.
func (r *rig) rest() {
	r.t.Helper()
	for deadline := time.After(10 * patience); r.pending > 0; r.pending-- {
		select {
		case msg := <-r.messages:
			r.deliver(msg)
		case <-deadline:
			r.t.Fatalf("the screen never came to rest:\n%s", r.frame)
		}
	}
}

// simulate runs a test on a screen that has come to the end of its first run,
// with a clock that never makes it wait.
func simulate(t *testing.T, host lab.Host, options Options, test func(*testing.T, *rig)) {
	synctest.Test(t, func(t *testing.T) { test(t, newRigUnder(t, host, options).keys("}")) })
}

// keys presses each of some keys, by name or else letter by letter, and lets the screen come to rest.
func (r *rig) keys(names ...string) *rig {
	r.t.Helper()
	codes := map[string]rune{
		"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight,
		"enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab,
	}
	for _, name := range names {
		if code, ok := codes[name]; ok {
			r.send(tea.KeyPressMsg{Code: code})
		} else {
			r.typed(name)
		}
		r.rest()
	}
	return r
}

func (r *rig) screen() string { return ansi.Strip(r.frame) }

// shows checks that the screen matches all the patterns, or none of those that start with "not ".
func (r *rig) shows(patterns ...string) {
	r.t.Helper()
	for _, pattern := range patterns {
		if bare, unwanted := strings.CutPrefix(pattern, "not "); regexp.MustCompile(bare).MatchString(r.screen()) == unwanted {
			r.t.Fatalf("wanted %s on:\n%s", pattern, r.screen())
		}
	}
}

// pane returns the lines inside one of the page's panes.
func (r *rig) pane(index int) (lines []string) {
	inside := r.panes(r.window())[index].Inset(1)
	for _, line := range strings.Split(r.screen(), "\n")[inside.Min.Y:inside.Max.Y] {
		lines = append(lines, string([]rune(line)[inside.Min.X:inside.Max.X]))
	}
	return lines
}

func with(change func(*model.Params)) model.Params {
	p := model.DefaultParams()
	change(&p)
	return p
}

func refined() model.Params { return with(func(p *model.Params) { p.Refine = model.RefineFull }) }
