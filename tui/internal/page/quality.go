package page

import (
	"context"
	"fmt"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/layout"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Quality shows how good the graph under the cursor is.
type Quality struct {
	current
	now, last session.Slot[lab.Subject, *lab.Quality]
	objective objective
}

type qualityResult = session.Result[lab.Subject, *lab.Quality]

// The panes of the Quality page, in the order of [layout.Quality].
const (
	firstScatterPane = iota
	secondScatterPane
	scoresPane
	objectivePane
	timesPane
)

// NewQuality returns the Quality page.
func NewQuality(s *session.Session) *Quality { return &Quality{current: current{s}} }

// Scope implements [Page].
func (*Quality) Scope() keys.Scope { return keys.Quality }

// Layout implements [Page].
func (*Quality) Layout(body layout.Rect) []layout.Rect { return layout.Quality(body) }

// Do implements [Page].
func (q *Quality) Do(action keys.Action, _ int) { q.play(action) }

// A comparison is a kind of scatter plot.
type comparison struct {
	title, known, learned string
	ramp                  theme.Ramp
	log                   bool
	of                    func(*lab.Quality) lab.Scatter
}

func comparisons(p *session.Player) [2]comparison {
	if p.Problem == nil || p.Problem.Truth != nil {
		return [2]comparison{
			{"Eigenvalues", "true", "learned", theme.Blue, false, func(q *lab.Quality) lab.Scatter { return q.Eigenvalues }},
			{"Resistances", "true", "learned", theme.Teal, false, func(q *lab.Quality) lab.Scatter { return q.Resistances }},
		}
	}
	return [2]comparison{
		{"Voltages", "measured", "predicted", theme.Blue, false, func(q *lab.Quality) lab.Scatter { return q.Voltages }},
		{"Distances", "data", "embedding", theme.Teal, true, func(q *lab.Quality) lab.Scatter { return q.Distances }},
	}
}

// Draw implements [Page].
func (q *Quality) Draw(index int, b cells.Box, focused bool) {
	p, kinds := q.s.Player, comparisons(q.s.Player)
	pane := b.Pane([...]string{kinds[0].title, kinds[1].title, "Scores", "Objective F", "Time"}[index], focused)
	if unready(p, pane.Box) {
		return
	}
	switch index {
	case firstScatterPane, secondScatterPane:
		q.drawScatter(pane, kinds[index])
	case scoresPane:
		q.drawScores(pane)
	case objectivePane:
		q.objective.draw(pane, p, q.seek)
	case timesPane:
		drawTimes(pane, p, q.seek)
	}
}

func (q *Quality) at(slot *session.Slot[lab.Subject, *lab.Quality], step int) qualityResult {
	p, of := q.s.Player, lab.Subject(step)
	run := p.Run
	return slot.Get(p, of, func(ctx context.Context) (*lab.Quality, error) { return run.Quality(ctx, of) })
}

func (q *Quality) drawScatter(pane cells.Pane, kind comparison) {
	p := q.s.Player
	if p.Problem.Truth == nil && !p.Problem.Data.HasCurrents() && !kind.log {
		pane.Explain("This input has no currents to predict voltages from, and no true network. Give them with --currents or --truth.")
		return
	}
	now := q.at(&q.now, p.Cursor())
	if missing(now, pane.Box, "the comparison") {
		return
	}
	if now.Value.Spectrum.Pieces > 1 {
		pane.Explain("The graph is still in pieces, so it has nothing to compare yet.")
		return
	}
	// The result sets the axes, so that they stay as the cursor moves.
	points := kind.of(now.Value)
	frame := points
	if p.Report() != nil && p.Problem.Data.X.Rows <= large {
		if last := q.at(&q.last, len(p.Steps)-1); last.Ready {
			frame = kind.of(last.Value)
		}
	}
	x := chart.Axis{Log: kind.log}.With(0).With(frame.Known...)
	y := x.With(frame.Learned...)
	if kind.log { // the embedding puts some nodes almost at one point
		y = y.Spanning(6)
	}
	plot := chart.New(pane.Box, x, y)
	plot.Diagonal()
	if outside := plot.Scatter(points.Known, points.Learned, kind.ramp); outside > 0 {
		plot.Area.Right(plot.Area.H-1, cells.In(theme.Faint, chart.Count(outside)+" off the chart"))
	}
	if p.Problem.Truth != nil && (p.Problem.Kept != nil || now.Value.Spectrum.Arbitrary && kind.ramp == theme.Blue) {
		plot.Area.Inset(1, 0).Paragraph(0, theme.Muted, "after fitting one common scale")
	}
	axes := cells.In(theme.Muted, "↑ "+kind.learned+"  → "+kind.known)
	pane.Caption(axes.In(theme.Faint, "  ⠔⠁ equal"), axes, cells.In(theme.Muted, "↑"+kind.learned+" →"+kind.known))
	if now.Late {
		pane.Note(behind(p, int(now.Key))...)
	} else if !kind.log {
		value := correlation(points.Correlation)
		pane.Note(figure("correlation", theme.Strong, value), figure("corr", theme.Strong, value))
	}
}

func correlation(v model.Float) string {
	if !v.Defined() {
		return chart.Undefined
	}
	return fmt.Sprintf("%.3f", v)
}

// A grade is one line of the scores.
type grade struct {
	name, short string
	value       float64
	text        string
	ramp        theme.Ramp // blue where more is better, amber for an error
}

func grades(q *lab.Quality) (all []grade) {
	good := func(name, short string, v model.Float, text string) {
		all = append(all, grade{name, short, float64(v), text, theme.Blue})
	}
	bad := func(name, short string, v model.Float) {
		all = append(all, grade{name, short, float64(v), chart.Percent(v), theme.Amber})
	}
	if s := q.Scores; s != nil {
		good("precision", "precision", s.Precision, chart.Percent(s.Precision))
		good("recall", "recall", s.Recall, chart.Percent(s.Recall))
		good("eigenvalue correlation", "eigenvalue corr.", s.EigenvalueCorrelation, correlation(s.EigenvalueCorrelation))
		good("resistance correlation", "resistance corr.", s.ResistanceCorrelation, correlation(s.ResistanceCorrelation))
		bad("eigenvalue error", "eigenvalue error", s.EigenvalueError)
		bad("resistance error", "resistance error", s.ResistanceError)
		bad("Laplacian error", "Laplacian error", s.LaplacianError)
		bad("voltage error", "voltage error", s.VoltageError)
	}
	bad("fit error", "fit error", model.Float(q.Spectrum.FitError))
	return all
}

// draw puts the grade's name and value at the two ends of a row.
func (g grade) draw(row cells.Box, narrow bool) {
	name := g.name
	if narrow {
		name = g.short
	}
	row.Print(0, 0, theme.Muted, name)
	row.Right(0, cells.In(theme.Strong, g.text))
}

func (q *Quality) drawScores(pane cells.Pane) {
	p := q.s.Player
	now := q.at(&q.now, p.Cursor())
	if missing(now, pane.Box, "the scores") {
		return
	}
	if now.Late {
		pane.Note(behind(p, int(now.Key))...)
	}
	all, b := grades(now.Value), pane.Inset(1, 0)
	if step := p.Steps[now.Key]; step.Report != nil && step.Report.Refinement != nil {
		r := step.Report.Refinement
		verdict, _ := session.Verdict(*r)
		pane.Caption(cells.In(theme.Good, verdict))
		all = append(all,
			grade{"held-out error", "held-out error", float64(r.HoldoutError), chart.Percent(r.HoldoutError), theme.Amber},
			grade{"nodes settled", "nodes settled", float64(r.SettledShare), chart.Percent(r.SettledShare), theme.Teal})
	}
	pitch := 1
	if b.H >= 2*len(all) && now.Value.Scores != nil {
		pitch = 2
	}
	for i, g := range all {
		row := b.Row(i * pitch)
		g.draw(row, pitch == 1 && b.W < 44 || b.W < 30)
		meter := b.Row(i*pitch + 1)
		if pitch == 1 {
			start := 17
			if b.W >= 44 {
				start = 23
			}
			meter = row.Sub(start, 0, b.W-start-8, 1)
		}
		if meter.W >= 4 {
			chart.Meter(meter, min(1, g.value), g.ramp)
		}
	}
	y := len(all)*pitch + 2 - pitch
	if p.Problem.Truth == nil && len(p.SMax) > 0 {
		step, found := p.Steps[now.Key], p.Steps[min(int(now.Key), len(p.SMax)-1)].Iteration
		for _, g := range []grade{
			{name: "edges per node", short: "edges per node", text: fmt.Sprintf("%.3f", float64(edgesAt(step))/float64(step.Graph.Nodes))},
			{name: "sensitivity s_max", short: "s_max", text: chart.Number(found.SMax)},
			{name: "distortion η_max", short: "η_max", text: chart.Number(found.EtaMax)},
		} {
			g.draw(b.Row(y-1), b.W < 30)
			y++
		}
	}
	switch {
	case p.Problem.Truth == nil && !p.Problem.Data.HasCurrents():
		b.Paragraph(y, theme.Muted, "Other scores need --currents, or a true network from --truth.")
	case p.Problem.Truth == nil:
		b.Paragraph(y, theme.Muted, "The other scores need a true network: give it with --truth.")
	case p.Problem.Kept != nil:
		b.Paragraph(y, theme.Muted, "A reduced network has other nodes and no currents. Only its eigenvalues and resistances can be compared, after fitting one common scale.")
	case b.H-y >= 4:
		b.Paragraph(y, theme.Faint, "Precision is the share of learned edges that are true, and recall the share of true edges found.")
	}
}
