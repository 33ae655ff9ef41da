package experiment

import (
	"context"
	"fmt"
	"math"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/model"
)

// How tables and figures tell our results from those of the paper's method.
const (
	papersMethod = "paper"
	ourMethod    = "ours"
	ourInk       = figure.Green
)

// tradeOff prunes the refined network to several densities.
func tradeOff(ctx context.Context, b *config, networks []*network) (finding, error) {
	const papersDensity = 1.03 // about that of its graphs
	densities := []float64{1, papersDensity, 1.1, 1.25, 1.5, 2}
	claim := &Claim{
		Says: fmt.Sprintf("Ours: --refine full --density %g is as sparse as the paper's graph, and closer to the network", papersDensity),
		Test: "at most half its eigenvalue error, and a lower voltage error",
	}
	f := finding{table: newTable("method", "edges_per_node", "voltage_error", "resistance_error", "eigenvalue_error"), claims: []*Claim{claim}}
	f.figure = figure.Figure{
		Title:   "Past the paper: error against density",
		Caption: fmt.Sprintf("Ours is the network of --refine full, pruned to each density, with seed %d. Neither method sees the true network.", b.params.Seed),
	}
	for _, n := range networks {
		b.announce(n.label())
		scores, err := each(ctx, append([]float64{math.Inf(1)}, densities...), func(density float64) (*model.Scores, error) {
			p := b.params
			if !math.IsInf(density, 1) {
				p.Refine, p.Density = model.RefineFull, density
			}
			result, err := n.source.Learn(ctx, p)
			if err != nil {
				return nil, err
			}
			return result.Report.Scores, nil
		})
		if err != nil {
			return finding{}, err
		}
		paper, ours := scores[0], scores[1:]
		f.table.add(n, b.params.Seed, papersMethod, paper.EdgesPerNode, paper.VoltageError, paper.ResistanceError, paper.EigenvalueError)
		for i, s := range ours {
			f.table.add(n, b.params.Seed, ourMethod, s.EdgesPerNode, s.VoltageError, s.ResistanceError, s.EigenvalueError)
			if densities[i] == papersDensity {
				claim.add(n, s.EigenvalueError <= paper.EigenvalueError/much && s.VoltageError < paper.VoltageError,
					"%s: eigenvalues %.3f against %.3f, voltages %.2f against %.2f", n.label(), s.EigenvalueError, paper.EigenvalueError, s.VoltageError, paper.VoltageError)
			}
		}
		f.figure.Rows = append(f.figure.Rows, []figure.Panel{
			errorChart(n, "voltage error", paper, ours, func(s *model.Scores) model.Float { return s.VoltageError }),
			errorChart(n, "resistance error", paper, ours, func(s *model.Scores) model.Float { return s.ResistanceError }),
			errorChart(n, "eigenvalue error", paper, ours, func(s *model.Scores) model.Float { return s.EigenvalueError }),
		})
	}
	return f, nil
}

func errorChart(n *network, label string, paper *model.Scores, ours []*model.Scores, of func(*model.Scores) model.Float) figure.Chart {
	line := figure.Series{Name: "ours", Ink: ourInk, Kind: figure.Joined}
	for _, s := range ours {
		line.X, line.Y = append(line.X, float64(s.EdgesPerNode)), append(line.Y, float64(of(s)))
	}
	point := figure.Series{
		Name: "the paper's graph", Ink: figure.LearnedInk, Kind: figure.Marks,
		X: []float64{float64(paper.EdgesPerNode)}, Y: []float64{float64(of(paper))},
	}
	return figure.Chart{
		Title: n.label() + ": " + label, X: figure.Axis{Label: "edges per node"}, Y: figure.Axis{Label: label, Zero: true},
		Series: []figure.Series{line, point},
	}
}
