package experiment

import (
	"context"
	"fmt"
	"math"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/model"
)

// rounding is the error below which a network counts as the true one.
const rounding = 1e-8

// refinements are the reports of one set of measurements, learned in each way.
type refinements struct{ none, weights, full *model.Report }

func refineEachWay(ctx context.Context, n *network, p model.Params) (refinements, error) {
	var reports []*model.Report
	for _, p.Refine = range []model.Refine{model.RefineNone, model.RefineWeights, model.RefineFull} {
		result, err := n.source.Learn(ctx, p)
		if err != nil {
			return refinements{}, err
		}
		reports = append(reports, result.Report)
	}
	return refinements{reports[0], reports[1], reports[2]}, nil
}

func (r refinements) all() []*model.Report { return []*model.Report{r.none, r.weights, r.full} }

func recovery(ctx context.Context, b *config, networks []*network) (finding, error) {
	n := networks[0]
	b.announce(n.label())
	levels, counts := []float64{0, 0.001, 0.01, 0.1, 0.5}, []int{5, 10, 15, 25}
	var runs []model.Params // by M, up to the paper's on clean data; from there by noise
	for _, m := range counts {
		runs = append(runs, b.params)
		runs[len(runs)-1].M = m
	}
	for _, level := range levels {
		runs = append(runs, b.params)
		runs[len(runs)-1].Noise = level
	}
	results, err := each(ctx, runs, func(p model.Params) (refinements, error) { return refineEachWay(ctx, n, p) })
	if err != nil {
		return finding{}, err
	}

	f := finding{table: newTable("noise", "m", "refine", "edges", "precision", "recall", "laplacian_error", "eigenvalue_error", "voltage_error", "verdict", "seconds")}
	for _, result := range results {
		for _, r := range result.all() {
			p, s, verdict := r.Params, r.Scores, model.Verdict("")
			if r.Refinement != nil {
				verdict = r.Refinement.Verdict
			}
			f.table.add(n, p.Seed, p.Noise, p.M, p.Refine, r.Edges, s.Precision, s.Recall, s.LaplacianError, s.EigenvalueError, s.VoltageError, verdict, r.Seconds.Total)
		}
	}
	byM, byNoise := results[:len(counts)+1], results[len(counts):]
	f.claims = recoveryClaims(n, byM, byNoise)
	f.figure = figure.Figure{
		Title: "Past the paper: recovering the network itself",
		Caption: fmt.Sprintf("On %s with seed %d: above with M = %d, and below without noise. The voltage error is on fresh currents. "+
			"The paper's graph and --refine weights have the same edges.", n.label(), b.params.Seed, b.params.M),
		Rows: [][]figure.Panel{
			recoveryPanels(byNoise, "noise level ζ", true, func(p model.Params) any { return p.Noise }),
			recoveryPanels(byM, "measurements M", false, func(p model.Params) any { return p.M }),
		},
	}
	return f, nil
}

func recoveryClaims(n *network, byM, byNoise []refinements) []*Claim {
	exact := &Claim{
		Says: "Ours: --refine full finds the exact network from clean data",
		Test: fmt.Sprintf("every edge and no other, and Laplacian error below %g", rounding),
	}
	for _, r := range byM {
		s := r.full.Scores
		passes := s.Precision == 1 && s.Recall == 1 && s.LaplacianError < rounding
		found := "exact"
		if !passes {
			found = fmt.Sprintf("precision %.3f, recall %.3f", s.Precision, s.Recall)
		}
		exact.add(n, passes, "M = %d: %s", r.full.Params.M, found)
	}
	noisy := &Claim{Says: "Ours: under noise it predicts voltages better than the paper's graph", Test: "a lower voltage error"}
	for _, r := range byNoise[1:] {
		ours, theirs := float64(r.full.Scores.VoltageError), float64(r.none.Scores.VoltageError)
		noisy.add(n, ours < theirs, "ζ = %g: %s against %s", r.full.Params.Noise, figure.Percent(ours), figure.Percent(theirs))
	}
	return []*Claim{exact, noisy}
}

func recoveryPanels(results []refinements, label string, log bool, position func(model.Params) any) (row []figure.Panel) {
	x := figure.Axis{Label: label}
	for _, r := range results {
		x.Names = append(x.Names, fmt.Sprint(position(r.none.Params)))
	}
	lines := func(of func(*model.Scores) model.Float) []figure.Series {
		series := []figure.Series{
			{Name: "the paper's", Ink: figure.LearnedInk}, {Name: "weights", Ink: figure.Orange}, {Name: "full", Ink: figure.Green},
		}
		for i := range series {
			series[i].X, series[i].Kind = figure.Count(0, len(results)), figure.Joined
			for _, r := range results {
				series[i].Y = append(series[i].Y, float64(of(r.all()[i].Scores)))
			}
		}
		return series
	}

	errors := figure.Chart{
		Title: "Voltage error", X: x, Y: figure.Axis{Label: "relative error", Log: log, Zero: true},
		Series: lines(func(s *model.Scores) model.Float { return s.VoltageError }),
	}
	full, exact := errors.Series[2], figure.Series{Name: "full: exact", Ink: figure.Green, Kind: figure.Floor}
	for i, v := range full.Y {
		if log && v < rounding { // it would flatten the rest of the axis
			full.Y[i], exact.X = math.NaN(), append(exact.X, float64(i))
		}
	}
	if exact.X != nil {
		errors.Series = append(errors.Series, exact)
	}
	precision, recall := lines(func(s *model.Scores) model.Float { return s.Precision }), lines(func(s *model.Scores) model.Float { return s.Recall })
	return []figure.Panel{
		errors,
		figure.Chart{Title: "True edges found", X: x, Y: figure.Axis{Label: "recall", Zero: true}, Series: []figure.Series{recall[0], recall[2]}},
		figure.Chart{Title: "Found edges that are true", X: x, Y: figure.Axis{Label: "precision", Zero: true}, Series: []figure.Series{precision[0], precision[2]}},
	}
}
