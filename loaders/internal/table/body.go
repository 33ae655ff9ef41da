package table

import (
	"math"
	"slices"
	"strings"
)

// A body is what the later rows of a table are like, against which the first
// and the last are judged.
type body struct {
	width, used int     // cells in a row, with and without empty ones at its end
	numeric     []bool  // for each column
	amounts     []bool  // for each column, whether its numbers have units
	largest     float64 // the size of a number past the first column
	count       int     // of numeric columns
	timed       bool    // whether the first column holds dates or times
	narrowest   int     // the fewest cells that a header may have
	fractional  bool    // whether most numbers are not whole
}

// sample describes the second half of the rows, leaving out those without
// numbers unless that is most of them.
func (t *Table) sample() body {
	const cells = 20_000
	var all, numbered [][]string
	later := t.rows[len(t.rows)/2:]
	for i, seen := len(later)-1, 0; i >= 0 && (seen < cells || len(all) < 5); i -= 1 + len(later)/200 {
		row := t.body(later[i])
		all, seen = append(all, row), seen+len(row)
		if slices.ContainsFunc(row, isNumber) || len(row) > 0 && slices.ContainsFunc(row[1:], isAmount) {
			numbered = append(numbered, row)
		}
	}
	if 4*len(numbered) >= len(all) {
		all = numbered
	}
	var b body
	votes := map[int]int{}
	for _, row := range all {
		votes[len(row)]++
		if votes[len(row)] > votes[b.width] || votes[len(row)] == votes[b.width] && len(row) > b.width {
			b.width = len(row)
		}
	}
	balance := make([]int, b.width) // numbers less words
	b.numeric, b.amounts = make([]bool, b.width), make([]bool, b.width)
	var moments, fractions int
	for _, row := range all {
		row = row[:min(len(row), b.width)]
		b.used = max(b.used, usedWidth(row))
		for j, cell := range row {
			switch v := anyStyle.value(cell); {
			case marked(v, markWord) && j > 0 && isAmount(cell):
				balance[j]++
				b.numeric[j], b.amounts[j] = true, true
			case marked(v, markWord):
				balance[j]--
			case !math.IsNaN(v):
				balance[j]++
				b.numeric[j], fractions = true, fractions-1
				if j > 0 {
					b.largest = max(b.largest, math.Abs(v))
				}
				if v != math.Trunc(v) {
					fractions += 2
				}
			}
		}
		if len(row) > 0 && isMoment(row[0]) {
			moments++
		}
	}
	for j := range b.numeric {
		b.numeric[j] = b.numeric[j] && balance[j] >= 0
		if b.numeric[j] {
			b.count++
		}
	}
	b.timed, b.fractional = 2*moments > len(all), fractions > 0
	// R leaves out the heading of its row names, which are words or in quotes.
	b.narrowest = b.used
	if b.used > 0 && (!b.numeric[0] || strings.HasPrefix(later[0].text, `"`)) {
		b.narrowest--
	}
	return b
}

// A look is what a row near the top looks like.
type look int

const (
	title    look = iota
	headings      // words where the body has numbers
	partial       // data with gaps, or a setting such as "Rate,50,,"
	flawed        // data with a mistake, or a title such as "Run 7 of 2024"
	solid         // data beyond doubt
)

// census counts a row's numbers, words and gaps in the numeric columns.
func (b body) census(cells []string) (c tally) {
	for j, cell := range cells[:min(len(cells), b.width)] {
		switch v := anyStyle.value(cell); {
		case !b.numeric[j] || cell == "":
		case marked(v, markWord) && b.amounts[j] && isAmount(cell):
			c.numbers++
		case marked(v, markWord):
			c.words++
		case math.IsNaN(v):
			c.gaps++
		default:
			c.numbers++
		}
	}
	return c
}

func (b body) look(cells []string, numbersMayHead bool) look {
	if len(cells) == 0 {
		return title
	}
	c, full := b.census(cells), len(cells) >= b.used
	filled := len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" }))
	corner := cells[0]
	odd := (b.numeric[0] || b.timed) && marked(anyStyle.value(corner), markWord) && !isMoment(corner)
	switch {
	case c.numbers == 0 && c.words > 0 && len(cells) >= b.narrowest && 2*filled >= b.used && (filled > 1 || b.used == 1 || corner == ""):
		return headings
	case numbersMayHead && full && filled == usedWidth(cells) && filled >= b.used && distinct(cells) >= filled &&
		(heads(corner, aboutNames) || heads(corner, aboutTime|aboutSteps) && (odd || len(corner) > 1) || c.words > c.numbers && b.used > 3):
		return headings
	case full && 2*c.numbers > b.count && !odd && (c.words > 0 || usedWidth(cells) > b.width):
		return flawed
	case full && 2*c.numbers > b.count && !odd:
		return solid
	case full && c.numbers+c.gaps > 0, 2*c.numbers > b.count, c.numbers > 1 && c.words == 0:
		return partial
	}
	return title
}

func distinct(cells []string) int {
	sorted := slices.Compact(slices.Sorted(slices.Values(cells)))
	if len(sorted) > 0 && sorted[0] == "" {
		return len(sorted) - 1
	}
	return len(sorted)
}
