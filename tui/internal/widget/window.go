package widget

import (
	"image"

	"charm.land/bubbles/v2/viewport"
	"charm.land/lipgloss/v2"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A Kept is a block that is rendered again only when its key or the theme changes.
type Kept[K comparable] struct {
	key   K
	theme *theme.Theme
	block cells.Block
}

// Draw places the block in b.
func (k *Kept[K]) Draw(b cells.Box, key K, render func() string) {
	if k.theme != b.Theme() || k.key != key {
		k.key, k.theme, k.block = key, b.Theme(), b.Block(render())
	}
	b.Place(k.block)
}

// A Window is the frame of a dialog.
type Window struct{ frame Kept[image.Point] }

// Open fades the screen and returns an empty pane in the middle of it.
func (w *Window) Open(screen cells.Box, title string, width, height int) cells.Pane {
	screen.Restyle(theme.Border)
	r, t := layout.Dialog(screen.Rect(), width, height).Sub(screen.Rect().Min), screen.Theme()
	b := screen.Sub(r.Min.X, r.Min.Y, r.Dx(), r.Dy())
	w.frame.Draw(b, r.Size(), func() string {
		border := t.Style(theme.Blue.At(0.4)).GetForeground()
		return lipgloss.NewStyle().Border(t.FocusFrame).BorderForeground(border).Width(b.W).Height(b.H).Render()
	})
	b.On(cells.Click, func(cells.Pointer) {}) // only a click outside closes it
	return b.Titled(title, theme.Focus)
}

// A Text is rendered text that scrolls.
type Text struct {
	view  viewport.Model
	theme *theme.Theme
	width int
	shown Kept[image.Rectangle]
}

// Lines returns the text's height, rendering it if b differs in width or theme
// from the last time.
func (t *Text) Lines(b cells.Box, render func() string) int {
	if t.theme != b.Theme() || t.width != b.W {
		t.theme, t.width, t.shown = b.Theme(), b.W, Kept[image.Rectangle]{}
		t.view.SetContent(render())
	}
	return t.view.TotalLineCount()
}

// Do scrolls.
func (t *Text) Do(action keys.Action) {
	switch action {
	case keys.Up:
		t.view.ScrollUp(1)
	case keys.Down:
		t.view.ScrollDown(1)
	case keys.PageUp:
		t.view.PageUp()
	case keys.PageDown:
		t.view.PageDown()
	}
}

// Draw shows the part that has been scrolled to, and reports whether more follows.
func (t *Text) Draw(b cells.Box) (more bool) {
	t.view.SetWidth(b.W)
	t.view.SetHeight(b.H)
	t.view.SetYOffset(t.view.YOffset())
	top := t.view.YOffset()
	t.shown.Draw(b, image.Rect(0, top, b.W, top+b.H), t.view.View)
	b.On(cells.Wheel, func(g cells.Pointer) { t.view.SetYOffset(t.view.YOffset() + 3*g.DY) })
	return !t.view.AtBottom()
}

// Wrapped renders a paragraph as wide as b, beside a lead such as a bullet.
func Wrapped(b cells.Box, lead cells.Line, style theme.Role, text string) string {
	body := b.Theme().Style(style).Width(max(1, b.W-b.Measure(lead))).Render(b.Shown(text))
	return lipgloss.JoinHorizontal(lipgloss.Top, b.Render(lead), body)
}
