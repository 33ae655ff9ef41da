package table

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
)

// A style says how numbers are written.
type style struct {
	marks  string // the decimal marks to try on a cell, in order
	stored bool   // whether a plain number has a point whatever the marks, as a workbook stores it
}

var (
	pointStyle = style{marks: "."}
	commaStyle = style{marks: ","}
	anyStyle   = style{marks: ".,"}
)

// value returns a cell's number, NaN for a gap, or a mark.
func (s style) value(cell string) float64 {
	if cell == "" {
		return math.Float64frombits(markBlank)
	}
	if first := cell[0]; first <= '9' || first >= 0x80 {
		if s.stored && !strings.Contains(cell, ",") {
			if v, ok := text.Float(cell); ok {
				return v
			}
		}
		for i := range len(s.marks) {
			if v, ok := number(cell, s.marks[i]); ok {
				return v
			}
		}
	}
	if len(cell) > len("#GETTING_DATA") {
		return math.Float64frombits(markWord)
	}
	switch strings.ToLower(cell) {
	case "nan", "-nan", "+nan", "na", "n/a", "<na>", "null", "none", "missing", "-", "--", "–", "—", "?", ".", "nat", "---", "----",
		"ol", "ovld", "overload", "overflow", "+over", "-over", "burnout", "+++++++", "-------": // as meters show an overload
		return math.NaN()
	case "inf", "infinity":
		return math.Inf(1)
	case "true":
		return 1
	case "false":
		return 0
	}
	if cell[0] == '#' && sheetError.MatchString(cell) {
		return math.NaN()
	}
	return math.Float64frombits(markWord)
}

// number reads a cell that has the given decimal mark. Its thousands may be set
// off by the other mark, by spaces or by apostrophes.
func number(cell string, decimal byte) (float64, bool) {
	plain, other := true, '.'+','-decimal
	for i := range len(cell) {
		if c := cell[i]; c == other || c <= '\'' || c >= 0x80 {
			plain = false
			break
		}
	}
	if !plain {
		whole, fraction, _ := strings.Cut(cell, string(decimal))
		groups := strings.Split(groupMarks.Replace(strings.ReplaceAll(whole, string(other), " ")), " ")
		lead := strings.TrimLeft(groups[0], "+-−")
		for _, group := range groups[1:] {
			if len(group) != 3 || strings.Trim(group, "0123456789") != "" || lead == "" || len(lead) > 3 || lead[0] == '0' {
				return 0, false
			}
		}
		cell = strings.Join(groups, "") + cell[len(whole):len(cell)-len(fraction)] + fraction
	}
	if decimal == ',' {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	return text.Float(cell)
}

var groupMarks = strings.NewReplacer("'", " ", "’", " ", "\u00a0", " ", "\u202f", " ", "\u2009", " ")

// evidence holds, for each form of number, the first cell that has it.
type evidence struct {
	point, comma           string // can only be a decimal mark, as in 1.5 and 1,5
	maybePoint, maybeComma string // may set off thousands, as in 1.234 and 1,234
	whole                  bool   // whether a nonzero number has no mark
}

// numberStyle decides whether commas in numbers are decimal marks.
func (t *Table) numberStyle(s string, b body) (style, error) {
	switch {
	case t.options.Decimal == "comma":
		return commaStyle, nil
	case t.options.Decimal == "point", !strings.Contains(s, ","), t.separator == ',' && !strings.Contains(s, `"`):
		return pointStyle, nil
	}
	e := t.gather(b)
	switch {
	case e.comma == "" && e.maybeComma == "":
		return pointStyle, nil
	case e.comma == "" && e.point != "":
		t.notes.Add("commas in numbers set off thousands")
		return pointStyle, nil
	case e.point == "" && (e.comma != "" || e.maybePoint == "" && (t.separator == ';' || !e.whole)):
		t.notes.Add("commas in numbers are decimal marks (--decimal point if they set off thousands)")
		return commaStyle, nil
	case e.maybeComma == "" && e.maybePoint == "":
		t.notes.Add("both commas and points in numbers are decimal marks")
		return anyStyle, nil
	}
	doubtful := e.maybeComma
	if doubtful == "" {
		doubtful = e.maybePoint
	}
	return style{}, fmt.Errorf("%s may have a decimal mark or a mark for thousands; say which is the decimal mark with --decimal point or --decimal comma", doubtful)
}

// gather looks at every cell that could change the reading, until it has seen
// plenty and a comma among them has been explained.
func (t *Table) gather(b body) (e evidence) {
	const plenty = 20_000
	var cells []string
	seen := 0
	for _, row := range t.rows {
		if seen > plenty && (e.comma != "" || e.point != "" && e.maybeComma != "") {
			break
		}
		cells = t.cells(cells, row)
		for j, cell := range cells {
			seen++
			if seen > plenty && strings.IndexByte(cell, ',') < 0 {
				continue
			}
			if column := j - t.indent; column < 0 || column < len(b.numeric) && !b.numeric[column] || t.says(j, aboutRemarks) {
				continue
			}
			if digits, _, ok := splitAmount(cell); ok {
				cell = digits
			}
			byPoint, pointOK := number(cell, '.')
			byComma, commaOK := number(cell, ',')
			var form *string
			switch {
			case pointOK != commaOK:
				form = &e.comma
				if pointOK {
					form = &e.point
				}
			case !pointOK || math.IsNaN(byPoint):
			case byPoint == byComma:
				e.whole = e.whole || j > 0 && byPoint != 0
			case strings.Contains(cell, ","):
				form = &e.maybeComma
			case t.sheetWidth == 0: // a workbook's own numbers say nothing about its text
				form = &e.maybePoint
			}
			if form != nil && *form == "" {
				*form = fmt.Sprintf("%s: %s", t.place(row), note.Quote(cell))
			}
		}
	}
	return e
}

// quantity matches a number with a unit or in an accountant's dress.
var quantity = regexp.MustCompile(`^[-+($€£]*\s?\d+([.,]\d+)?\s?[-%)°µΩ€\pL]{0,4}$`)
