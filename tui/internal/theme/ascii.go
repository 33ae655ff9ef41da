package theme

import (
	"math/bits"
	"strings"
	"unicode/utf8"
)

// Spell returns text as the terminal can show it, which may be longer.
func (t *Theme) Spell(text string) string {
	if !t.ASCII {
		return text
	}
	text = strings.ReplaceAll(text, "σ²", "sigma2") // as its flag is spelt
	var spelt strings.Builder
	for _, r := range text {
		if word := spelling(r); word != "" {
			spelt.WriteString(word)
		} else {
			spelt.WriteRune(t.Glyph(r))
		}
	}
	return spelt.String()
}

func spelling(r rune) string {
	switch r {
	case 'β':
		return "beta"
	case 'σ':
		return "sigma"
	case 'λ':
		return "lambda"
	case 'η':
		return "eta"
	case 'Σ':
		return "sum"
	case '√':
		return "sqrt"
	case 'µ':
		return "u"
	case '…':
		return "..."
	case '‖':
		return "||"
	case '≥':
		return ">="
	case '≤':
		return "<="
	case '⌈':
		return "ceil("
	case '⌉':
		return ")"
	case '²':
		return "^2"
	case 'Ω':
		return "ohm"
	case '±':
		return "+-"
	case '⣿': // in a legend, for bars
		return "#"
	case '⠒': // in a legend, for a trace
		return "."
	case '⠤': // in a legend, for the second of two traces
		return "o"
	}
	return ""
}

// Glyph returns the character that stands for r in one cell.
func (t *Theme) Glyph(r rune) rune {
	switch {
	case !t.ASCII || r < utf8.RuneSelf:
		return r
	case r >= 0x2800 && r <= 0x28ff:
		return fromBraille(uint8(r))
	}
	for _, group := range [...]string{
		"-─–−╌", "=━", "|│┃‖", ":┊", "+┤╭╮╰╯", ".·", "#■", ">▸▶→›", "<←‹◂◀", "^↑▲", "v↓▼",
		"*●•✓", "@◆", "o○◦◇", "x×✗", "~≈", "2₂", "3₃",
	} {
		if strings.ContainsRune(group, r) {
			return rune(group[0])
		}
	}
	return '?'
}

// fromBraille picks the character nearest in shape to a cell of 2 × 4 dots.
func fromBraille(dots uint8) rune {
	const (
		left, right       = 0x47, 0xb8
		upper, lower      = 0x1b, 0xe4
		rising, falling   = 0x5c, 0xa3
		top, bottom, core = 0x09, 0xc0, 0x36
	)
	within := func(mask uint8) bool { return dots&^mask == 0 }
	switch n := bits.OnesCount8(dots); {
	case n == 0:
		return ' '
	case n >= 7:
		return '#'
	case n == 1 && within(upper), within(top):
		return '\''
	case n == 1:
		return '.'
	case within(bottom):
		return '_'
	case n >= 3 && (within(left) || within(right)):
		return '|'
	case within(left) || within(right):
		return ':'
	case within(core) || within(upper) || within(lower):
		return '-'
	case within(rising):
		return '/'
	case within(falling):
		return '\\'
	case n <= 3:
		return ':'
	case n == 4:
		return '+'
	}
	return '*'
}
