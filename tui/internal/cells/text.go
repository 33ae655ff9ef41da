package cells

import (
	"slices"
	"strings"
	"unicode"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A Line is text in one or more styles.
type Line []span

type span struct {
	style theme.Role
	text  string
}

// In starts a line.
func In(style theme.Role, text string) Line { return Line{{style, text}} }

// In returns the line with more text at its end.
func (l Line) In(style theme.Role, text string) Line {
	return append(slices.Clip(l), span{style, text})
}

// Join returns the line followed by another.
func (l Line) Join(more Line) Line { return append(slices.Clip(l), more...) }

// Shown returns text as it will appear, whoever wrote it.
func (b Box) Shown(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text // as nearly all is
	}
	return b.Theme().Spell(strings.Map(func(r rune) rune {
		if runeWidth(r) == 0 {
			return -1
		}
		return r
	}, plain.Text(text)))
}

// Render returns a line in its Lip Gloss styles, to be part of a [Block].
func (b Box) Render(line Line) string {
	var out strings.Builder
	for _, s := range line {
		out.WriteString(b.Theme().Style(s.style).Render(b.Shown(s.text)))
	}
	return out.String()
}

// runeWidth is 0 for characters that join their neighbours, which are left
// out because terminals disagree on the width of the result.
func runeWidth(r rune) int {
	switch {
	case r < 0x300, r >= 0x2500 && r < 0x25fd, r >= 0x2190 && r < 0x2300:
		return 1
	case unicode.IsMark(r), r >= 0x1f1e6 && r <= 0x1f1ff, r >= 0x1f3fb && r <= 0x1f3ff:
		return 0
	}
	return lipgloss.Width(string(r))
}

// Width returns the number of cells that text takes.
func (b Box) Width(text string) (width int) {
	for _, r := range b.Shown(text) {
		width += runeWidth(r)
	}
	return width
}

// Measure returns the number of cells that a line takes.
func (b Box) Measure(line Line) (width int) {
	for _, s := range line {
		width += b.Width(s.text)
	}
	return width
}

// Fitting returns the first of the lines that fits with some cells to spare,
// or nil.
func (b Box) Fitting(spare int, lines ...Line) Line {
	for _, line := range lines {
		if b.Measure(line)+spare <= b.W {
			return line
		}
	}
	return nil
}

// Print draws text and returns the column after it.
func (b Box) Print(x, y int, style theme.Role, text string) int {
	for _, r := range b.Shown(text) {
		w := runeWidth(r)
		if x >= 0 && x+w <= b.W && y >= 0 && y < b.H {
			b.grid.put(b.x+x, b.y+y, cell{r, style})
			if w > 1 {
				b.grid.put(b.x+x+1, b.y+y, cell{covered, style})
			}
		}
		x += w
	}
	return x
}

// Write draws a line and returns the column after it. A line that is too long
// ends in an ellipsis.
func (b Box) Write(x, y int, line Line) int {
	for _, s := range line {
		x = b.Print(x, y, s.style, s.text)
		if x > b.W {
			b.Print(b.W-b.Width("…"), y, s.style, "…")
			return b.W
		}
	}
	return x
}

// Right draws a line against the right edge and returns its first column.
func (b Box) Right(y int, line Line) int {
	x := max(0, b.W-b.Measure(line))
	b.Write(x, y, line)
	return x
}

// Centre draws a line midway between the edges.
func (b Box) Centre(y int, line Line) { b.Write(max(0, b.W-b.Measure(line))/2, y, line) }

// Head returns the start of text that fits in width cells.
func (b Box) Head(text string, width int) string {
	return ansi.Truncate(b.Shown(text), width, b.Shown("…"))
}

// Tail returns the end of text that fits in width cells, which is the part of
// a path that matters.
func (b Box) Tail(text string, width int) string {
	if b.Width(text) <= width {
		return text
	}
	runes := []rune(b.Shown(text))
	start, used := len(runes), b.Width("…")
	for start > 0 && used+runeWidth(runes[start-1]) <= width {
		start--
		used += runeWidth(runes[start])
	}
	return "…" + string(runes[start:])
}

// Wrap breaks text into lines that fit the box, between words where it can.
func (b Box) Wrap(text string) (lines []string) {
	var line strings.Builder
	used := 0
	end := func() {
		lines, used = append(lines, line.String()), 0
		line.Reset()
	}
	for word := range strings.FieldsSeq(b.Shown(text)) {
		if used > 0 && used+1+b.Width(word) > b.W {
			end()
		} else if used > 0 {
			word = " " + word
		}
		for _, r := range word {
			if used > 0 && used+runeWidth(r) > b.W {
				end()
			}
			line.WriteRune(r)
			used += runeWidth(r)
		}
	}
	if used > 0 {
		end()
	}
	return lines
}

// Paragraph draws wrapped text from line y, and returns the line after it.
func (b Box) Paragraph(y int, style theme.Role, text string) int {
	lines := b.Wrap(text)
	for i, line := range lines {
		if y+i == b.H-1 && i < len(lines)-1 {
			line += " " + lines[i+1] // too long, so it gets its ellipsis
		}
		b.Write(0, y+i, In(style, line))
	}
	return y + len(lines)
}

// Explain fills a box that has nothing to show with the reason.
func (b Box) Explain(reason string) {
	b = b.Inset(max(1, (b.W-48)/2), 0)
	lines := b.Wrap(reason)
	for i, line := range lines {
		b.Centre(max(0, b.H-len(lines))/2+i, In(theme.Muted, line))
	}
}
