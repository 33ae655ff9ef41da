package table

import (
	"slices"

	"github.com/sglab/sglab/loaders/internal/note"
)

// A Role is what a column is for.
type Role string

// The roles of columns.
const (
	Node     Role = "node"
	Time     Role = "time" // or whatever else tells measurements apart
	Voltage  Role = "voltage"
	Current  Role = "current"
	Power    Role = "power"
	Quantity Role = "quantity" // says which of those three a row's value is
	Units    Role = "unit"     // gives the unit of a row's value
	Label    Role = "label"
	East     Role = "x"
	North    Role = "y"

	End         Role = "end"
	Conductance Role = "conductance"
	Resistance  Role = "resistance"
	Length      Role = "length"   // multiplies a resistance per length
	Parallel    Role = "parallel" // the number of like lines
	Status      Role = "status"   // whether a line is in service

	Ignored Role = "ignored"
)

// A Shape is what the rows of a table are.
type Shape string

// The shapes of tables.
const (
	Wide  Shape = "wide"  // each row is a node, or each is a measurement
	Long  Shape = "long"  // each row is one node in one measurement
	Edges Shape = "edges" // each row is an edge
)

// A Layout says how to read a table. Every guess is made in working it out, and
// none in applying it.
type Layout struct {
	Shape          Shape
	Columns        []Column
	NodesInColumns bool   // of a wide table
	Timed          bool   // whether the measurements are named by times or steps
	Marked         bool   // whether the headings show that this is no matrix of a network
	Doubt          string // about where the nodes are, if there is cause for one
}

// A Column is the part of a layout for one column.
type Column struct {
	Role Role
	Unit Unit
	Name string // in a wide table, of its node or measurement: a current has that of its voltage

	given bool // whether the options set the role
}

// with returns the columns that have any of some roles.
func (l *Layout) with(roles ...Role) []int {
	var found []int
	for j, c := range l.Columns {
		if slices.Contains(roles, c.Role) {
			found = append(found, j)
		}
	}
	return found
}

// first returns the first column that has any of some roles, or -1.
func (l *Layout) first(roles ...Role) int {
	return slices.IndexFunc(l.Columns, func(c Column) bool { return slices.Contains(roles, c.Role) })
}

func (l *Layout) set(role Role, columns ...int) {
	for _, j := range columns {
		l.Columns[j].Role = role
	}
}

// Layout works out how to read the table: first from the options, then from the
// headings, and last from the cells. With an error it is as far as it got.
// What the table holds is "network", "measurements" or empty.
func (t *Table) Layout(holds string) (Layout, error) {
	t.holds = holds
	l := Layout{Shape: Wide, Columns: make([]Column, len(t.columns))}
	for j, h := range t.headings {
		l.Columns[j].Unit, l.Columns[j].Name = h.unit, h.name
	}
	t.applyRules(&l)
	err := t.layOut(&l)
	l.set(Ignored, l.with("")...)
	for j, c := range l.Columns {
		if c.Role == Ignored || c.Role == Node || c.Role == End || c.Role == Label {
			l.Columns[j].Unit = Unit{}
		}
	}
	if err == nil {
		err = t.checkFormulas(l)
	}
	return l, err
}

func (t *Table) layOut(l *Layout) error {
	if len(t.filled()) == 0 {
		return ErrNoData
	}
	if t.findHeadedEnds(l) {
		return t.layOutEdges(l)
	}
	if keys, ok := t.findLongKeys(l); ok {
		return t.layOutLong(l, keys)
	}
	switch listed, err := t.findUnheadedEnds(l); {
	case err != nil:
		return err
	case listed:
		return t.layOutEdges(l)
	}
	return t.layOutWide(l)
}

// free returns the columns that hold anything and have no role yet.
func (t *Table) free(l *Layout) []int {
	return where(t.filled(), func(j int) bool { return l.Columns[j].Role == "" })
}

func where(columns []int, test func(j int) bool) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return !test(j) })
}

func every(columns []int, test func(j int) bool) bool {
	return !slices.ContainsFunc(columns, func(j int) bool { return !test(j) })
}

// ignore leaves columns out, and says so through a note or a warning.
func (t *Table) ignore(l *Layout, columns []int, say func(string, ...any), why string) {
	l.set(Ignored, columns...)
	switch {
	case len(columns) == 1:
		say("%s is ignored%s", t.column(columns[0]), why)
	case len(columns) > 1:
		say("%s and %s are ignored%s", t.column(columns[0]), note.Count(len(columns)-1, "other"), why)
	}
}

// Top returns the headings and the first n rows, with a cell for each column.
func (t *Table) Top(n int) (header []string, rows [][]string) {
	header = make([]string, len(t.columns))
	copy(header, t.header)
	for i := range min(n, len(t.rows)) {
		row := t.row(i)
		row = append(row, make([]string, max(0, len(header)-len(row)))...)[:len(header)]
		for j, cell := range row {
			row[j] = readName(cell)
		}
		rows = append(rows, row)
	}
	return header, rows
}
