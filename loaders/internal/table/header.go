package table

import (
	"math"
	"slices"
	"strings"
)

// numbersHead reports whether a first row of numbers is a header, such as the
// 0,1,2 that pandas writes or the years above a table of countries.
func (t *Table) numbersHead(b body, first int) bool {
	cells := t.body(t.rows[first])
	cells = cells[:usedWidth(cells)]
	if len(cells) < max(2, b.used) || first+1 == len(t.rows) {
		return false
	}
	corner := cells[0]
	if last := len(cells) - 1; cells[last] == "0" && b.fractional && b.count == 1 && slices.Contains(cells, "") {
		return true // pandas' heading for a stacked series
	}
	if b.timed {
		return !isMoment(corner)
	}
	run := func(cells []string) (rising, counting bool) {
		rising, counting = true, true
		for j := 1; j < len(cells); j++ {
			step := anyStyle.value(cells[j]) - anyStyle.value(cells[j-1])
			rising, counting = rising && step > 0, counting && step == 1
		}
		return rising, counting
	}
	rest := cells
	if !isNumber(corner) {
		rest = cells[1:]
	}
	if len(rest) > 1 && corner == "" && b.numeric[0] && heads(rest[0], aboutNames) {
		rest = rest[1:] // pandas' count of the rows, before their names
	}
	rising, counting := run(rest)
	next := t.body(t.rows[first+1])
	_, nextCounts := run(next[min(len(next), len(cells)-len(rest)):min(len(next), len(cells))])
	from := anyStyle.value(rest[0])
	counting = counting && from == math.Trunc(from) && (!nextCounts || b.fractional)
	switch {
	case !isNumber(rest[0]):
		return false
	case corner == "" && !b.numeric[0]:
		return rising
	case corner == "" && counting && from == 0:
		return true
	case !isNumber(corner) && b.numeric[0]:
		return counting && (len(rest) > 2 || len(rest) == 2 && b.fractional)
	case !isNumber(corner) && counting && len(rest) > 1 && from > 1800 && from < 2200:
		return true
	}
	return counting && (len(rest) >= 8 || b.fractional && (len(rest) >= 5 || len(rest) >= 3 && from == 0))
}

// idsHead reports whether a first row of whole numbers, above fractions, holds the
// numbers of sensors. They must be far larger than the data, or else there is
// only a warning.
func (t *Table) idsHead(b body, first int) bool {
	const minIDs, farLarger = 3, 10
	if !b.fractional || first+1 == len(t.rows) {
		return false
	}
	ids, next := t.body(t.rows[first]), t.body(t.rows[first+1])
	ids = ids[:usedWidth(ids)]
	if len(ids) > 0 && ids[0] == "" && len(next) > 0 {
		ids, next = ids[1:], next[1:]
	}
	digits := func(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }
	if len(ids) < minIDs || distinct(ids) < len(ids) || slices.ContainsFunc(ids, func(cell string) bool { return !digits(cell) }) ||
		len(slices.DeleteFunc(next, digits)) < len(ids)*3/4 {
		return false
	}
	t.headedByIDs = !slices.ContainsFunc(ids, func(cell string) bool { return anyStyle.value(cell) < farLarger*b.largest })
	if t.headedByIDs {
		t.notes.Warn("the whole numbers in %s are far larger than the rest, so they are taken for the names of the columns; if they are data, use --header no", t.place(t.rows[first]))
	} else {
		t.notes.Warn("%s has only whole numbers, but is taken as data; if they name the columns, use --header yes --nodes-in columns", t.place(t.rows[first]))
	}
	return t.headedByIDs
}

// headerCells returns the cells of a row that may be the header. Where spaces cut
// it into too many, a unit in brackets stays with its heading, as in Time (s).
func (t *Table) headerCells(r record, b body) []string {
	cells := t.body(r)
	if t.separator != ' ' || len(cells) <= b.width {
		return cells
	}
	joined := cells[:1]
	for _, cell := range cells[1:] {
		if strings.HasPrefix(cell, "(") || strings.HasPrefix(cell, "[") {
			joined[len(joined)-1] += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	return joined
}

func (t *Table) setHeader(r record, b body) {
	cells := t.headerCells(r, b)
	doubt := ""
	if slices.ContainsFunc(cells, isNumber) {
		doubt = " (--header no if it is data)"
	}
	if r.line > t.addedLines {
		t.notes.Add("%s is the header%s", t.place(r), doubt)
	}
	if b.narrowest < b.used && len(cells) == b.narrowest {
		cells = slices.Insert(cells, 0, "")
	}
	t.headerRow = r
	t.header, t.quotedHeader = make([]string, t.indent), strings.HasPrefix(r.text, `"`)
	for _, cell := range cells[:usedWidth(cells)] {
		t.header = append(t.header, readName(cell))
	}
}

// headerFromComment takes the comment just above the data for the header if it
// fits, since numpy.savetxt writes it so. With spaces for separators any short
// remark would fit, so there it must have a known heading.
func (t *Table) headerFromComment(comments []record, first record, b body) {
	at, _ := slices.BinarySearchFunc(comments, first.line, func(r record, line int) int { return r.line - line })
	if at == 0 || strings.Contains(comments[at-1].text, ":") {
		return
	}
	r := comments[at-1]
	cells := t.headerCells(r, b)
	cells = cells[:usedWidth(cells)]
	if len(cells) < 2 || len(cells) != b.used || slices.ContainsFunc(cells, isNumber) {
		return
	}
	last := readHeading(cells[len(cells)-1], false)
	signal := last.quantity != "" && last.quantity != Ignored && last.subject != "" && !strings.Contains(last.subject, " ") || last.unit.Symbol != ""
	if t.separator != ' ' || signal || heads(cells[0], aboutNames|aboutTime|aboutSteps) || headsEnds(cells[0], cells[1]) || last.topics&(aboutConductance|aboutResistance) != 0 {
		t.setHeader(r, b)
	}
}
