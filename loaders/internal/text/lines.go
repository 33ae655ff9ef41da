package text

import (
	"context"
	"fmt"
	"strings"

	"github.com/sglab/sglab/internal/support/progress"
)

// Lines steps through decoded text, until it or a context ends.
type Lines struct {
	Line   string // the current line, without the space around it
	Number int    // its number, from 1
	Rest   string // the text after it

	ctx  context.Context
	size int
}

// NewLines returns the lines of s, placed before the first.
func NewLines(ctx context.Context, s string) *Lines {
	return &Lines{Rest: s, ctx: ctx, size: len(s)}
}

// Next moves to the next line and reports whether there is one. If not, the
// caller must look at the context before it trusts what it has read.
func (l *Lines) Next() bool {
	l.Number++
	if l.Number%4096 == 0 {
		progress.Report(l.ctx, l.size-len(l.Rest), l.size)
		if l.ctx.Err() != nil {
			l.Rest = ""
		}
	}
	if l.Rest == "" {
		l.Number--
		return false
	}
	l.Line, l.Rest, _ = strings.Cut(l.Rest, "\n")
	l.Line = strings.TrimSpace(l.Line)
	return true
}

// NextData moves to the next line that is not empty and does not start with
// the comment mark.
func (l *Lines) NextData(comment byte) bool {
	for l.Next() {
		if l.Line != "" && l.Line[0] != comment {
			return true
		}
	}
	return false
}

// Errorf returns an error that names the current line.
func (l *Lines) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.Number, fmt.Errorf(format, args...))
}

// Fields appends the fields of a line, which white space separates, to
// into[:0]. Unlike [strings.Fields] it need not allocate.
func Fields(into []string, line string) []string {
	into = into[:0]
	for field := range strings.FieldsSeq(line) {
		into = append(into, field)
	}
	return into
}
