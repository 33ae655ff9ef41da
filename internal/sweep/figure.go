package sweep

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/model"
)

// Figure shows the error and the density against each varied parameter, and
// against each other. The error is that of [Results.Ranking].
func (r Results) Figure(ranking string) figure.Figure {
	// Seeds are repeats of a run, unless nothing else varies.
	varied := slices.DeleteFunc(slices.Clone(r.Varied), func(v Variation) bool { return v.Name == "seed" || len(v.Values) == 1 })
	if len(varied) == 0 {
		varied = []Variation{slices.MaxFunc(r.Varied, func(a, b Variation) int { return len(a.Values) - len(b.Values) })}
	}
	f := figure.Figure{
		Title:   "A sweep on " + filepath.Base(r.Input),
		Caption: fmt.Sprintf("%d runs", len(r.Rows)),
	}
	if fixed := figure.Settings(r.Base, func(p model.Parameter) bool { return r.Varies(p) || !p.MayApply(r.Traits) }); fixed != "" {
		f.Caption += " with " + fixed
	}
	f.Caption += "."

	by, ranked := r.Ranking(ranking)
	if !ranked {
		by = measure("iterations")
	}
	var panels []figure.Panel
	if ranked {
		panels = append(panels, r.tradeOff(by))
	}
	// With two parameters, one chart has the first across and a line for each
	// value of the second. Otherwise each has charts of its own.
	var lines *Variation
	if len(varied) == 2 {
		if len(varied[1].Values) > len(varied[0].Values) {
			slices.Reverse(varied)
		}
		if len(varied[1].Values) <= figure.Inks {
			varied, lines = varied[:1], &varied[1]
		}
	}
	for _, m := range []Measure{by, density()} {
		for _, across := range varied {
			panels = append(panels, r.effect(m, across, lines))
		}
	}
	f.Rows = slices.Collect(slices.Chunk(panels, 3))
	return f
}

func (m Measure) words() string { return strings.ReplaceAll(m.Name, "_", " ") }

// axis is logarithmic where the values span decades, but not down to the
// rounding error of an exact result.
func (r Results) axis(m Measure) figure.Axis {
	low, high := math.Inf(1), 0.0
	for _, row := range r.Rows {
		if v := m.Of(row); !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	return figure.Axis{Label: m.words(), Log: low > 1e-8 && high > 30*low, Whole: m.Name == "iterations"}
}

func (r Results) tradeOff(by Measure) figure.Chart {
	all := figure.Series{Name: "beaten", Ink: figure.Grey, Kind: figure.Marks}
	best := figure.Series{Name: "unbeaten", Ink: figure.Black, Kind: figure.Joined}
	add := func(s *figure.Series, row Row) { s.X, s.Y = append(s.X, density().Of(row)), append(s.Y, by.Of(row)) }
	if len(r.Rows) > 50 {
		all.Kind = figure.Dots
	}
	for _, row := range r.Rows {
		add(&all, row)
	}
	for _, i := range r.Front(by) {
		add(&best, r.Rows[i])
	}
	return figure.Chart{Title: "Error against density", X: r.axis(density()), Y: r.axis(by), Series: []figure.Series{all, best}}
}

// effect charts a measure across one parameter's values, with a line for each
// value of another if that is not nil.
func (r Results) effect(m Measure, across Variation, lines *Variation) figure.Chart {
	chart := figure.Chart{
		Title: strings.ToUpper(m.words()[:1]) + m.words()[1:] + " by " + across.Symbol,
		X:     figure.Axis{Label: across.Symbol, Names: across.Values}, Y: r.axis(m),
	}
	curves := []figure.Curve{{}}
	if lines != nil {
		curves = make([]figure.Curve, len(lines.Values))
		for i, value := range lines.Values {
			curves[i] = figure.Curve{Name: lines.Symbol + " = " + value, Ink: figure.Ink(i)}
		}
	}
	position := map[string]float64{}
	for i, value := range across.Values {
		position[value] = float64(i)
	}
	for _, row := range r.Rows {
		line := 0
		if lines != nil {
			line = slices.Index(lines.Values, lines.Get(row.Params))
		}
		curves[line].Add(position[across.Get(row.Params)], m.Of(row))
	}
	chart.Series = figure.Medians(curves...)
	if r.count() > len(curves)*len(across.Values) {
		chart.Note = "medians; each pale mark is a run"
	}
	return chart
}
