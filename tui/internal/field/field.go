// Package field is a line of text being typed.
package field

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

const maxLength = 1024

// A Field starts with a suggestion, which the first thing typed replaces and
// any editing key keeps.
type Field struct {
	text      []rune
	cursor    int
	suggested bool
}

// Suggesting returns a field that holds a suggestion.
func Suggesting(text string) Field {
	f := Holding(text)
	f.suggested = text != ""
	return f
}

// Holding returns a field that holds text, as if it had been typed.
func Holding(text string) Field { return Field{text: []rune(text), cursor: len([]rune(text))} }

func (f *Field) String() string { return string(f.text) }

// Insert types or pastes text.
func (f *Field) Insert(text string) {
	if f.suggested {
		*f = Field{}
	}
	runes := []rune(plain.Text(strings.Trim(text, "\r\n")))
	runes = runes[:max(0, min(len(runes), maxLength-len(f.text)))]
	f.text = slices.Insert(f.text, f.cursor, runes...)
	f.cursor += len(runes)
}

// Press types a key, or edits as a shell does.
func (f *Field) Press(key tea.KeyPressMsg) {
	if key.Text != "" {
		f.Insert(key.Text)
		return
	}
	f.suggested = false
	switch key.String() {
	case "left", "ctrl+b":
		f.cursor = max(0, f.cursor-1)
	case "right", "ctrl+f":
		f.cursor = min(len(f.text), f.cursor+1)
	case "home", "ctrl+a":
		f.cursor = 0
	case "end", "ctrl+e":
		f.cursor = len(f.text)
	case "backspace", "ctrl+h":
		f.cut(f.cursor-1, f.cursor)
	case "delete", "ctrl+d":
		f.cut(f.cursor, f.cursor+1)
	case "ctrl+u":
		f.cut(0, f.cursor)
	case "ctrl+k":
		f.cut(f.cursor, len(f.text))
	case "ctrl+w":
		start := f.cursor - 1
		for start > 0 && !strings.ContainsRune(` /\`, f.text[start-1]) {
			start--
		}
		f.cut(start, f.cursor)
	}
}

func (f *Field) cut(from, to int) {
	f.cursor = max(0, from)
	f.text = slices.Delete(f.text, f.cursor, min(to, len(f.text)))
}

// Draw shows the field on the first line of b, scrolled to its cursor.
func (f *Field) Draw(b cells.Box) {
	style := theme.Strong
	if f.suggested {
		style = theme.Selected
	}
	x := b.Print(0, 0, style, b.Tail(string(f.text[:f.cursor]), b.W-1))
	if f.cursor == len(f.text) {
		b.Set(x, 0, theme.Focus, '_')
		return
	}
	x = b.Print(x, 0, theme.Selected, string(f.text[f.cursor]))
	b.Print(x, 0, style, string(f.text[f.cursor+1:]))
}
