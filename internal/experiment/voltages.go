package experiment

import (
	"context"
	"fmt"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// edgeScores say how well one graph finds the true edges.
type edgeScores struct {
	name              string
	edges             int
	precision, recall float64
}

func (s edgeScores) fScore() float64 { return 2 * s.precision * s.recall / (s.precision + s.recall) }

// fromVoltages scores the paper's graph, the kNN graph and the refined network,
// in that order, all learned without the currents.
func fromVoltages(ctx context.Context, n *network, p model.Params) (scores []edgeScores, err error) {
	problem, err := n.source.Problem(ctx, p)
	if err != nil {
		return nil, err
	}
	learner, err := sgl.NewLearner(model.Measurements{X: problem.Data.X})
	if err != nil {
		return nil, err
	}
	add := func(name string, g model.Graph) {
		precision, recall, _ := score.Edges(g, *problem.Truth)
		scores = append(scores, edgeScores{name, len(g.Edges), float64(precision), float64(recall)})
	}
	p.Refine = model.RefineFull
	for step, err := range learner.Run(ctx, p) {
		switch {
		case err != nil:
			return nil, err
		case step.Phase == model.PhaseScale:
			add("the paper's", step.Graph)
			add(fmt.Sprintf("%dNN", p.K), step.Candidates)
		case step.Phase == model.PhaseDone:
			add("refined", step.Graph)
		}
	}
	return scores, nil
}

func voltages(ctx context.Context, b *config, networks []*network) (finding, error) {
	counts, x := []int{10, 25, 50, 100, 200}, figure.Axis{Label: "measurements M"}
	for _, m := range counts {
		x.Names = append(x.Names, fmt.Sprint(m))
	}
	claim := &Claim{
		Says: "Ours: from voltages alone, --refine full finds the edges better than the paper's graph and the kNN graph",
		Test: "the highest F-score of the three",
	}
	f := finding{table: newTable("m", "graph", "edges", "precision", "recall"), claims: []*Claim{claim}}
	f.figure = figure.Figure{
		Title:   "Past the paper: the network from voltages alone",
		Caption: fmt.Sprintf("Random currents drive the network, with seed %d, but no method sees them. The refined network is that of --refine full.", b.params.Seed),
	}
	for _, n := range networks {
		b.announce(n.label())
		results, err := each(ctx, counts, func(m int) ([]edgeScores, error) {
			p := b.params
			p.M = m
			return fromVoltages(ctx, n, p)
		})
		if err != nil {
			return finding{}, err
		}
		for i, scores := range results {
			for _, s := range scores {
				f.table.add(n, b.params.Seed, counts[i], s.name, s.edges, s.precision, s.recall)
			}
			ours, other := scores[2].fScore(), max(scores[0].fScore(), scores[1].fScore())
			claim.add(n, ours > other, "%s, M = %d: %.2f against %.2f", n.label(), counts[i], ours, other)
		}
		f.figure.Rows = append(f.figure.Rows, []figure.Panel{
			edgeChart(n.label()+": found edges that are true", "precision", x, results, func(s edgeScores) float64 { return s.precision }),
			edgeChart(n.label()+": true edges found", "recall", x, results, func(s edgeScores) float64 { return s.recall }),
		})
	}
	return f, nil
}

func edgeChart(title, label string, x figure.Axis, results [][]edgeScores, of func(edgeScores) float64) figure.Chart {
	chart := figure.Chart{Title: title, X: x, Y: figure.Axis{Label: label, Zero: true}}
	for i, ink := range []figure.Ink{figure.LearnedInk, figure.Orange, figure.Green} {
		series := figure.Series{Name: results[0][i].name, Ink: ink, Kind: figure.Joined, X: figure.Count(0, len(results))}
		for _, scores := range results {
			series.Y = append(series.Y, of(scores[i]))
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}
