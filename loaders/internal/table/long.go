package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// longSheet gathers the rows of a long table into a row for each node.
func (t *Table) longSheet(l Layout) (Sheet, error) {
	nodeColumns, timeColumns := l.with(Node), l.with(Time)
	nodes, times := t.group(nodeColumns...), t.group(timeColumns...)
	if err := checkFilled(len(t.rows), len(nodes.firsts), len(times.firsts)); err != nil {
		return Sheet{}, err
	}
	readings, err := t.longReadings(l)
	if err != nil {
		return Sheet{}, err
	}
	s := Sheet{RowNames: t.keyNames(nodeColumns, nodes.firsts)}
	if at := slices.Index(s.RowNames, ""); at >= 0 {
		return Sheet{}, t.errorAt(nodes.firsts[at], nodeColumns[0], errors.New("the row names no node"))
	}
	roles := t.sides(readings)
	slots, slotTimes := t.slots(readings, roles, nodes, times)
	if err := checkFilled(len(t.rows), len(nodes.firsts), len(slotTimes)); err != nil {
		return Sheet{}, err
	}
	if len(timeColumns) > 0 {
		s.ColumnNames = pickFrom(t.keyNames(timeColumns, times.firsts), slotTimes)
	}
	if extra := len(slotTimes) - len(times.firsts); extra > 0 && len(timeColumns) > 0 {
		t.notes.Warn("some nodes have several rows at one time, such as %s; the repeats make %s", note.Quote(s.ColumnNames[len(times.firsts)]), note.Count(extra, "more measurement"))
	}
	for side, m := range []*model.Matrix{&s.X, &s.Y}[:len(roles)] {
		*m = model.Matrix{Rows: len(nodes.firsts), Cols: len(slotTimes)}
		m.Data = slices.Repeat([]float64{math.Float64frombits(markAbsent)}, m.Rows*m.Cols)
		for k, r := range readings {
			if r.role == roles[side] {
				m.Row(int(nodes.of[r.row]))[slots[k]] = r.value
			}
		}
		if roles[side] != Voltage {
			t.zeroUnlisted(*m)
		}
	}
	s.Power = roles[len(roles)-1] == Power
	err = t.describeNodes(l, &s, nodes.firsts)
	s.sort(len(slotTimes) == len(times.firsts))
	return s, err
}

// checkFilled refuses a table that would be nearly all gaps.
func checkFilled(rows, nodes, times int) error {
	const maxCellsPerRow, small = 50, 1 << 22
	if cells := nodes * times; cells > small && cells > maxCellsPerRow*rows {
		return fmt.Errorf("its %d rows fill little of %d nodes × %d times; round the times, so that the nodes share them", rows, nodes, times)
	}
	return CheckSize(nodes, times)
}

// A reading is one value of a long table, in SI.
type reading struct {
	row   int
	role  Role
	value float64
}

// longReadings returns every value, with the quantity and the unit that its
// column or its row gives it.
func (t *Table) longReadings(l Layout) (readings []reading, err error) {
	qualifiers := l.with(Quantity, Units)
	kinds := t.group(qualifiers...)
	for k, j := range l.with(Voltage, Current, Power) {
		if err := t.convert(l, j); err != nil {
			return nil, err
		}
		said := make([]heading, len(kinds.firsts))
		for kind, i := range kinds.firsts {
			said[kind].quantity = l.Columns[j].Role
			if k == 0 {
				t.readRowQuantity(l.first(Quantity), i, &said[kind])
			}
			t.readRowUnit(l.unitsOf(j), i, &said[kind])
		}
		readings = slices.Grow(readings, len(t.rows))
		for i := range t.rows {
			h := &said[kinds.of[i]]
			readings = append(readings, reading{i, h.quantity, h.unit.toSI(t.at(i, j))})
		}
	}
	return readings, nil
}

// unitsOf returns the column with the units of column j, or -1. That is the next
// one or, for the first column of readings, one that follows no readings.
func (l *Layout) unitsOf(j int) int {
	readings := l.with(Voltage, Current, Power)
	for _, units := range l.with(Units) {
		if units == j+1 || j == readings[0] && !slices.Contains(readings, units-1) {
			return units
		}
	}
	return -1
}

// readRowQuantity applies the quantity that row i states in column j, if any.
func (t *Table) readRowQuantity(j, i int, h *heading) {
	if j >= 0 {
		*h = readHeading(t.cell(i, j), false)
		if h.quantity == "" || h.quantity == Ignored {
			h.quantity = Ignored
			t.notes.Add("the rows of %s are ignored", note.Quote(t.cell(i, j)))
		}
	}
}

