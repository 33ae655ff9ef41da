package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/outlier"
	"github.com/sglab/sglab/model"
)

// A Sheet is a table's readings in SI units. Those of a wide table lie as they do
// in the file, and those of a long one have a row for each node. A gap is NaN.
type Sheet struct {
	X, Y                  model.Matrix // what the file is read for; and any currents beside voltages
	Power                 bool         // whether the currents are watts
	RowNames, ColumnNames []string     // nil if there are none; they may repeat
	Labels                []string     // of the rows
	Positions             []model.Point
	Ground                bool // whether the last row is ground
}

// Sheet applies the layout of a wide or a long table. It uses up t.
func (t *Table) Sheet(l Layout) (Sheet, error) {
	values, excitations := l.with(Voltage), l.with(Current, Power)
	if values == nil {
		values, excitations = excitations, nil
	}
	switch {
	case values == nil:
		return Sheet{}, errors.New("no column holds voltages; name some with --column NAME=voltage")
	case l.Shape == Long:
		s, err := t.longSheet(l)
		if err == nil {
			t.applyRowHeadings(l, &s)
		}
		return s, err
	}
	for _, j := range slices.Concat(values, excitations) {
		if err := t.convert(l, j); err != nil {
			return Sheet{}, err
		}
	}
	s := Sheet{Ground: t.heading(0) == groundHeading, Power: l.first(Power) >= 0}
	for _, j := range l.with(Node, Time) {
		s.RowNames = joinNames(s.RowNames, t.names(j))
	}
	if t.header != nil {
		for _, j := range values {
			s.ColumnNames = append(s.ColumnNames, l.Columns[j].Name)
		}
	}
	if err := t.describeNodes(l, &s, nil); err != nil {
		return Sheet{}, err
	}
	if excitations != nil {
		s.Y = t.currents(l, values, excitations)
	}
	s.X = array.Select(t.values, nil, values, t.values.Data)
	t.applyRowHeadings(l, &s)
	return s, nil
}

func joinNames(names, more []string) []string {
	if names == nil {
		return more
	}
	for i := range names {
		names[i] += " " + more[i]
	}
	return names
}

// currents returns a column for each voltage: that of the same name, or zeros.
func (t *Table) currents(l Layout, voltages, excitations []int) model.Matrix {
	byName := map[string][]int{}
	for _, j := range excitations {
		byName[l.Columns[j].Name] = append(byName[l.Columns[j].Name], j)
	}
	from := make([]int, len(voltages))
	var undriven []int
	for k, j := range voltages {
		name := l.Columns[j].Name
		if queue := byName[name]; len(queue) > 0 {
			from[k], byName[name] = queue[0], queue[1:]
		} else {
			undriven = append(undriven, k)
		}
	}
	y := array.Select(t.values, nil, from, nil)
	for i := range y.Rows {
		for _, k := range undriven {
			y.Row(i)[k] = 0
		}
	}
	return y
}

// convert refuses a word in a column of numbers, and puts the column in SI units.
func (t *Table) convert(l Layout, j int) error {
	if t.columns[j].words > 0 {
		i, advice := t.firstWord(j), "correct it, or empty the cell"
		if i == 0 && t.header == nil {
			advice += ", or use --header yes"
		} else if j == 0 {
			advice += ", or use --index yes if this column names the rows"
		}
		return t.errorAt(i, j, fmt.Errorf("%s is not a number; %s", note.Quote(t.cell(i, j)), advice))
	}
	unit := l.Columns[j].Unit
	if !unit.scales() {
		return nil
	}
	column := array.Select(t.values, nil, []int{j}, nil).Data
	if codes := outlier.BlankCodes(column, outlier.Measure(column)); codes.Count > 0 { // which scaling would disguise
		t.notes.Warn("%s: %v", t.column(j), codes)
	}
	for i, v := range column {
		t.values.Row(i)[j] = unit.toSI(v)
	}
	return nil
}

// describeNodes sets the labels and the positions, from the given rows or all.
func (t *Table) describeNodes(l Layout, s *Sheet, rows []int) error {
	if j := l.first(Label); j >= 0 {
		s.Labels = pickFrom(t.names(j), rows)
	}
	east, north := l.first(East), l.first(North)
	if east < 0 || north < 0 {
		if east != north {
			return errors.New("a position takes two columns, x and y")
		}
		return nil
	}
	xy := array.Select(t.values, rows, []int{east, north}, nil)
	if slices.ContainsFunc(xy.Data, func(v float64) bool { return !model.Float(v).Defined() }) {
		t.notes.Warn("some nodes have no position, so none is used")
		return nil
	}
	for i := range xy.Rows {
		s.Positions = append(s.Positions, model.Point{X: xy.Row(i)[0], Y: xy.Row(i)[1]})
	}
	return nil
}
