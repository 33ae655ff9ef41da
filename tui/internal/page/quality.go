package page

import (
	"context"
	"fmt"
	"strings"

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

// Scopes implements [Page].
func (*Quality) Scopes() []keys.Scope { return []keys.Scope{keys.Quality} }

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
	predicted := "predicted"
	if !p.Problem.Data.HasCurrents() {
		predicted = "neighbours' mean"
	}
	return [2]comparison{
		{"Voltages", "measured", predicted, theme.Blue, false, func(q *lab.Quality) lab.Scatter { return q.Voltages }},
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
	y := x.WithMost(frame.Learned...)
	if kind.log { // the embedding puts some nodes almost at one point
		y = y.Spanning(6)
	}
	plot := chart.New(pane.Box, x, y)
	plot.Diagonal()
	if outside := plot.Scatter(points.Known, points.Learned, kind.ramp); outside > 0 {
		plot.Area.Right(plot.Area.H-1, cells.In(theme.Faint, chart.Count(outside)+" off the chart"))
	}
	if p.Problem.Truth != nil && now.Value.Spectrum.Arbitrary {
		plot.Area.Inset(1, 0).Paragraph(0, theme.Muted, "after fitting one common scale")
	}
	axes := cells.In(theme.Muted, "↑ "+kind.learned+"  → "+kind.known)
	brief, _, _ := strings.Cut(kind.learned, "'")
	pane.Caption(axes.In(theme.Faint, "  "+chart.TraceKey+" equal"), axes, cells.In(theme.Muted, "↑"+brief+" →"+kind.known), cells.In(theme.Muted, "↑ "+kind.learned))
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
