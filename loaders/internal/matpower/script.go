package matpower

import (
	"context"
	"errors"
	"math"
	"regexp"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

var (
	caseStart   = regexp.MustCompile(`(?m)^[ \t]*(function\s+mpc\b|mpc\.\w+\s*=)`)
	branchStart = regexp.MustCompile(`(?m)^[ \t]*(\w+\.)?branch\s*=\s*(\[|\.\.\.)`)
	arrayStart  = regexp.MustCompile(`^(?:\w+\.)*(\w+)\s*=\s*([\[{])`)
	// plainStatement matches those that compute nothing.
	plainStatement = regexp.MustCompile(`^(function\b.*|(end|return)?\s*;?|[\w.]+\s*=\s*('[^']*'|[\d.eE+-]+)\s*;?)$`)
)

// Is reports whether s is a case. A script is a file whose name says that it
// holds MATLAB code.
func Is(s string, script bool) bool {
	const headSize = 4096
	return caseStart.MatchString(s[:min(len(s), headSize)]) || script && branchStart.MatchString(s)
}

// Parse returns the matrices that the script of a case spells out. It runs no code.
func Parse(ctx context.Context, s string, notes *note.List) (Case, error) {
	var c Case
	var code []int // the numbers of its lines
	for lines := text.NewLines(ctx, s); nextLine(lines); {
		start := arrayStart.FindStringSubmatch(lines.Line)
		if start != nil {
			lines.Line = lines.Line[len(start[0]):]
			m, err := readArray(lines, start[2], start[1] == "bus" || start[1] == "branch")
			if err != nil {
				return c, err
			}
			switch start[1] {
			case "bus":
				c.Bus = m
			case "branch":
				c.Branch = m
			}
		}
		if !plainStatement.MatchString(lines.Line) {
			code = append(code, lines.Number)
		}
	}
	if c.Bus.Rows == 0 || c.Branch.Rows == 0 {
		return c, errors.New("this MATPOWER case does not spell out mpc.bus and mpc.branch; have MATPOWER's savecase write it")
	}
	if code != nil {
		notes.Warn("the case has %s of code, from line %d, which sglab does not run: the impedances are as listed, before any change of units; savecase writes a case without code",
			note.Count(len(code), "line"), code[0])
	}
	return c, nil
}

// nextLine moves to the next line with its continuations and without comments.
func nextLine(lines *text.Lines) bool {
	var joined strings.Builder
	for depth := 0; lines.Next(); {
		switch {
		case lines.Line == "%{":
			depth++
		case lines.Line == "%}" && depth > 0:
			depth--
		case depth == 0:
			line, _, continued := strings.Cut(cutUnquoted(lines.Line, "%#"), "...")
			joined.WriteString(line + " ")
			if !continued {
				lines.Line = strings.TrimSpace(joined.String())
				return true
			}
		}
	}
	return false
}

// cutUnquoted returns line up to the first of the marks that is in no string.
func cutUnquoted(line, marks string) string {
	quoted := false
	for i := range len(line) {
		quoted = quoted != (line[i] == '\'')
		if !quoted && strings.IndexByte(marks, line[i]) >= 0 {
			return line[:i]
		}
	}
	return line
}

// readArray reads up to the bracket that closes an array, and leaves the rest
// of that line. A cell that is not a number, such as 12/sqrt(3), is NaN.
func readArray(lines *text.Lines, opener string, keep bool) (m model.Matrix, err error) {
	closer := map[string]string{"[": "]", "{": "}"}[opener]
	for {
		inside := cutUnquoted(lines.Line, closer)
		for row := range strings.SplitSeq(inside, ";") {
			cells := strings.Fields(strings.ReplaceAll(row, ",", " "))
			if !keep || len(cells) == 0 {
				continue
			}
			if m.Rows > 0 && len(cells) != m.Cols {
				return m, lines.Errorf("this row has %s, and those above it have %d", note.Count(len(cells), "value"), m.Cols)
			}
			m.Rows, m.Cols = m.Rows+1, len(cells)
			for _, cell := range cells {
				value, ok := text.Float(cell)
				if !ok {
					value = math.NaN()
				}
				m.Data = append(m.Data, value)
			}
		}
		if len(inside) < len(lines.Line) {
			lines.Line = strings.TrimSpace(lines.Line[len(inside)+1:])
			return m, nil
		}
		if !nextLine(lines) {
			return m, lines.Errorf("the file ends inside a matrix")
		}
	}
}
