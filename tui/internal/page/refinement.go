package page

import (
	"math"
	"slices"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// roundOf returns where refinement stood at one of its steps, with NaN for
// whatever was not measured there.
func roundOf(step model.Snapshot) model.Round {
	round := step.Round
	if round.Settled == nil {
		round.SettledShare = math.NaN()
	}
	if step.Report != nil && step.Report.Refinement != nil {
		r := step.Report.Refinement
		round = model.Round{SettledShare: float64(r.SettledShare), Error: float64(step.Report.FitError), Model: r.Model, Gain: float64(r.Gain)}
	}
	if round.Model == "" {
		round.Gain = math.NaN()
	}
	return round
}

// A track is one of the numbers that refinement reports, by round.
type track struct {
	name, short string
	values      []float64
	format      func(float64) string
	draw        func(b cells.Box, values []float64, shown int) chart.Plot
}

func (t track) known() int { return len(slices.DeleteFunc(slices.Clone(t.values), math.IsNaN)) }

// tracksOf returns the tracks that have any value, the fullest first.
func tracksOf(rounds []model.Snapshot) []track {
	tracks := []track{
		{name: "fit error", short: "fit", format: chart.Percent[float64], draw: drawErrors},
		{name: "nodes settled", short: "settled", format: chart.Percent[float64], draw: drawSettled},
		{name: "held-out gain", short: "gain", format: chart.Number[float64], draw: drawGains},
	}
	for _, step := range rounds {
		round := roundOf(step)
		for i, v := range []float64{round.Error, round.SettledShare, round.Gain} {
			tracks[i].values = append(tracks[i].values, v)
		}
	}
	slices.SortStableFunc(tracks, func(a, b track) int { return b.known() - a.known() })
	return slices.DeleteFunc(tracks, func(t track) bool { return t.known() == 0 })
}

// drawRefinement takes the place of the sensitivity once the loop is over. The
// tracks that there is no room to chart have only their value at the cursor.
func drawRefinement(pane cells.Pane, p *session.Player, seek func(step int)) {
	const chartHeight = 7 // at least, with its heading
	tracks, n := tracksOf(p.Rounds()), p.Cursor()-len(p.SMax)
	if len(tracks) == 0 {
		pane.Explain("Refinement has measured nothing yet.")
		return
	}
	charts := 1
	for charts < min(len(tracks), pane.H/chartHeight) && tracks[charts].known() > 1 {
		charts++
	}
	room, y := pane.H-(len(tracks)-charts), 0
	for i, t := range tracks {
		heading := pane.Row(y).Inset(1, 0)
		heading.Print(0, 0, theme.Muted, t.name)
		heading.Right(0, cells.In(theme.Strong, t.format(t.values[n-1])))
		y++
		if i < charts {
			bottom := room * (i + 1) / charts
			scrubbing(t.draw(pane.Sub(0, y, pane.W, bottom-y), t.values, n), p, len(p.SMax)+1, seek)
			y = bottom
		}
	}
	if fitted := roundOf(p.Step()).Model; fitted != "" {
		pane.Note(figure("model", theme.Strong, string(fitted)))
		pane.Caption(cells.In(theme.Muted, "by round, in nats a value"), cells.In(theme.Muted, "by round"))
	} else {
		pane.Caption(cells.In(theme.Muted, "by round"))
	}
}

// An error below exactError is many decades from the rest, so it goes beyond the edge of a chart.
const exactError = 1e-6

func drawErrors(b cells.Box, errors []float64, shown int) chart.Plot {
	inexact := slices.DeleteFunc(slices.Clone(errors), func(v float64) bool { return v < exactError })
	plot := chart.New(b, stepAxis(len(errors)), chart.Axis{Log: true, Share: true}.With(0.1, 1).WithMost(inexact...).Spanning(4))
	plot.Shaded = true
	plot.Line(errors[:shown], theme.Heat.At)
	plot.Point(float64(shown), errors[shown-1], chart.Percent(errors[shown-1]))
	return plot
}

func drawSettled(b cells.Box, shares []float64, shown int) chart.Plot {
	plot := chart.New(b, stepAxis(len(shares)), chart.Shares())
	plot.Bars(shares[:shown], 0, glow(theme.Teal))
	plot.Cursor(float64(shown))
	return plot
}

func drawGains(b cells.Box, gains []float64, shown int) chart.Plot {
	plot := chart.New(b, stepAxis(len(gains)), chart.Axis{}.WithMost(gains...))
	plot.Shaded = true
	plot.Line(gains[:shown], glow(theme.Teal))
	plot.Point(float64(shown), gains[shown-1], chart.Number(gains[shown-1]))
	return plot
}
