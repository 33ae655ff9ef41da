package spice

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

var (
	numbered     = regexp.MustCompile(`^[a-zA-Z]_?\d+$`)
	dotCard      = regexp.MustCompile(`(?im)^[ \t]*\.(end|ends|subckt|op|tran|title|include|param)(\s|$)`)
	resistorCard = regexp.MustCompile(`(?m)^[rR]\w+[ \t]+[a-zA-Z_]\S*[ \t]+\S+[ \t]+[\d.]\S*\s*$`)
	// With numbers for nodes, a card is also a row of a table.
	numericCard = regexp.MustCompile(`(?m)^[rR][\d_]+[ \t]+\d+[ \t]+\w+[ \t]+[\d.]\S*\s*$`)
)

// Is reports whether s looks like a netlist, whatever its file is called, and
// warns if it could as well be a table.
func Is(s string, notes *note.List) bool {
	const sampleSize = 4096
	head, tail := s[:min(len(s), sampleSize)], s[max(0, len(s)-sampleSize):]
	lines, named := strings.Count(head, "\n"), len(resistorCard.FindAllString(head, -1))
	if dotCard.MatchString(head) || dotCard.MatchString(tail) || 2*named > lines {
		return true
	}
	numeric := 2*(named+len(numericCard.FindAllString(head, -1))) > lines
	if numeric {
		notes.Warn("the lines are read as the resistors of a netlist; if they are measurements, use --as measurements")
	}
	return numeric
}

// isCard tells a first line that is a card from a title such as "Resistor mesh
// test 1": a card is named like one, or its nodes are used elsewhere.
func isCard(first card, rest []card) bool {
	if len(first.fields) < 3 {
		return false
	}
	used := 0
	for _, node := range first.fields[1:3] {
		if isGround(node) || slices.ContainsFunc(rest, func(c card) bool {
			return slices.ContainsFunc(c.fields[1:min(len(c.fields), 3)], func(field string) bool { return strings.EqualFold(field, node) })
		}) {
			used++
		}
	}
	name, hasValue := first.fields[0], false
	plain, _ := cutParameters(first.fields)
	if len(first.fields) > 3 {
		_, rest, ok := number(strings.TrimLeft(first.fields[3], "+-"))
		hasValue = ok && rest == "" || strings.ContainsAny(first.fields[3], "{'=")
	}
	switch {
	case numbered.MatchString(name):
		return hasValue || used > 0 || first.device() == 'x'
	case strings.IndexByte("rviclx", first.device()) < 0:
		return used == 2 && len(first.fields) > 3 && (hasValue || strings.ContainsAny(name, "0123456789"))
	case first.device() == 'x' && len(plain) > 2:
		return used == 2 || slices.ContainsFunc(rest, func(c card) bool {
			return c.keyword() == ".subckt" && len(c.fields) > 1 && strings.EqualFold(c.fields[1], plain[len(plain)-1])
		})
	case hasValue:
		return used == 2 || used == 1 && len(plain) <= 4 || len(rest) == 0
	case first.device() == 'r':
		return used == 2 && len(plain) == 4 // its value is a parameter
	}
	return used == 2 && (len(first.fields) > 3 || isGround(first.fields[2]))
}
