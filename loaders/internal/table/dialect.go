package table

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// A dialect is a way to cut a line into cells.
type dialect struct {
	separator    byte // a space stands for any run of spaces and tabs
	sheetWidth   int  // of a worksheet, whose rows are filled out to it; 0 for text
	addedLines   int  // that were put above the file's own
	maybeDecimal bool // whether the commas that part two columns could be decimal marks
}

// A record is the text of one row, which a quoted cell may spread over lines.
type record struct {
	text string
	line int
}

func (d dialect) name() string {
	return map[byte]string{'\t': "tabs", ';': "semicolons", '|': "bars", ',': "commas", ' ': "spaces"}[d.separator]
}

func (d dialect) place(r record) string {
	if d.sheetWidth > 0 {
		return fmt.Sprint("row ", r.line)
	}
	return fmt.Sprint("line ", r.line-d.addedLines)
}

func (d dialect) cells(into []string, r record) []string {
	if into == nil {
		into = make([]string, 0, 1+strings.Count(r.text, string(d.separator)))
	}
	cells, _ := d.split(into, r.text, math.MaxInt)
	for len(cells) < d.sheetWidth {
		cells = append(cells, "")
	}
	return cells
}

// split returns up to most cells of the record that s starts with, without the
// space around them, and the text after that record.
func (d dialect) split(into []string, s string, most int) (cells []string, rest string) {
	cells = into[:0]
	line, rest, _ := strings.Cut(s, "\n")
	for more := true; more && len(cells) < most; {
		start := 0
		for start < len(line) && (line[start] == ' ' || line[start] == '\r' || line[start] == '\t' && d.separator != '\t') {
			start++
		}
		line, s = line[start:], s[start:]
		if line == "" && d.separator == ' ' {
			break
		}
		cell, size, quoted := d.unquote(s)
		if quoted && size > len(line) {
			_, rest, _ = strings.Cut(s[size:], "\n")
			line = strings.TrimSuffix(s[:len(s)-len(rest)], "\n")
		}
		end := size + d.nextSeparator(line[size:])
		if !quoted {
			cell = line[:end]
		}
		more = end < len(line)
		cells = append(cells, strings.TrimSpace(cell))
		end = min(end+1, len(line))
		line, s = line[end:], s[end:]
	}
	return cells, rest
}

// nextSeparator returns the length of s if it has none.
func (d dialect) nextSeparator(s string) int {
	end := strings.IndexByte(s, d.separator)
	if d.separator == ' ' {
		end = strings.IndexAny(s, " \t")
	}
	if end < 0 {
		return len(s)
	}
	return end
}

// unquote reads the quoted cell that s starts with, and returns its size. A
// quote that is not closed at the end of a cell is an ordinary character.
func (d dialect) unquote(s string) (cell string, size int, ok bool) {
	if s == "" || s[0] != '"' {
		return "", 0, false
	}
	for size = 1; ; size++ {
		at := strings.IndexByte(s[size:], '"')
		if at < 0 {
			return "", 0, false
		}
		size += at + 1
		if size == len(s) || s[size] != '"' {
			break
		}
	}
	after := strings.TrimLeft(s[size:], " \r")
	if after != "" && after[0] != '\n' && after[0] != d.separator && (d.separator != ' ' || s[size] > ' ') {
		return "", 0, false
	}
	return strings.ReplaceAll(s[1:size-1], `""`, `"`), size, true
}

// comment returns the text of a line that is a comment.
func comment(line string) (string, bool) {
	line = strings.TrimLeft(line, " \t")
	switch {
	case line == "" || line[0] != '#' && line[0] != '%' && !strings.HasPrefix(line, "//"):
		return "", false
	case sheetError.MatchString(line):
		return "", false
	}
	return strings.TrimLeft(line, "#%/"), true
}

var (
	sheetError    = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`)
	separatorLine = regexp.MustCompile(`(?i)^"?sep=([\t;|, ])"?\r?\n`)
	// A comment after the last number of a row, as NumPy allows.
	trailingComment = regexp.MustCompile(`^([^"]*?\d)[ \t]+#[ \t][^"]*$`)
)

// stepLine starts the line that LTspice writes before each run of a .step.
const stepLine = "Step Information:"

// cut sets the rows to the records that hold anything, and returns the first
// few comments.
func (t *Table) cut(ctx context.Context, s string) (comments []record, err error) {
	lines := text.NewLines(ctx, s)
	if separatorLine.MatchString(s) {
		lines.Next()
	}
	skipped, filler := 0, " \t\r\u00a0\""+string(t.separator)
	for before := lines.Rest; lines.Next(); before = lines.Rest {
		r := record{strings.TrimSuffix(before[:len(before)-len(lines.Rest)], "\n"), lines.Number}
		if strings.HasPrefix(lines.Line, stepLine) {
			t.notes.Add("the runs of LTspice's .step are read one after another")
			continue
		}
		if said, ok := comment(lines.Line); ok {
			skipped++
			if len(comments) < preambleRows {
				comments = append(comments, record{said, r.line})
			}
			continue
		}
		if strings.IndexByte(r.text, '"') >= 0 {
			_, lines.Rest = t.split(nil, before, math.MaxInt)
			r.text = strings.TrimSuffix(before[:len(before)-len(lines.Rest)], "\n")
			lines.Number += strings.Count(r.text, "\n")
		} else if strings.IndexByte(r.text, '#') >= 0 && t.sheetWidth == 0 {
			r.text = trailingComment.ReplaceAllString(r.text, "$1")
		}
		if strings.TrimLeft(r.text, filler) != "" {
			t.rows = append(t.rows, r)
		}
		if len(t.rows) > model.MaxNodes+preambleRows {
			return nil, fmt.Errorf("the table is past the limit of %d rows", model.MaxNodes)
		}
	}
	if skipped > 0 {
		t.notes.Add("skipped %s starting with #, %% or //; put a name that starts so in quotes", note.Count(skipped, "comment line"))
	}
	return comments, ctx.Err()
}

// usedWidth counts cells up to the last that is not empty.
func usedWidth(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}
