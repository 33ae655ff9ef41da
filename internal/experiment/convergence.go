package experiment

import (
	"context"
	"fmt"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/model"
)

func convergence(ctx context.Context, b *config, networks []*network) (finding, error) {
	n := networks[0]
	trials, err := b.repeat(ctx, n, b.params)
	if err != nil {
		return finding{}, err
	}
	f := finding{table: newTable("iteration", "s_max", "eta_max", "edges"), claims: []*Claim{iterationsClaim(trials, 40)}}
	distortion := figure.Chart{
		Title: "Distortion", X: figure.Axis{Label: "iteration", Whole: true, Zero: true},
		Y: figure.Axis{Label: "largest distortion " + figure.Sub("η", "max"), Log: true},
	}
	var names []string
	var histories [][]model.Iteration
	for i, t := range trials {
		r := t.report
		line := figure.Series{Name: fmt.Sprint("seed ", r.Params.Seed), X: figure.Count(1, r.Iterations), Ink: figure.Ink(i)}
		for j, iteration := range r.History {
			f.table.add(n, r.Params.Seed, j+1, iteration.SMax, iteration.EtaMax, iteration.Edges)
			line.Y = append(line.Y, float64(iteration.EtaMax))
		}
		names, histories, distortion.Series = append(names, line.Name), append(histories, r.History), append(distortion.Series, line)
	}
	distortion.Series = append(distortion.Series, figure.Series{Name: "η = 1: the optimum", Y: []float64{1}, Ink: figure.Grey, Kind: figure.Level})
	f.figure = figure.Figure{
		Title: "Convergence on the 2D mesh",
		Caption: fmt.Sprintf("%s, from the maximum spanning tree of the 5NN graph. Sensitivities are relative to the median squared "+
			"distance between neighbours. The largest turns negative at the last iteration, which a log axis cannot show.", n.input),
		Rows: [][]figure.Panel{{figure.Sensitivity(names, histories...), distortion}},
	}
	return f, nil
}
