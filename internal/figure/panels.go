package figure

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/sglab/sglab/internal/numeric/drawing"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// The inks that mean the same in every figure.
const (
	TrueInk    = Black
	LearnedInk = Blue
	KNNInk     = Vermilion
)

// Spectral returns the panel with a network's spectral drawing and density.
func Spectral(ctx context.Context, title string, p *score.Profile, guide drawing.Guide) (Network, error) {
	progress.Step(ctx, "drawing")
	c, err := p.Circuit(ctx)
	if err != nil {
		return Network{}, err
	}
	g := p.Graph
	d, err := drawing.Spectral(ctx, c, g.Labels, guide)
	note := fmt.Sprintf("%s nodes, %.3f edges per node", Thousands(g.Nodes), float64(len(g.Edges))/float64(g.Nodes))
	return Network{Title: title, Note: note, Graph: g, Drawing: d}, err
}

// Sensitivity returns the chart of s_max by iteration, with a line for each
// history. The names may be fewer than the histories.
func Sensitivity(names []string, histories ...[]model.Iteration) Chart {
	chart := Chart{
		Title: "Convergence",
		X:     Axis{Label: "iteration", Whole: true, Zero: true},
		Y:     Axis{Label: "relative sensitivity " + Sub("s", "max"), Log: true},
	}
	ended := false
	for i, history := range histories {
		line := Series{X: Count(1, len(history)), Ink: Ink(i % Inks)}
		if i < len(names) {
			line.Name = names[i]
		}
		for _, iteration := range history {
			line.Y = append(line.Y, float64(iteration.SMax))
		}
		if len(history) > 1 || len(history) == 1 && line.Y[0] > 0 { // a log axis has no place for the others
			chart.Series = append(chart.Series, line)
		}
		if n := len(history); n > 0 && line.Y[n-1] <= 0 {
			chart.Series = append(chart.Series, Series{X: []float64{float64(n)}, Ink: line.Ink, Kind: Floor})
			ended = true
		}
	}
	if ended {
		key := Series{Name: Sub("s", "max") + " ≤ 0: converged", Ink: Black, Kind: Floor}
		if len(histories) == 1 {
			key.Ink = LearnedInk
		}
		chart.Series = append(chart.Series, key)
	}
	return chart
}

// Spectrum returns the chart of some networks' eigenvalues, which are the Y of
// each series, by their number.
func Spectrum(title string, series ...Series) Chart {
	for i, s := range series {
		series[i].X = Count(2, len(s.Y))
	}
	return Chart{
		Title: title, Series: series,
		X: Axis{Label: "number i", Whole: true, Zero: true}, Y: Axis{Label: "eigenvalue " + Sub("λ", "i"), Zero: true},
	}
}

// Scatter returns the chart of learned values against true ones.
func Scatter(title, quantity string, a score.Agreement) Chart {
	return Chart{
		Title: title, Note: Agreement(a), Diagonal: true,
		X: Axis{Label: "true " + quantity, Zero: true}, Y: Axis{Label: "learned " + quantity, Zero: true},
		Series: []Series{{X: a.True, Y: a.Learned, Ink: LearnedInk, Kind: Dots}},
	}
}

// Agreement puts an agreement's error and correlation in words.
func Agreement(a score.Agreement) string {
	words := "error " + Percent(float64(a.Error))
	if a.Correlation.Defined() {
		words += fmt.Sprintf(", correlation %.3f", a.Correlation)
	}
	return words
}

// Percent writes a share with two digits, or as many as it has before the point.
func Percent(share float64) string {
	switch size := math.Abs(share); {
	case size >= 0.0995:
		return fmt.Sprintf("%.0f%%", 100*share)
	case size > 0 && size < 1e-5:
		return "< 0.001%"
	}
	return fmt.Sprintf("%.2g%%", 100*share)
}

// Thousands writes a count with commas.
func Thousands(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Settings lists the paper's four parameters and any other that is not at its
// default, but for those that skip picks out.
func Settings(p model.Params, skip func(model.Parameter) bool) string {
	var words []string
	for i, param := range model.Parameters() {
		if value := param.Get(p); !skip(param) && (i < 4 || value != param.Get(model.DefaultParams())) {
			words = append(words, param.Symbol+"\u00a0=\u00a0"+value)
		}
	}
	return strings.Join(words, ", ")
}
