package table

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
)

// takeKeys finds the columns that say which row is which: times, names and row
// numbers. It returns the others.
func (t *Table) takeKeys(columns []int, s *Sheet) (others []int) {
	var times, names, numbers []int
	for k, j := range columns {
		switch first := k == 0; {
		case first && t.options.Index == "no" && t.columns[j].words == 0:
			others = append(others, j)
		case t.isTime(j, first) && (len(others) == 0 || len(times) > 0 || t.columns[j].words > 0 || len(t.heading(j)) > 1 && k == len(columns)-1):
			times = append(times, j)
		case t.isIndex(j, first):
			numbers = append(numbers, j)
		case t.isNames(j, first) && names == nil:
			names = append(names, j)
		default:
			others = append(others, j)
		}
	}
	// Dates that come after names, or after numbers and data, describe the nodes.
	s.Timed = times != nil && (times[0] == columns[0] || names == nil && (numbers == nil || others == nil || times[0] < others[0]))
	keys := slices.Concat(names, numbers, times)
	if s.Timed {
		keys = slices.Concat(times, names, numbers)
	} else if names == nil && len(numbers) > 1 && t.heading(numbers[0]) == "" {
		keys[0], keys[1] = keys[1], keys[0] // pandas puts its own count before the real numbers
	}
	for k, j := range keys {
		doubt := ""
		if j == columns[0] && t.columns[j].words == 0 && t.options.Index == "" {
			doubt = " (--index no if it is data)"
		}
		switch {
		case k > 0:
			t.notes.Add("%s is not data, and is ignored%s", t.column(j), doubt)
		case s.Timed:
			t.notes.Add("%s holds dates or times%s", t.column(j), doubt)
		default:
			t.notes.Add("%s names the rows%s", t.column(j), doubt)
		}
	}
	if len(keys) > 0 {
		s.RowNames = t.names(keys[0])
	} else if len(columns) > 1 && t.options.Index == "" && len(t.rows) > 3 && t.risesEvenly(columns[0]) {
		t.notes.Add("%s rises evenly but is taken as data; if it is the time, use --index yes --nodes-in columns", t.column(columns[0]))
	}
	return others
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
	if t.heading(j) == "node" || t.heading(j) == groundHeading {
		return false
	}
	if c := t.columns[j]; c.words > 0 {
		balance := 0
		for i := 0; i < len(t.rows); i += 1 + len(t.rows)/50 {
			balance--
			if isMoment(t.cell(i, j)) {
				balance += 2
			}
		}
		return balance > 0 || !c.numeric() && headsTime(t.heading(j))
	}
	if !first && !headsTime(t.heading(j)) {
		return false
	}
	if first && t.separator != ' ' && among(strings.ToLower(t.heading(j)), "time date timestamp") {
		return true // even if it starts again, or has gaps
	}
	least, most := t.steps(j)
	if headsTime(t.heading(j)) {
		return least >= 0 && most > 0 || most < 0 && len(t.heading(j)) > 1
	}
	// A column of stamps stands apart from the data beside it.
	return len(t.rows) > 2 && least > 0 && !headsNames(t.heading(j)) && t.find(j, func(v float64) bool { return !isStamp(v) }) < 0 &&
		j+1 < len(t.columns) && !(math.Abs(t.at(0, j+1)) > t.at(0, j)/100)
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
	case headsNames(t.heading(j)):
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
	case headsNames(t.heading(j)) || first && t.options.Index == "yes":
		return true
	case c.fractions > 0 || c.numeric() && !first || t.isQuantity(j) >= 0 && (!first || strings.ContainsAny(t.cell(t.isQuantity(j), j), ".,")):
		return false
	}
	if c.numeric() && !identifier.MatchString(t.cell(t.firstWord(j), j)) {
		return false
	}
	kinds := distinct(t.names(j))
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
