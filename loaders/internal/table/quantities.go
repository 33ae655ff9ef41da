package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// marks returns the quantity that each of the columns is marked as, or else "". Letters
// count only if every column has a mark.
func (t *Table) marks(l *Layout, values []int) []Role {
	extra := func(j int) bool { return t.says(j, aboutExtras) && t.headings[j].quantity == "" }
	count := len(where(values, extra))
	extras := count > 0 && isMinority(count, len(values)) && t.columnsAreAlike(l, where(values, func(j int) bool { return !extra(j) }))
	letters := l.Shape == Long || every(values, func(j int) bool { return l.Columns[j].given || t.headings[j].quantity != "" || extras && extra(j) })
	letters = letters && (l.Shape == Long || !t.headsPhases(values))
	powered := slices.ContainsFunc(values, func(j int) bool { return t.headings[j].quantity == Power })
	marks := make([]Role, len(l.Columns))
	for _, j := range values {
		switch h := t.headings[j]; {
		case l.Columns[j].given:
			marks[j] = l.Columns[j].Role
		case h.unit.role == Time, extras && extra(j):
			marks[j] = Ignored
		case h.sure || letters && h.quantity != "" && (h.quantity != Ignored || powered): // Q is reactive only beside P
			marks[j] = h.quantity
		default:
			l.Columns[j].Unit = Unit{}
		}
	}
	return marks
}

// columnsAreAlike reports whether some columns are all nodes or all measurements,
// and not features of any kind.
func (t *Table) columnsAreAlike(l *Layout, columns []int) bool {
	return l.NodesInColumns || l.Shape == Wide && t.headsMeasurements(columns)
}

// isMinority reports whether so few of some columns are the odd ones out.
func isMinority(few, all int) bool { return 3*few <= all }

// headsPhases reports whether U and V head the same thing, as phases do.
func (t *Table) headsPhases(values []int) bool {
	first := map[string]string{}
	return slices.ContainsFunc(values, func(j int) bool {
		h := t.headings[j]
		if h.quantity != Voltage || h.sure {
			return false
		}
		first[h.subject] = cmp.Or(first[h.subject], h.name)
		return first[h.subject] != h.name
	})
}

// assignQuantities tells the voltages from the currents and the power. A column
// without a mark holds what the file is read for.
func (t *Table) assignQuantities(l *Layout, values []int) {
	marks, wanted := t.marks(l, values), cmp.Or(t.options.Holds, Voltage)
	markedAs := func(role Role) []int { return where(values, func(j int) bool { return marks[j] == role }) }
	voltages, plain := markedAs(Voltage), markedAs("")
	excitation := cmp.Or(t.options.Holds, Current)
	if len(markedAs(excitation)) == 0 {
		excitation = map[Role]Role{Current: Power, Power: Current}[excitation]
	}
	excitations := markedAs(excitation)
	stated := func(j int) bool {
		return l.Columns[j].given || t.headings[j].unit.role == marks[j] && t.headings[j].sure
	}
	switch {
	case wanted != Voltage && len(excitations) > 0 && (len(voltages) > 0 || excitation == wanted || stated(excitations[0])):
		if len(voltages) == 0 && l.Shape == Wide {
			excitations = append(excitations, plain...)
		}
		l.set(excitation, excitations...)
		t.ignore(l, where(values, func(j int) bool { return l.Columns[j].Role != excitation }), t.notes.Add, "")
	case wanted == Voltage && t.marksHold(l, voltages, plain, excitations):
		l.set(Voltage, slices.Concat(voltages, plain)...)
		l.set(excitation, excitations...)
		say := t.notes.Warn
		if len(excitations) > 0 { // so the headings are known to be about a circuit
			say = t.notes.Add
		}
		t.ignore(l, where(values, func(j int) bool { return l.Columns[j].Role != Voltage && l.Columns[j].Role != excitation }),
			say, ", as neither the voltages nor their currents (--column NAME=voltage to keep one)")
	default:
		t.takeAllAs(l, values, marks, wanted)
	}
	if scaled := where(values, func(j int) bool { return l.Columns[j].Role != Ignored && l.Columns[j].Unit.scales() }); len(scaled) > 0 {
		t.notes.Add("the values in %s, such as those of %s, are converted to SI units", l.Columns[scaled[0]].Unit.Symbol, t.column(scaled[0]))
	}
}

// marksHold reports whether the marks describe a circuit's readings, and not
// features that happen to include a current or a power.
func (t *Table) marksHold(l *Layout, voltages, plain, excitations []int) bool {
	switch {
	case len(voltages)+len(plain) == 0:
		return false
	case len(plain) == 0 || slices.ContainsFunc(slices.Concat(voltages, excitations), func(j int) bool { return l.Columns[j].given || t.headings[j].probe }):
		return true
	case len(voltages) > 0 && (l.NodesInColumns || len(voltages) > 1 && len(excitations) == 0):
		return true
	case l.Shape == Long:
		return true
	}
	subjects := map[string]bool{}
	for _, j := range slices.Concat(voltages, plain) {
		subjects[t.headings[j].subject] = true
	}
	paired := len(excitations) > 0 && every(excitations, func(j int) bool { return subjects[t.headings[j].subject] })
	return paired && (l.NodesInColumns || len(excitations) == len(subjects))
}

