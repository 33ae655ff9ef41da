package table

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Unit is the unit of a column. The zero value stands for SI.
type Unit struct {
	Symbol string // as the file has it

	role  Role    // what it measures
	scale float64 // its size in SI, or 0 if there is no unit
	per   float64 // the metres that it is divided by, as in Ω/km, or 0
}

// toSI converts a value. Dividing by 1000 rounds better than multiplying by 0.001.
func (u Unit) toSI(v float64) float64 {
	switch {
	case u.scale == 0:
		return v
	case u.scale < 1 && u.role != Length:
		return v / math.Round(1/u.scale)
	}
	return v * u.scale
}

func (u Unit) scales() bool { return u.scale != 0 && u.scale != 1 }

var perLength = regexp.MustCompile(`(?i)^(.+?)(?: ?/ ?|[ _]per[ _])(k?m|k?ft|mi|mile)$`)

// spacedUnit matches "mV DC" and "k-ohm".
var spacedUnit = regexp.MustCompile(`(?i)^(?:(\pL*[va])[ _-](?:rms|dc|ac|pk|peak)|(\pL+)[ -](ohms?|Ω))$`)

// parseUnit reads a unit such as mV, kOhm or Ω/km. Letter case counts in a
// prefix of one letter, and in a symbol of one letter that stands alone.
func parseUnit(s string) (Unit, bool) {
	const longest = len("microsiemens per mile")
	if s == "" || len(s) > longest {
		return Unit{}, false
	}
	if match := perLength.FindStringSubmatch(s); match != nil {
		u, _ := parseUnit(match[1])
		length, _ := parseUnit(strings.ToLower(match[2]))
		u.Symbol, u.per = match[1]+"/"+match[2], length.scale
		return u, u.role == Resistance || u.role == Conductance
	}
	if strings.ContainsAny(s, " _-") {
		if match := spacedUnit.FindStringSubmatch(s); match != nil {
			u, ok := parseUnit(match[1] + match[2] + match[3])
			u.Symbol = s
			return u, ok && u.role != Ignored
		}
	}
	last, _ := utf8.DecodeLastRuneInString(s)
	if unicode.IsDigit(last) {
		return Unit{}, false
	}
	for _, known := range units {
		for symbol := range strings.FieldsSeq(known.symbols) {
			u := Unit{Symbol: s, role: known.role, scale: known.scale}
			if s == symbol {
				return u, true
			}
			cut := len(s) - len(symbol)
			if !known.prefixed || cut < 0 || !strings.EqualFold(s[cut:], symbol) || cut == 0 && utf8.RuneCountInString(s) == 1 {
				continue
			}
			if scale, ok := prefixScale(s[:cut]); ok {
				u.scale = scale
				return u, true
			}
		}
	}
	return Unit{}, false
}

func prefixScale(prefix string) (float64, bool) {
	if utf8.RuneCountInString(prefix) > 1 {
		prefix = strings.ToLower(prefix)
	}
	scale, ok := prefixes[prefix]
	if prefix == "" {
		return 1, true
	}
	return scale, ok
}

// resistorCode matches 4k7 and 2R2, where the prefix stands for the decimal mark.
var resistorCode = regexp.MustCompile(`^(\d+)([RkKM])(\d*)$`)

// markedAsOhms matches the codes that only resistors have.
var markedAsOhms = regexp.MustCompile(`\d(R\d*|[kKM]\d+)$`)

