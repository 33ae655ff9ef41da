package page

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// large is the number of nodes above which spectra take seconds, so that they
// are computed one after another and only where they are needed.
const large = 30_000

// A spectrum follows the eigenvalues of one of a run's graphs.
type spectrum struct {
	slot session.Slot[lab.Subject, *lab.Spectrum]
}

type spectrumResult = session.Result[lab.Subject, *lab.Spectrum]

func (s *spectrum) get(p *session.Player, of lab.Subject) spectrumResult {
	run := p.Run
	return s.slot.Get(p, of, func(ctx context.Context) (*lab.Spectrum, error) { return run.Spectrum(ctx, of) })
}

// eigenvalues is the pane that sets the learned spectrum against the true one.
// Two curves a few per cent apart look like one, so it shows their ratio, and
// the curves themselves only where there is room for both or no truth.
type eigenvalues struct {
	learned, truth, knn, next, last spectrum
}

// spectra are the eigenvalues to draw, on one scale. Any but the learned may be nil.
type spectra struct {
	learned, truth, knn, last []float64
	earlier                   func(*session.Record) []float64
	overlays                  []*session.Record
}

func (e *eigenvalues) draw(pane cells.Pane, p *session.Player, overlays []*session.Record) {
	if unready(p, pane.Box) {
		return
	}
	small, hasTruth := p.Problem.Data.X.Rows <= large, p.Problem.Truth != nil
	learned := e.learned.get(p, lab.Subject(p.Cursor()))
	var truth, knn, last spectrumResult
	if hasTruth && (small || learned.Ready) {
		truth = e.truth.get(p, lab.Truth)
	}
	if small && hasTruth {
		knn = e.knn.get(p, lab.KNN)
	}
	if p.Report() != nil {
		last = e.last.get(p, lab.Subject(len(p.Steps)-1))
	}
	if small && learned.Current && p.Playing() && p.Cursor()+1 < len(p.Steps) {
		e.next.get(p, lab.Subject(p.Cursor()+1)) // so that it is there with the next frame
	}
	if missing(learned, pane.Box, "the first eigenvalues") || hasTruth && missing(truth, pane.Box, "the true eigenvalues") {
		return
	}
	if learned.Late {
		pane.Note(behind(p, int(learned.Key))...)
	}
	if pieces := learned.Value.Pieces; pieces > 1 {
		pane.Explain(fmt.Sprintf("The graph is still in %s pieces, and each has an eigenvalue of 0.", chart.Count(pieces)))
		return
	}

	all := spectra{
		learned: learned.Value.Against(truth.Value), truth: truth.Value.Against(nil),
		knn: knn.Value.Against(truth.Value), last: last.Value.Against(truth.Value), overlays: overlays,
		earlier: func(r *session.Record) []float64 {
			if r.Quality == nil || !hasTruth && !r.Comparable(p.Run.Job) {
				return nil
			}
			return r.Quality.Spectrum.Against(truth.Value)
		},
	}
	if !hasTruth {
		all.drawAlone(pane, learned.Value.Arbitrary)
		return
	}
	ratios := pane.Box
	switch {
	case pane.H >= 18:
		all.drawCurves(pane.Above(pane.H / 2))
		ratios = pane.Below(pane.H / 2)
	case pane.W >= 84:
		all.drawCurves(pane.Sub(0, 0, pane.W*2/5, pane.H))
		ratios = pane.Sub(pane.W*2/5, 0, pane.W, pane.H)
	}
	var scale cells.Line
	if learned.Value.Arbitrary {
		scale = cells.In(theme.Muted, "after fitting one common scale")
	}
	pane.Caption(legends(all.drawRatios(ratios, scale, pane.W-2)...)...)
	if !learned.Late {
		miss := chart.Percent(learned.Value.Error(truth.Value))
		pane.Note(figure("eigenvalue error", theme.Strong, miss), figure("error", theme.Strong, miss))
	}
}

// agreement is the relative error within which an eigenvalue is drawn as right.
const agreement = 0.01

