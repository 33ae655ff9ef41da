package loaders

import (
	"errors"
	"slices"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/loaders/internal/wiring"
)

func (r *reader) tableOptions() table.Options {
	return table.Options{Header: string(r.Header), Index: string(r.Index), Decimal: string(r.Decimal), Labels: r.Labels}
}

func (r *reader) fromText(s string) (content, error) {
	o := r.tableOptions()
	o.Weights = r.Var
	t, err := table.Parse(r.ctx, s, o, &r.notes)
	if err != nil {
		return content{}, err
	}
	return r.fromTable(t)
}

func (r *reader) fromTable(t *table.Table) (content, error) {
	if r.As != AsMeasurements {
		if listed, err := t.IsEdgeList(r.As == AsNetwork); err != nil {
			return content{}, err
		} else if listed {
			g, err := t.Network()
			return content{network: &g}, err
		}
	}
	sheet, err := t.Sheet()
	if err != nil {
		return content{}, err
	}
	if sheet.Y.Rows == 0 && !sheet.Timed && (!sheet.Voltages || r.As != "") {
		if square := inRowOrder(sheet); r.isNetwork(square.X) {
			return r.matrixInTable(square)
		}
	}
	s, nodes, measurements := &signals{axis: r.axis(sheet.Timed, sheet.RowNames != nil)}, sheet.RowNames, sheet.ColumnNames
	s.X, s.Y, s.Labels, s.Ground = sheet.X, sheet.Y, sheet.Labels, sheet.Ground
	if s.axis == Columns {
		if s.Labels != nil {
			return content{}, errors.New("the nodes are the columns, so a column cannot label them; leave out --labels, or use --nodes-in rows")
		}
		nodes, measurements, s.Ground = measurements, nodes, false
	}
	r.orient(s, true)
	s.Names, s.measurements = r.distinctNames(nodes), measurements
	return content{signals: s}, nil
}

// inRowOrder puts the columns in the order of the rows, if they have the same names.
func inRowOrder(s table.Sheet) table.Sheet {
	if n := len(s.RowNames); n > 0 && n == len(s.ColumnNames) {
		order, _ := matching(n, func(i int) string { return s.RowNames[i] }, n, func(j int) string { return s.ColumnNames[j] })
		if !slices.IsSorted(order) {
			s.X, s.ColumnNames = array.Select(s.X, nil, order, nil), s.RowNames
		}
	}
	return s
}

func (r *reader) matrixInTable(sheet table.Sheet) (content, error) {
	g, err := r.denseNetwork(sheet.X)
	if err != nil {
		return content{}, err
	}
	names := sheet.RowNames
	if names == nil {
		names = sheet.ColumnNames
	}
	g.Names, g.Labels = r.distinctNames(names), sheet.Labels
	return content{network: &g}, nil
}

// distinctNames makes names fit to tell nodes apart.
func (r *reader) distinctNames(names []string) []string {
	names, changed := wiring.Distinct(names)
	if changed > 0 {
		r.notes.Add("added a number to %s, to keep the nodes apart", note.Count(changed, "empty or repeated name"))
	}
	return wiring.NilIfDefault(names)
}
