package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// maxLongColumns bounds the width of a long table.
const maxLongColumns = 40

// longKeys are the columns that say what each row of a long table is about.
type longKeys struct {
	nodes, times    []int
	quantity, units []int // at most one of the first
}

func (k longKeys) all() []int { return slices.Concat(k.nodes, k.times, k.quantity, k.units) }

// findLongKeys reports whether the table is long: whether its nodes recur, once
// for each measurement.
func (t *Table) findLongKeys(l *Layout) (longKeys, bool) {
	free := t.free(l)
	if len(free) > maxLongColumns || len(t.rows) < 2 || t.holds == "network" {
		return longKeys{}, false
	}
	k := longKeys{times: l.with(Time), quantity: l.with(Quantity), units: l.with(Units)}
	if k.units == nil {
		k.units = where(free, func(j int) bool { return t.says(j, aboutUnits) && t.columns[j].numbers == 0 })
	}
	if k.quantity == nil {
		k.quantity = firstOf(free, func(j int) bool { return !t.says(j, aboutUnits|aboutNames) && t.holdsQuantities(j) })
	}
	if k.times == nil {
		k.times = where(free, t.isClock)
	}
	free = where(free, func(j int) bool { return !slices.Contains(k.all(), j) })
	for _, nodes := range t.nodeCandidates(l, free, len(k.times) > 0) {
		k.nodes = nodes
		others := where(free, func(j int) bool { return !slices.Contains(nodes, j) })
		if found, ok := t.completeKeys(l, k, others); ok {
			return found, true
		}
	}
	return longKeys{}, false
}

func firstOf(columns []int, test func(j int) bool) []int {
	if at := slices.IndexFunc(columns, test); at >= 0 {
		return columns[at : at+1 : at+1]
	}
	return nil
}

// isClock reports whether a column could tell measurements apart, in any order.
func (t *Table) isClock(j int) bool {
	if t.says(j, aboutTime) {
		return t.heading(j) != "T" || t.columns[j].fractions == 0 // or else a temperature
	}
	return t.says(j, aboutSteps) && t.columns[j].fractions == 0 || t.holdsMoments(j) || t.header == nil && t.holdsStamps(j)
}

// holdsQuantities reports whether a column has words such as "voltage" or "I".
func (t *Table) holdsQuantities(j int) bool {
	const top = 1000
	if t.columns[j].words < len(t.rows) {
		return false
	}
	seen, letters := map[string]bool{}, 0
	for i := 0; i < len(t.rows) && len(seen) <= maxLongColumns; i += 1 + len(t.rows)/top {
		cell := t.cell(i, j)
		if seen[cell] {
			continue
		}
		seen[cell] = true
		if h := readHeading(cell, false); h.isBare() && h.quantity != "" && h.quantity != Ignored {
			if h.sure {
				return true
			}
			letters++
		}
	}
	return letters > 0 && 2*letters >= len(seen) && (seen["V"] || seen["U"] || seen["I"])
}

// nodeCandidates returns the columns that could name the nodes, the likeliest first.
func (t *Table) nodeCandidates(l *Layout, free []int, timed bool) (candidates [][]int) {
	if given := l.with(Node); given != nil {
		return [][]int{given}
	}
	free = where(free, func(j int) bool { return t.couldBeKey(j) })
	for _, fits := range []func(j int) bool{
		func(j int) bool { return t.says(j, aboutNodes) },
		func(j int) bool { return t.says(j, aboutNames) && !t.says(j, aboutNodes) },
		func(j int) bool { return !t.says(j, aboutNames) && t.columns[j].words > 0 },
		func(j int) bool {
			return !t.says(j, aboutNames) && t.columns[j].words == 0 && timed && len(t.filled()) <= 4
		},
	} {
		for _, j := range where(free, fits) {
			candidates = append(candidates, []int{j})
		}
	}
	return candidates
}

func (t *Table) couldBeKey(j int) bool {
	c := t.columns[j]
	labels := t.says(j, aboutLabels) || t.options.Labels != "" && slices.Contains(t.named(t.options.Labels), j)
	return (c.whole(len(t.rows)) || c.words > c.fractions) && !t.headsReadings(j) && !labels && !t.says(j, aboutRemarks|aboutEast|aboutNorth)
}