// readRowUnit does the same for a unit.
func (t *Table) readRowUnit(j, i int, h *heading) {
	if j >= 0 {
		switch u, known := parseUnit(t.cell(i, j)); {
		case !known && t.cell(i, j) != "":
			t.notes.Warn("the unit %s is not known, so its values are taken as they are", note.Quote(t.cell(i, j)))
		case u.role == Voltage || u.role == Current || u.role == Power:
			h.unit, h.quantity = u, u.role
		case u.role == Ignored && t.kinds(j) > 1:
			h.quantity = Ignored
			t.notes.Add("the rows in %s are ignored", note.Quote(u.Symbol))
		}
	}
}

// sides returns the quantities that become X and, if there are two, Y.
func (t *Table) sides(readings []reading) []Role {
	has := map[Role]bool{}
	for k, r := range readings {
		if k == 0 || r.role != readings[k-1].role {
			has[r.role] = true
		}
	}
	order := []Role{Voltage, Current, Power}
	if t.options.Holds != "" {
		order = []Role{t.options.Holds, Current, Power, Voltage}
	}
	roles := append(slices.DeleteFunc(order, func(role Role) bool { return !has[role] }), Ignored)
	if t.options.Holds == "" && roles[0] == Voltage && roles[1] != Ignored {
		return roles[:2]
	}
	return roles[:1]
}

// slots returns the measurement of each reading, and the time of each
// measurement. A node's second reading at one time starts another measurement.
func (t *Table) slots(readings []reading, roles []Role, nodes, times grouping) (slots []int32, slotTimes []int) {
	width := len(times.firsts)
	for time := range width {
		slotTimes = append(slotTimes, time)
	}
	slots = make([]int32, len(readings))
	repeats := map[[2]int32]int32{}
	for _, role := range roles {
		seen := make([]int32, len(nodes.firsts)*width)
		for k, r := range readings {
			if r.role != role {
				continue
			}
			time := times.of[r.row]
			count := &seen[int(nodes.of[r.row])*width+int(time)]
			slots[k] = time
			if *count > 0 {
				key := [2]int32{time, *count}
				if _, known := repeats[key]; !known {
					repeats[key], slotTimes = int32(len(slotTimes)), append(slotTimes, int(time))
				}
				slots[k] = repeats[key]
			}
			*count++
		}
	}
	return slots, slotTimes
}

// zeroUnlisted sets the currents that have no row to 0: at a node that has none
// at all, and in a measurement whose other currents add up to nothing.
func (t *Table) zeroUnlisted(y model.Matrix) {
	const rounding = 1e-4
	sums, sizes := make([]float64, y.Cols), make([]float64, y.Cols)
	for k, v := range y.Data {
		if !math.IsNaN(v) {
			sums[k%y.Cols] += v
			sizes[k%y.Cols] += math.Abs(v)
		}
	}
	for i := range y.Rows {
		row := y.Row(i)
		unlisted := !slices.ContainsFunc(row, func(v float64) bool { return !math.IsNaN(v) })
		for j, v := range row {
			if math.IsNaN(v) && (unlisted || sizes[j] > 0 && math.Abs(sums[j]) <= rounding*sizes[j]) {
				row[j] = 0
				t.notes.Add("no current enters where none is listed")
			}
		}
	}
}

// keyNames returns the names that some columns give to some rows.
func (t *Table) keyNames(columns, rows []int) []string {
	names := make([]string, len(rows))
	for k, i := range rows {
		names[k] = strings.Clone(t.nameAt(i, columns[0], t.cell(i, columns[0])))
		for _, j := range columns[1:] {
			names[k] += " " + t.nameAt(i, j, t.cell(i, j))
		}
	}
	return names
}

// sort puts numbered nodes in the order of their numbers and, if asked, the
// measurements in the order of their times.
func (s *Sheet) sort(byTime bool) {
	var numbers []float64
	for _, name := range s.RowNames {
		if number, err := strconv.Atoi(name); err == nil {
			numbers = append(numbers, float64(number))
		}
	}
	var rows, columns []int
	if len(numbers) == len(s.RowNames) {
		rows = rising(numbers)
	}
	if byTime {
		columns = rising(Instants(s.ColumnNames))
	}
	if rows == nil && columns == nil {
		return
	}
	s.X = array.Select(s.X, rows, columns, nil)
	if s.Y.Rows > 0 {
		s.Y = array.Select(s.Y, rows, columns, nil)
	}
	s.RowNames, s.Labels, s.Positions = pickFrom(s.RowNames, rows), pickFrom(s.Labels, rows), pickFrom(s.Positions, rows)
	s.ColumnNames = pickFrom(s.ColumnNames, columns)
}

// rising returns the order that sorts values, or nil if they are sorted.
func rising(values []float64) []int {
	if slices.IsSorted(values) {
		return nil
	}
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}

// pickFrom returns the given elements of all, where nil stands for every one.
func pickFrom[T any](all []T, indices []int) []T {
	if all == nil || indices == nil {
		return all
	}
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = all[i]
	}
	return picked
}
