package table

import (
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// stackHeader reads the rows around the header that belong to it: quantities
// above or below the names, units, and the row in which pandas heads its index.
// It returns how many there are.
func (t *Table) stackHeader(header, start int, b body) (used int) {
	const maxAbove = 2
	row := func(i int) []string { return append(make([]string, t.indent), t.headerCells(t.rows[i], b)...) }
	if own := row(header); header > 0 && t.qualifies(own, b) && distinct(own) < usedWidth(own)-t.indent-1 && !t.qualifies(row(header-1), b) {
		t.nameByRowAbove(own, row(header-1), b)
		used++
	}
	for i := max(0, header-maxAbove); i < start; i++ {
		switch cells := row(i); {
		case i == header:
		case t.qualifies(cells, b) && i < header:
			t.qualifiers, used = append(t.qualifiers, spread(cells, t.indent+b.used, t.indent)), used+1
		case t.qualifies(cells, b):
			t.qualifiers, used = append(t.qualifiers, cells), used+1
			t.header = spreadOver(t.header, cells, t.indent)
		case i == start-1 && i > header && b.headsIndex(cells[t.indent:], t.body(t.rows[header])):
			t.header[t.indent], used = readName(cells[t.indent]), used+1
		case i > header && cells[min(t.indent, len(cells)-1)] != "" && strings.Trim(t.rows[i].text, "-=+|,; \t\r") != "":
			t.notes.Warn("%s is below the header but is not data, and is skipped: %s", t.place(t.rows[i]), note.Quote(t.rows[i].text))
		}
	}
	return used
}

// headsIndex reports whether a row below the header holds only the heading of the
// first column, as pandas writes it under several rows of headings.
func (b body) headsIndex(cells, header []string) bool {
	if usedWidth(cells) != 1 || len(cells) < max(2, b.used) || isMoment(cells[0]) || isNumber(cells[0]) {
		return false
	}
	return b.timed || b.numeric[0] || heads(cells[0], aboutNames|aboutTime|aboutSteps) && !heads(header[0], aboutNames)
}

// qualifies reports whether a row gives quantities or units to most of the
// columns of numbers for which it has a cell.
func (t *Table) qualifies(cells []string, b body) bool {
	balance, found := 0, false
	for k, numeric := range b.numeric {
		j := t.indent + k
		if !numeric || j >= len(cells) || cells[j] == "" {
			continue
		}
		balance--
		if _, ok := readQualifier(cells[j]); ok {
			balance, found = balance+2, true
		}
	}
	return found && balance >= 0
}

// nameByRowAbove takes the names from above a header such as time,V,I,V,I.
func (t *Table) nameByRowAbove(own, above []string, b body) {
	above = spread(above, len(own), t.indent)
	for j, cell := range own[:min(len(own), len(t.header))] {
		if _, ok := readQualifier(cell); ok && j-t.indent < len(b.numeric) && b.numeric[j-t.indent] && above[j] != "" {
			t.header[j] = readName(above[j])
		}
	}
	t.qualifiers = append(t.qualifiers, own)
}

// spread repeats each cell over the empty ones after it, as a merged cell covers
// them. The corner is not spread.
func spread(cells []string, width, corner int) []string {
	full := make([]string, width)
	copy(full, cells)
	for j := corner + 2; j < width; j++ {
		if full[j] == "" {
			full[j] = full[j-1]
		}
	}
	return full
}

// spreadOver is [spread] for the columns in which the row below has a cell.
func spreadOver(header, below []string, corner int) []string {
	full := spread(header, max(len(header), usedWidth(below)), corner)
	for j := range full {
		if (j >= len(header) || header[j] == "") && (j >= len(below) || below[j] == "") {
			full[j] = ""
		}
	}
	return slices.Clip(full)
}

// isUnit reports whether a cell could be in the row of units under a header.
func isUnit(cell string) bool {
	if cell == "" || strings.ContainsAny(cell[:1], "([-%") || strings.HasPrefix(cell, "°") {
		return true
	}
	_, ok := readQualifier(cell)
	return ok
}