// headsReadings reports whether a heading is such as "value" or "voltage".
func (t *Table) headsReadings(j int) bool {
	h := t.headings[j]
	letter := h.quantity != "" && len(h.subject) <= 1 && !isNumber(h.subject) && (h.quantity == Voltage || h.quantity == Current || t.options.Holds == Power || t.heading(j) == "P")
	return t.columns[j].numeric() && (h.topics&aboutValues != 0 || h.sure || letter)
}

// completeKeys reports whether the table is long with these nodes, if need be
// with one of the other columns for the measurements.
func (t *Table) completeKeys(l *Layout, k longKeys, others []int) (longKeys, bool) {
	numbers := append(where(others, func(j int) bool { return t.columns[j].numeric() }), l.with(Voltage, Current, Power)...)
	named := slices.ContainsFunc(numbers, func(j int) bool { return t.headsReadings(j) || l.Columns[j].given })
	node, n := k.nodes[0], len(t.rows)
	headed := t.says(node, aboutNames) || l.Columns[node].given
	if !named && len(numbers) > 1 && t.columns[node].words == 0 && !t.says(node, aboutNodes) && !l.Columns[node].given {
		return k, false
	}
	if len(numbers) == 0 || !named && len(numbers) > 2 && (len(k.times) == 0 || t.options.NodesIn != "") {
		return k, false
	}
	nodes := t.kinds(k.nodes...)
	sparse := t.options.Holds != "" && headed && named // currents may be listed only where they enter
	if nodes < 2 || 3*nodes > 2*n && len(k.times) == 0 && len(k.quantity) == 0 && !sparse {
		return k, false
	}
	if len(k.times) > 0 && nodes == n && !sparse {
		return k, t.kinds(k.times...) == 1 && (len(numbers) == 1 || named && len(numbers) <= 3 && t.headings[numbers[0]].isBare())
	}
	k.times = t.narrowTimes(l, k)
	unique := func(k longKeys) bool { return 10*t.kinds(k.all()...) >= 9*n }
	if !unique(k) {
		for _, j := range where(others, func(j int) bool { return t.couldBeKey(j) && !slices.Equal(numbers, []int{j}) }) {
			if wider := k.widened(j, t.says(j, aboutPhase|aboutNodes)); unique(wider) && t.isGrid(wider) && t.isApart(node, j, headed) {
				return wider, true
			}
		}
	}
	switch {
	case headed && named:
		return k, 3*nodes <= 2*n || sparse && len(k.times) > 0 && t.kinds(k.times...) < n
	case len(k.times) > 0:
		return k, unique(k) && t.isGrid(k)
	}
	return k, t.columns[node].words > 0 && len(others) == len(numbers) && (len(numbers) == 1 || every(numbers, t.headsReadings)) &&
		(named || t.columns[numbers[0]].fractions > 0) && t.group(k.nodes...).even()
}

// narrowTimes leaves out the clocks that add nothing: a count of the rows beside
// a time that recurs, and a step beside the time of that step.
func (t *Table) narrowTimes(l *Layout, k longKeys) []int {
	if len(k.times) < 2 || l.Columns[k.times[0]].given {
		return k.times
	}
	times := where(k.times, func(j int) bool { return 2*t.kinds(j) <= len(t.rows) })
	if t.kinds(times...) == 1 {
		return k.times
	}
	if clocks := where(times, func(j int) bool { return !t.says(j, aboutSteps) }); len(clocks) > 0 && t.kinds(clocks...) == t.kinds(times...) {
		return clocks
	}
	return times
}

func (k longKeys) widened(j int, node bool) longKeys {
	if node {
		k.nodes = append(slices.Clip(k.nodes), j)
	} else {
		k.times = append([]int{j}, k.times...)
	}
	return k
}

// isGrid reports whether most nodes are in most measurements, and both recur.
func (t *Table) isGrid(k longKeys) bool {
	nodes, times := t.kinds(k.nodes...), t.kinds(k.times...)
	cells := t.kinds(slices.Concat(k.nodes, k.times)...)
	return times > 1 && 4*cells >= 3*nodes*times
}

// isApart tells a column of measurements from the other end of a list of edges.
func (t *Table) isApart(node, j int, headed bool) bool {
	if t.columns[j].words > 0 {
		return (headed || slices.ContainsFunc(t.filled(), t.isClock) || t.heading(j) == "variable" || t.heading(j+1) == "0") && t.overlap(node, j).shared == 0
	}
	return headed || t.columns[node].words == len(t.rows) && !slices.ContainsFunc(t.filled(), t.headsElectricalWeights)
}

