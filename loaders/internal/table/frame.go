package table

import (
	"math"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
)

// preambleRows is how far down a header is looked for.
const preambleRows = 400

// frame finds the header, leaves only the data in the rows, and returns what
// they are like.
func (t *Table) frame(comments []record) (body, error) {
	if len(t.rows) == 0 {
		return body{}, ErrNoData
	}
	t.indent = t.emptyColumns()
	b := t.sample()
	find := t.findStart
	if b.count == 0 {
		find = t.findStartOfNames
	}
	header, start := find(b)
	if start < len(t.rows) && header < 0 && (t.options.Header == "yes" || t.options.Header == "" && (t.numbersHead(b, start) || t.idsHead(b, start))) {
		header, start = start, start+1
	}
	if header >= 0 && start < len(t.rows) && b.headsIndex(t.body(t.rows[start]), t.body(t.rows[header])) {
		start++
	}
	if start == len(t.rows) {
		return body{}, ErrNoData
	}
	above, rows := start, t.rows[start:]
	top, _ := slices.BinarySearchFunc(comments, rows[0].line, func(r record, line int) int { return r.line - line })
	t.titles = slices.Concat(t.rows[:max(0, header)], comments[:min(top, preambleRows)])
	if header >= 0 && t.options.Header != "no" {
		above--
		t.setHeader(t.rows[header], b)
		above -= t.stackHeader(header, start, b)
		repeat := strings.TrimSpace(t.rows[header].text)
		if t.hasWords(t.rows[header]) { // logs that were joined repeat it
			rows = slices.DeleteFunc(slices.Clone(rows), func(r record) bool { return strings.TrimSpace(r.text) == repeat })
		}
	} else if t.options.Header != "no" {
		t.headerFromComment(comments, rows[0], b)
	}
	if above > 0 {
		t.notes.Add("skipped %s above the data, which starts at %s", note.Count(above, "title line"), t.place(t.rows[start]))
	}
	for t.rows = rows; len(t.rows) > 0 && t.isFooter(t.rows[len(t.rows)-1], b); t.rows = t.rows[:len(t.rows)-1] {
		last := t.rows[len(t.rows)-1]
		t.notes.Add("skipped %s as a footer: %s", t.place(last), note.Quote(last.text))
	}
	if len(t.rows) == 0 {
		return body{}, ErrNoData
	}
	return b, nil
}

// emptyColumns counts the columns to the left of the table.
func (t *Table) emptyColumns() int {
	count := math.MaxInt
	for i := len(t.rows) - 1; i >= len(t.rows)/2 && count > 0; i-- {
		count = min(count, slices.IndexFunc(t.cells(nil, t.rows[i]), func(cell string) bool { return cell != "" }))
	}
	return max(0, count)
}

// body returns a row's cells from where the table starts.
func (t *Table) body(r record) []string {
	cells := t.cells(nil, r)
	return cells[min(t.indent, len(cells)):]
}

func (t *Table) hasWords(r record) bool {
	return slices.ContainsFunc(t.body(r), func(cell string) bool { return marked(anyStyle.value(cell), markWord) })
}

func isNumber(cell string) bool { return !math.IsNaN(anyStyle.value(cell)) }

// findStart returns the row of the header, or -1, and the first row of data.
// Of several headings, such as groups, names and units, the most varied counts.
func (t *Table) findStart(b body) (header, start int) {
	header, start = -1, len(t.rows)
	best, settled := math.MinInt, false
	for i, r := range t.rows[:min(len(t.rows), preambleRows)] {
		cells := t.headerCells(r, b)
		// Below a header with known headings, the next row may be a node called "time".
		look := b.look(cells, !settled && t.options.Header != "no")
		if header == i-1 && i > 0 && len(cells) > 1 && cells[0] == "" && t.isGroupRow(header, b) {
			look = headings // numbered nodes below V and I
		}
		switch look {
		case headings:
			if header >= 0 && (t.isSpoilt(i, header, b, settled) || r.text == t.rows[header].text && start < i) {
				return header, min(start, i)
			}
			score, known := t.headerScore(cells, b, header >= 0, settled)
			settled = settled || known
			// Spaces cut any long title into as many words as there are columns, and more.
			start = i + 1
			if score >= best && (score >= 0 || t.separator != ' ') {
				header, best = i, score
			}
		case partial:
			if header >= 0 && start == i && strings.Trim(strings.Join(cells, ""), "-") == "" {
				start++ // a rule under the header, or dashes for units
			} else {
				start = min(start, i)
			}
		case title:
			if t.isBareEdge(i, b) {
				start = min(start, i)
			}
		case flawed:
			if header >= 0 || i+1 == len(t.rows) || b.look(t.headerCells(t.rows[i+1], b), true) != headings {
				return header, min(start, i)
			}
		case solid:
			return header, min(start, i)
		}
	}
	return header, start
}

