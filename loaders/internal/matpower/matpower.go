// Package matpower reads the power grid in a MATPOWER case as a resistor network.
package matpower

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// A Case has a row for each bus and each branch, as MATPOWER's caseformat lays them out.
type Case struct{ Bus, Branch model.Matrix }

// The columns that are read, from 0.
const (
	busNumber = 0
	busType   = 1

	fromBus    = 0
	toBus      = 1
	resistance = 2
	reactance  = 3
	tapRatio   = 8
	status     = 10
)

const isolated = 4 // the type of a bus that is out of service

// Network returns the branches in service, each with the conductance 1/x, or
// 1/r if impedance is "r". The nodes are the buses, named by their numbers.
func (c Case) Network(impedance string, notes *note.List) (model.Graph, error) {
	column, ok := map[string]int{"": reactance, "x": reactance, "r": resistance}[strings.ToLower(impedance)]
	switch {
	case !ok:
		return model.Graph{}, fmt.Errorf("in a MATPOWER case, --var takes x or r, not %s", note.Quote(impedance))
	case c.Bus.Cols <= busType || c.Branch.Cols <= status:
		return model.Graph{}, errors.New("a MATPOWER case has at least 2 columns for a bus and 11 for a branch")
	case column == reactance:
		notes.Add("each branch of the MATPOWER case has the conductance 1/x, as in a DC power flow; --var r takes 1/r")
	default:
		notes.Add("each branch of the MATPOWER case has the conductance 1/r")
	}
	branches, err := c.inService(column, notes)
	if err != nil {
		return model.Graph{}, err
	}
	var lines, shorts []model.Edge
	negative := 0
	for _, e := range branches {
		if e.W < 0 {
			negative++
		}
		if e.W == 0 {
			shorts = append(shorts, e)
		} else {
			lines = append(lines, model.Edge{S: e.S, T: e.T, W: 1 / math.Abs(e.W)})
		}
	}
	if shorts != nil {
		notes.Warn("a branch whose value is 0 is a short, so the buses at the ends of %d of them are merged", len(shorts))
	}
	if negative > 0 {
		notes.Warn("no resistor is negative, so the sign is dropped in %d of the branches", negative)
	}
	names := make([]string, c.Bus.Rows)
	for i := range names {
		names[i] = strconv.FormatFloat(c.Bus.Row(i)[busNumber], 'f', -1, 64)
	}
	return wiring.FromCircuit(names, lines, shorts, notes)
}

// inService returns the branches as pairs of rows of Bus, with the given column as their weights.
func (c Case) inService(column int, notes *note.List) ([]model.Edge, error) {
	rows := make(map[float64]int32, c.Bus.Rows)
	for i := range c.Bus.Rows {
		number := c.Bus.Row(i)[busNumber]
		if _, repeated := rows[number]; repeated || !model.Float(number).Defined() {
			return nil, fmt.Errorf("row %d of the buses has no number of its own", i+1)
		}
		rows[number] = int32(i)
	}
	var branches []model.Edge
	for i := range c.Branch.Rows {
		row := c.Branch.Row(i)
		s, hasFrom := rows[row[fromBus]]
		t, hasTo := rows[row[toBus]]
		switch {
		case !hasFrom || !hasTo:
			return nil, fmt.Errorf("branch %d joins %g and %g, which are not both buses", i+1, row[fromBus], row[toBus])
		case math.IsNaN(row[column]) || math.IsNaN(row[status]):
			return nil, fmt.Errorf("the impedance or the status of branch %d is not a plain number; have MATPOWER's savecase write the case", i+1)
		case row[status] == 0 || c.Bus.Row(int(s))[busType] == isolated || c.Bus.Row(int(t))[busType] == isolated:
			continue
		case row[tapRatio] != 0 && row[tapRatio] != 1:
			notes.Add("the tap ratios of transformers are not applied")
		}
		branches = append(branches, model.Edge{S: s, T: t, W: row[column]})
	}
	if len(branches) < c.Branch.Rows {
		notes.Add("left out as not in service: %d of the %d branches", c.Branch.Rows-len(branches), c.Branch.Rows)
	}
	return branches, nil
}
