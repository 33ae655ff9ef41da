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
	title string // its last word goes on a second line
	// spare ranks the columns that go when the table is too wide, highest first.
	spare int
	// value is what it sorts by; NaN where it has none, and then it sorts by text.
	value func(*session.Record) float64
	text  func(*session.Record) string
	// setting says that it holds what a run was given, and not what it found.
	setting bool
	// better is −1 for an error, +1 for a score of which more is better, and
	// otherwise 0. Share says that it is shown in per cent.
	better float64
	share  bool
}

// The ranks of spare columns.
const (
	essential = iota
	needed
	wanted
	useful
	optional
	luxury // it also goes to give the others air
)

// columnsFor returns the columns that tell some runs apart: the paper's
// parameters, any other that has been changed, and the scores that are known.
func columnsFor(records []*session.Record) []column {
	unknown := func(*session.Record) float64 { return math.NaN() }
	number := func(r *session.Record) float64 { return float64(r.Number) }
	all := []column{{title: "#", value: number, text: func(r *session.Record) string { return strconv.Itoa(r.Number) }}}
	has := func(holds func(*session.Record) bool) bool { return slices.ContainsFunc(records, holds) }

	if has(func(r *session.Record) bool { return r.Job.Spec != records[0].Job.Spec }) { // or else the header names it
		all = append(all, column{title: "input", setting: true, value: unknown, text: func(r *session.Record) string { return filepath.Base(r.Job.Spec.Name()) }})
	}
	for _, param := range model.Parameters() {
		c := column{title: param.Symbol, setting: true, text: func(r *session.Record) string { return param.Get(r.Job.Params) }}
		c.value = func(r *session.Record) float64 {
			if v, err := strconv.ParseFloat(c.text(r), 64); err == nil {
				return v
			}
			return math.NaN()
		}
		switch first := c.text(records[0]); {
		case has(func(r *session.Record) bool { return c.text(r) != first }):
			c.spare = needed
		case param.Group == model.GroupPaper:
			c.spare = wanted
		case first != param.Get(model.DefaultParams()):
			c.spare = optional
		default:
			continue
		}
		all = append(all, c)
	}

	count := func(v float64) string { return chart.Count(int(v)) }
	all = append(all,
		reported("edges", essential, count, func(r *model.Report) float64 { return float64(r.Edges) }),
		reported("per node", luxury, func(v float64) string { return strconv.FormatFloat(v, 'f', 3, 64) }, density),
		reported("iter", luxury, count, func(r *model.Report) float64 { return float64(r.Iterations) }))
	scores := slices.DeleteFunc(scoreColumns(), func(c column) bool {
		return !has(func(r *session.Record) bool { return !math.IsNaN(c.value(r)) })
	})
	if len(scores) > 0 {
		scores[0].spare = min(needed, scores[0].spare)
	}
	return append(append(all, scores...),
		reported("time", optional, chart.Seconds, func(r *model.Report) float64 { return r.Seconds.Total }),
		column{title: "state", spare: wanted, value: unknown, text: outcome})
}

func density(r *model.Report) float64 { return float64(r.EdgesPerNode) }

// scoreColumns returns those of the scores, under the names that they have everywhere.
func scoreColumns() []column {
	const lower, higher = -1, +1
	nan := model.Float(math.NaN())
	score := func(title string, spare int, better float64, of func(*session.Record) model.Float) column {
		c := numeric(title, spare, chart.Percent[float64], func(r *session.Record) float64 {
			if r.Report == nil || !of(r).Defined() {
				return math.NaN()
			}
			return float64(of(r))
		})
		c.better, c.share = better, true
		return c
	}
	scored := func(title string, spare int, better float64, of func(*model.Scores) model.Float) column {
		return score(title, spare, better, func(r *session.Record) model.Float {
			if r.Quality == nil || r.Quality.Scores == nil {
				return nan
			}
			return of(r.Quality.Scores)
		})
	}
	validated := func(title string, spare int, better float64, of func(*model.Validation) model.Float) column {
		return score(title, spare, better, func(r *session.Record) model.Float {
			if r.Quality == nil || r.Quality.Validation == nil {
				return nan
			}
			return of(r.Quality.Validation)
		})
	}
	likelihood := validated("log-likelihood", needed, higher, func(v *model.Validation) model.Float { return v.LogLikelihood })
	likelihood.share, likelihood.text = false, numeric("", 0, chart.Fixed[float64], likelihood.value).text
	return []column{
		scored("precision", needed, higher, func(s *model.Scores) model.Float { return s.Precision }),
		scored("recall", needed, higher, func(s *model.Scores) model.Float { return s.Recall }),
		scored("eigenvalue error", needed, lower, func(s *model.Scores) model.Float { return s.EigenvalueError }),
		scored("resistance error", luxury, lower, func(s *model.Scores) model.Float { return s.ResistanceError }),
		scored("voltage error", useful, lower, func(s *model.Scores) model.Float { return s.VoltageError }),
		score("fit error", useful, lower, func(r *session.Record) model.Float { return r.Report.FitError }),
		score("held-out error", luxury, lower, func(r *session.Record) model.Float {
			if r.Report.Refinement == nil {
				return nan
			}
			return r.Report.Refinement.HoldoutError
		}),
		likelihood,
		validated("neighbour error", wanted, lower, func(v *model.Validation) model.Float { return v.NeighbourError }),
		validated("label agreement", useful, higher, func(v *model.Validation) model.Float { return v.LabelAgreement }),
		score("cluster accuracy", optional, higher, func(r *session.Record) model.Float {
			if r.Quality == nil || r.Quality.Clustering == nil {
				return nan
			}
			return r.Quality.Clustering.Accuracy
		}),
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
	if r.Report == nil {
		return string(r.Status)
	}
	return session.GradeOf(r.Report).Word
}

// sorted returns the records in a column's order. Those without a value come
// last either way. Scores under different preparations are not ranked against
// each other, so each preparation has its rows together.
func (c column) sorted(records []*session.Record, descending bool) []*session.Record {
	return slices.SortedStableFunc(slices.Values(records), func(a, b *session.Record) int {
		x, y := c.value(a), c.value(b)
		order := cmp.Compare(x, y)
		switch {
		case math.IsNaN(x) && math.IsNaN(y):
			order = cmp.Compare(c.text(a), c.text(b))
		case math.IsNaN(x) || math.IsNaN(y):
			return -order
		case c.better != 0 && a.Job.Params.Prepare != b.Job.Params.Prepare:
			return cmp.Compare(a.Job.Params.Prepare, b.Job.Params.Prepare)
		}
		if descending {
			return -order
		}
		return order
	})
}
