package table

import (
	"slices"
	"strings"
)

// An affix is a mark of a quantity that is joined to a name in any way, as in Va,
// bus1current or a_I_avg. Alone it means little, since many names start with a V.
type affix struct {
	text string // in lower case
	role Role
	at   place // leading, trailing, or anywhere as a word of its own
}

// cut returns what stands before and after the affix in a name in lower case.
func (a affix) cut(name string) (before, after string, found bool) {
	switch a.at {
	case leading:
		after, found = strings.CutPrefix(name, a.text)
		return "", after, found && after != ""
	case trailing:
		before, found = strings.CutSuffix(name, a.text)
		return before, "", found && before != ""
	}
	for _, joiner := range affixJoiners {
		if at := strings.Index(name, string(joiner)+a.text+string(joiner)); at >= 0 {
			return name[:at+1], name[at+1+len(a.text):], true
		}
	}
	return "", "", false
}

const affixJoiners = joiners + "/"

// affixes holds them all, the longest first.
var affixes = func() (all []affix) {
	for _, known := range quantityWords {
		for text := range strings.FieldsSeq(strings.ToLower(known.words + " " + known.affixes)) {
			if known.role != Ignored {
				all = append(all, affix{text, known.role, leading}, affix{text, known.role, trailing}, affix{text, known.role, anywhere})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b affix) int { return len(b.text) - len(a.text) })
	return all
}()

// markTwins marks the headings as voltages and currents if most of them are twins,
// which differ only in an affix. It tries them with their units, and then without.
func markTwins(headings []heading) {
	for _, text := range []func(heading) string{func(h heading) string { return h.name }, func(h heading) string { return h.subject }} {
		name := func(j int) string { return text(headings[j]) }
		if found, ok := findTwins(len(headings), name); ok {
			for j := range headings {
				if name := name(j); !found.mark(&headings[j], name, found.voltage, found.excitation) {
					found.mark(&headings[j], name, found.excitation, found.voltage)
				}
			}
			return
		}
	}
}

// A twinning is a pair of affixes, and the names in lower case that they were found in.
type twinning struct {
	voltage, excitation affix
	names               map[string]bool
}

// findTwins returns the two affixes that explain the most of n names.
func findTwins(n int, name func(int) string) (found twinning, ok bool) {
	const (
		samples  = 8 // of the names, in which affixes are looked for
		minTwins = 2
	)
	var seen []affix
	for k := range min(n, 2*samples) {
		j := k
		if k >= samples {
			j = n - 1 - (k - samples)
		}
		for _, a := range affixes {
			if _, _, ok := a.cut(strings.ToLower(name(j))); ok && !slices.Contains(seen, a) {
				seen = append(seen, a)
			}
		}
	}
	var names map[string]bool
	best := 0
	for _, v := range seen {
		for _, e := range seen {
			if v.role != Voltage || e.role == Voltage || v.at != e.at {
				continue
			}
			if names == nil {
				names = make(map[string]bool, n)
				for j := range n {
					names[strings.ToLower(name(j))] = true
				}
			}
			voltages, twins := countTwins(names, v, e)
			score := voltages + twins
			longer := len(v.text)+len(e.text) > len(found.voltage.text)+len(found.excitation.text)
			if twins >= minTwins && 2*score > n && (score > best || score == best && longer) {
				found, best = twinning{v, e, names}, score
			}
		}
	}
	return found, best > 0
}

// countTwins counts the names of voltages, and those of them that have a twin.
func countTwins(names map[string]bool, voltage, excitation affix) (voltages, twins int) {
	for name := range names {
		if before, after, ok := voltage.cut(name); ok {
			voltages++
			if names[before+excitation.text+after] {
				twins++
			}
		}
	}
	return voltages, twins
}

// mark reports whether the name has the affix, and then takes the heading's meaning
// from it, unless the heading is sure of another.
func (t twinning) mark(h *heading, name string, a, other affix) bool {
	lower := strings.ToLower(name)
	before, after, ok := a.cut(lower)
	if !ok || h.probe || h.topics != 0 && !t.names[before+other.text+after] || h.sure && h.quantity != a.role && h.unit.Symbol != name {
		return false
	}
	if len(lower) == len(name) {
		before, after = name[:len(before)], name[len(name)-len(after):]
	}
	if u, ok := parseUnit(a.text); ok && u.role == a.role && !h.unit.scales() && (u.scales() || h.unit.role != a.role) {
		h.unit = u
	}
	if h.unit.role != a.role && h.unit.role != "" {
		h.unit = Unit{}
	}
	if h.quantity != a.role || h.subject == "" || len(h.subject) > len(before+after) || !h.sure {
		if before != "" && after != "" {
			after = after[1:]
		}
		h.subject = strings.Trim(before+after, affixJoiners)
		if last := len(h.subject) - 1; last > 1 && among(h.subject[:1]+h.subject[last:], "() []") {
			h.subject = h.subject[1:last]
		}
	}
	h.quantity, h.sure, h.topics = a.role, true, 0 // Id is no id beside Vd
	return true
}
