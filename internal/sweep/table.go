package sweep

import (
	"cmp"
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

// A Measure is a number in a run's report, under its name in the JSON.
type Measure struct {
	Name string
	get  func(*model.Report) model.Float
}

// Of returns the measure of a run, or NaN if it has none.
func (m Measure) Of(row Row) float64 {
	if row.Report == nil || !m.get(row.Report).Defined() {
		return math.NaN()
	}
	return float64(m.get(row.Report))
}

func measures() []Measure {
	nan := model.Float(math.NaN())
	score := func(name string, get func(*model.Scores) model.Float) Measure {
		return Measure{name, func(r *model.Report) model.Float {
			if r.Scores == nil {
				return nan
			}
			return get(r.Scores)
		}}
	}
	return []Measure{
		{"edges", func(r *model.Report) model.Float { return model.Float(r.Edges) }},
		{"iterations", func(r *model.Report) model.Float { return model.Float(r.Iterations) }},
		density(),
		score("precision", func(s *model.Scores) model.Float { return s.Precision }),
		score("recall", func(s *model.Scores) model.Float { return s.Recall }),
		score("laplacian_error", func(s *model.Scores) model.Float { return s.LaplacianError }),
		score("eigenvalue_error", func(s *model.Scores) model.Float { return s.EigenvalueError }),
		score("eigenvalue_correlation", func(s *model.Scores) model.Float { return s.EigenvalueCorrelation }),
		score("resistance_error", func(s *model.Scores) model.Float { return s.ResistanceError }),
		score("resistance_correlation", func(s *model.Scores) model.Float { return s.ResistanceCorrelation }),
		score("voltage_error", func(s *model.Scores) model.Float { return s.VoltageError }),
		{"fit_error", func(r *model.Report) model.Float { return r.FitError }},
		{"holdout_error", func(r *model.Report) model.Float {
			if r.Refinement == nil {
				return nan
			}
			return r.Refinement.HoldoutError
		}},
		{"seconds", func(r *model.Report) model.Float { return model.Float(r.Seconds.Total) }},
	}
}

// measure returns the one of the measures that has the name.
func measure(name string) Measure {
	all := measures()
	return all[slices.IndexFunc(all, func(m Measure) bool { return m.Name == name })]
}

func density() Measure {
	return Measure{"edges_per_node", func(r *model.Report) model.Float { return r.EdgesPerNode }}
}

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

// Errors returns the names of the measures that runs can be ranked by.
func Errors() []string {
	return []string{"eigenvalue_error", "fit_error", "voltage_error", "resistance_error", "laplacian_error", "holdout_error"}
}

// Ranking returns the error of that name or, for no name, the first of [Errors]
// that any run has. It reports whether any run has it.
func (r Results) Ranking(name string) (Measure, bool) {
	for _, candidate := range Errors() {
		m := measure(candidate)
		if cmp.Or(name, candidate) == candidate && slices.ContainsFunc(r.Rows, func(row Row) bool { return !math.IsNaN(m.Of(row)) }) {
			return m, true
		}
	}
	return Measure{}, false
}

// Front returns the indices of the rows that no other beats, from the sparsest.
// One run beats another if it is better in density or in error, and worse in
// neither.
func (r Results) Front(by Measure) []int {
	type point struct {
		row            int
		density, error float64
	}
	var points []point
	for i, row := range r.Rows {
		if p := (point{i, density().Of(row), by.Of(row)}); !math.IsNaN(p.error) {
			points = append(points, p)
		}
	}
	slices.SortStableFunc(points, func(a, b point) int {
		return cmp.Or(cmp.Compare(a.density, b.density), cmp.Compare(a.error, b.error))
	})
	front, best := []int{}, point{error: math.Inf(1)}
	for _, p := range points {
		if p.error < best.error || p.error == best.error && p.density == best.density {
			front, best = append(front, p.row), p
		}
	}
	return front
}
