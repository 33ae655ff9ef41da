package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// A Rule gives a role to the columns that it names.
type Rule struct {
	Name string
	Used bool // whether it has named a column of some table

	role Role
	unit Unit
}

// Roles that only rules have. The headings decide which of two is meant.
const (
	weight   Role = "weight"
	position Role = "position"
)

var ruleRoles = []Role{
	Node, Time, Voltage, Current, Power, Quantity, Units, Label, position, East, North,
	End, weight, Conductance, Resistance, Length, Parallel, Status, Ignored,
}

var roleSynonyms = map[string]Role{
	"ignore": Ignored, "skip": Ignored, "name": Node, "measurement": Time, "value": Voltage,
	"source": End, "target": End, "from": End, "to": End, "edge-end": End, "lon": East, "lat": North,
}

// ParseRules reads lines of the form NAME=ROLE or NAME=ROLE:UNIT.
func ParseRules(lines string) ([]*Rule, error) {
	var rules []*Rule
	for line := range strings.Lines(lines) {
		line = strings.TrimSpace(line)
		at := strings.LastIndexByte(line, '=')
		if at <= 0 {
			return nil, fmt.Errorf("--column takes NAME=ROLE, not %s", note.Quote(line))
		}
		word, symbol, _ := strings.Cut(strings.TrimSpace(line[at+1:]), ":")
		rule := &Rule{Name: strings.TrimSpace(line[:at]), role: Role(strings.ToLower(word))}
		if role, ok := roleSynonyms[string(rule.role)]; ok {
			rule.role = role
		}
		if !slices.Contains(ruleRoles, rule.role) {
			return nil, fmt.Errorf("--column knows no role %s; it takes %s", note.Quote(word), strings.Trim(fmt.Sprint(ruleRoles), "[]"))
		}
		rule.unit, _ = parseUnit(symbol)
		if rule.role == weight && (rule.unit.role == Resistance || rule.unit.role == Conductance) {
			rule.role = rule.unit.role
		}
		if symbol != "" && rule.unit.role != rule.role {
			return nil, fmt.Errorf("--column knows no unit %s for the role %s", note.Quote(symbol), rule.role)
		}
		rules = append(rules, rule)
	}
	return rules, nil
}

// applyRules gives the roles that the options give. A later rule overrules.
func (t *Table) applyRules(l *Layout) {
	for _, rule := range t.options.Rules {
		for _, j := range t.named(rule.Name) {
			rule.Used = true
			c := &l.Columns[j]
			c.Role, c.given = rule.role, true
			switch {
			case rule.role == weight:
				c.Role = t.weightRole(j)
			case rule.role == position && (t.says(j, aboutNorth) || !t.says(j, aboutEast) && l.first(East) >= 0):
				c.Role = North
			case rule.role == position:
				c.Role = East
			}
			if rule.unit.role != "" || c.Unit.role != c.Role {
				c.Unit = rule.unit
			}
		}
	}
}

// named returns the columns that a name stands for. It is the first of these
// that fits: a heading, a number from 1, a range, "last", or a pattern.
func (t *Table) named(name string) []int {
	all := make([]int, len(t.columns))
	for j := range all {
		all[j] = j
	}
	from, to, isRange := strings.Cut(name, "-")
	if !isRange {
		to = from
	}
	number := func(s string) int {
		n, _ := strconv.Atoi(s) // 0 if it is none
		if filled := t.filled(); strings.EqualFold(s, "last") && len(filled) > 0 {
			return filled[len(filled)-1] + 1
		}
		return n
	}
	lo, hi := number(from), number(to)
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	pattern := regexp.MustCompile("(?is)^" + wildcards.Replace(regexp.QuoteMeta(strings.ToValidUTF8(name, "?"))) + "$")
	for _, fits := range []func(j int) bool{
		func(j int) bool { return t.heading(j) == name },
		func(j int) bool {
			return strings.EqualFold(t.heading(j), name) || strings.EqualFold(t.headings[j].name, name)
		},
		func(j int) bool { return lo > 0 && lo <= j+1 && j < hi },
		func(j int) bool { return pattern.MatchString(t.heading(j)) && !t.columns[j].empty() },
	} {
		if found := where(all, fits); len(found) > 0 {
			return found
		}
	}
	return nil
}

// pick returns the one column that a flag's value names.
func (t *Table) pick(flag, value string) (int, error) {
	if found := t.named(value); len(found) > 0 {
		return found[0], nil
	}
	return 0, NoColumn(flag, value, t.header, len(t.columns))
}

// NoColumn returns the error for a flag that names none of a table's columns.
func NoColumn(flag, name string, header []string, columns int) error {
	choices := []string{"last", fmt.Sprint("a number from 1 to ", columns)}
	for _, heading := range header {
		if heading != "" {
			choices = append(choices, note.Quote(heading))
		}
	}
	return fmt.Errorf("there is no column %s; %s takes %s", note.Quote(name), flag, note.Some(choices))
}
