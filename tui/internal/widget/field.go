// Package widget holds the parts of the screen that are made of text, which
// Lip Gloss and Bubbles lay out: fields, tables, scrolling text and windows.
package widget

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

const maxLength = 1024

// A Field is a line being typed. It may start with a suggestion, which the
// first thing typed replaces and any editing key keeps.
type Field struct {
	input     textinput.Model
	suggested bool
}

// Suggesting returns a field that holds a suggestion.
func Suggesting(text string) Field {
	f := Holding(text)
	f.suggested = text != ""
	return f
}

// Holding returns a field that holds text, as if it had been typed.
func Holding(text string) Field {
	input := textinput.New()
	input.Prompt, input.CharLimit = "", maxLength
	input.KeyMap.Paste.Unbind() // over SSH it would read the server's clipboard
	input.SetVirtualCursor(false)
	input.Focus()
	input.SetValue(text)
	return Field{input: input}
}

func (f *Field) String() string { return f.input.Value() }

// Insert types or pastes text.
func (f *Field) Insert(text string) {
	if f.suggested {
		*f = Holding("")
	}
	f.input, _ = f.input.Update(tea.PasteMsg{Content: plain.Text(strings.Trim(text, "\r\n"))})
}

// Press types a key, or edits as a shell does.
func (f *Field) Press(key tea.KeyPressMsg) {
	if key.Text != "" {
		f.Insert(key.Text)
		return
	}
	f.suggested = false
	f.input, _ = f.input.Update(key)
}

// Draw shows the field on the first line of b, scrolled to its cursor.
func (f *Field) Draw(b cells.Box) {
	style := theme.Strong
	if f.suggested {
		style = theme.Selected
	}
	text, cursor := []rune(f.String()), f.input.Position()
	line := cells.In(style, b.Tail(string(text[:cursor]), b.W-1))
	if cursor == len(text) {
		line = line.In(theme.Focus, "_")
	} else {
		line = line.In(theme.Selected, string(text[cursor])).In(style, string(text[cursor+1:]))
	}
	b.Write(0, 0, line)
}

// Prompt draws the field after a prompt.
func (f *Field) Prompt(b cells.Box) { f.Draw(b.Sub(b.Print(0, 0, theme.Focus, "› "), 0, b.W, 1)) }
