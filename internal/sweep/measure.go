package sweep

import (
	"math"
	"slices"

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

// within returns a measure in a part of the report that may be missing.
func within[T any](part func(*model.Report) *T) func(name string, get func(*T) model.Float) Measure {
	return func(name string, get func(*T) model.Float) Measure {
		return Measure{name, func(r *model.Report) model.Float {
			if part(r) == nil {
				return model.Float(math.NaN())
			}
			return get(part(r))
		}}
	}
}

func measures() []Measure {
	score := within(func(r *model.Report) *model.Scores { return r.Scores })
	refinement := within(func(r *model.Report) *model.Refinement { return r.Refinement })
	validation := within(func(r *model.Report) *model.Validation { return r.Validation })
	clustering := within(func(r *model.Report) *model.Clustering { return r.Clustering })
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
		refinement("holdout_error", func(r *model.Refinement) model.Float { return r.HoldoutError }),
		{"seconds", func(r *model.Report) model.Float { return model.Float(r.Seconds.Total) }},
		validation("log_likelihood", func(v *model.Validation) model.Float { return v.LogLikelihood }),
		validation("neighbour_error", func(v *model.Validation) model.Float { return v.NeighbourError }),
		validation("label_agreement", func(v *model.Validation) model.Float { return v.LabelAgreement }),
		clustering("accuracy", func(c *model.Clustering) model.Float { return c.Accuracy }),
		clustering("nmi", func(c *model.Clustering) model.Float { return c.NMI }),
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
