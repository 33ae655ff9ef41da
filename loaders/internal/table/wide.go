package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// layOutWide lays out a table with a row for each node, or for each measurement.
func (t *Table) layOutWide(l *Layout) error {
	if err := t.findLabels(l); err != nil {
		return err
	}
	if t.maybeDecimal && t.header == nil {
		t.notes.Add("if each row is one number with a decimal comma, use --decimal comma")
	}
	t.findRowQualifiers(l)
	k := t.findKeys(l)
	t.orient(l, k)
	t.assignKeys(l, k)
	if l.NodesInColumns {
		remarks := where(t.free(l), func(j int) bool { return t.says(j, aboutRemarks) && t.columns[j].fractions == 0 })
		t.ignore(l, remarks, t.notes.Add, ", as remarks on the readings (--column NAME=voltage if not)")
	} else {
		t.findPositions(l, k.names != nil || slices.ContainsFunc(k.numbers, func(j int) bool { return t.says(j, aboutNodes) }))
	}
	values, err := t.findValues(l)
	if err != nil {
		return err
	}
	if l.first(Label) < 0 && !l.NodesInColumns {
		t.suggestLabels(values)
	}
	t.assignQuantities(l, values)
	if err := t.pairSignals(l); err != nil {
		return err
	}
	if l.NodesInColumns && l.first(Label, East, North) >= 0 {
		return errors.New("the nodes are the columns, so a column cannot label or place them; leave out --labels, or use --nodes-in rows")
	}
	t.warnOfStatedUnit(l)
	l.Marked = l.Timed || l.first(Quantity) >= 0 || l.first(Voltage) >= 0 && l.first(Current, Power) >= 0 ||
		t.holds == "" && t.heading(values[0]) == "X1" && l.first(Node) >= 0
	l.Timed = l.Timed && l.NodesInColumns || !l.NodesInColumns && isMoment(t.heading(values[0])) && isMoment(t.heading(values[len(values)-1]))
	return nil
}

// warnOfStatedUnit points out a unit that a title or a comment gives to no column.
func (t *Table) warnOfStatedUnit(l *Layout) {
	if l.first(Units) >= 0 || slices.ContainsFunc(l.Columns, func(c Column) bool { return c.given || c.Unit.Symbol != "" && c.Unit.role != Time }) {
		return
	}
	for _, r := range t.titles {
		if match := statedUnit.FindStringSubmatch(r.text); match != nil {
			u, _ := parseUnit(match[1])
			if values := l.with(u.role); len(values) > 0 {
				t.notes.Warn("%s speaks of %s, but no column has a unit, so none is applied; --column %d-%d=%s:%[2]s does so", t.place(r), match[1], values[0]+1, values[len(values)-1]+1, u.role)
				return
			}
		}
	}
}

// statedUnit matches "in mV" and "Units: mA", but not a setting such as "Range,200 mV".
var statedUnit = regexp.MustCompile(`(?:[(\[]|\bin |(?i:units?)["\s:=,;]+)([mkuµμ][VA]|kW)\b`)

// orient decides whether the nodes are the rows or the columns.
func (t *Table) orient(l *Layout, k keys) {
	l.Timed = k.timed
	numbers := where(k.others, func(j int) bool { return t.columns[j].numeric() })
	// A count of the rows, as pandas adds one, does not say what they are.
	unnamed := k.names == nil && every(k.numbers, func(j int) bool {
		return t.options.Index != "yes" && !t.says(j, aboutNodes) && !among(strings.ToLower(t.heading(j)), "id name") && t.heading(j) != groundHeading
	})
	switch o := t.options; {
	case o.NodesIn != "":
		l.NodesInColumns = o.NodesIn == "columns"
	case k.timed:
		l.NodesInColumns = true
	case !unnamed || len(numbers) == 0:
	case o.Voltages != nil && (k.numbers == nil || slices.Contains(o.Voltages.Names, t.headings[numbers[0]].name)):
		l.NodesInColumns = o.Voltages.NodesInColumns || t.headsNodes(numbers)
	case t.header == nil || len(numbers) < 2:
	case t.headsNodes(numbers) || t.headedByIDs || len(t.rows) == 1 && o.OneOfSeveral:
		l.NodesInColumns = true
	case !t.headsMeasurements(numbers):
		l.Doubt = fmt.Sprintf("no column names the nodes or the times, so the %d rows are taken for the nodes; if the %d columns are, use --nodes-in columns", len(t.rows), len(numbers))
	}
}

