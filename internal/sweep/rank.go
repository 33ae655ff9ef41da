package sweep

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sglab/sglab/model"
)

// Errors returns the names of the measures that runs can be ranked by.
func Errors() []string {
	return []string{
		"eigenvalue_error", "fit_error", "voltage_error", "resistance_error", "laplacian_error", "holdout_error",
		"log_likelihood", "neighbour_error", "label_agreement", "accuracy", "nmi",
	}
}

// loss returns one of the [Errors] of a run, with the sign that makes lower better.
func (m Measure) loss(row Row) float64 {
	if strings.HasSuffix(m.Name, "_error") {
		return m.Of(row)
	}
	return -m.Of(row)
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
// neither. Runs with different preparations are scored on different data, so
// each preparation has a front of its own.
func (r Results) Front(by Measure) []int {
	type point struct {
		row            int
		prepare        model.Prepare
		density, error float64
	}
	var points []point
	for i, row := range r.Rows {
		if p := (point{i, row.Params.Prepare, density().Of(row), by.loss(row)}); !math.IsNaN(p.error) {
			points = append(points, p)
		}
	}
	slices.SortStableFunc(points, func(a, b point) int {
		return cmp.Or(cmp.Compare(a.prepare, b.prepare), cmp.Compare(a.density, b.density), cmp.Compare(a.error, b.error))
	})
	front, best := []int{}, point{error: math.Inf(1)}
	for _, p := range points {
		if p.prepare != best.prepare || p.error < best.error || p.error == best.error && p.density == best.density {
			front, best = append(front, p.row), p
		}
	}
	return front
}
