package table

import (
	"cmp"
	"slices"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
)

// findRowQualifiers finds the columns of a wide table that give each row its unit,
// or say whether it holds voltages or currents.
func (t *Table) findRowQualifiers(l *Layout) {
	text := where(t.free(l), func(j int) bool { return t.columns[j].words == len(t.rows) })
	electrical := func(j int) (kinds map[Role]bool) {
		const most = 8
		kinds = map[Role]bool{}
		if _, ok := readQualifier(t.cell(0, j)); !ok || t.kinds(j) > most {
			return kinds
		}
		for _, i := range t.group(j).firsts {
			h, _ := readQualifier(t.cell(i, j))
			kinds[h.quantity] = true
		}
		return kinds
	}
	for _, j := range text {
		kinds := electrical(j)
		both := kinds[Voltage] && (kinds[Current] || kinds[Power]) && len(kinds) == 2
		switch {
		case t.says(j, aboutUnits) && l.first(Units) < 0 && (both || len(kinds) == 1 && (kinds[Voltage] || kinds[Current] || kinds[Power])):
			l.set(Units, j)
		case both && l.first(Quantity) < 0 && 2*t.kinds(j) <= len(t.rows):
			l.set(Quantity, j)
		default:
			continue
		}
		if both && l.first(Node, Time) < 0 { // the names recur, so nothing else would find them
			l.set(Node, firstOf(t.free(l), func(j int) bool {
				return !t.isClock(j) && !t.says(j, aboutUnits) && (t.says(j, aboutNodes) || t.columns[j].words > 0 && len(electrical(j)) == 0)
			})...)
		}
	}
}

// rowHeadings returns what each row's name and qualifiers say of it, or nil if
// they say nothing.
func (t *Table) rowHeadings(l Layout, s *Sheet) []heading {
	var qualifiers []int
	if l.Shape == Wide {
		qualifiers = l.with(Units, Quantity)
	}
	names := s.RowNames
	if qualifiers != nil {
		headings := make([]heading, s.X.Rows)
		for i := range headings {
			if names != nil {
				headings[i].name, headings[i].subject = names[i], names[i]
			}
			for _, j := range qualifiers {
				headings[i].qualify(t.cell(i, j))
			}
		}
		return headings
	}
	// In the matrix of a network, the names are only names.
	if names == nil || l.NodesInColumns || s.Y.Rows > 0 || t.holds == "network" || slices.Contains(s.ColumnNames, names[0]) {
		return nil
	}
	if slices.ContainsFunc(l.Columns, func(c Column) bool { return c.given && (c.Role == Voltage || c.Role == Current || c.Role == Power) }) {
		return nil
	}
	if !readHeading(names[0], false).sure {
		// Rows such as u1 and i1 may as well be users and items.
		if found, ok := findTwins(len(names), func(i int) string { return names[i] }); !ok || found.voltage.text == "u" {
			return nil
		}
	}
	return readAll(names, len(names))
}

// applyRowHeadings converts the rows that have units, and moves those of currents
// beside their voltages.
func (t *Table) applyRowHeadings(l Layout, s *Sheet) {
	headings := t.rowHeadings(l, s)
	rows := map[Role][]int{}
	for i, h := range headings {
		if !h.sure {
			h.quantity = ""
		}
		rows[h.quantity] = append(rows[h.quantity], i)
	}
	excitation := Current
	if rows[Current] == nil {
		excitation = Power
	}
	mixed := rows[Voltage] != nil && rows[excitation] != nil
	partners := partnersOfRows(headings, rows[Voltage], rows[excitation])
	if mixed && (partners == nil || rows[""] != nil || t.options.Holds != "" || s.Y.Rows > 0) {
		t.notes.Warn("rows such as %s seem to hold a %s, but not each that of one node, so all rows are read alike; --currents takes a file of currents",
			note.Quote(headings[rows[excitation][0]].name), excitation)
		return
	}
	qualified := l.Shape == Wide && l.first(Units, Quantity) >= 0
	if !mixed && !qualified && len(rows[cmp.Or(t.options.Holds, Voltage)]) < len(headings) {
		return
	}
	converted := l.Shape == Long && l.first(Units) >= 0 ||
		slices.ContainsFunc(l.with(Voltage, Current, Power), func(j int) bool { return l.Columns[j].Unit.Symbol != "" })
	if !converted {
		t.convertRows(s, headings, mixed || qualified || l.Shape == Long)
	}
	if mixed {
		s.Power = excitation == Power
		t.splitRows(s, headings, rows[Voltage], partners)
	}
}

// convertRows puts the rows in SI units: those with a unit in brackets, or else all.
func (t *Table) convertRows(s *Sheet, headings []heading, all bool) {
	for i, h := range headings {
		// A table that sglab wrote may have a node called a_mV, whose values are in volts.
		if h.unit.scales() && (all || h.name != s.RowNames[i]) {
			for j, v := range s.X.Row(i) {
				s.X.Row(i)[j] = h.unit.toSI(v)
			}
			t.notes.Add("the rows in %s are converted to SI units", h.unit.Symbol)
			if s.RowNames != nil {
				s.RowNames[i] = cmp.Or(h.subject, h.name)
			}
		}
	}
}

// partnersOfRows returns the row of currents for each of voltages, or -1. It
// returns nil if some currents go with none.
func partnersOfRows(headings []heading, voltages, excitations []int) []int {
	waiting := map[string][]int{}
	for _, i := range excitations {
		waiting[headings[i].subject] = append(waiting[headings[i].subject], i)
	}
	partners, found := slices.Repeat([]int{-1}, len(voltages)), 0
	for k, i := range voltages {
		if queue := waiting[headings[i].subject]; len(queue) > 0 {
			partners[k], waiting[headings[i].subject], found = queue[0], queue[1:], found+1
		}
	}
	if found < len(excitations) {
		return nil
	}
	return partners
}

func (t *Table) splitRows(s *Sheet, headings []heading, voltages, partners []int) {
	s.Y = array.New(len(voltages), s.X.Cols)
	for k, i := range voltages {
		if s.RowNames != nil {
			s.RowNames[i] = cmp.Or(headings[i].subject, headings[i].name)
		}
		if partners[k] >= 0 {
			copy(s.Y.Row(k), s.X.Row(partners[k]))
		} else {
			t.notes.Warn("some rows of voltages have no row of currents, so none enters there")
		}
	}
	if others := slices.IndexFunc(headings, func(h heading) bool { return h.quantity == Ignored }); others >= 0 {
		t.notes.Add("rows such as %s are ignored", note.Quote(headings[others].name))
	}
	t.notes.Add("the table has rows of voltages and rows of currents, which are paired by name (--column NAME=voltage if all are voltages)")
	s.X = array.Select(s.X, voltages, nil, nil)
	s.RowNames, s.Labels, s.Positions = pickFrom(s.RowNames, voltages), pickFrom(s.Labels, voltages), pickFrom(s.Positions, voltages)
}
