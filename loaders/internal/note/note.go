// Package note formats messages on what the readers assume and what they refuse.
package note

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A List holds the assumptions made in reading a file, each once.
type List []string

// warningMark starts the entries of a list that are warnings.
const warningMark = "warning: "

// Add appends a note, formatted as by [fmt.Sprintf].
func (l *List) Add(format string, args ...any) {
	if s := fmt.Sprintf(format, args...); !slices.Contains(*l, s) {
		*l = append(*l, s)
	}
}

// Warn appends a warning: a note on data that is lost, or on a doubtful guess.
func (l *List) Warn(format string, args ...any) {
	l.Add("%s%s", warningMark, fmt.Sprintf(format, args...))
}

// Include appends the notes on another file or sheet that l lacks, under its name.
func (l *List) Include(name string, other List) {
	for _, entry := range other {
		switch said, warning := strings.CutPrefix(entry, warningMark); {
		case slices.Contains(*l, entry):
		case warning:
			l.Warn("%s: %s", name, said)
		default:
			l.Add("%s: %s", name, said)
		}
	}
}

// Warnings returns a list of only the warnings.
func (l *List) Warnings() List {
	return slices.DeleteFunc(slices.Clone(*l), func(entry string) bool { return !strings.HasPrefix(entry, warningMark) })
}

// Split returns the text of every entry, and of those that are warnings.
func (l *List) Split() (all, warnings []string) {
	for _, entry := range *l {
		said, warning := strings.CutPrefix(entry, warningMark)
		all = append(all, said)
		if warning {
			warnings = append(warnings, said)
		}
	}
	return all, warnings
}

// Count returns a number with its noun: "1 edge", "2 edges", "3 entries".
func Count(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "y") && !strings.HasSuffix(noun, "ay"):
		noun = noun[:len(noun)-1] + "ies"
	default:
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Quote returns text from a file, short and safe enough for a message.
func Quote(s string) string {
	const maxRunes = 40
	count := 0
	for i := range s {
		count++
		if count > maxRunes {
			return strconv.Quote(s[:i] + "…")
		}
	}
	return strconv.Quote(s)
}

// Some joins the first few items, and counts the rest.
func Some(items []string) string {
	const maxItems = 12
	if len(items) > maxItems {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:maxItems], ", "), len(items)-maxItems)
	}
	return strings.Join(items, ", ")
}