// takeAllAs gives every column one role, whatever its mark. Units apply only if
// the marks agree.
func (t *Table) takeAllAs(l *Layout, values []int, marks []Role, role Role) {
	mark := marks[values[0]]
	agree := every(values, func(j int) bool { return marks[j] == mark })
	for _, j := range values {
		c := &l.Columns[j]
		if !agree && marks[j] != role || c.given && c.Role != role {
			c.Unit, c.Name = Unit{}, t.heading(j)
		}
		c.Role = role
	}
	odd := where(values, func(j int) bool { return marks[j] != "" && marks[j] != role && !l.Columns[j].given })
	if len(odd) > 0 && isMinority(len(odd), len(values)) && t.columnsAreAlike(l, where(values, func(j int) bool { return marks[j] == "" })) {
		t.notes.Warn("%s does not seem to hold a %s, but is read as one; --column %d=ignored leaves it out", t.column(odd[0]), role, odd[0]+1)
	}
	j := values[0]
	if agree && mark != role && t.headings[j].sure && !l.Columns[j].given && (mark != Ignored || role != Voltage) {
		t.notes.Warn("%s does not seem to hold a %s, but is read as one; --currents and --power take the files of those", t.column(j), role)
	}
}

// pairSignals names the columns of a wide table, so that each current has the
// name of its voltage.
func (t *Table) pairSignals(l *Layout) error {
	voltages, excitations := l.with(Voltage), l.with(Current, Power)
	for _, j := range slices.Concat(voltages, excitations) {
		if h := t.headings[j]; h.probe {
			l.Columns[j].Name = h.subject // SPICE's v(a) is the node a
		}
	}
	if len(voltages) == 0 || len(excitations) == 0 {
		if slices.Contains(t.header, "x1") && slices.Contains(t.header, "y1") && len(voltages) > 2 {
			t.notes.Add("the columns x1 and y1 are both taken as voltages; for currents, use capitals: X1 and Y1")
		}
		return nil
	}
	partners, strays := t.partners(l, voltages, excitations)
	switch missing := len(voltages) - len(partners); {
	case !l.NodesInColumns && (missing > 0 || len(strays) > 0):
		return errors.New("the headings mark voltages and currents, but not in pairs such as X1 and Y1, or v(a) and i(a); X and Y must have the same shape, or --column must say which is which")
	case missing > 0 && len(strays) > 0:
		t.ignore(l, excitations, t.notes.Warn, ": a current counts only if it enters at a node, and is headed by that node's name")
		return nil
	case missing > 0:
		t.notes.Warn("%d of the %d nodes have no column of currents, so none enters there (--column NAME=ignored if those are the currents of branches)", missing, len(voltages))
	}
	t.ignore(l, strays, t.notes.Add, ", as the currents of branches")
	for _, j := range voltages {
		l.Columns[j].Name = cmp.Or(t.headings[j].subject, l.Columns[j].Name)
		if partner, ok := partners[j]; ok {
			l.Columns[partner].Name = l.Columns[j].Name
		}
	}
	t.notes.Add("columns such as %s hold the %s, and those such as %s the voltages",
		strings.TrimPrefix(t.column(excitations[0]), "column "), map[Role]string{Current: "currents", Power: "power"}[l.Columns[excitations[0]].Role], strings.TrimPrefix(t.column(voltages[0]), "column "))
	return nil
}

// partners returns the column of currents that goes with each of voltages, and
// the columns of currents that go with none.
func (t *Table) partners(l *Layout, voltages, excitations []int) (partners map[int]int, strays []int) {
	partners = map[int]int{}
	for _, key := range []func(string) string{func(s string) string { return s }, strings.ToLower} {
		waiting := map[string][]int{}
		for _, j := range voltages {
			if _, taken := partners[j]; !taken {
				subject := key(t.headings[j].subject)
				waiting[subject] = append(waiting[subject], j)
			}
		}
		strays = nil
		for _, j := range excitations {
			subject := key(t.headings[j].subject)
			if queue := waiting[subject]; len(queue) > 0 {
				partners[queue[0]], waiting[subject] = j, queue[1:]
			} else {
				strays = append(strays, j)
			}
		}
		excitations = strays
	}
	if len(partners) == 0 && len(strays) == len(voltages) && (len(strays) == 1 && !t.headings[strays[0]].probe || l.Columns[strays[0]].given) {
		for k, j := range voltages {
			partners[j] = strays[k]
		}
		if len(strays) > 1 {
			t.notes.Add("the %s of currents go with those of voltages in their order", note.Count(len(strays), "column"))
		}
		return partners, nil
	}
	return partners, strays
}
