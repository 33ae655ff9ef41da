package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"unicode"

	"golang.org/x/text/width"
)

// A heading is what the top of a column says about it.
type heading struct {
	topics   topic
	unit     Unit
	quantity Role   // Voltage, Current, Power, Ignored for any other, or empty
	sure     bool   // whether more than a letter marks the quantity
	probe    bool   // whether it has SPICE's form, v(a)
	name     string // the heading, without an electrical unit in brackets
	subject  string // what the quantity is of: "a" in "V_a (mV)"
}

func (h heading) isWeight() bool {
	return h.topics&(aboutWeights|aboutOhmsByLetter|aboutConductance|aboutResistance) != 0
}

// isBare reports whether the heading is only a quantity, a unit or both.
func (h heading) isBare() bool { return h.subject == "" && (h.quantity != "" || h.unit.Symbol != "") }

func (h *heading) setUnit(u Unit) {
	h.unit = u
	switch u.role {
	case Voltage, Current, Power, Ignored:
		h.quantity, h.sure = u.role, true
	case Resistance:
		h.topics |= aboutResistance
	case Conductance:
		h.topics |= aboutConductance
	}
}

var (
	probePattern   = regexp.MustCompile(`^(?:([vV])|[iI][a-z]?)\((.+)\)$|^(.+#branch|@.+\[i\w?\])$`)
	ratingPattern  = regexp.MustCompile(`\d ?[kK]V$`) // as in "Bus 11 kV"
	bracketPattern = regexp.MustCompile(`^(.*?)[ _,]*(?:\(([^()]+)\)|[\[{<]([^\[\]{}<>]+)[\]}>])$`)
	suffixPattern  = regexp.MustCompile(`^(?:(.*?)(?: in | ?/ ?|[ _.]))??([^ _./]+(?i:(?: ?/ ?|[ _]per[ _])(?:k?m|k?ft|mi|mile))?)$`)
)

const joiners = " _.:-,"

// readHeading takes a heading apart. Among SPICE's probes, i(A) is the current
// at the node A, and elsewhere a current in amperes.
func readHeading(text string, amongProbes bool) heading {
	const longest = 200
	h := heading{name: text, subject: text}
	if text == "" || len(text) > longest {
		return h
	}
	if strings.ContainsAny(text, "（［") {
		text = width.Fold.String(text)
		h.name, h.subject = text, text
	}
	// The patterns are slow, and a table may have a million columns.
	if strings.ContainsAny(text, ")]}>#") {
		if h.readProbe(amongProbes) {
			return h
		}
		h.cutBracketedUnit()
	}
	h.topics |= topicsOf(h.subject)
	if h.unit.Symbol == "" && !unicode.IsDigit(rune(text[len(text)-1])) {
		h.cutSuffixedUnit()
	}
	if h.unit.Symbol == "" {
		h.cutInnerUnit()
	}
	if h.unit.Symbol == "" && !unicode.IsDigit(rune(text[len(text)-1])) {
		h.cutJoinedUnit()
	}
	if h.isWeight() {
		h.readWeightUnit()
	}
	h.cutQuantity()
	return h
}

func (h *heading) readProbe(amongProbes bool) bool {
	match := probePattern.FindStringSubmatch(h.name)
	if match == nil {
		return false
	}
	quantity := Current
	if match[1] != "" {
		quantity = Voltage
	}
	if u, _ := parseUnit(match[2]); amongProbes || u.role != quantity {
		h.quantity, h.subject, h.sure, h.probe = quantity, cmp.Or(match[2], match[3]), true, true
	}
	return h.probe
}

