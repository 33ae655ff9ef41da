// Package spice reads the resistor network in a SPICE netlist, as it is at DC
// with its sources turned off, and writes one.
package spice

import (
	"context"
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

func (c card) errorf(format string, args ...any) error {
	place := fmt.Sprint("line ", c.line)
	if c.file != "" {
		place += " of " + note.Quote(filepath.Base(c.file))
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// keyword returns the first field in lower case.
func (c card) keyword() string { return strings.ToLower(c.fields[0]) }

// device returns the first letter in lower case, which gives a card's kind.
func (c card) device() byte { return c.fields[0][0] | 0x20 }

var (
	dotCard      = regexp.MustCompile(`(?im)^[ \t]*\.(end|ends|subckt|op|tran|title|include|param)(\s|$)`)
	resistorCard = regexp.MustCompile(`(?m)^[rR]\w+[ \t]+[a-zA-Z_]\S*[ \t]+\S+[ \t]+[\d.]\S*\s*$`)
)

// Is reports whether s looks like a netlist, whatever its file is called.
func Is(s string) bool {
	const sampleSize = 4096
	head, tail := s[:min(len(s), sampleSize)], s[max(0, len(s)-sampleSize):]
	return dotCard.MatchString(head) || dotCard.MatchString(tail) || 2*len(resistorCard.FindAllString(head, -1)) > strings.Count(head, "\n")
}

// A deck collects the cards of a netlist and of the files that it includes.
type deck struct {
	ctx      context.Context
	load     func(path string) (string, error)
	included int
	cards    []card
	renamed  map[string]string // the names that sglab replaced in writing the file
	notes    *note.List
}

const (
	maxIncludes     = 1000
	maxIncludeDepth = 16
)

func (d *deck) read(s, path string, depth int) error {
	cards := d.split(s)
	top := 1 + strings.Count(s[:len(s)-len(strings.TrimLeft(s, " \t\r\n"))], "\n") // the first line that is not empty
	if depth == 0 && len(cards) > 0 && cards[0].line == top && cards[0].fields[0][0] != '.' {
		if isCard(cards[0], cards[1:]) {
			d.notes.Add("there is no title line: line %d is read as a card", top)
		} else {
			d.notes.Add("line %d is taken as the title: %s", top, note.Quote(strings.Join(cards[0].fields, " ")))
			cards = cards[1:]
		}
	}
	hasSections := slices.ContainsFunc(cards, func(c card) bool { return c.keyword() == ".endl" })
	closer := "" // of the block that is being skipped
	for i, c := range cards {
		if depth > 0 {
			c.file = path
		}
		switch keyword := c.keyword(); {
		case closer != "":
			if keyword == closer {
				closer = ""
			}
		case keyword == ".control":
			closer = ".endc"
		case keyword == ".lib":
			d.notes.Add("libraries named or defined by .lib are not read")
			if hasSections && len(c.fields) == 2 {
				closer = ".endl"
			}
		case keyword == ".end" || keyword == ".alter":
			if i+1 < len(cards) {
				d.notes.Add("the cards after %s on line %d are not read", keyword, c.line)
			}
			return nil
		case keyword == ".include" || keyword == ".inc":
			if err := d.include(c, path, depth); err != nil {
				return err
			}
		default:
			d.cards = append(d.cards, c)
		}
	}
	return d.ctx.Err()
}

func (d *deck) include(c card, from string, depth int) error {
	d.included++
	if depth == maxIncludeDepth || d.included > maxIncludes {
		return c.errorf("files include each other in a circle, or more than %d times", maxIncludes)
	}
	name := strings.Trim(strings.Join(c.fields[1:], " "), `"'`)
	path := name
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(from), name)
	}
	s, err := d.load(path)
	if err != nil {
		return c.errorf("cannot include %s: %w", note.Quote(name), err)
	}
	d.notes.Add("the file %s is included", note.Quote(name))
	return d.read(s, path, depth+1)
}

func (d *deck) split(s string) []card {
	var cards []card
	continued := false
	for lines := text.NewLines(d.ctx, s); lines.NextData(0); {
		line := lines.Line
		if line[0] == '*' || line[0] == '#' {
			d.readRenaming(line)
			continue
		}
		line, plus := strings.CutPrefix(uncommented(line), "+")
		line, backslashes := strings.CutSuffix(strings.TrimSpace(line), `\\`)
		fields := splitFields(line)
		if last := len(cards) - 1; (plus || continued) && last >= 0 {
			cards[last].fields = append(cards[last].fields, fields...)
		} else if len(fields) > 0 {
			cards = append(cards, card{fields: fields, line: lines.Number})
		}
		continued = backslashes
	}
	for i := range cards {
		cards[i].fields = joinAssignments(cards[i].fields)
	}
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

// splitFields splits at spaces, commas and brackets, but keeps an expression in
// braces or quotes whole. An equals sign is a field of its own.
func splitFields(line string) []string {
	var fields []string
	for {
		line = strings.TrimLeft(line, " \t,()\u00a0")
		if line == "" {
			return fields
		}
		end := strings.IndexAny(line, " \t,=\u00a0")
		if opener := strings.IndexByte(`{'"`, line[0]); opener >= 0 {
			end = strings.IndexByte(line[1:], `}'"`[opener])
			if end >= 0 {
				end += 2
			}
		}
		if end < 0 {
			end = len(line)
		}
		field := line[:max(1, end)]
		line = line[len(field):]
		if !strings.Contains(field, "(") {
			field = strings.TrimRight(field, ")")
		}
		fields = append(fields, field)
	}
}

func joinAssignments(fields []string) []string {
	joined := fields[:1]
	for i := 1; i < len(fields); i++ {
		if fields[i] == "=" && i+1 < len(fields) {
			i++
			joined[len(joined)-1] += "=" + fields[i]
		} else {
			joined = append(joined, fields[i])
		}
	}
	return joined
}

func isGround(node string) bool { return node == "0" || strings.EqualFold(node, "gnd") }
