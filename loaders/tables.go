package loaders

import (
	"errors"
	"slices"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/table"
)

func (r *reader) tableOptions() table.Options {
	o := table.Options{
		Header: string(r.Header), Index: string(r.Index), Decimal: string(r.Decimal), NodesIn: string(r.NodesIn),
		Labels: r.Labels, Var: r.Var, Rules: r.rules, OneOfSeveral: len(r.more) > 0,
	}
	if x := r.voltages; x != nil {
		o.Holds, o.Voltages = table.Current, &table.Voltages{Names: x.Names, NodesInColumns: x.axis == Columns}
		if r.Power != "" {
			o.Holds = table.Power
		}
	}
	return o
}

func (r *reader) fromText(s string) (content, error) {
	t, err := table.Parse(r.ctx, s, r.tableOptions(), &r.notes)
	if err != nil {
		return content{}, err
	}
	return r.fromTable(t)
}

// fromTable works out a table's layout, and applies it.
func (r *reader) fromTable(t *table.Table) (content, error) {
	layout, err := t.Layout(string(r.As))
	r.preview = newPreview(t, layout)
	if err != nil {
		return content{}, err
	}
	if layout.Shape == table.Edges {
		g, err := t.Network(layout)
		r.warnOfLookAlikes(g.Names)
		return content{network: &g}, err
	}
	sheet, err := t.Sheet(layout)
	if err != nil {
		return content{}, err
	}
	if !layout.Marked {
		if square := inRowOrder(sheet); r.isNetwork(square.X) {
			r.preview.showMatrix()
			return r.matrixInTable(square)
		}
	}
	return content{signals: r.signalsInTable(layout, sheet)}, nil
}

func (r *reader) signalsInTable(layout table.Layout, sheet table.Sheet) *signals {
	s := &signals{axis: Rows, timed: layout.Timed, power: sheet.Power, measurements: sheet.ColumnNames}
	s.X, s.Y, s.Labels, s.Positions, s.Ground = sheet.X, sheet.Y, sheet.Labels, sheet.Positions, sheet.Ground
	nodes := sheet.RowNames
	if layout.NodesInColumns {
		s.axis, s.Ground, nodes, s.measurements = Columns, false, sheet.ColumnNames, sheet.RowNames
	}
	if layout.Doubt != "" {
		r.notes.Warn("%s", layout.Doubt)
	}
	r.orient(s, layout.Shape == table.Wide && layout.Doubt == "")
	s.Names, s.named = r.distinctNames(nodes), nodes != nil
	return s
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
	g.Names, g.Labels, g.Positions = r.distinctNames(names), sheet.Labels, sheet.Positions
	return content{network: &g}, nil
}

// checkRules refuses a --column that named no column of any table.
func (r *reader) checkRules() error {
	at := slices.IndexFunc(r.rules, func(rule *table.Rule) bool { return !rule.Used })
	switch {
	case at < 0:
		return nil
	case r.preview == nil:
		return errors.New("this is not a table, so --column does not apply")
	}
	var header []string
	for _, column := range r.preview.Columns {
		header = append(header, column.Heading)
	}
	return table.NoColumn("--column", r.rules[at].Name, header, len(header))
}
