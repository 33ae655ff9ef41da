package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

func (h *heading) cutBracketedUnit() {
	match := bracketPattern.FindStringSubmatch(h.subject)
	if match == nil {
		return
	}
	if u, ok := parseUnit(strings.TrimSpace(match[2] + match[3])); ok {
		h.setUnit(u)
		h.subject = match[1]
		if h.quantity != Ignored && h.quantity != "" && match[1] != "" {
			h.name = match[1]
		}
	}
}

// cutSuffixedUnit reads the unit in a_mV, U/mV or r_ohm_per_km. One letter, as
// in bus_A, or a word such as "ma", may be part of a name.
func (h *heading) cutSuffixedUnit() {
	match := suffixPattern.FindStringSubmatch(h.subject)
	if match == nil {
		return
	}
	if joined := joinedOhmsPattern.FindStringSubmatch(match[2]); joined != nil {
		match[2] = joined[1]
	}
	u, ok := parseUnit(match[2])
	if !ok || ratingPattern.MatchString(h.subject) {
		return
	}
	rest := heading{subject: match[1]}
	rest.cutQuantity()
	switch letter := len(match[2]) == 1; {
	case u.role == Length || u.role == Time || u.role == "":
		if u.role == Time && match[1] != "" && heads(match[1], aboutTime) {
			h.topics |= aboutTime
		}
		if h.topics&(aboutLength|aboutTime) != 0 || u.role == "" {
			h.unit, h.subject = u, match[1]
		}
	case u.role == Resistance || u.role == Conductance:
		if u.role == Resistance || strings.HasSuffix(match[2], "S") && (!letter || h.isWeight()) || h.topics&aboutConductance != 0 {
			h.setUnit(u)
		}
	case rest.quantity != "" && u.role != Ignored && (rest.quantity != u.role || letter && rest.subject == ""):
	case letter && u.role == Ignored:
	default:
		h.setUnit(u)
		h.subject = match[1]
		h.sure = rest.quantity != "" || !letter && match[1] != "" && match[2] != strings.ToLower(match[2]) && match[2] != strings.ToUpper(match[2])
	}
}

// cutJoinedUnit reads a unit that ends a heading without a break: one that is spelt
// out, as in aMilliVolts, or that follows its quantity or a number, as in voltageMv and ch1mV.
func (h *heading) cutJoinedUnit() {
	const spelt = len("ohm")
	places := tokens(h.subject)
	for k := max(1, len(places)-2); k < len(places); k++ {
		start := places[k][0]
		before, symbol := h.subject[:start], h.subject[start:]
		if places[k-1][1] < start || len(symbol) < 2 {
			continue
		}
		if symbol == "Mv" || symbol == "Ma" {
			symbol = strings.ToLower(symbol)
		}
		u, ok := parseUnit(symbol)
		if !ok || !slices.Contains([]Role{Voltage, Current, Resistance, Conductance}, u.role) {
			continue
		}
		rest := heading{subject: before}
		rest.cutQuantity()
		numbered := unicode.IsDigit(rune(before[len(before)-1])) && u.scale < 1 && symbol != strings.ToLower(symbol)
		if numbered || rest.sure && rest.quantity == u.role || len(symbol) >= spelt && u.scales() {
			h.setUnit(u)
			h.subject = before
			return
		}
	}
}

var innerUnitPattern = regexp.MustCompile(`(?:^|[ _.(\[-])([mkuµμ][VA]|kW)(?:$|[ _.)\]-])`)

// cutInnerUnit reads a unit with a prefix wherever it stands, as in a_mV_avg. In
// "11 kV busbar" it is part of the name.
func (h *heading) cutInnerUnit() {
	if !strings.ContainsAny(h.subject, "VAW") {
		return
	}
	at := innerUnitPattern.FindStringSubmatchIndex(h.subject)
	if at == nil || at[0] > 0 && h.subject[at[0]] == ' ' && unicode.IsDigit(rune(h.subject[at[0]-1])) {
		return
	}
	u, _ := parseUnit(h.subject[at[2]:at[3]])
	rest := heading{subject: strings.TrimRight(h.subject[:at[0]], joiners) + " " + strings.TrimLeft(h.subject[at[1]:], joiners)}
	subject := strings.TrimSpace(rest.subject)
	if rest.cutQuantity(); !rest.sure || rest.quantity == u.role {
		h.setUnit(u)
		h.subject = subject
	}
}

var (
	joinedOhmsPattern = regexp.MustCompile(`^[Rr]([kKmM]?[Oo]hms?)$`)
	perLengthPattern  = regexp.MustCompile(`(?i)(?:^|[ _(\[])(?:([km]?ohms?)_|(?:r|resistance)(?:[ _]per[ _]| ?/ ?))(k?m|k?ft|mi|mile)[)\]]?$`)
	prefixPattern     = regexp.MustCompile(`(?:[ _]|[(\[])([kKM]|ms|us)[)\]]?$`)
)

// readWeightUnit reads what is a unit only in the heading of a weight: "R (k)",
// g_ms, r_ohm_km and r_per_km.
func (h *heading) readWeightUnit() {
	if h.unit.role == Resistance || h.unit.role == Conductance {
		return
	}
	symbol := ""
	if match := perLengthPattern.FindStringSubmatch(h.name); match != nil {
		symbol = cmp.Or(match[1], "ohm") + "/" + match[2]
	} else if match := prefixPattern.FindStringSubmatch(h.name); match != nil {
		switch resistance := h.topics&(aboutResistance|aboutOhmsByLetter) != 0; {
		case resistance && len(match[1]) == 1:
			symbol = match[1] + "Ω"
		case h.topics&aboutConductance != 0 || h.name[0]|0x20 == 'g':
			symbol = strings.TrimSuffix(match[1], "s") + "S"
		}
	}
	if u, ok := parseUnit(symbol); ok {
		h.quantity, h.sure = "", false
		h.setUnit(u)
	}
}
