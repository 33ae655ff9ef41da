package table

import (
	"fmt"
	"math"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

const usualEdgesPerNode = 2

// Network applies the layout of a list of edges.
func (t *Table) Network(l Layout) (model.Graph, error) {
	var roster wiring.NameIndex
	roster.Expect(len(t.rows) / usualEdgesPerNode)
	ends, status := l.with(End), l.first(Status)
	sources, targets := t.namesInText(ends[0]), t.namesInText(ends[1])
	weights := weightColumns{l.first(Conductance, Resistance), l.first(Units), l.first(Length), l.first(Parallel)}
	edges := make([]model.Edge, 0, len(t.rows))
	for i := range t.rows {
		if status >= 0 && (t.at(i, status) == 0 || among(strings.ToLower(t.cell(i, status)), offWords)) {
			continue
		}
		if sources[i] == "" || targets[i] == "" {
			return model.Graph{}, fmt.Errorf("%s: an edge needs two nodes", t.place(t.rows[i]))
		}
		conductance, err := t.conductance(l.Columns, weights, i)
		if err != nil {
			return model.Graph{}, err
		}
		edges = append(edges, model.Edge{S: roster.Number(sources[i]), T: roster.Number(targets[i]), W: conductance})
	}
	if off := len(t.rows) - len(edges); off > 0 {
		t.notes.Add("left out %s that %s has out of service", note.Count(off, "edge"), t.column(status))
	}
	return wiring.FromNamed(roster.Names, false, edges, t.notes)
}

// weightColumns are those that make up a conductance. One that is absent is -1.
type weightColumns struct{ weight, unit, length, parallel int }

// conductance returns that of the edge in row i, in siemens.
func (t *Table) conductance(columns []Column, c weightColumns, i int) (float64, error) {
	for _, j := range [...]int{c.weight, c.length, c.parallel} {
		if j >= 0 && (math.IsNaN(t.at(i, j)) || j != c.weight && math.IsInf(t.at(i, j), 0)) {
			return 0, t.errorAt(i, j, fmt.Errorf("the %s %s is not a number", columns[j].Role, note.Quote(t.cell(i, j))))
		}
	}
	value, unit, resistance := 1.0, Unit{}, false
	if c.weight >= 0 {
		value, unit, resistance = t.at(i, c.weight), columns[c.weight].Unit, columns[c.weight].Role == Resistance
	}
	if c.unit >= 0 {
		unit = t.weightUnit(i, c.unit)
		resistance = unit.role == Resistance
		if !resistance && unit.role != Conductance {
			return 0, t.errorAt(i, c.unit, fmt.Errorf("%s is no unit of resistance or conductance", note.Quote(t.cell(i, c.unit))))
		}
	}
	series := 1.0 // how many times the weight stands in series
	if c.length >= 0 {
		series = t.at(i, c.length)
		if length := columns[c.length].Unit; length.scale != 0 && unit.per != 0 && length.scale != unit.per {
			series *= length.scale / unit.per
		}
	}
	if c.parallel >= 0 {
		series /= t.at(i, c.parallel)
	}
	value = unit.toSI(value)
	if resistance {
		value *= series
	} else {
		value /= series
	}
	conductance, err := wiring.Conductance(value, resistance)
	if err != nil {
		return 0, t.errorAt(i, max(c.weight, 0), err)
	}
	return conductance, nil
}
