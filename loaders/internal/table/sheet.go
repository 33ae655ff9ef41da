package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// A Sheet is a table's numbers, as they lie in the file. A gap is NaN.
type Sheet struct {
	X, Y                  model.Matrix // Y is empty unless headings mark currents
	RowNames, ColumnNames []string     // nil if there are none; they may repeat
	Labels                []string     // of the rows
	Timed                 bool         // whether the rows are dates or times
	Voltages              bool         // whether the headings say that these are voltages
	Ground                bool         // whether the last row is ground
}

// Sheet gives each column its role, and returns the numbers. It uses up t.
func (t *Table) Sheet() (Sheet, error) {
	s := Sheet{Ground: t.heading(0) == groundHeading}
	columns, err := t.takeLabels(t.filled(), &s)
	if err != nil {
		return s, err
	}
	if t.maybeDecimal && t.header == nil {
		t.notes.Add("if each row is one number with a decimal comma, use --decimal comma")
	}
	columns = t.takeKeys(columns, &s)
	if columns, err = t.keepNumbers(columns); err != nil {
		return s, err
	}
	if s.Labels == nil && !s.Timed {
		t.suggestLabels(columns)
	}
	voltages, currents, err := t.pairSignals(columns, &s)
	if err != nil {
		return s, err
	}
	if currents != nil {
		s.Y = array.Select(t.values, nil, currents, nil)
		s.X = array.Select(t.values, nil, voltages, nil)
	} else {
		s.X = array.Select(t.values, nil, voltages, t.values.Data)
	}
	return s, nil
}

func without(columns []int, j int) []int {
	return slices.DeleteFunc(columns, func(other int) bool { return other == j })
}

func (t *Table) takeLabels(columns []int, s *Sheet) (_ []int, err error) {
	j := slices.IndexFunc(t.header, headsLabels)
	switch {
	case len(columns) == 0:
		return nil, ErrNoData
	case t.options.Labels != "":
		if j, err = t.pick("--labels", t.options.Labels); err != nil {
			return nil, err
		}
	case j < 0 || t.columns[j].empty() || t.columns[j].fractions > 0 || t.isTime(columns[0], true) || j == columns[0] && distinct(t.names(j)) == len(t.rows):
		return columns, nil
	}
	s.Labels = t.names(j)
	t.notes.Add("%s holds the labels, of %s", t.column(j), note.Count(distinct(s.Labels), "kind"))
	return without(columns, j), nil
}

// keepNumbers leaves out the columns of text, and refuses words among numbers.
// An empty column with a heading, between others, counts as one of gaps.
func (t *Table) keepNumbers(columns []int) ([]int, error) {
	var kept []int
	for _, j := range columns {
		switch c := t.columns[j]; {
		case c.words == 0:
			kept = append(kept, j)
		case c.numeric() || t.isQuantity(j) >= 0:
			i := t.firstWord(j)
			advice := "correct it, or empty the cell"
			if i == 0 && t.header == nil {
				advice += ", or use --header yes"
			} else if j == 0 {
				advice += ", or use --index yes if this column names the rows"
			}
			return nil, t.errorAt(i, j, fmt.Errorf("%s is not a number; %s", note.Quote(t.cell(i, j)), advice))
		default:
			t.notes.Add("%s holds text and is ignored; --labels %d colours the drawing by it", t.column(j), j+1)
		}
	}
	if len(kept) == 0 {
		return nil, ErrNoData
	}
	first, last := kept[0], kept[len(kept)-1]
	for j, heading := range t.header {
		if heading != "" && t.columns[j].empty() && j > first && j < last {
			kept = append(kept, j)
		} else if heading != "" && t.columns[j].empty() {
			t.notes.Add("%s is empty, and is ignored", t.column(j))
		}
	}
	slices.Sort(kept)
	return kept, nil
}

// suggestLabels points out a last column with far fewer values than the first.
func (t *Table) suggestLabels(columns []int) {
	const few = 30
	count := func(j int) int {
		seen := map[float64]bool{}
		t.find(j, func(v float64) bool { seen[v] = true; return len(seen) > 3*few })
		return len(seen)
	}
	if last := columns[len(columns)-1]; t.columns[last].whole(len(t.rows)) {
		if kinds := count(last); kinds > 1 && kinds <= few && count(columns[0]) > 3*kinds {
			t.notes.Add("%s has only %d different values but is taken as data; if they are classes, use --labels last", t.column(last), kinds)
		}
	}
}

// pairSignals sets the names of the columns. Where the headings come in pairs
// such as X1 and Y1, or v(a) and i(a), it tells the currents from the voltages.
func (t *Table) pairSignals(columns []int, s *Sheet) (voltages, currents []int, err error) {
	if t.header == nil {
		return columns, nil, nil
	}
	var names, bracketed []string
	currentOf := map[string]int{}
	signals := 0
	for _, j := range columns {
		s.ColumnNames = append(s.ColumnNames, t.heading(j))
		voltage, of, ok := headsSignal(t.heading(j))
		if !ok {
			continue
		}
		signals++
		if voltage {
			voltages, names = append(voltages, j), append(names, of)
		} else {
			currentOf[of] = j
		}
		if strings.HasSuffix(t.heading(j), "("+of+")") {
			bracketed = append(bracketed, of)
		}
	}
	s.Voltages = signals == len(columns) && t.heading(columns[0]) == "X1" && s.RowNames != nil
	if signals < len(columns) || len(voltages) == 0 || len(currentOf) == 0 {
		if len(columns) > 2 && slices.Contains(s.ColumnNames, "x1") && slices.Contains(s.ColumnNames, "y1") {
			t.notes.Add("the columns x1 and y1 are both taken as voltages; for currents, use capitals: X1 and Y1")
		}
		if len(bracketed) == len(columns) {
			s.ColumnNames = bracketed // SPICE's v(a) is the node a
		}
		return columns, nil, nil
	}
	for _, name := range names {
		if j, ok := currentOf[name]; ok {
			currents = append(currents, j)
		}
	}
	if len(currents) != len(voltages) || 2*len(voltages) != len(columns) {
		return nil, nil, errors.New("the headings mark voltages and currents, but not in pairs such as X1 and Y1, or v(a) and i(a); X and Y must have the same shape")
	}
	s.ColumnNames = names
	t.notes.Add("columns such as %s hold the currents, and those such as %s the voltages", note.Quote(t.heading(currents[0])), note.Quote(t.heading(voltages[0])))
	return voltages, currents, nil
}
