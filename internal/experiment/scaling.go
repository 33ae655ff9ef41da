package experiment

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// A timing is the least time that the steps took, over a few runs.
type timing struct {
	report      model.Report
	first, rest float64 // Step 1, and Steps 2 to 5, which is what the paper times
}

func timeSteps(ctx context.Context, source *run.Source, p model.Params) (timing, error) {
	const runs = 3
	problem, err := source.Problem(ctx, p)
	t := timing{first: math.Inf(1), rest: math.Inf(1)}
	for i := 0; i < runs && err == nil; i++ {
		_, t.report, err = sgl.Learn(ctx, problem.Data, p) // afresh, since the problem remembers its neighbours
		s := t.report.Seconds
		t.first, t.rest = min(t.first, s.Neighbours), min(t.rest, s.Loop+s.Scale)
	}
	return t, err
}

func scaling(ctx context.Context, b *config, networks []*network) (finding, error) {
	f := finding{table: newTable("nodes", "edges", "iterations", "step_1_seconds", "steps_2_to_5_seconds")}
	var charts [2]figure.Chart
	for i, title := range []string{"Steps 2 to 5: the loop and the scaling", "Step 1: neighbours and the tree"} {
		charts[i] = figure.Chart{
			Title: title, X: figure.Axis{Label: "nodes N", Log: true}, Y: figure.Axis{Label: "time (s)", Log: true},
			Series: []figure.Series{{Name: "grids", Ink: figure.Black, Kind: figure.Joined}},
		}
	}
	// measure adds a point to the last series of each chart.
	measure := func(n *network) error {
		b.announce(n.label())
		t, err := timeSteps(ctx, n.source, b.params)
		f.table.add(n, b.params.Seed, t.report.Nodes, t.report.Edges, t.report.Iterations, t.first, t.rest)
		for i, seconds := range []float64{t.rest, t.first} {
			s := &charts[i].Series[len(charts[i].Series)-1]
			s.X, s.Y = append(s.X, float64(t.report.Nodes)), append(s.Y, seconds)
		}
		return err
	}

	var grid *network
	for _, side := range b.sides {
		grid = &network{name: fmt.Sprint("grid:", side)}
		var err error
		if grid.source, err = run.Open(ctx, run.Spec{Input: grid.name}); err != nil {
			return f, err
		}
		if err := measure(grid); err != nil {
			return f, err
		}
	}
	for i, n := range networks {
		for j := range charts {
			charts[j].Series = append(charts[j].Series, figure.Series{Name: n.label(), Ink: figure.Ink(i), Kind: figure.Marks})
		}
		if err := measure(n); err != nil {
			return f, err
		}
	}

	for i, chart := range charts {
		charts[i].Note = "on grids, the time grows as " + figure.Sup("N", fmt.Sprintf("%.2f", power(chart.Series[0])))
	}
	grids := charts[0].Series[0]
	claim := &Claim{Says: "The time of Steps 2 to 5 is nearly linear in the size", Test: fmt.Sprintf("it grows as N to a power of at most %g", almostLinear)}
	claim.add(grid, power(grids) <= almostLinear, "power %.2f on grids of %s to %s nodes",
		power(grids), figure.Thousands(int(grids.X[0])), figure.Thousands(grid.source.Nodes()))
	f.claims = []*Claim{claim}
	f.figure = figure.Figure{
		Title:   "Time against size",
		Caption: "The least of three runs, on all cores. The paper leaves Step 1 out of its times.",
		Rows:    [][]figure.Panel{{charts[0], charts[1]}},
	}
	return f, nil
}

// power returns the slope of the line that fits a series on log axes.
func power(s figure.Series) float64 {
	const tick = 1e-6 // seconds; a coarse clock can give 0
	logX, logY := make([]float64, len(s.X)), make([]float64, len(s.X))
	for i := range s.X {
		logX[i], logY[i] = math.Log(s.X[i]), math.Log(max(s.Y[i], tick))
	}
	_, slope := stat.LinearRegression(logX, logY, nil, false)
	return slope
}
