package page

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/chart"
)

// The lesson's numbers.

// squared writes a distance. Every one in the lesson is in the same unit.
func squared(distance float64) string { return chart.Number(distance) + " V²" }

// distances returns a candidate's z_emb and z_data/M in volts squared. The loop
// gives them relative to a typical distance, and its conductance is M/z_data.
func distances(c model.Candidate) (embedding, data float64) {
	return c.Embedding / c.Data / c.Edge.W, 1 / c.Edge.W
}

func measurementNumbers(m moment) [][2]string {
	data, node, j := m.Problem.Data, m.node(0), m.measurement()
	return [][2]string{
		{"measurement", fmt.Sprintf("%d of %d", j+1, data.X.Cols)},
		{"voltage x at node " + number(node), chart.Number(data.X.Row(node)[j]) + " V"},
		{"current y pushed in there", chart.Number(data.Y.Row(node)[j]) + " A"},
		{"sum through its resistors", chart.Number(m.Lesson.Outflow.Row(node)[j]) + " A"},
	}
}

func neighbourNumbers(m moment) [][2]string {
	node, candidates := m.node(m.example), m.Graph(lab.KNN).Edges
	links := slices.DeleteFunc(slices.Clone(candidates), func(e model.Edge) bool { return !touches(e, node) })
	slices.SortFunc(links, func(a, b model.Edge) int { return cmp.Compare(b.W, a.W) })
	numbers := [][2]string{{"candidates in all", chart.Count(len(candidates))}}
	for _, e := range links[:min(len(links), m.Run.Job.Params.K)] {
		numbers = append(numbers, [2]string{ends(e), "z_data / M = " + squared(1/e.W)})
	}
	return numbers
}

func treeNumbers(m moment) [][2]string {
	tree := m.Graph(lab.Tree).Edges
	return [][2]string{
		{"nodes N", chart.Count(m.nodes())},
		{"edges in the tree", chart.Count(len(tree))},
		{"of which are real resistors", chart.Count(m.worked().Found)},
		{"largest z_data / M in it", squared(1 / slices.MinFunc(tree, func(a, b model.Edge) int { return cmp.Compare(a.W, b.W) }).W)},
		{"candidates left over", chart.Count(len(m.Graph(lab.KNN).Edges) - len(tree))},
	}
}

func embeddingNumbers(m moment) [][2]string {
	spectrum := m.worked().Spectrum
	return [][2]string{
		{"eigenvectors used, r − 1", chart.Count(m.Run.Job.Params.R - 1)},
		{"1 / λ₂, of the smoothest", squared(spectrum.Scale / spectrum.Values[0])},
		{"1 / λ₃, of the next", squared(spectrum.Scale / spectrum.Values[1])},
		{"marked node", chart.Count(m.node(m.example) + 1)},
	}
}

func sensitivityNumbers(m moment) [][2]string {
	step := m.Step()
	embedding, data := distances(step.Best)
	return [][2]string{
		{fmt.Sprintf("candidate in iteration %d", m.Cursor()+1), ends(step.Best.Edge)},
		{"z_emb, in our graph", squared(embedding)},
		{"z_data / M, in the data", squared(data)},
		{"sensitivity s", squared(embedding - data)},
	}
}

func loopNumbers(m moment) [][2]string {
	step, state := m.Step(), "go on"
	if len(step.Added) == 0 {
		state = "converged"
	}
	embedding, data := distances(step.Best)
	return [][2]string{
		{"iteration", fmt.Sprintf("%d of %d", m.Cursor()+1, len(m.SMax))},
		{"largest s", squared(embedding-data) + ": " + state},
		{"edges", fmt.Sprintf("%d of %d candidates", edgesAt(step), len(step.Candidates.Edges))},
		{"fit error, once scaled", chart.Percent(m.worked().Spectrum.FitError)},
	}
}

func scalingNumbers(m moment) [][2]string {
	return [][2]string{
		{"factor on every conductance", chart.Number(m.Lesson.Scale)},
		{"fit error before", chart.Percent(m.Lesson.ErrorBefore)},
		{"fit error after", chart.Percent(m.Lesson.ErrorAfter)},
	}
}

func refinementNumbers(m moment) [][2]string {
	step, worked := m.Step(), m.worked()
	numbers := [][2]string{
		{"real resistors found", fmt.Sprintf("%d of %d", worked.Found, len(m.Problem.Truth.Edges))},
		{"edges that are not real", chart.Count(len(step.Graph.Edges) - worked.Found)},
		{"nodes settled", chart.Percent(roundOf(step).SettledShare)},
		{"fit error", chart.Percent(worked.Spectrum.FitError)},
	}
	if step.Report != nil && step.Report.Refinement != nil {
		numbers = append(numbers, [2]string{"verdict", string(step.Report.Refinement.Verdict)})
	}
	return numbers
}

func unaidedNumbers(m moment) [][2]string {
	alone, resistors := m.Lesson.Alone, len(m.Problem.Truth.Edges)
	return [][2]string{
		{"found by the paper's loop", fmt.Sprintf("%d of %d", m.worked().Found, resistors)},
		{"found by likelihood", fmt.Sprintf("%d of %d", alone.Found, resistors)},
		{"edges that are not real", chart.Count(len(alone.Graph.Edges) - alone.Found)},
		{"verdict", string(alone.Verdict)},
	}
}
