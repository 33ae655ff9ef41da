package cells

import (
	"image"
	"unicode/utf8"

	"github.com/sglab/sglab/tui/internal/theme"
)

// A Box is a rectangle of a grid, W cells by H. Its methods count from its
// top left corner and drop whatever falls outside it.
type Box struct {
	grid *Grid
	x, y int
	W, H int
}

// Theme returns the theme of the frame being drawn.
func (b Box) Theme() *theme.Theme { return b.grid.theme }

// Rect returns the box's place in the frame.
func (b Box) Rect() image.Rectangle { return image.Rect(b.x, b.y, b.x+b.W, b.y+b.H) }

// Empty reports whether the box has no cells.
func (b Box) Empty() bool { return b.W == 0 || b.H == 0 }

// Sub returns the part of b that lies in the given rectangle.
func (b Box) Sub(x, y, w, h int) Box {
	r := image.Rect(x, y, x+max(0, w), y+max(0, h)).Intersect(image.Rect(0, 0, b.W, b.H))
	return Box{b.grid, b.x + r.Min.X, b.y + r.Min.Y, r.Dx(), r.Dy()}
}

// Row returns one line of b.
func (b Box) Row(y int) Box { return b.Sub(0, y, b.W, 1) }

// Above returns the lines of b before y.
func (b Box) Above(y int) Box { return b.Sub(0, 0, b.W, y) }

// Below returns the lines of b from y on.
func (b Box) Below(y int) Box { return b.Sub(0, y, b.W, b.H-y) }

// Inset returns b less a margin on each side.
func (b Box) Inset(x, y int) Box { return b.Sub(x, y, b.W-2*x, b.H-2*y) }

// Set draws a glyph of the program's own, one cell wide.
func (b Box) Set(x, y int, style theme.Role, glyph rune) {
	if x >= 0 && x < b.W && y >= 0 && y < b.H {
		b.grid.put(b.x+x, b.y+y, cell{b.grid.theme.Glyph(glyph), style})
	}
}

// Blank reports whether nothing has been drawn in a cell.
func (b Box) Blank(x, y int) bool {
	return x >= 0 && x < b.W && y >= 0 && y < b.H && b.grid.cells[(b.y+y)*b.grid.size.X+b.x+x].glyph == ' '
}

// Styled reports whether all the cells are blank or in one style.
func (b Box) Styled(style theme.Role) bool {
	for y := range b.H {
		for _, c := range b.grid.cells[(b.y+y)*b.grid.size.X+b.x:][:b.W] {
			if c.glyph != ' ' && c.style != style {
				return false
			}
		}
	}
	return true
}

// Fill draws a glyph in every cell.
func (b Box) Fill(style theme.Role, glyph rune) {
	for y := range b.H {
		for x := range b.W {
			b.Set(x, y, style, glyph)
		}
	}
}

// Restyle gives all that has been drawn one style.
func (b Box) Restyle(style theme.Role) {
	for y := range b.H {
		row := b.grid.cells[(b.y+y)*b.grid.size.X+b.x:][:b.W]
		for x := range row {
			row[x].style = style
		}
	}
}

// A Pane is a box with a border, which carries its title and captions.
type Pane struct {
	Box // inside the border

	outer Box
	title int // width of the title
}

// Pane draws a border around b.
func (b Box) Pane(title string, focused bool) Pane {
	frame, style, titleStyle := b.Theme().Frame, theme.Border, theme.Strong
	if focused {
		frame, style, titleStyle = b.Theme().FocusFrame, theme.Blue.At(0.4), theme.Focus
	}
	line := func(x, y, w, h int, glyph string) {
		r, _ := utf8.DecodeRuneInString(glyph)
		b.Sub(x, y, w, h).Fill(style, r)
	}
	line(0, 0, b.W, 1, frame.Top)
	line(0, b.H-1, b.W, 1, frame.Bottom)
	line(0, 0, 1, b.H, frame.Left)
	line(b.W-1, 0, 1, b.H, frame.Right)
	line(0, 0, 1, 1, frame.TopLeft)
	line(b.W-1, 0, 1, 1, frame.TopRight)
	line(0, b.H-1, 1, 1, frame.BottomLeft)
	line(b.W-1, b.H-1, 1, 1, frame.BottomRight)
	return b.Titled(title, titleStyle)
}

// Titled writes a title into the border that has been drawn around b.
func (b Box) Titled(title string, style theme.Role) Pane {
	return Pane{Box: b.Inset(1, 1), outer: b, title: b.Inset(1, 0).Write(0, 0, In(style, " "+title+" "))}
}

// Note writes the first of the lines that fits into the top border, at the right.
func (p Pane) Note(lines ...Line) {
	border := p.outer.Sub(p.title+2, 0, p.outer.W-p.title-4, 1)
	if line := border.Fitting(2, lines...); line != nil {
		border.Right(0, padded(line))
	}
}

// Caption writes the first of the lines that fits into the bottom border.
func (p Pane) Caption(lines ...Line) {
	border := p.outer.Sub(1, p.outer.H-1, p.outer.W-2, 1)
	if line := border.Fitting(2, lines...); line != nil {
		border.Write(0, 0, padded(line))
	}
}

func padded(line Line) Line { return In(theme.Text, " ").Join(line).In(theme.Text, " ") }