// drawRatios draws each learned eigenvalue over the true one, and returns the legend, with
// any remark on the scale. It adds the kNN graph's only if a legend so wide can name them.
func (s spectra) drawRatios(b cells.Box, scale cells.Line, width int) []cells.Line {
	over := func(values []float64) (ratios []float64) {
		for i := range min(len(values), len(s.truth)) {
			ratios = append(ratios, values[i]/s.truth[i])
		}
		return ratios
	}
	ratios := over(s.learned)
	b = b.Below(b.H % 2) // so that there is a middle row above the axis
	plot := chart.New(b, stepAxis(len(ratios)), chart.Ratio(ratioLimit(ratios)))
	plot.Level(1, theme.Truth)
	// Ratios are jagged, so more than one or two behind the bars would be a thicket.
	earlier := traceOverlays(plot, s.overlays[max(0, len(s.overlays)-1):], func(r *session.Record) []float64 { return over(s.earlier(r)) })

	wrong := slices.Clone(ratios)
	for i, ratio := range ratios {
		if math.Abs(ratio-1) <= agreement {
			wrong[i] = math.NaN()
		}
	}
	legend := []cells.Line{key(theme.Learned, chart.BarsKey, "learned / true"), scale}
	if slices.ContainsFunc(wrong, math.IsNaN) {
		legend = append(legend, key(theme.Good, "━━", "within 1%"))
	}

	visible := 0 // of the kNN graph's, which are within the axis and behind no bar
	for i, ratio := range over(s.knn)[:min(len(s.knn), len(ratios))] {
		_, row, within := plot.Cell(1, ratio)
		if _, end, _ := plot.Cell(1, ratios[i]); within && row != end && (ratio-1)*(ratio-ratios[i]) > 0 {
			visible++
		}
	}
	withKNN := append(slices.Clip(legend), key(theme.Violet.At(0.4), chart.TraceKey, "kNN"))
	if earlier == nil && 3*visible > len(ratios) && b.Measure(legends(withKNN...)[0]) <= width {
		plot.Trace(over(s.knn), theme.Violet.At(0.4))
		legend = withKNN
	}
	plot.Stretches(1, theme.Good, '━', func(i int) bool { return i < len(wrong) && math.IsNaN(wrong[i]) })
	plot.Bars(wrong, 1, func(height float64) theme.Role { return theme.Blue.At(0.45 + math.Abs(height-0.5)) })
	return append(legend, earlier)
}

// ratioLimit returns the least round factor that nine in ten of the ratios are within.
func ratioLimit(ratios []float64) (limit float64) {
	for _, limit = range []float64{1.25, 1.5, 2, 3, 5, 10, 30, 100, 1000} {
		beyond := 0
		for _, ratio := range ratios {
			if ratio > limit || ratio < 1/limit {
				beyond++
			}
		}
		if 10*beyond <= len(ratios) {
			break
		}
	}
	return limit
}

// drawCurves draws the learned and the true eigenvalues at one resolution.
func (s spectra) drawCurves(b cells.Box) {
	y := chart.Axis{}.With(0).With(s.truth...)
	if len(s.last) > 0 && y.Near(slices.Max(s.last)) {
		y = y.With(s.last...)
	}
	plot := chart.New(b, stepAxis(len(s.truth)), y)
	plot.TraceTwo(s.learned, s.truth, theme.Learned, theme.Truth)
	plot.Area.Write(1, 0, legends(key(theme.Learned, chart.TraceKey, "learned"), key(theme.Truth, chart.SecondKey, "true"))[0])
}

// drawAlone draws the learned eigenvalues where there is nothing to judge them by.
func (s spectra) drawAlone(pane cells.Pane, arbitrary bool) {
	y := chart.Axis{}.With(0).WithMost(s.learned...)
	if len(s.last) > 0 && y.Near(slices.Max(s.last)) && !arbitrary { // so that it stays as the cursor moves
		y = y.WithMost(s.last...)
	}
	plot := chart.New(pane.Box, stepAxis(len(s.learned)), y)
	earlier := traceOverlays(plot, s.overlays, s.earlier)
	plot.Bars(s.learned, 0, glow(theme.Blue))
	entries := []cells.Line{key(theme.Learned, chart.BarsKey, fmt.Sprintf("the first %d", len(s.learned))), earlier, nil}
	if arbitrary {
		entries[2] = cells.In(theme.Muted, "arbitrary scale")
	}
	pane.Caption(legends(entries...)...)
}
