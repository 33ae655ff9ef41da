package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// layOutEdges gives roles to the columns beside the two ends.
func (t *Table) layOutEdges(l *Layout) error {
	l.Shape = Edges
	if ends := l.with(End); len(ends) != 2 {
		return fmt.Errorf("an edge has two ends, but --column names %d", len(ends))
	}
	t.claim(l, Status, func(j int) bool { return t.says(j, aboutStatus) && t.holdsSwitches(j) })
	t.claim(l, Parallel, func(j int) bool {
		return t.says(j, aboutParallel) && t.columns[j].whole(len(t.rows)) && !t.holdsSwitchesOff(j)
	})
	t.claim(l, Units, t.holdsWeightUnits)
	if err := t.findWeights(l); err != nil {
		return err
	}
	j := l.first(Conductance, Resistance)
	switch {
	case j < 0 && slices.ContainsFunc(l.with(""), func(j int) bool { return t.headings[j].isWeight() }):
		t.notes.Warn("the column of weights is empty, so each edge has conductance 1")
	case j < 0:
		t.notes.Add("the edges have no weights, so each has conductance 1")
	case l.first(Units) >= 0:
		t.notes.Add("%s holds the weights, and %s their units", t.column(j), t.column(l.first(Units)))
	case l.Columns[j].Role == Resistance:
		t.notes.Add("%s holds resistances", t.column(j))
	case t.doubtsConductance(j) && !l.Columns[j].given:
		t.notes.Warn("%s is taken for conductances; if a larger value is a weaker edge, use --column %d=resistance", t.column(j), j+1)
	default:
		t.notes.Add("%s holds conductances; for resistances, head it \"resistance\"", t.column(j))
	}
	if j >= 0 {
		t.findLength(l, l.Columns[j].Unit)
		t.warnOfUnknownUnit(l, j)
	}
	t.ignore(l, t.free(l), t.notes.Add, "")
	return t.checkHeaderIsNoEdge(l)
}

// doubtsConductance reports whether a column's heading or its cells would rather suit
// a resistance, as line_r, Z and 4.7k do.
func (t *Table) doubtsConductance(j int) bool {
	lettered := slices.ContainsFunc(words(t.heading(j)), func(word string) bool { return among(word, "r z") })
	prefixed := t.series == nil && isAmount(t.cell(0, j))
	return t.says(j, aboutLength|aboutReactance) || !t.says(j, aboutConductance) && (lettered || prefixed || t.headings[j].sure)
}

func (t *Table) warnOfUnknownUnit(l *Layout, j int) {
	match := bracketPattern.FindStringSubmatch(t.heading(j))
	if match != nil && l.Columns[j].Unit.Symbol == "" && t.says(j, aboutConductance|aboutResistance|aboutOhmsByLetter) {
		t.notes.Warn("%s is not known as a unit, so the weights are taken as they are; --column %d=%s:UNIT gives one", note.Quote(match[2]+match[3]), j+1, l.Columns[j].Role)
	}
}

// claim gives a role that no column has yet to the first that passes the test.
func (t *Table) claim(l *Layout, role Role, test func(j int) bool) {
	if l.first(role) < 0 {
		chosen := t.named(t.options.Var)
		l.set(role, firstOf(t.free(l), func(j int) bool { return (t.options.Var == "" || !slices.Contains(chosen, j)) && test(j) })...)
	}
}

// holdsSwitches reports whether a column says yes or no, and not always no.
func (t *Table) holdsSwitches(j int) bool {
	if t.columns[j].words > 0 {
		return t.kinds(j) == 2 && t.holdsSwitchesOff(j)
	}
	return t.find(j, func(v float64) bool { return v != 0 && v != 1 }) < 0 && t.find(j, func(v float64) bool { return v == 1 }) >= 0
}

func (t *Table) holdsSwitchesOff(j int) bool {
	return slices.ContainsFunc(t.group(j).firsts, func(i int) bool { return among(strings.ToLower(t.cell(i, j)), offWords) })
}

func (t *Table) holdsWeightUnits(j int) bool {
	u := t.weightUnit(0, j)
	return (u.role == Resistance || u.role == Conductance && (t.says(j, aboutUnits) || t.header == nil)) && j > 0 && t.columns[j-1].numeric()
}

// weightUnit reads a cell of a column of units. Beside resistances, k is kΩ.
func (t *Table) weightUnit(i, j int) Unit {
	cell := t.cell(i, j)
	if _, isPrefix := prefixes[cell]; isPrefix && j > 0 && t.says(j, aboutUnits) && t.says(j-1, aboutResistance|aboutOhmsByLetter) {
		cell += "Ω"
	}
	u, _ := parseUnit(cell)
	return u
}

