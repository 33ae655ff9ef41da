// Package cells is the surface that the screen is drawn on: a grid of
// characters, boxes that clip to a part of it, and a canvas of braille dots.
// Nothing drawn here can make a line too wide or put an escape sequence on the
// terminal.
package cells

import (
	"image"
	"slices"
	"strings"

	"github.com/sglab/sglab/tui/internal/theme"
)

type cell struct {
	glyph rune // or covered
	style theme.Role
}

// covered marks the second cell of a wide character.
const covered rune = 0

// A Grid is one frame: its characters, and what the mouse can do where.
type Grid struct {
	theme *theme.Theme
	size  image.Point
	cells []cell
	spots []Spot
	bytes int // length of the last frame, to size the next
}

// Reset blanks the grid for a new frame and returns all of it.
func (g *Grid) Reset(t *theme.Theme, width, height int) Box {
	g.theme, g.size = t, image.Pt(width, height)
	g.cells = slices.Grow(g.cells[:0], width*height)[:width*height]
	for i := range g.cells {
		g.cells[i] = cell{glyph: ' '}
	}
	clear(g.spots)
	g.spots = g.spots[:0]
	return Box{grid: g, W: width, H: height}
}

// String returns the frame as lines of styled text.
func (g *Grid) String() string {
	var out strings.Builder
	out.Grow(g.bytes + g.bytes/8)
	for y := range g.size.Y {
		if y > 0 {
			out.WriteByte('\n')
		}
		pen := theme.Text
		for _, c := range g.cells[y*g.size.X:][:g.size.X] {
			// A blank shows no style unless it is reversed, so it need not change the pen.
			if c.style != pen && (c.glyph != ' ' || filled(c.style) || filled(pen)) {
				pen = c.style
				out.WriteString(g.theme.Sequence(pen))
			}
			if c.glyph != covered {
				out.WriteRune(c.glyph)
			}
		}
		if pen != theme.Text {
			out.WriteString(g.theme.Sequence(theme.Text))
		}
	}
	g.bytes = out.Len()
	return out.String()
}

func filled(style theme.Role) bool { return style == theme.Selected || style == theme.Badge }

// put writes one cell, and blanks the other half of a wide character there.
func (g *Grid) put(x, y int, c cell) {
	row := g.cells[y*g.size.X:][:g.size.X]
	if row[x].glyph == covered && c.glyph != covered {
		row[x-1].glyph = ' '
	}
	if x+1 < len(row) && row[x+1].glyph == covered {
		row[x+1].glyph = ' '
	}
	row[x] = c
}

// A Gesture is something done with the mouse.
type Gesture uint8

// The gestures.
const (
	Click Gesture = 1 << iota // a press of the button
	Tap                       // its release, where it was pressed
	Drag
	Wheel
)

// A Pointer is a gesture at a cell, counted from the corner of its box.
type Pointer struct {
	Gesture
	X, Y   int
	DX, DY int // how far a drag has just moved; for the wheel, DY is -1 or 1
}

// A Spot is a part of the frame that answers the mouse.
type Spot struct {
	area     image.Rectangle
	gestures Gesture
	answer   func(Pointer)
}

// On makes the box answer some gestures for as long as this frame is shown.
func (b Box) On(gestures Gesture, answer func(Pointer)) {
	b.grid.spots = append(b.grid.spots, Spot{b.Rect(), gestures, answer})
}

// SpotAt returns the topmost spot at a cell that answers the gesture.
func (g *Grid) SpotAt(x, y int, gesture Gesture) (Spot, bool) {
	for _, s := range slices.Backward(g.spots) {
		if s.gestures&gesture != 0 && image.Pt(x, y).In(s.area) {
			return s, true
		}
	}
	return Spot{}, false
}

// Answer hands the spot a gesture, given in the frame's coordinates.
func (s Spot) Answer(p Pointer) {
	if s.gestures&p.Gesture != 0 {
		p.X, p.Y = p.X-s.area.Min.X, p.Y-s.area.Min.Y
		s.answer(p)
	}
}
