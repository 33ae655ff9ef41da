// Package spice reads the resistor network in a SPICE netlist, as it is at DC
// with its sources turned off, and writes one.
package spice

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
)

// A card is one statement: a line with its continuations, without comments.
type card struct {
	fields []string // a parameter and its value are one field, name=value
	file   string   // empty in the main file
	line   int
}

func (c card) place() string {
	if c.file != "" {
		return fmt.Sprintf("line %d of %s", c.line, note.Quote(filepath.Base(c.file)))
	}
	return fmt.Sprint("line ", c.line)
}

func (c card) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", c.place(), fmt.Errorf(format, args...))
}

// keyword returns the first field in lower case.
func (c card) keyword() string { return strings.ToLower(c.fields[0]) }

// device returns the first letter in lower case, which gives a card's kind.
func (c card) device() byte { return c.fields[0][0] | 0x20 }

func isGround(node string) bool { return node == "0" || strings.EqualFold(node, "gnd") }

// split cuts a netlist into cards.
func (d *deck) split(s string) []card {
	var cards []card
	var parts []string // the lines of the open card
	start, continued := 0, false
	closeCard := func() {
		if fields := splitFields(strings.Join(parts, " ")); len(fields) > 0 {
			cards = append(cards, card{fields: fields, line: start})
		}
	}
	for lines := text.NewLines(d.ctx, s); lines.NextData(0); {
		line := lines.Line
		if line[0] == '*' || line[0] == '#' {
			d.readRenaming(line)
			continue
		}
		line, plus := strings.CutPrefix(uncommented(line), "+")
		line, backslashes := strings.CutSuffix(strings.TrimSpace(line), `\\`)
		if line != "" && (!plus && !continued || start == 0) {
			closeCard()
			parts, start = parts[:0], lines.Number
		}
		parts, continued = append(parts, line), backslashes
	}
	closeCard()
	return cards
}

// uncommented cuts a line at a semicolon, or at $ or // after a space.
func uncommented(line string) string {
	for i := range len(line) {
		afterSpace := i == 0 || line[i-1] == ' ' || line[i-1] == '\t'
		if line[i] == ';' || afterSpace && (isDollarComment(line[i:]) || strings.HasPrefix(line[i:], "//")) {
			return line[:i]
		}
	}
	return line
}

// isDollarComment is false for PSpice's nodes, such as $N_0001 and $G_VDD.
func isDollarComment(rest string) bool {
	return rest[0] == '$' && (len(rest) < 3 || rest[2] != '_')
}

var funcCard = regexp.MustCompile(`(?i)^\.func\s+(\w+)\s*(\([^)=]*\))\s*=?\s*(.*)`)

const spaces = " \t\u00a0"

// splitFields returns the words of a card, and then each name=value whole. A
// value runs up to the next name, so it may have spaces without braces.
func splitFields(line string) []string {
	if strings.HasPrefix(line, ".") {
		if function := funcCard.FindStringSubmatch(line); function != nil {
			return []string{".param", function[1] + function[2] + "=" + function[3]}
		}
		if condition := conditionalCard.FindStringSubmatch(line); condition != nil {
			return condition[1:]
		}
	}
	start, equals := nextAssignment(line)
	fields := splitWords(line[:start])
	for equals < len(line) {
		name := strings.TrimRight(line[start:equals], spaces)
		line = line[equals+1:]
		start, equals = nextAssignment(line)
		value := strings.Trim(line[:start], spaces+",")
		if strings.Count(value, ")") > strings.Count(value, "(") { // as at the end of a model
			value = strings.TrimSuffix(value, ")")
		}
		fields = append(fields, name+"="+value)
	}
	return fields
}

// nextAssignment finds the first equals sign that is in no expression, and the
// start of the name before it, which may be that of a function: f(x, y). Both
// are len(line) if there is none.
func nextAssignment(line string) (start, equals int) {
	if strings.IndexByte(line, '=') < 0 {
		return len(line), len(line)
	}
	for i := 0; i < len(line); i++ {
		if opener := strings.IndexByte(`{'"`, line[i]); opener >= 0 {
			i += 1 + strings.IndexByte(line[i+1:], `}'"`[opener])
			continue
		}
		if line[i] != '=' || i == 0 || strings.IndexByte("<>!=", line[i-1]) >= 0 || strings.HasPrefix(line[i:], "==") {
			continue
		}
		name := strings.TrimRight(line[:i], spaces)
		if strings.HasSuffix(name, ")") {
			name = name[:max(0, strings.LastIndexByte(name, '('))]
		}
		return len(strings.TrimRightFunc(name, func(r rune) bool { return !strings.ContainsRune(spaces+",(:}'", r) })), i
	}
	return len(line), len(line)
}

// splitWords splits at spaces, commas and brackets, but keeps an expression in
// braces or quotes whole.
func splitWords(line string) []string {
	const usualWords = 4
	words := make([]string, 0, usualWords)
	for {
		line = strings.TrimLeft(line, spaces+",()")
		if line == "" {
			return words
		}
		end := strings.IndexAny(line, spaces+",")
		if opener := strings.IndexByte(`{'"`, line[0]); opener >= 0 {
			end = strings.IndexByte(line[1:], `}'"`[opener])
			if end >= 0 {
				end += 2
			}
		}
		if end < 0 {
			end = len(line)
		}
		word := line[:end]
		line = line[end:]
		if !strings.Contains(word, "(") {
			word = strings.TrimRight(word, ")")
		}
		words = append(words, word)
	}
}

// cutParameters splits fields where the parameters start.
func cutParameters(fields []string) (plain, parameters []string) {
	at := slices.IndexFunc(fields, func(field string) bool {
		return strings.Contains(field, "=") && !isQuoted(field) || strings.EqualFold(field, "params:")
	})
	if at < 0 {
		return fields, nil
	}
	return fields[:at:at], slices.Clone(fields[at:])
}

func isQuoted(field string) bool { return strings.IndexByte(`{'"`, field[0]) >= 0 }

// lookUp returns the value of the last parameter that has one of the names.
func lookUp(parameters []string, names ...string) (string, bool) {
	for _, field := range slices.Backward(parameters) {
		if name, value, _ := strings.Cut(field, "="); slices.Contains(names, strings.ToLower(name)) {
			return value, true
		}
	}
	return "", false
}