func (t *Table) findLength(l *Layout, unit Unit) {
	if unit.scales() {
		t.notes.Add("its unit multiplies the weights by %g", unit.scale)
	}
	if unit.per != 0 {
		t.claim(l, Length, func(j int) bool { return t.says(j, aboutLength) })
	}
	switch j := l.first(Length); {
	case j >= 0 && unit.per != 0 && l.Columns[j].Unit.role != Length:
		t.notes.Warn("%s has no unit, and is taken to be in that of %s; --column %d=length:m gives another", t.column(j), unit.Symbol, j+1)
	case j >= 0:
		t.notes.Add("each resistance is multiplied by the length in %s", t.column(j))
	case unit.per != 0:
		t.notes.Warn("the weights are in %s, but no column holds lengths, so each is 1; name one with --column NAME=length", unit.Symbol)
	}
}

func (t *Table) headsElectricalWeights(j int) bool {
	return t.says(j, aboutConductance|aboutResistance)
}

var resistorName = regexp.MustCompile(`^[Rr][\d_]`)

// weightRole tells resistances from conductances: by the heading, or by a column
// of names such as R1.
func (t *Table) weightRole(j int) Role {
	resistors := !t.says(j, aboutConductance) && (t.heading(j) == "" || t.says(j, aboutValues)) && len(t.filled()) > 3 && slices.ContainsFunc(t.filled(), t.namesResistors)
	if t.says(j, aboutResistance|aboutOhmsByLetter) || resistors {
		return Resistance
	}
	return Conductance
}

func (t *Table) namesResistors(j int) bool {
	return t.columns[j].words == len(t.rows) && resistorName.MatchString(t.cell(0, j)) && t.kinds(j) == len(t.rows) &&
		!slices.ContainsFunc(t.names(j), func(name string) bool { return name[0]|0x20 != 'r' })
}

// findWeights chooses the column of weights, if there is one.
func (t *Table) findWeights(l *Layout) error {
	if given := l.with(Conductance, Resistance); len(given) > 1 {
		return fmt.Errorf("%s and %s cannot both hold the weights", t.column(given[0]), t.column(given[1]))
	} else if len(given) == 1 {
		return nil
	}
	if t.options.Var != "" {
		j, err := t.pick("--var", t.options.Var)
		if err == nil && l.Columns[j].Role == End {
			err = fmt.Errorf("%s holds ends of edges, so --var cannot take it for the weights", t.column(j))
		} else if err == nil {
			l.Columns[j].Role, l.Columns[j].given = t.weightRole(j), true
		}
		return err
	}
	others := t.free(l)
	for _, suits := range []func(j int) bool{
		func(j int) bool { return t.headsElectricalWeights(j) && !t.says(j, aboutReactance) },
		t.headsElectricalWeights,
		func(j int) bool {
			return t.says(j, aboutOhmsByLetter) && slices.ContainsFunc(others, func(x int) bool { return t.says(x, aboutReactance) })
		},
		func(j int) bool { return t.headings[j].isWeight() },
		func(j int) bool {
			return (t.columns[j].numeric() || t.isQuantity(j) >= 0) && !t.says(j, aboutNames) && (t.header == nil || t.heading(j) != "")
		},
	} {
		switch found := where(others, suits); {
		case len(found) == 2 && t.areReciprocal(found[0], found[1]):
			l.set(t.weightRole(found[0]), found[0])
			return nil
		case len(found) > 1:
			return fmt.Errorf("%s and %s could each hold the weights; choose one with --var", t.column(found[0]), t.column(found[1]))
		case len(found) == 1:
			l.set(t.weightRole(found[0]), found[0])
			return nil
		}
	}
	if len(others) > 0 && t.header == nil {
		return errors.New("the columns after the two nodes hold no weights; give the table a header such as source,target,conductance")
	}
	return nil
}

// areReciprocal reports whether two columns say the same, as a conductance and as
// a resistance.
func (t *Table) areReciprocal(a, b int) bool {
	const rounding = 1e-3
	for i := range t.rows {
		if product := t.headings[a].unit.toSI(t.at(i, a)) * t.headings[b].unit.toSI(t.at(i, b)); !(math.Abs(product-1) <= rounding) {
			return false
		}
	}
	return t.weightRole(a) != t.weightRole(b)
}

// checkHeaderIsNoEdge refuses a first edge that passed for a header because its
// weight is a word.
func (t *Table) checkHeaderIsNoEdge(l *Layout) error {
	ends, j := l.with(End), l.first(Conductance, Resistance)
	if t.header == nil || t.options.Header == "yes" || j < 0 || t.headings[j].isWeight() || l.Columns[j].given {
		return nil
	}
	for _, end := range ends {
		if slices.ContainsFunc(t.namesInText(end), func(name string) bool { return name == t.heading(ends[0]) || name == t.heading(ends[1]) }) {
			return fmt.Errorf("%s, column %d: the weight %s is not a number; use --header yes if the line holds headings", t.place(t.headerRow), j+1, note.Quote(t.heading(j)))
		}
	}
	return nil
}
