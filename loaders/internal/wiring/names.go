package wiring

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// A NameIndex numbers nodes in the order in which their names first appear. The
// zero value is empty.
type NameIndex struct {
	Names   []string
	numbers map[string]int32
}

// Expect makes room in an empty index for n names.
func (r *NameIndex) Expect(n int) {
	r.Names, r.numbers = make([]string, 0, n), make(map[string]int32, n)
}

// Number returns the number of the named node, adding it if it is new.
func (r *NameIndex) Number(name string) int32 {
	number, known := r.numbers[name]
	if !known {
		if r.numbers == nil {
			r.numbers = map[string]int32{}
		}
		name = strings.Clone(name) // so that the file's text can be freed
		number = int32(len(r.Names))
		r.numbers[name], r.Names = number, append(r.Names, name)
	}
	return number
}

// FromNamed is [FromList] for nodes that have names and no order of their own.
// Nodes whose names are all whole numbers are put in the order of those
// numbers, and ground stays last.
func FromNamed(names []string, ground bool, list []model.Edge, notes *note.List) (model.Graph, error) {
	ordinary := names
	if ground {
		ordinary = names[:len(names)-1]
	}
	if order := numericOrder(ordinary); order != nil {
		number, old := make([]int32, len(names)), slices.Clone(names)
		number[len(names)-1] = int32(len(names) - 1)
		for i, node := range order {
			number[node], names[i] = int32(i), old[node]
		}
		for i, e := range list {
			list[i].S, list[i].T = number[e.S], number[e.T]
		}
	}
	g, err := FromList(len(names), list, notes)
	g.Names, g.Ground = NilIfDefault(names), ground
	return g, err
}

// numericOrder returns nil unless there are names and all are whole numbers.
func numericOrder(names []string) []int32 {
	var values []int
	var order []int32
	for i, name := range names {
		value, err := strconv.Atoi(name)
		if err != nil {
			return nil
		}
		values, order = append(values, value), append(order, int32(i))
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(values[a], values[b]), cmp.Compare(a, b)) })
	return order
}

// NilIfDefault returns names, or nil if they are the default, 1 to N.
func NilIfDefault(names []string) []string {
	for i, name := range names {
		if name != strconv.Itoa(i+1) {
			return names
		}
	}
	return nil
}

// Distinct returns names in which an empty one is replaced by its node's number
// and a repeat has "(2)" or the like after it, and how many it changed.
func Distinct(names []string) (distinct []string, changed int) {
	taken := make(map[string]int, len(names)) // the last suffix tried
	for _, name := range names {
		taken[name] = 0
	}
	if _, empty := taken[""]; len(taken) == len(names) && !empty {
		return names, 0
	}
	distinct = slices.Clone(names)
	for i, name := range names {
		if name != "" && taken[name] == 0 {
			taken[name] = 1
			continue
		}
		stem := cmp.Or(name, strconv.Itoa(i+1))
		candidate := stem
		for _, used := taken[candidate]; used; _, used = taken[candidate] {
			taken[stem] = max(taken[stem], 1) + 1
			candidate = fmt.Sprintf("%s (%d)", stem, taken[stem])
		}
		distinct[i], taken[candidate] = candidate, 1
		changed++
	}
	return distinct, changed
}

// Conductance checks a weight from a file, and inverts it if it is a resistance.
func Conductance(weight float64, resistance bool) (float64, error) {
	conductance, kind := weight, "weight"
	if resistance {
		conductance, kind = 1/weight, "resistance"
	}
	if weight < 0 || !model.Float(conductance).Defined() {
		return 0, fmt.Errorf("the %s %g is not a positive, finite number", kind, weight)
	}
	return conductance, nil
}

// FromCircuit is [FromList] for resistors, which add in parallel whatever their
// directions. The ends of each short merge, under the name that comes first.
func FromCircuit(names []string, resistors, shorts []model.Edge, notes *note.List) (model.Graph, error) {
	sets := topology.NewSets(len(names))
	for _, short := range shorts {
		sets.Join(short.S, short.T)
	}
	var kept []string
	number := slices.Repeat([]int32{-1}, len(names)) // by the root of a set
	for node, name := range names {
		if root := sets.Find(int32(node)); number[root] < 0 {
			number[root], kept = int32(len(kept)), append(kept, name)
		}
	}
	for i, e := range resistors {
		resistors[i] = topology.Between(number[sets.Find(e.S)], number[sets.Find(e.T)], e.W)
	}
	g, err := FromList(len(kept), resistors, notes)
	g.Names = NilIfDefault(kept)
	return g, err
}
