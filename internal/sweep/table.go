package sweep

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/model"
)

// standardColumns are in every table that they apply to, in this order, so that
// scripts may count on their places.
const standardColumns = `k r tol beta sigma2 refine m noise excitation seed keep edges iterations edges_per_node
	precision recall laplacian_error eigenvalue_error eigenvalue_correlation resistance_error resistance_correlation
	voltage_error fit_error holdout_error seconds status`

// A column is one column of a table. A cell that is the same as blank tells nothing.
type column struct {
	name, blank string
	cell        func(Row) string
}

// columns returns the standard columns, and then the others in which some row
// has something to tell.
func (r Results) columns() []column {
	all := []column{{name: "status", cell: Row.status}}
	for _, param := range model.Parameters() {
		if param.MayApply(r.Traits) {
			all = append(all, column{param.Name, param.Get(model.DefaultParams()), func(row Row) string { return param.Get(row.Params) }})
		}
	}
	for _, m := range measures() {
		all = append(all, column{m.Name, "", func(row Row) string { return Cell(m.Of(row)) }})
	}
	standard := strings.Fields(standardColumns)
	place := func(c column) int { return slices.Index(append(slices.Clip(standard), c.name), c.name) }
	slices.SortStableFunc(all, func(a, b column) int { return place(a) - place(b) })
	return slices.DeleteFunc(all, func(c column) bool {
		return place(c) == len(standard) && !slices.ContainsFunc(r.Rows, func(row Row) bool { return c.cell(row) != c.blank })
	})
}

// Table returns a header and a line for each row. Numbers read back exactly,
// and those that are undefined are empty.
func (r Results) Table() [][]string {
	table := make([][]string, 1+len(r.Rows))
	for _, c := range r.columns() {
		table[0] = append(table[0], c.name)
		for i, row := range r.Rows {
			table[i+1] = append(table[i+1], c.cell(row))
		}
	}
	return table
}

// Summary is a table for people, with the varied parameters, the sizes, the
// error of [Results.Ranking] and the time.
func (r Results) Summary(ranking string) [][]string {
	shown := []Measure{measure("edges"), measure("iterations"), density()}
	if by, ranked := r.Ranking(ranking); ranked {
		shown = append(shown, by)
		if by.Name == "log_likelihood" {
			shown = append(shown, measure("neighbour_error"))
		}
	}
	table := make([][]string, 1+len(r.Rows))
	column := func(name string, cell func(Row) string) {
		table[0] = append(table[0], name)
		for i, row := range r.Rows {
			table[i+1] = append(table[i+1], cell(row))
		}
	}
	for _, v := range r.Varied {
		column(v.Name, func(row Row) string { return v.Get(row.Params) })
	}
	for _, m := range append(shown, measure("seconds")) {
		column(m.Name, func(row Row) string {
			switch v := m.Of(row); {
			case row.Err != nil && m.Name == "edges":
				return "failed"
			case math.IsNaN(v):
				return "-"
			case m.Name == "seconds":
				return fmt.Sprintf("%.3f", v)
			case v == math.Trunc(v):
				return Cell(v)
			default:
				return fmt.Sprintf("%.5g", v)
			}
		})
	}
	return table
}

// status never starts with the user's text, so no spreadsheet takes it for a formula.
func (row Row) status() string {
	if row.Err != nil {
		return "failed: " + plain.Text(row.Err.Error())
	}
	return string(row.Report.Stop)
}

// Cell writes a number for a CSV file: exactly, or not at all if it is undefined.
func Cell(v float64) string {
	switch {
	case !model.Float(v).Defined():
		return ""
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// WriteCSV replaces the file at path with a table.
func WriteCSV(ctx context.Context, path string, table [][]string) error {
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(table) })
}
