package page

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
)

// A column is one of the table of runs.
type column struct {
	title string
	// spare ranks the columns that go when the table is too wide, highest first.
	spare int
	// value is what it sorts by; NaN where it has none, and then it sorts by text.
	value func(*session.Record) float64
	text  func(*session.Record) string
	// setting says that it holds what a run was given, and not what it found.
	setting bool
	// measures, if set, says in full which error the column holds.
	measures string
}

// columnsFor returns the columns that tell some runs apart: the paper's
// parameters, any other that has been changed, and the errors that are known.
func columnsFor(records []*session.Record) []column {
	unknown := func(*session.Record) float64 { return math.NaN() }
	number := func(r *session.Record) float64 { return float64(r.Number) }
	all := []column{{title: "#", value: number, text: func(r *session.Record) string { return strconv.Itoa(r.Number) }}}

	input := column{title: "input", setting: true, spare: 5, value: unknown, text: func(r *session.Record) string { return filepath.Base(r.Job.Spec.Input) }}
	if slices.ContainsFunc(records, func(r *session.Record) bool { return r.Job.Spec != records[0].Job.Spec }) {
		input.spare = 0
	}
	all = append(all, input)
	for _, param := range model.Parameters() {
		usual := param.Get(model.DefaultParams())
		c := column{title: param.Symbol, setting: true, spare: 1, text: func(r *session.Record) string { return param.Get(r.Job.Params) }}
		c.value = func(r *session.Record) float64 {
			if v, err := strconv.ParseFloat(c.text(r), 64); err == nil {
				return v
			}
			return math.NaN()
		}
		if slices.ContainsFunc(records, func(r *session.Record) bool { return c.text(r) != usual }) {
			all = append(all, c)
		} else if param.Group == model.GroupPaper {
			c.spare = 2
			all = append(all, c)
		}
	}

	count := func(v float64) string { return chart.Count(int(v)) }
	all = append(all,
		reported("edges", 0, count, func(r *model.Report) float64 { return float64(r.Edges) }),
		reported("per node", 6, func(v float64) string { return strconv.FormatFloat(v, 'f', 3, 64) }, density),
		reported("iter", 1, count, func(r *model.Report) float64 { return float64(r.Iterations) }))
	for _, c := range errorColumns() {
		if slices.ContainsFunc(records, func(r *session.Record) bool { return !math.IsNaN(c.value(r)) }) {
			all = append(all, c)
		}
	}
	return append(all,
		reported("time", 1, chart.Seconds, func(r *model.Report) float64 { return r.Seconds.Total }),
		column{title: "state", spare: 3, value: unknown, text: outcome})
}

func density(r *model.Report) float64 { return float64(r.EdgesPerNode) }

func errorColumns() []column {
	scored := func(title, measures string, spare int, of func(*model.Scores) model.Float) column {
		c := numeric(title, spare, chart.Percent[float64], func(r *session.Record) float64 {
			if r.Quality == nil || r.Quality.Scores == nil {
				return math.NaN()
			}
			return float64(of(r.Quality.Scores))
		})
		c.measures = measures
		return c
	}
	fit := reported("fit err", 1, chart.Percent[float64], func(r *model.Report) float64 { return float64(r.FitError) })
	knn := numeric("from kNN", 1, chart.Percent[float64], func(r *session.Record) float64 {
		if r.Quality == nil {
			return math.NaN()
		}
		return r.Quality.FromKNN
	})
	fit.measures, knn.measures = "fit error", "eigenvalues' distance from kNN"
	return []column{
		scored("eig err", "eigenvalue error", 0, func(s *model.Scores) model.Float { return s.EigenvalueError }),
		scored("res err", "resistance error", 7, func(s *model.Scores) model.Float { return s.ResistanceError }),
		scored("volt err", "voltage error", 4, func(s *model.Scores) model.Float { return s.VoltageError }),
		fit, knn,
	}
}

func numeric(title string, spare int, format func(float64) string, value func(*session.Record) float64) column {
	return column{title: title, spare: spare, value: value, text: func(r *session.Record) string {
		if v := value(r); !math.IsNaN(v) {
			return format(v)
		}
		return chart.Undefined
	}}
}

func reported(title string, spare int, format func(float64) string, of func(*model.Report) float64) column {
	return numeric(title, spare, format, func(r *session.Record) float64 {
		if r.Report == nil {
			return math.NaN()
		}
		return of(r.Report)
	})
}

// outcome says in a word how a run is going or how it ended.
func outcome(r *session.Record) string {
	switch {
	case r.Report == nil:
		return string(r.Status)
	case r.Report.Refinement != nil:
		return string(r.Report.Refinement.Verdict)
	}
	return string(r.Report.Stop)
}

// sorted returns the records in a column's order. Those without a value come
// last either way.
func (c column) sorted(records []*session.Record, descending bool) []*session.Record {
	return slices.SortedStableFunc(slices.Values(records), func(a, b *session.Record) int {
		x, y := c.value(a), c.value(b)
		order := cmp.Compare(x, y)
		switch {
		case math.IsNaN(x) && math.IsNaN(y):
			order = cmp.Compare(c.text(a), c.text(b))
		case math.IsNaN(x) || math.IsNaN(y):
			return -order
		}
		if descending {
			return -order
		}
		return order
	})
}
