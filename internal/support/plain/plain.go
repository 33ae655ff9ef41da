// Package plain makes text from files and visitors safe to show.
package plain

import (
	"strings"
	"unicode"
)

// Text returns s as one line that a terminal can only display: white space
// becomes spaces, and control characters, direction overrides and invalid
// bytes become question marks.
func Text(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r':
			return ' '
		case r == unicode.ReplacementChar || !unicode.IsGraphic(r):
			return '?'
		}
		return r
	}, s)
}
