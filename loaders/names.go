package loaders

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/loaders/internal/wiring"
)

// distinctNames makes names fit to tell nodes apart.
func (r *reader) distinctNames(names []string) []string {
	names, changed := wiring.Distinct(names)
	if changed > 0 {
		r.notes.Warn("added a number to %s, to keep the nodes apart", note.Count(changed, "empty or repeated name"))
	}
	names = wiring.NilIfDefault(names)
	r.warnOfLookAlikes(names)
	return names
}

// fold takes away the letter case of a name, and the way its accents are encoded.
func fold(name string) string { return strings.ToLower(norm.NFKC.String(name)) }

// warnOfLookAlikes points out two names that probably stand for one node.
func (r *reader) warnOfLookAlikes(names []string) {
	changed := map[string]string{} // by their folded form; of two that are alike, one is here
	warn := func(a, b string) {
		r.notes.Warn("the names %s and %s differ only in letter case or Unicode form, but are taken for two nodes", note.Quote(a), note.Quote(b))
	}
	for _, name := range names {
		if folded := fold(name); folded != name {
			if other, ok := changed[folded]; ok {
				warn(other, name)
				return
			}
			changed[folded] = name
		}
	}
	for _, name := range names {
		if other, ok := changed[name]; ok {
			warn(other, name)
			return
		}
	}
}

// matching finds each wanted name among the given ones, or returns the first
// that it cannot find. Letter case and the encoding of accents count only where
// they tell names apart, and so do the marks in names such as V_a and I_a.
func matching(wanted int, want func(int) string, given int, give func(int) string) (found []int, missing int) {
	for _, key := range []func(string) string{
		func(name string) string { return name },
		fold,
		func(name string) string { return fold(table.Subject(name)) },
	} {
		places := make(map[string]int, given)
		for i := range given {
			places[key(give(i))] = i
		}
		for found = nil; len(found) < wanted; {
			name := key(want(len(found)))
			place, ok := places[name]
			if !ok {
				break
			}
			found = append(found, place)
			delete(places, name)
		}
		if len(found) == wanted {
			return found, -1
		}
		missing = max(missing, len(found))
	}
	return nil, missing
}