// cutQuantity finds a word such as "voltage" anywhere, or a letter such as V at
// either end, and leaves the rest as the subject.
func (h *heading) cutQuantity() {
	s := h.subject
	places := tokens(s)
	if !slices.ContainsFunc(places, func(at [2]int) bool { return quantityTokens[strings.ToLower(s[at[0]:at[1]])] }) {
		return
	}
	for _, sure := range []bool{true, false} {
		for _, known := range slices.Backward(quantityWords) { // "reactive power" is no power
			for _, at := range places {
				before, token, after := s[:at[0]], s[at[0]:at[1]], s[at[1]:]
				isWord := sure && among(strings.ToLower(token), known.words)
				isLetter := !sure && among(token, known.letters) && standsApart(before, after) && (after != "" || !among(token, "X Y"))
				if !isWord && !isLetter || h.quantity != "" && h.quantity != known.role && (isLetter || known.role != Ignored) {
					continue
				}
				before = strings.TrimSuffix(strings.TrimSuffix(strings.TrimRight(before, joiners), "active"), "Active")
				h.quantity, h.sure = known.role, h.sure || sure
				h.subject = strings.Trim(before+after, joiners+"()")
				return
			}
		}
	}
}

// quantityTokens holds the words and letters of quantities, in lower case.
var quantityTokens = func() map[string]bool {
	all := map[string]bool{}
	for _, known := range quantityWords {
		for token := range strings.FieldsSeq(strings.ToLower(known.words + " " + known.letters)) {
			all[token] = true
		}
	}
	return all
}()

// standsApart reports whether a letter with this text around it is a mark, as in
// V1, V_a, X(a) and a.V.
func standsApart(before, after string) bool {
	if before == "" {
		return after == "" || strings.ContainsAny(after[:1], joiners+"(0123456789")
	}
	return after == "" && strings.ContainsAny(before[len(before)-1:], joiners)
}

// Subject returns what a heading such as V_a or "a (mV)" is a measurement of.
func Subject(text string) string { return cmp.Or(readHeading(text, false).subject, text) }

// QuantityOf returns the role of a text that is only a quantity in SI, such as
// "Voltages" or "I (A)", or else "".
func QuantityOf(text string) Role {
	if h, ok := readQualifier(text); ok && !h.unit.scales() && !among(text, "X Y A") {
		return h.quantity
	}
	return ""
}

// readQualifier reads a cell of a row that gives the columns their quantities or
// their units, such as "I", "[mV]" or "Voltage (V)".
func readQualifier(cell string) (heading, bool) {
	h := readHeading(cell, false)
	if u, ok := parseUnit(cell); ok {
		h = heading{}
		h.setUnit(u)
	}
	return h, h.isBare() && (h.sure || h.unit.Symbol != "" || cell != strings.ToLower(cell) || among(cell, "v i vm"))
}

// readHeadings sets what each column's heading and qualifiers say.
func (t *Table) readHeadings(columns int) {
	t.headings = readAll(t.header, columns)
	for _, row := range t.qualifiers {
		for j, cell := range row[:min(len(row), columns)] {
			t.headings[j].qualify(cell)
		}
	}
}

// readAll reads the first of n headings, each in the light of the others.
func readAll(texts []string, n int) []heading {
	probes := slices.ContainsFunc(texts, func(text string) bool {
		return strings.HasSuffix(text, ")") && readHeading(text, false).probe
	})
	headings := make([]heading, n)
	for j, text := range texts {
		headings[j] = readHeading(text, probes)
	}
	markTwins(headings[:len(texts)])
	return headings
}

func (h *heading) qualify(cell string) {
	q, ok := readQualifier(cell)
	if !ok {
		return
	}
	if q.quantity != "" && !h.sure && q.quantity != h.quantity {
		h.subject, h.unit = h.name, Unit{} // its letter was part of its name
	}
	if q.unit.Symbol != "" && h.unit.Symbol == "" {
		h.setUnit(q.unit)
	}
	if q.quantity != "" && !h.sure {
		h.quantity, h.sure = q.quantity, true
	}
}

// says reports whether the heading of column j is about any of some topics.
func (t *Table) says(j int, topics topic) bool {
	return j < len(t.headings) && t.headings[j].topics&topics != 0
}
