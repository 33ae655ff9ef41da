package figure

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	plotfont "gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/sglab/sglab/internal/support/plain"
)

// Marks that change the level of what follows. They are Unicode noncharacters,
// so no character of a user's text has a special meaning.
const (
	lower = '\ufdd0'
	raise = '\ufdd1'
	level = '\ufdd2'
)

// Sub returns base with a subscript, for use in any text of a figure.
func Sub(base, index string) string { return base + string(lower) + index + string(level) }

// Sup returns base with a superscript.
func Sup(base, power string) string { return base + string(raise) + power + string(level) }

// style returns text that hangs from its top left corner.
func style(size vg.Length, ink Ink) text.Style {
	return text.Style{
		Color: ink.colour(), Font: plotfont.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign: text.YTop, Handler: scripts{text.Plain{Fonts: plotfont.DefaultCache}},
	}
}

func noteStyle() text.Style { return style(7.5, slate) }

func boldStyle(size vg.Length) text.Style {
	s := style(size, Black)
	s.Font.Weight = font.WeightBold
	return s
}

// scripts sets one line of text, with subscripts and superscripts.
type scripts struct{ text.Plain }

// A span is a piece of a line at one level.
type span struct {
	text string
	face plotfont.Face
	at   vg.Point
}

func (h scripts) spans(line string, f plotfont.Font) (spans []span, width vg.Length) {
	for mark := level; line != ""; {
		end := strings.IndexAny(line, string([]rune{lower, raise, level}))
		if end < 0 {
			end = len(line)
		}
		s := span{face: h.Fonts.Lookup(f, f.Size)}
		if mark != level {
			s.face.Font.Size *= 0.75
			s.at.Y = map[rune]vg.Length{lower: -0.18, raise: 0.38}[mark] * f.Size
		}
		whole := drawable(line[:end], s.face)
		width += s.face.Width(whole)
		s.text = strings.TrimLeft(whole, " ") // SVG would drop the spaces without a gap
		s.at.X = width - s.face.Width(s.text)
		if s.text != "" {
			spans = append(spans, s)
		}
		next, size := utf8.DecodeRuneInString(line[end:])
		mark, line = next, line[end+size:]
	}
	return spans, width
}

// drawable replaces what the font has no letter for.
func drawable(s string, face plotfont.Face) string {
	var scratch sfnt.Buffer
	return strings.Map(func(r rune) rune {
		if index, err := face.Face.GlyphIndex(&scratch, r); err != nil || index == 0 {
			return '?'
		}
		return r
	}, plain.Text(s))
}

func (scripts) Lines(line string) []string { return []string{line} }

func (h scripts) Box(line string, f plotfont.Font) (width, height, depth vg.Length) {
	_, width = h.spans(line, f)
	extents := h.Extents(f)
	return width, extents.Ascent, extents.Descent
}

func (h scripts) Draw(c vg.Canvas, line string, s text.Style, at vg.Point) {
	spans, width := h.spans(line, s.Font)
	extents := h.Extents(s.Font)
	// The baseline is where text.Plain puts it, which is what the axes expect.
	origin := vg.Point{
		X: vg.Length(s.XAlign) * width,
		Y: vg.Length(s.YAlign)*(extents.Ascent+extents.Descent) - extents.Ascent + s.Font.Size,
	}
	c.SetColor(s.Color)
	if s.Rotation == 0 {
		origin = origin.Add(at)
	} else {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(s.Rotation)
	}
	for _, span := range spans {
		c.FillString(span.face, origin.Add(span.at), span.text)
	}
}

// shorten cuts the end off a line that is too wide.
func shorten(s text.Style, line string, width vg.Length) string {
	if s.Width(line) <= width {
		return line
	}
	const most = 300 // more than any page holds
	letters := []rune(line)
	letters = letters[:min(len(letters), most)]
	for len(letters) > 0 && s.Width(string(letters)+"…") > width {
		letters = letters[:len(letters)-1]
	}
	return string(letters) + "…"
}

// wrap breaks a paragraph into lines at its spaces.
func wrap(s text.Style, paragraph string, width vg.Length) (lines []string) {
	for word := range strings.SplitSeq(paragraph, " ") {
		if last := len(lines) - 1; last >= 0 && s.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else if word != "" {
			lines = append(lines, shorten(s, word, width))
		}
	}
	return lines
}
