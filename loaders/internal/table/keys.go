package table

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
)

// keys are the columns of a wide table that say which row is which.
type keys struct {
	times, names, numbers []int
	others                []int // the columns that are no keys
	timed                 bool  // whether the rows are times or steps
}

func (t *Table) findKeys(l *Layout) (k keys) {
	columns := where(t.filled(), func(j int) bool {
		return slices.Contains([]Role{"", Node, Time, Voltage, Current, Power}, l.Columns[j].Role)
	})
	k.times, k.names = l.with(Time), l.with(Node)
	for at, j := range columns {
		switch first, role := at == 0, l.Columns[j].Role; {
		case role == Time || role == Node:
		case role != "" || first && t.options.Index == "no" && t.columns[j].words == 0:
			k.others = append(k.others, j)
		case t.isTime(j, first) && (len(k.others) == 0 || len(k.times) > 0 || t.columns[j].words > 0 || len(t.heading(j)) > 1 && at == len(columns)-1),
			first && t.headsSweep(columns), t.repeatsTime(j, columns), t.countsSteps(j), len(k.others) == 0 && t.isPartOfDate(j):
			k.times = append(k.times, j)
		case t.isIndex(j, first):
			k.numbers = append(k.numbers, j)
		case k.names == nil && t.isNames(j, first):
			k.names = append(k.names, j)
		default:
			k.others = append(k.others, j)
		}
	}
	switch {
	case k.times == nil || l.first(Node) >= 0:
	case l.first(Time) >= 0 || k.times[0] == columns[0]:
		k.timed = true
	default: // dates that come after names, or after numbers and data, describe the nodes
		k.timed = k.names == nil && (k.numbers == nil || k.others == nil || k.times[0] < k.others[0])
	}
	return k
}

// assignKeys lets one key name the rows, or a date and a time together, and
// ignores the others.
func (t *Table) assignKeys(l *Layout, k keys) {
	role, all := Node, slices.Concat(k.names, k.numbers, k.times)
	if l.NodesInColumns {
		role = Time
	}
	if k.timed {
		all = slices.Concat(k.times, k.names, k.numbers)
	} else if k.names == nil && len(k.numbers) > 1 && t.heading(k.numbers[0]) == "" {
		all[0], all[1] = all[1], all[0] // pandas puts its own count before the real numbers
	}
	if len(all) == 0 {
		if len(k.others) > 1 && t.options.Index == "" && !l.Columns[k.others[0]].given && len(t.rows) > 3 && t.risesEvenly(k.others[0]) {
			t.notes.Warn("%s rises evenly but is taken as data; if it is the time, use --column %d=time", t.column(k.others[0]), k.others[0]+1)
		}
		return
	}
	chosen := all[:1]
	if k.timed {
		chosen = t.chooseTimes(l, k.times)
	}
	l.set(role, chosen...)
	doubt, j := "", chosen[0]
	if j == t.filled()[0] && t.columns[j].words == 0 && t.options.Index == "" && !l.Columns[j].given {
		doubt = " (--index no if it is data)"
	}
	if k.timed {
		t.notes.Add("%s holds dates or times%s", t.column(j), doubt)
	} else {
		t.notes.Add("%s names the rows%s", t.column(j), doubt)
	}
	t.ignore(l, where(all, func(j int) bool { return !slices.Contains(chosen, j) }), t.notes.Add, ", as not being data")
}

// chooseTimes prefers a clock to a count of steps, and takes a date with the
// time of day beside it.
func (t *Table) chooseTimes(l *Layout, times []int) []int {
	if given := l.with(Time); given != nil {
		return given
	}
	if parts := where(times, t.isPartOfDate); len(parts) == len(times) {
		return parts
	}
	if clocks := where(times, func(j int) bool { return !t.says(j, aboutSteps) }); len(clocks) > 0 {
		times = clocks
	}
	if len(times) > 1 && t.columns[times[0]].words > 0 && !strings.Contains(t.cell(0, times[0]), ":") && strings.Contains(t.cell(0, times[1]), ":") {
		return times[:2]
	}
	return times[:1]
}

// headsSweep reports whether the first column is the source that SPICE swept,
// which is the only one without a probe for its heading.
func (t *Table) headsSweep(columns []int) bool {
	if len(columns) < 3 || t.headings[columns[0]].probe || t.says(columns[0], aboutNames) || !every(columns[1:], func(j int) bool { return t.headings[j].probe }) {
		return false
	}
	least, most := t.steps(columns[0])
	return t.heading(columns[0]) != "" && (least > 0 || most < 0 || t.headings[columns[0]].quantity != "")
}

// repeatsTime reports whether column j is one of the copies of the time that
// ngspice's wrdata and LabVIEW write before each vector.
func (t *Table) repeatsTime(j int, columns []int) bool {
	if len(columns) < 4 || len(columns)%2 != 0 || (j-columns[0])%2 != 0 || len(t.rows) < 2 {
		return false
	}
	same := func(j int) bool {
		for i := range t.rows {
			if t.at(i, j) != t.at(i, columns[0]) {
				return false
			}
		}
		return true
	}
	if same(columns[1]) || !same(columns[2]) || !same(columns[len(columns)-2]) || !same(j) {
		return false
	}
	least, most := t.steps(j)
	return least >= 0 && most > 0 || most < 0
}

// isPartOfDate reports whether a column is one of a run such as year, month and day.
func (t *Table) isPartOfDate(j int) bool {
	part := func(j int) bool {
		return j >= 0 && among(strings.ToLower(t.heading(j)), dateParts) && t.columns[j].whole(len(t.rows))
	}
	return part(j) && (part(j-1) || part(j+1))
}

