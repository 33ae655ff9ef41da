package cells

import (
	"iter"
	"math"

	"github.com/sglab/sglab/tui/internal/theme"
)

// A cell holds this many braille dots, which are about square.
const (
	DotsAcross = 2
	DotsDown   = 4
)

// Dots is a braille canvas, W dots by H. A cell has one style: the last used in it.
type Dots struct {
	W, H  int
	cells []dotted
}

type dotted struct {
	bits  uint8
	style theme.Role
}

// NewDots returns a blank canvas that covers so many cells.
func NewDots(columns, rows int) *Dots {
	return &Dots{W: columns * DotsAcross, H: rows * DotsDown, cells: make([]dotted, columns*rows)}
}

// Set lights a dot.
func (d *Dots) Set(x, y int, style theme.Role) {
	if x < 0 || x >= d.W || y < 0 || y >= d.H {
		return
	}
	c := &d.cells[y/DotsDown*(d.W/DotsAcross)+x/DotsAcross]
	c.bits |= [DotsDown][DotsAcross]uint8{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}[y%DotsDown][x%DotsAcross]
	c.style = style
}

// Path yields the dots of the canvas that lie on a segment. Its cost does not
// depend on how far outside the ends are.
func (d *Dots) Path(x0, y0, x1, y1 float64) iter.Seq2[int, int] {
	return func(yield func(x, y int) bool) {
		dx, dy := x1-x0, y1-y0
		from, to := clip(0, 1, x0, dx, d.W)
		from, to = clip(from, to, y0, dy, d.H)
		length := max(math.Abs(dx), math.Abs(dy)) * (to - from)
		if !(from <= to && length <= float64(d.W+d.H)) { // outside, or not finite
			return
		}
		steps := int(math.Ceil(length))
		stride := (to - from) / float64(max(1, steps))
		for i := range steps + 1 {
			t := from + stride*float64(i)
			if !yield(max(0, min(d.W-1, int(x0+t*dx+0.5))), max(0, min(d.H-1, int(y0+t*dy+0.5)))) {
				return
			}
		}
	}
}

// clip narrows [from, to] to the t for which start + t·delta is on the canvas.
func clip(from, to, start, delta float64, size int) (float64, float64) {
	low, high := -0.5, float64(size)-0.5
	if min(start, start+delta) >= low && max(start, start+delta) <= high {
		return from, to
	}
	if delta == 0 {
		return 1, 0
	}
	a, b := (low-start)/delta, (high-start)/delta
	return max(from, min(a, b)), min(to, max(a, b))
}

// Line lights the dots on a segment.
func (d *Dots) Line(x0, y0, x1, y1 float64, style theme.Role) {
	for x, y := range d.Path(x0, y0, x1, y1) {
		d.Set(x, y, style)
	}
}

// Interleave clears, in every other pair of columns, the cells in which another
// canvas of the same size has dots. Painted over that one, it then hides only half of it.
func (d *Dots) Interleave(under *Dots) {
	columns := d.W / DotsAcross
	for i, c := range under.cells {
		if c.bits != 0 && i%columns/2%2 == 1 {
			d.cells[i] = dotted{}
		}
	}
}

// Paint draws the cells of a canvas that have dots, over whatever is there.
func (b Box) Paint(d *Dots) { b.PaintAs(d, 0) }

// PaintAs is like Paint, but in ASCII it draws every such cell as one glyph,
// which a legend can then show.
func (b Box) PaintAs(d *Dots, ascii rune) {
	columns := d.W / DotsAcross
	for i, c := range d.cells {
		switch {
		case c.bits == 0:
		case ascii != 0 && b.Theme().ASCII:
			b.Set(i%columns, i/columns, c.style, ascii)
		default:
			b.Set(i%columns, i/columns, c.style, 0x2800+rune(c.bits))
		}
	}
}