// splitAmount cuts a cell such as "4.7 kΩ" or "1k" into its number and its unit.
// The unit's role is empty if it is only a prefix.
func splitAmount(cell string) (digits string, u Unit, ok bool) {
	end := strings.LastIndexAny(cell, "0123456789") + 1
	if end == 0 || cell[0] > '9' && cell[0] < utf8.RuneSelf {
		return "", Unit{}, false
	}
	if code := resistorCode.FindStringSubmatch(cell); code != nil {
		return code[1] + "." + code[3] + "0e0", Unit{Symbol: code[2], scale: max(1, prefixes[code[2]])}, true
	}
	if digits, ok := strings.CutSuffix(cell, "R"); ok && isNumber(digits) {
		return digits, Unit{Symbol: "R", scale: 1}, true
	}
	digits, symbol := cell[:end], strings.TrimSpace(cell[end:])
	if symbol == "" || !isNumber(digits) {
		return "", Unit{}, false
	}
	if scale, ok := prefixScale(symbol); ok {
		return digits, Unit{Symbol: symbol, scale: scale}, true
	}
	u, ok = parseUnit(symbol)
	return digits, u, ok
}

func isAmount(cell string) bool {
	_, _, ok := splitAmount(cell)
	return ok
}

// An amounts collects the cells of a column that are numbers with units.
type amounts struct {
	unit   Unit // of the first
	rows   []int
	values []float64 // in SI
	failed int       // other words
}

// add reads the word in row i.
func (a *amounts) add(i int, cell string, s style) {
	digits, u, ok := splitAmount(cell)
	v := s.value(digits)
	if resistorCode.MatchString(cell) {
		v = pointStyle.value(digits)
	}
	if !ok || math.IsNaN(v) || u.role != "" && a.unit.role != "" && u.role != a.unit.role {
		a.failed++
		return
	}
	if a.unit.role == "" {
		a.unit = u
	}
	a.rows, a.values = append(a.rows, i), append(a.values, u.toSI(v))
}

// readAmounts turns the cells that are numbers with units into numbers, in the
// columns where they cannot be names.
func (t *Table) readAmounts(s style) {
	const patience = 5 // words beyond the amounts, after which a column is one of text
	found := map[int]*amounts{}
	for j, c := range t.columns {
		if c.words > 0 && !t.says(j, aboutNames|aboutRemarks) {
			found[j] = &amounts{}
		}
	}
	for i := 0; i < len(t.rows) && len(found) > 0; i++ {
		cells := t.row(i)
		for j, a := range found {
			if marked(t.at(i, j), markWord) {
				a.add(i, cells[j], s)
			}
			if a.failed > len(a.rows)+patience {
				delete(found, j)
			}
		}
	}
	for j, a := range found {
		if t.holdsAmounts(j, a) {
			t.setAmounts(j, a)
		}
	}
	if len(found) > 0 {
		t.count()
	}
}

// holdsAmounts tells values with units from names such as 5V and 1k.
func (t *Table) holdsAmounts(j int, a *amounts) bool {
	h, column := t.headings[j], j-t.indent
	switch {
	case len(a.rows) <= a.failed || a.failed > 0 && h.quantity == "" && (column == 0 || column == 1 && t.header == nil):
		return false
	case a.unit.role == "":
		return h.isWeight() || h.quantity != "" || column > 0 && t.says(t.indent, aboutTime) && strings.Contains(t.cell(a.rows[0], j), ".") ||
			t.header == nil && column == len(t.columns)-t.indent-1 && column >= 2
	}
	return column > 0 || h.quantity != "" || strings.ContainsAny(t.cell(a.rows[0], j), " .,")
}

// setAmounts puts a whole column in SI. Its bare numbers have the heading's unit.
func (t *Table) setAmounts(j int, a *amounts) {
	h := &t.headings[j]
	for i := range t.rows {
		if v := t.at(i, j); !math.IsNaN(v) {
			t.values.Row(i)[j] = h.unit.toSI(v)
		}
	}
	for k, i := range a.rows {
		t.values.Row(i)[j] = a.values[k]
	}
	if a.unit.role != "" {
		h.setUnit(a.unit)
	} else if h.topics&aboutConductance == 0 && slices.ContainsFunc(a.rows, func(i int) bool { return markedAsOhms.MatchString(t.cell(i, j)) }) {
		h.topics |= aboutOhmsByLetter
	}
	h.unit.scale = 1
}
