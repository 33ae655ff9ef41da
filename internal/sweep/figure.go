package sweep

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// Figure shows the error and the density against each varied parameter, and
// against each other. The error is that of [Results.Ranking]. Any rows from
// [Results.PaperRows] are marked for comparison.
func (r Results) Figure(ranking string, paper ...Row) figure.Figure {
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
		panels = append(panels, r.tradeOff(by, paper))
	}
	if ranked && len(varied) == 1 && varied[0].Name == "density" {
		f.Rows = [][]figure.Panel{append(panels, r.otherTradeOffs(by, paper)...)}
		return f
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

func (m Measure) title() string { return strings.ToUpper(m.Name[:1]) + m.words()[1:] }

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

func (r Results) tradeOff(by Measure, paper []Row) figure.Chart {
	add := func(s *figure.Series, row Row) { s.X, s.Y = append(s.X, density().Of(row)), append(s.Y, by.Of(row)) }
	chart := figure.Chart{Title: by.title() + " against density", X: r.axis(density()), Y: r.axis(by)}
	front := r.Front(by)
	if len(front) < len(r.Rows) {
		all := figure.Series{Name: "beaten", Ink: figure.Grey, Kind: figure.Marks}
		if len(r.Rows) > 50 {
			all.Kind = figure.Dots
		}
		for _, row := range r.Rows {
			add(&all, row)
		}
		chart.Series = append(chart.Series, all)
	}

	var fronts []figure.Series // one for each preparation
	for _, i := range front {
		if name := string(r.Rows[i].Params.Prepare); len(fronts) == 0 || fronts[len(fronts)-1].Name != name {
			fronts = append(fronts, figure.Series{Name: name, Ink: figure.Ink(len(fronts)), Kind: figure.Joined})
		}
		add(&fronts[len(fronts)-1], r.Rows[i])
	}
	if len(fronts) == 1 {
		fronts[0].Name, fronts[0].Ink = "unbeaten", figure.Black
	}
	chart.Series = append(chart.Series, fronts...)

	for _, row := range paper {
		if !math.IsNaN(by.Of(row)) {
			point := figure.Series{Name: "the paper's graph", Ink: figure.Sky, Kind: figure.Marks}
			add(&point, row)
			chart.Series = append(chart.Series, point)
		}
	}
	return chart
}

// otherTradeOffs charts two more of the runs' errors against density.
func (r Results) otherTradeOffs(shown Measure, paper []Row) (panels []figure.Panel) {
	const count = 2
	for _, name := range []string{"voltage_error", "resistance_error", "eigenvalue_error", "holdout_error", "fit_error", "neighbour_error"} {
		if by, ranked := r.Ranking(name); ranked && name != shown.Name && len(panels) < count {
			panels = append(panels, r.tradeOff(by, paper))
		}
	}
	return panels
}

// PaperRows learns the paper's graph for a sweep over density, with the first
// run's other settings. For other sweeps it returns nothing.
func (r Results) PaperRows(ctx context.Context, source *run.Source) []Row {
	if len(r.Rows) == 0 || !slices.ContainsFunc(r.Varied, func(v Variation) bool { return v.Name == "density" }) {
		return nil
	}
	progress.Step(ctx, "learning the paper's graph")
	p := r.Rows[0].Params
	p.Refine, p.Density = model.RefineNone, math.Inf(1)
	return []Row{learn(progress.With(ctx, nil), source, p, r.Validate)}
}

// effect charts a measure across one parameter's values, with a line for each
// value of another if that is not nil.
func (r Results) effect(m Measure, across Variation, lines *Variation) figure.Chart {
	chart := figure.Chart{
		Title: m.title() + " by " + across.Symbol,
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
