package table

import (
	"fmt"
	"slices"

	"github.com/sglab/sglab/loaders/internal/wiring"
)

// A grouping sorts the rows by what they have in some columns. The groups are
// numbered in the order in which they first appear.
type grouping struct {
	of     []int32 // for each row, its group
	firsts []int   // for each group, its first row
}

// group groups the rows by their cells in the given columns.
func (t *Table) group(columns ...int) grouping {
	key := fmt.Sprint(columns)
	if g, ok := t.groupings[key]; ok {
		return g
	}
	g := grouping{of: make([]int32, len(t.rows))}
	switch last := len(columns) - 1; {
	case last == 0:
		var index wiring.NameIndex
		for i, name := range t.namesInText(columns[0]) {
			g.of[i] = index.Number(name)
		}
	case last > 0:
		a, b, numbers := t.group(columns[:last]...), t.group(columns[last]), map[[2]int32]int32{}
		for i := range g.of {
			pair := [2]int32{a.of[i], b.of[i]}
			number, known := numbers[pair]
			if !known {
				number = int32(len(numbers))
				numbers[pair] = number
			}
			g.of[i] = number
		}
	}
	for i, number := range g.of {
		if int(number) == len(g.firsts) {
			g.firsts = append(g.firsts, i)
		}
	}
	if t.groupings == nil {
		t.groupings = map[string]grouping{}
	}
	t.groupings[key] = g
	return g
}

// kinds counts the different rows that some columns have.
func (t *Table) kinds(columns ...int) int { return len(t.group(columns...).firsts) }

// even reports whether all the groups are of one size.
func (g grouping) even() bool {
	sizes := make([]int, len(g.firsts))
	for _, number := range g.of {
		sizes[number]++
	}
	return slices.Min(sizes) == slices.Max(sizes)
}