// layOutLong gives roles to the columns of a long table.
func (t *Table) layOutLong(l *Layout, k longKeys) error {
	l.Shape, l.Marked = Long, true
	l.set(Node, k.nodes...)
	l.set(Time, k.times...)
	l.set(Quantity, k.quantity...)
	l.set(Units, k.units...)
	t.notes.Add("the table is long: %s names the node of each row", t.column(k.nodes[0]))
	if err := t.layOutMeasurements(l, k); err != nil {
		return err
	}
	if err := t.findLabels(l); err != nil {
		return err
	}
	t.findPositions(l, true)
	values, err := t.findLongValues(l)
	if err != nil {
		return err
	}
	t.assignQuantities(l, values)
	for _, role := range []Role{Voltage, Current, Power} {
		if found := l.with(role); len(found) > 1 {
			return fmt.Errorf("the table has a row for each node and time, but %s and %s could each hold the %s; choose with --column NAME=%[3]s, or use --nodes-in if it is not such a table",
				t.column(found[0]), t.column(found[1]), role)
		}
	}
	if t.options.Holds == "" && t.options.Var == "" && l.first(Current, Power) < 0 {
		t.ignore(l, firstOf(t.free(l), func(j int) bool { return t.columns[j].fractions > 0 && likeCurrent.MatchString(t.heading(j)) }),
			t.notes.Warn, "; if it holds the currents, use --column NAME=current")
	}
	t.ignore(l, t.free(l), t.notes.Add, "")
	return nil
}

// likeCurrent matches headings that may be those of currents, as Iload is.
var likeCurrent = regexp.MustCompile(`^I[a-z]+$|^[Ii][_ ]|(?i:inj|curr|load)`)

// layOutMeasurements decides whether the rows of one measurement are found by
// their times, or by their order.
func (t *Table) layOutMeasurements(l *Layout, k longKeys) error {
	even := t.group(slices.Concat(k.nodes, k.quantity)...).even()
	switch {
	case len(k.times) == 0 && !even:
		return fmt.Errorf("the nodes in %s recur, but not equally often, and no column says which rows belong together; add a column of times, or name one with --column NAME=time", t.column(k.nodes[0]))
	case len(k.times) == 0:
		t.notes.Add("no column holds times, so each node's first row is the first measurement, and so on")
	case even && t.options.Holds == "" && !l.Columns[k.times[0]].given && 2*t.kinds(slices.Concat(k.nodes, k.times)...) <= t.kinds(k.nodes...)*t.kinds(k.times...):
		t.ignore(l, k.times, t.notes.Warn, ": the nodes were read at different times, so each node's first row is taken as the first measurement, and so on")
	default:
		l.Timed = true
		t.notes.Add("%s tells the measurements apart", t.column(k.times[0]))
	}
	return nil
}

// findLongValues returns the columns of readings: those that the options name,
// or else those headed as readings, or else all numbers.
func (t *Table) findLongValues(l *Layout) ([]int, error) {
	if t.options.Var != "" {
		roles := []Role{Voltage, cmp.Or(t.options.Holds, Current)}
		for k, name := range strings.SplitN(t.options.Var, ",", len(roles)) {
			if j, err := t.pick("--var", strings.TrimSpace(name)); err == nil {
				l.Columns[j].Role, l.Columns[j].given = roles[k], true
			} else if t.options.Holds == "" && k == 0 {
				return nil, err
			}
		}
	}
	given := l.with(Voltage, Current, Power)
	numbers := where(t.free(l), func(j int) bool {
		role := cmp.Or(t.headings[j].quantity, Voltage)
		if role == Ignored {
			role = Voltage
		}
		taken := l.first(role) >= 0
		return (t.columns[j].numeric() || t.isQuantity(j) >= 0) && !taken && t.heading(j) != "" || t.header == nil && t.columns[j].numeric() && !taken
	})
	wanted := cmp.Or(t.options.Holds, Voltage)
	headed := where(numbers, func(j int) bool { return t.headsReadings(j) && t.headings[j].quantity != Ignored })
	if !slices.ContainsFunc(headed, func(j int) bool { return cmp.Or(t.headings[j].quantity, wanted) == wanted }) && l.first(wanted) < 0 && (wanted == Voltage || len(headed) == 0) {
		headed = where(numbers, func(j int) bool { return !t.says(j, aboutNames|aboutRemarks|aboutTime|aboutSteps) })
	}
	values := slices.Sorted(slices.Values(append(given, headed...)))
	if len(values) == 0 {
		return nil, ErrNoData
	}
	return values, nil
}