// countsSteps reports whether a column anywhere in the table numbers the
// measurements, in any order.
func (t *Table) countsSteps(j int) bool {
	return t.says(j, aboutSteps) && t.columns[j].whole(len(t.rows)) && t.kinds(j) == len(t.rows)
}

// steps returns the least and the greatest change from one row to the next,
// which are NaN if any cell is not a number.
func (t *Table) steps(j int) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i := 1; i < len(t.rows); i++ {
		step := t.at(i, j) - t.at(i-1, j)
		least, most = min(least, step), max(most, step)
	}
	return least, most
}

func (t *Table) risesEvenly(j int) bool {
	least, most := t.steps(j)
	return least > 0 && most < 1.01*least
}

func (t *Table) isTime(j int, first bool) bool {
	switch c := t.columns[j]; {
	case t.heading(j) == "node" || t.heading(j) == groundHeading:
		return false
	case c.words > 0:
		return t.holdsMoments(j) || !c.numeric() && (t.says(j, aboutTime) || first && t.says(j, aboutSteps))
	case first && among(strings.ToLower(t.heading(j)), "time date timestamp x_value") && (t.separator != ' ' || j+1 < len(t.columns) && t.headings[j+1].probe):
		return true // even if it starts again, or has gaps
	case t.says(j, aboutTime|aboutSteps):
		least, most := t.steps(j)
		return least >= 0 && most > 0 || most < 0 && len(t.heading(j)) > 1 || first && t.headings[j].unit.role == Time
	case !first:
		return false
	}
	// A column of stamps stands apart from the data beside it.
	least, _ := t.steps(j)
	return len(t.rows) > 2 && least > 0 && !t.says(j, aboutNames) && t.holdsStamps(j) &&
		j+1 < len(t.columns) && !(math.Abs(t.at(0, j+1)) > t.at(0, j)/100)
}

// holdsMoments reports whether most of a column is dates or times, written out.
func (t *Table) holdsMoments(j int) bool {
	if t.columns[j].words == 0 {
		return false
	}
	balance := 0
	for i := 0; i < len(t.rows); i += 1 + len(t.rows)/50 {
		balance--
		if isMoment(t.cell(i, j)) {
			balance += 2
		}
	}
	return balance > 0
}

func (t *Table) holdsStamps(j int) bool {
	return t.find(j, func(v float64) bool { return !isStamp(v) }) < 0
}

// isIndex reports whether a column of numbers numbers the rows.
func (t *Table) isIndex(j int, first bool) bool {
	c, n := t.columns[j], len(t.rows)
	switch {
	case first && t.options.Index == "yes":
		return c.words == 0
	case first && t.header != nil && t.heading(j) == "" && t.heading(j+1) != "":
		return c.numbers == n
	case !c.whole(n) || len(t.columns) == 1:
		return false
	case t.says(j, aboutNames):
		return true
	case !first || t.isOneOfSeries(j):
		return false
	}
	// The more rows, and the more the column stands out, the less it is chance.
	enough, apart := 5, !slices.ContainsFunc(t.columns[j+1:], func(c tally) bool { return c.numbers > 0 && c.fractions == 0 })
	if apart {
		enough = 3
	}
	least, most := t.steps(j)
	return (n >= enough && least == 1 || n >= enough+3) && t.isPermutation(j) || n >= 8 && (least == 1 && most == 1 || least > 0 && apart)
}

// isOneOfSeries reports whether a heading differs from the next only by its
// number, as m1 does from m2.
func (t *Table) isOneOfSeries(j int) bool {
	stem := func(j int) string { return strings.TrimRight(t.heading(j), "0123456789") }
	return stem(j) != t.heading(j) && stem(j) == stem(j+1)
}

// isPermutation reports whether a column holds 0 to N−1, or 1 to N, in any order.
func (t *Table) isPermutation(j int) bool {
	seen := make([]bool, len(t.rows)+1)
	return t.find(j, func(v float64) bool {
		if !array.IsIndex(v, len(seen)) || seen[int(v)] {
			return true
		}
		seen[int(v)] = true
		return false
	}) < 0 && seen[0] != seen[len(t.rows)]
}

// isNames reports whether a column with words in it names the rows. Some names
// may be numbers, as in a circuit.
func (t *Table) isNames(j int, first bool) bool {
	c := t.columns[j]
	switch {
	case c.whole(len(t.rows)), c.words == 0 && (!first || t.heading(j) != "node" && t.heading(j) != groundHeading):
		return false
	case t.says(j, aboutNames) || first && t.options.Index == "yes":
		return true
	case c.fractions > 0 || c.numeric() && !first || t.isQuantity(j) >= 0 && (!first || strings.ContainsAny(t.cell(t.isQuantity(j), j), ".,")):
		return false
	}
	if c.numeric() && !identifier.MatchString(t.cell(t.firstWord(j), j)) {
		return false
	}
	kinds := t.kinds(j)
	return kinds == len(t.rows) || !c.numeric() && 10*kinds > 7*len(t.rows)
}

var identifier = regexp.MustCompile(`^[\pL_][\pL\w]*$`)

func (t *Table) firstWord(j int) int {
	return t.find(j, func(v float64) bool { return marked(v, markWord) })
}

// isQuantity returns the row of a column's first word if that is a number with
// a unit, or else -1.
func (t *Table) isQuantity(j int) int {
	if i := t.firstWord(j); i >= 0 && quantity.MatchString(t.cell(i, j)) {
		return i
	}
	return -1
}