// headsNodes reports whether every heading names a node, as v(a) and bus7 do.
func (t *Table) headsNodes(columns []int) bool {
	return every(columns, func(j int) bool {
		w := words(t.headings[j].subject)
		named := len(w) > 1 && among(w[0], nodeWords) && t.headings[j].topics == 0
		return t.headings[j].probe || named
	})
}

// headsMeasurements reports whether every heading numbers a measurement, as m1
// and X2 do, or is a time or a bare quantity.
func (t *Table) headsMeasurements(columns []int) bool {
	return every(columns, func(j int) bool {
		w := words(t.headings[j].name)
		return len(w) == 2 && among(w[0], seriesWords+" y") && isNumber(w[1]) || isMoment(t.heading(j)) || t.headings[j].isBare()
	})
}

func (t *Table) findLabels(l *Layout) (err error) {
	free, j := t.free(l), l.first(Label)
	switch headed := where(free, func(j int) bool { return t.says(j, aboutLabels) && !t.says(j, aboutNames) }); {
	case t.options.Labels != "":
		l.set("", l.with(Label)...)
		if j, err = t.pick("--labels", t.options.Labels); err != nil {
			return err
		}
	case j >= 0:
	case len(headed) == 0 || t.columns[headed[0]].fractions > 0:
		return nil
	case l.Shape == Wide && (l.first(Time) >= 0 || t.isTime(free[0], true) || headed[0] == free[0] && t.kinds(free[0]) == len(t.rows)):
		return nil
	default:
		j = headed[0]
	}
	l.set(Label, j)
	t.notes.Add("%s holds the labels, of %s", t.column(j), note.Count(t.kinds(j), "kind"))
	return nil
}

// findPositions finds a pair such as lat and lon. Those of one letter, x and y,
// may be the data themselves, so they count only beside names.
func (t *Table) findPositions(l *Layout, named bool) {
	numbers := where(t.free(l), func(j int) bool { return t.columns[j].words == 0 })
	about := func(topics topic) []int { return where(numbers, func(j int) bool { return t.says(j, topics) }) }
	east, north, height := about(aboutEast), about(aboutNorth), about(aboutHeight)
	if len(east) != 1 || len(north) != 1 || l.first(East, North) >= 0 {
		return
	}
	others := len(numbers) - 2 - len(height) + len(l.with(Voltage))
	if letters := len(t.heading(east[0])) == 1; others < 1 || letters && l.Shape == Wide && (!named || others < 2) {
		return
	}
	l.set(East, east...)
	l.set(North, north...)
	t.notes.Add("%s and %s hold the nodes' positions (--column NAME=voltage if they are data)", t.column(east[0]), t.column(north[0]))
	t.ignore(l, height, t.notes.Add, "")
}

// findValues returns the columns of readings. It leaves out those of text, and
// an empty one counts, as gaps, only if it has a heading and lies between others.
func (t *Table) findValues(l *Layout) ([]int, error) {
	values := l.with(Voltage, Current, Power)
	for _, j := range t.free(l) {
		if t.columns[j].numeric() || t.isQuantity(j) >= 0 {
			values = append(values, j)
			continue
		}
		l.set(Ignored, j)
		if l.NodesInColumns {
			t.notes.Add("%s holds text and is ignored", t.column(j))
		} else {
			t.notes.Add("%s holds text and is ignored; --labels %d colours the drawing by it", t.column(j), j+1)
		}
	}
	if len(values) == 0 {
		return nil, ErrNoData
	}
	first, last := slices.Min(values), slices.Max(values)
	for _, j := range l.with("") {
		switch {
		case t.heading(j) == "" || !t.columns[j].empty():
		case j > first && j < last && !t.says(j, aboutRemarks):
			values = append(values, j)
		default:
			t.notes.Add("%s is empty, and is ignored", t.column(j))
		}
	}
	slices.Sort(values)
	return values, nil
}

// suggestLabels points out a last column with far fewer values than the first.
func (t *Table) suggestLabels(columns []int) {
	const few = 30
	count := func(j int) int {
		seen := map[float64]bool{}
		t.find(j, func(v float64) bool { seen[v] = true; return len(seen) > 3*few })
		return len(seen)
	}
	if last := columns[len(columns)-1]; t.columns[last].whole(len(t.rows)) {
		if kinds := count(last); kinds > 1 && kinds <= few && count(columns[0]) > 3*kinds {
			t.notes.Warn("%s has only %d different values but is taken as data; if they are classes, use --labels last", t.column(last), kinds)
		}
	}
}
