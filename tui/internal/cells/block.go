package cells

import (
	"strings"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
)

// A Block is what Lip Gloss or Bubbles has rendered, taken apart into cells.
// Rendering is slow and placing is not, so a block is worth keeping between frames.
type Block [][]cell

// Block takes apart text that was rendered in the theme's styles.
func (b Box) Block(rendered string) Block {
	var block Block
	parser := ansi.GetParser()
	defer ansi.PutParser(parser)
	var pen uv.Style
	role := b.Theme().RoleOf(pen)
	for line := range strings.SplitSeq(rendered, "\n") {
		row := make([]cell, 0, min(len(line), b.W))
		for line != "" {
			if line[0] == ansi.ESC {
				_, _, n, _ := ansi.DecodeSequence(line, ansi.NormalState, parser)
				if parser.Command() == 'm' {
					uv.ReadStyle(parser.Params(), &pen)
					role = b.Theme().RoleOf(pen)
				}
				line = line[n:]
				continue
			}
			text, _, _ := strings.Cut(line, "\x1b")
			for _, r := range b.Shown(text) {
				row = append(row, cell{r, role})
				if runeWidth(r) > 1 {
					row = append(row, cell{covered, role})
				}
			}
			line = line[len(text):]
		}
		block = append(block, row)
	}
	return block
}

// Place draws as much of a block as fits, from the box's corner.
func (b Box) Place(block Block) {
	for y, row := range block[:min(len(block), b.H)] {
		for x, c := range row[:min(len(row), b.W)] {
			if x+1 == b.W && x+1 < len(row) && row[x+1].glyph == covered {
				c.glyph = ' ' // half of a wide character
			}
			b.grid.put(b.x+x, b.y+y, c)
		}
	}
}
