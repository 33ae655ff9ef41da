// Package page holds the five pages of the workbench. Each owns its state, and
// draws its panes into the boxes that it is given.
package page

import (
	"fmt"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A Page is one of the views that the number keys choose between.
type Page interface {
	// Scopes are those of the page's keys, by precedence. The last is its name.
	Scopes() []keys.Scope
	// Layout returns a rectangle for each pane.
	Layout(body layout.Rect) []layout.Rect
	// Advance is called before each frame, to keep the page's run playing.
	Advance()
	// Draw draws a pane, and asks for whatever it still lacks.
	Draw(pane int, b cells.Box, focused bool)
	// Do carries out the action of a key while a pane has the focus.
	Do(action keys.Action, pane int)
	// Scrub moves the cursor to a step that was picked with the mouse.
	Scrub(step int)
	// Player returns the run that the page shows, or nil.
	Player() *session.Player
	// Status says what is happening: at length, and then more briefly.
	Status() []cells.Line
}

// Name returns what a page is called.
func Name(p Page) keys.Scope {
	scopes := p.Scopes()
	return scopes[len(scopes)-1]
}

// current is what the pages about the current run have in common.
type current struct{ s *session.Session }

func (c current) Advance()                { c.s.ScheduleTick() }
func (c current) Scrub(step int)          { c.s.Player.Hold(step) }
func (c current) Player() *session.Player { return c.s.Player }
func (c current) Status() []cells.Line    { return c.s.Player.Status() }

// play carries out the actions that work the same on all of those pages.
func (c current) play(action keys.Action) {
	switch action {
	case keys.Again:
		c.s.Complain(c.s.Start(c.s.Job))
	case keys.Cancel:
		c.s.Player.Cancel()
	default:
		c.s.Player.Do(action)
	}
}

// unready explains, in a pane, a run that has no step to show yet.
func unready(p *session.Player, b cells.Box) bool {
	switch {
	case p.Ready():
		return false
	case p.Cancelled():
		b.Explain("The run was cancelled before its first iteration.")
	case p.Err != nil:
		b.Explain("The run failed: " + p.Err.Error())
	default:
		step, _ := p.Doing()
		b.Explain("Nothing to show yet. " + step + "…")
	}
	return true
}

// missing explains, in a pane, a result that is not there. It says nothing of
// one that comes too soon to be missed.
func missing[K comparable, V any](r session.Result[K, V], b cells.Box, what string) bool {
	switch {
	case r.Ready:
		return false
	case r.Err != nil:
		b.Explain(fmt.Sprintf("Could not compute %s: %v", what, r.Err))
	case r.Late && r.Progress > 0:
		b.Explain(fmt.Sprintf("Computing %s… %.0f%%", what, 100*r.Progress))
	case r.Late:
		b.Explain("Computing " + what + "…")
	}
	return true
}

// behind is the note for a pane that still shows an earlier step than the cursor's.
func behind(p *session.Player, step int) []cells.Line {
	return []cells.Line{cells.In(theme.Warn, "still "+p.Place(step)+"…"), cells.In(theme.Warn, "…")}
}

// key is one entry of a legend.
func key(style theme.Role, glyph, name string) cells.Line {
	return cells.In(style, glyph).In(theme.Muted, " "+name)
}

// legends returns a legend with all of its entries, and then with ever fewer.
func legends(entries ...cells.Line) []cells.Line {
	var all []cells.Line
	var line cells.Line
	for _, entry := range entries {
		if entry == nil {
			continue
		}
		if line != nil {
			line = line.In(theme.Text, "  ")
		}
		line = line.Join(entry)
		all = append([]cells.Line{line}, all...)
	}
	return all
}

// figure is a labelled number.
func figure(label string, style theme.Role, value string) cells.Line {
	return cells.In(theme.Muted, label+" ").In(style, value)
}