// headerScore says how well some headings would do as the header, and whether they
// are known ones that span the table.
func (t *Table) headerScore(cells []string, b body, belowOthers, belowKnown bool) (score int, known bool) {
	score = 2 * distinct(cells)
	switch {
	case belowKnown && t.qualifies(append(make([]string, t.indent), cells...), b):
		score = 0
	case heads(cells[0], aboutNames|aboutTime|aboutSteps) || len(cells) > 1 && headsEnds(cells[0], cells[1]):
		score, known = score+1, usedWidth(cells) >= b.used
	case belowOthers && !slices.ContainsFunc(cells[1:], func(cell string) bool { return !isUnit(cell) }):
		score = 0
	}
	if usedWidth(cells) > b.width {
		score = -1
	}
	return score, known
}

// isGroupRow reports whether row i is such as ,V,V,I,I, which needs names below it.
func (t *Table) isGroupRow(i int, b body) bool {
	cells := t.headerCells(t.rows[i], b)
	return cells[0] == "" && distinct(cells) < len(cells)-1 && t.qualifies(append(make([]string, t.indent), cells...), b)
}

// isBareEdge tells an edge without its weight, which must be reported, from a
// title of two words.
func (t *Table) isBareEdge(i int, b body) bool {
	cells := t.body(t.rows[i])
	return b.used == 3 && !b.numeric[0] && !b.numeric[1] && usedWidth(cells) == 2 && t.recurs(cells, i)
}

// recurs reports whether either of the first two cells of row i is in one of the
// next rows. It does not read them all, since it is asked of every title line.
func (t *Table) recurs(cells []string, i int) bool {
	const next = 2000
	return slices.ContainsFunc(t.rows[i+1:min(i+next, len(t.rows))], func(r record) bool {
		return slices.ContainsFunc(t.body(r), func(cell string) bool { return cell == cells[0] || cell == cells[1] })
	})
}

// isSpoilt tells a row of data with words for its numbers, which must be
// reported, from one more row of headings.
func (t *Table) isSpoilt(i, header int, b body, belowKnownHeadings bool) bool {
	cells := t.headerCells(t.rows[i], b)
	ends := func(cells []string) bool { return len(cells) > 1 && headsEnds(cells[0], cells[1]) }
	known := isUnit(cells[0]) || heads(cells[0], aboutNames) || ends(cells) && !ends(t.body(t.rows[header]))
	named := !b.numeric[0] && !b.timed && (!known || len(cells) > 1 && cells[0] != "" && t.recurs(cells, i))
	return named && belowKnownHeadings || b.timed && isMoment(cells[0])
}

// findStartOfNames is findStart for a table without numbers, which can only be
// a list of edges.
func (t *Table) findStartOfNames(b body) (header, start int) {
	start = len(t.rows)
	for i, r := range t.rows[:min(len(t.rows), preambleRows)] {
		cells := t.body(r)
		if usedWidth(cells) < max(2, b.used) || usedWidth(cells) > b.width {
			continue
		}
		if t.options.Header != "no" && i <= start && headsEnds(cells[0], cells[1]) && !t.recurs(cells, i) {
			return i, i + 1
		}
		start = min(start, i)
	}
	if t.options.Header == "" && start < len(t.rows) && t.standsAlone(start) {
		t.notes.Warn("the names in %s are in no other edge, so it is taken for a header; if it is an edge, use --header no", t.place(t.rows[start]))
		return start, start + 1
	}
	return -1, start
}

// standsAlone reports whether the names in row i are in no later row, though
// those of the next row are.
func (t *Table) standsAlone(i int) bool {
	const minEdges = 3
	cells, later := t.body(t.rows[i]), t.rows[i+1:]
	if len(later) < minEdges || len(t.body(later[0])) < 2 || !t.recurs(t.body(later[0]), i+1) {
		return false
	}
	return !slices.ContainsFunc(later, func(r record) bool {
		return (strings.Contains(r.text, cells[0]) || strings.Contains(r.text, cells[1])) &&
			slices.ContainsFunc(t.body(r), func(cell string) bool { return cell == cells[0] || cell == cells[1] })
	})
}

// isFooter recognises a row of totals, or a closing remark.
func (t *Table) isFooter(r record, b body) bool {
	cells := t.body(r)
	if len(cells) == 0 || b.count == 0 || isMoment(cells[0]) || !marked(anyStyle.value(cells[0]), markWord) {
		return false
	}
	if isTotal(cells[0]) { // unless quotes single it out as a name
		return !strings.HasPrefix(r.text, `"`) || t.quotedHeader
	}
	first := t.body(t.rows[0])
	logged := len(first) > 0 && (isMoment(first[0]) || isNumber(first[0]) && heads(t.heading(t.indent), aboutTime|aboutSteps))
	if logged && among(strings.ToLower(strings.Trim(strings.ReplaceAll(cells[0], " ", ""), ":.")), statisticWords) {
		return true
	}
	c := b.census(cells)
	return c.numbers+c.gaps == 0 && b.used > 1 && (len(cells) != b.width || usedWidth(cells) == 1 && (b.numeric[0] || b.timed || strings.Count(cells[0], " ") > 1))
}

func isTotal(cell string) bool {
	word := strings.TrimPrefix(strings.ToLower(strings.TrimRight(cell, ":")), "grand ")
	return among(word, "total totals sum mean average avg summe")
}
