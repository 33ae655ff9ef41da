package table

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// Network reads the table as a list of edges.
func (t *Table) Network() (model.Graph, error) {
	columns := t.filled()
	source, target, headed := t.headedEnds()
	if !headed {
		source, target = columns[0], columns[1]
	}
	weights, err := t.weightColumn(without(without(columns, source), target))
	if err != nil {
		return model.Graph{}, err
	}
	kind := headsWeights(t.heading(weights))
	switch {
	case weights == noWeights:
		t.notes.Add("the edges have no weights, so each has conductance 1")
	case kind.resistance:
		t.notes.Add("%s holds resistances", t.column(weights))
	default:
		t.notes.Add("%s holds conductances; for resistances, head it \"resistance\"", t.column(weights))
	}
	if kind.scale != 1 {
		t.notes.Add("its unit multiplies the weights by %g", kind.scale)
	}
	var roster wiring.NameIndex
	sources, targets := t.names(source), t.names(target)
	edges := make([]model.Edge, len(t.rows))
	for i := range edges {
		if sources[i] == "" || targets[i] == "" {
			return model.Graph{}, fmt.Errorf("%s: an edge needs two nodes", t.place(t.rows[i]))
		}
		edges[i] = model.Edge{S: roster.Number(sources[i]), T: roster.Number(targets[i]), W: 1}
		if weights == noWeights {
			continue
		}
		if math.IsNaN(t.at(i, weights)) {
			return model.Graph{}, t.errorAt(i, weights, fmt.Errorf("the weight %s is not a number", note.Quote(t.cell(i, weights))))
		}
		if edges[i].W, err = wiring.Conductance(kind.scale*t.at(i, weights), kind.resistance); err != nil {
			return model.Graph{}, t.errorAt(i, weights, err)
		}
	}
	return wiring.FromNamed(roster.Names, false, edges, t.notes)
}

const noWeights = math.MaxInt

// weightColumn chooses among the columns that are not the ends.
func (t *Table) weightColumn(others []int) (int, error) {
	if t.options.Weights != "" {
		return t.pick("--var", t.options.Weights)
	}
	for _, suits := range []func(j int) bool{
		func(j int) bool { return headsWeights(t.heading(j)).electrical },
		func(j int) bool { return headsWeights(t.heading(j)).known },
		func(j int) bool {
			return (t.columns[j].numeric() || t.isQuantity(j) >= 0) && !headsNames(t.heading(j)) && (t.header == nil || t.heading(j) != "")
		},
	} {
		switch found := slices.DeleteFunc(slices.Clone(others), func(j int) bool { return !suits(j) }); {
		case len(found) > 1:
			return 0, fmt.Errorf("%s and %s could each hold the weights; choose one with --var", t.column(found[0]), t.column(found[1]))
		case len(found) == 1:
			for _, j := range without(others, found[0]) {
				t.notes.Add("%s is ignored", t.column(j))
			}
			return found[0], nil
		}
	}
	if len(others) > 0 && t.header == nil {
		return 0, errors.New("the columns after the two nodes hold no weights; give the table a header such as source,target,conductance")
	}
	return noWeights, nil
}
