package page

import (
	"math"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// objective is the pane that follows F through a run. Each value costs fifty
// eigenvalues, so a long or large run is sampled.
type objective struct {
	run         int       // the serial number of the player that the values are of
	values      []float64 // by step; NaN where unknown
	asked       []bool
	sample, knn spectrum
}

// gather takes in what has been computed, and asks for the next value: the
// cursor's, then the last, since with the first it sets the axis, then the rest.
func (o *objective) gather(p *session.Player) (pending bool, err error) {
	if o.run != p.Serial() {
		o.run, o.values, o.asked = p.Serial(), nil, nil
	}
	for len(o.values) < len(p.Steps) {
		o.values, o.asked = append(o.values, math.NaN()), append(o.asked, false)
	}
	samples := 64
	if p.Problem.Data.X.Rows > large {
		samples = 8
	}
	wanted := []int{p.Cursor(), 0}
	if p.Done {
		wanted = append(wanted, len(p.Steps)-1)
	}
	for step := 0; step < len(p.Steps); step += 1 + len(p.Steps)/samples {
		wanted = append(wanted, step)
	}
	for _, step := range wanted {
		for !o.asked[step] {
			r := o.sample.get(p, lab.Subject(step))
			if (!r.Ready && r.Err == nil) || o.asked[r.Key] {
				return true, r.Err
			}
			o.asked[r.Key] = true
			if r.Ready {
				o.values[r.Key] = r.Value.Objective
			}
		}
	}
	return false, nil
}

func (o *objective) draw(pane cells.Pane, p *session.Player, seek func(step int)) {
	pending, err := o.gather(p)
	knn := o.knn.get(p, lab.KNN)
	if !slices.ContainsFunc(o.values, func(v float64) bool { return !math.IsNaN(v) }) {
		missing(spectrumResult{Late: true, Err: err}, pane.Box, "F")
		return
	}
	y := chart.Axis{}.WithMost(o.values...)
	if knn.Ready && y.Near(knn.Value.Objective) { // or else it would flatten the curve
		y = y.With(knn.Value.Objective)
	}
	plot := chart.New(pane.Box, stepAxis(len(p.Steps)), y)
	scrubbing(plot, p, 0, seek)
	n := p.Cursor() + 1
	plot.Shaded, plot.Sampled = true, true
	var reference cells.Line
	if knn.Ready {
		plot.Level(knn.Value.Objective, theme.KNN)
		reference = key(theme.KNN, "╌╌", "kNN graph "+chart.Number(knn.Value.Objective))
	}
	plot.Line(o.values[:n], chart.Solid(theme.Learned))
	if knn.Ready {
		plot.Name(knn.Value.Objective, float64(len(p.Steps)), theme.KNN, "kNN")
	}
	plot.Point(float64(n), o.values[n-1], chart.Number(o.values[n-1]))
	if !math.IsNaN(o.values[n-1]) {
		pane.Note(figure("F", theme.Strong, chart.Number(o.values[n-1])))
	}
	caption := cells.In(theme.Muted, "of 50 eigenvalues, so it may fall")
	if p.Refining() {
		caption, reference = reference, cells.In(theme.Muted, "even the true network may lower F")
	}
	switch {
	case knn.Err != nil:
		caption = cells.In(theme.Warn, "none for the kNN graph: "+knn.Err.Error())
	case knn.Ready && knn.Value.Arbitrary && p.Refining():
		reference = cells.In(theme.Muted, "unscaled, so refinement jumps")
	case knn.Ready && knn.Value.Arbitrary:
		caption = cells.In(theme.Muted, "unscaled, without currents")
	case knn.Late || pending && p.Problem.Data.X.Rows > large:
		caption = cells.In(theme.Warn, "still computing…")
	}
	pane.Caption(legends(reference, caption)...)
}

// drawTimes shows what each step took, beside what each part of the run did.
func drawTimes(pane cells.Pane, p *session.Player, seek func(step int)) {
	steps := pane.Box
	if report := p.Report(); report != nil {
		type part struct {
			name    string
			seconds float64
		}
		s := report.Seconds
		parts := []part{{"neighbours", s.Neighbours}, {"loop", s.Loop}, {"scale", s.Scale}}
		if report.Refinement != nil {
			parts = append(parts, part{"refine", s.Refine})
		}
		steps = pane.Above(pane.H - len(parts))
		for i, part := range parts {
			row := pane.Row(steps.H+i).Inset(1, 0)
			row.Print(0, 0, theme.Muted, part.name)
			row.Right(0, cells.In(theme.Text, chart.Seconds(part.seconds)))
			chart.Meter(row.Sub(11, 0, row.W-19, 1), part.seconds/s.Total, theme.Violet)
		}
		pane.Note(figure("total", theme.Strong, chart.Seconds(s.Total)))
	}
	var ms []float64
	for _, step := range p.Steps {
		if step.Report == nil {
			ms = append(ms, 1000*step.Elapsed.Seconds())
		}
	}
	if steps.H < 3 || len(ms) == 0 {
		return
	}
	plot := chart.New(steps, stepAxis(len(p.Steps)), chart.Axis{}.With(0).WithMost(ms...))
	scrubbing(plot, p, 0, seek)
	n := min(p.Cursor()+1, len(ms))
	plot.Bars(ms[:n], 0, glow(theme.Violet))
	plot.Cursor(float64(n))
	unit := cells.In(theme.Muted, "ms per step")
	pane.Caption(legends(unit, figure(p.Place(n-1)+":", theme.Text, chart.Seconds(ms[n-1]/1000)))...)
}
