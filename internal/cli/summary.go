package cli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/model"
)

// A summary is a table of names and values that is printed a part at a time.
type summary struct {
	w     io.Writer
	width int // of the names
	err   error
}

func newSummary(w io.Writer, scored bool) *summary {
	if scored {
		return &summary{w: w, width: len("eigenvalue correlation")}
	}
	return &summary{w: w, width: len("cluster accuracy")}
}

func (s *summary) print(rows [][]string) {
	for _, row := range rows {
		_, err := fmt.Fprintf(s.w, "%-*s  %s\n", s.width, row[0], plain.Text(row[1]))
		s.err = cmp.Or(s.err, err)
	}
}

// resultRows describes a finished run.
func resultRows(input string, r *model.Report) [][]string {
	var params []string
	for _, param := range model.Parameters() {
		value := param.Get(r.Params)
		if param.Group == model.GroupPaper || !param.Simulation && value != param.Get(model.DefaultParams()) {
			params = append(params, param.Name+" "+value)
		}
	}
	rows := [][]string{
		{"input", fmt.Sprintf("%s, %d nodes × %d measurements", input, r.Nodes, r.Measurements)},
		{"parameters", strings.Join(params, ", ")},
		{"iterations", fmt.Sprintf("%d, %s", r.Iterations, r.Stop)},
		{"edges", fmt.Sprintf("%d, %.3f per node", r.Edges, r.EdgesPerNode)},
	}
	switch {
	case r.FitError.Defined() && r.FitError > run.LargeFitError && r.Params.Refine == model.RefineNone:
		rows = append(rows, []string{"fit error", number(r.FitError) + ", which is large: try --refine full"})
	case r.FitError.Defined():
		rows = append(rows, []string{"fit error", number(r.FitError)})
	}
	if r.Refinement != nil {
		rows = append(rows, refinementRows(*r.Refinement, r.Estimates)...)
	}
	return rows
}

// refinementRows says how far to trust a refined network.
func refinementRows(r model.Refinement, estimates []model.Estimate) (rows [][]string) {
	const unknown = "unknown: no measurement could be spared"
	if r.Model != "" {
		gain := unknown
		if r.Gain.Defined() {
			gain = number(r.Gain) + " nats a value over independent nodes"
		}
		rows = [][]string{{"model", string(r.Model)}, {"held-out gain", gain}}
	} else {
		heldOut := unknown
		if r.HoldoutError.Defined() {
			heldOut = number(r.HoldoutError)
		}
		settled := math.Floor(1000*float64(r.SettledShare)) / 10 // rounded down, so that 100% means every node
		rows = [][]string{{"held-out error", heldOut}, {"settled", fmt.Sprintf("%g%% of the nodes meet Kirchhoff's current law", settled)}}
	}
	counts := map[model.Status]int{}
	for _, e := range estimates {
		counts[e.Status]++
	}
	if counts[model.Certain] < len(estimates) {
		rows = append(rows, []string{"edge status", fmt.Sprintf("%d certain, %d likely, %d doubtful", counts[model.Certain], counts[model.Likely], counts[model.Doubtful])})
	}
	rows = append(rows, []string{"verdict", fmt.Sprintf("%s: %s", r.Verdict, r.Verdict.Meaning())})
	if r.Advice != "" {
		rows = append(rows, []string{"advice", r.Advice})
	}
	return rows
}

// judgementRows follow the result: its scores, the times, and what to try next.
func judgementRows(r *model.Report, currents bool) (rows [][]string) {
	if r.Scores != nil {
		rows = scoreRows(*r.Scores)
	}
	if v := r.Validation; v != nil {
		if v.LogLikelihood.Defined() {
			rows = append(rows, []string{"log-likelihood", fmt.Sprintf("%s, and %s for independent nodes", number(v.LogLikelihood), number(v.Independent))})
		}
		rows = append(rows, definedRows([]namedScore{{"neighbour error", v.NeighbourError}, {"label agreement", v.LabelAgreement}})...)
	}
	if c := r.Clustering; c != nil {
		rows = append(rows, []string{"cluster accuracy", fmt.Sprintf("%s, with %d clusters", number(c.Accuracy), c.Clusters)}, []string{"cluster NMI", number(c.NMI)})
	}
	s := r.Seconds
	times := fmt.Sprintf("%.3f: neighbours %.3f, loop %.3f, scale %.3f", s.Total, s.Neighbours, s.Loop, s.Scale)
	if s.Refine > 0 {
		times += fmt.Sprintf(", refine %.3f", s.Refine)
	}
	rows = append(rows, []string{"seconds", times})
	if !currents && r.Params.Refine == model.RefineNone {
		rows = append(rows, []string{"next", "try --refine full, which finds the likeliest network from voltages alone"})
	}
	return rows
}

// scoreRows returns a row for each score that is defined.
func scoreRows(s model.Scores) [][]string {
	return definedRows([]namedScore{
		{"precision", s.Precision}, {"recall", s.Recall}, {"Laplacian error", s.LaplacianError},
		{"eigenvalue error", s.EigenvalueError}, {"eigenvalue correlation", s.EigenvalueCorrelation},
		{"resistance error", s.ResistanceError}, {"resistance correlation", s.ResistanceCorrelation},
		{"voltage error", s.VoltageError},
	})
}

type namedScore struct {
	name  string
	value model.Float
}

func definedRows(scores []namedScore) (rows [][]string) {
	for _, score := range scores {
		if score.value.Defined() {
			rows = append(rows, []string{score.name, number(score.value)})
		}
	}
	return rows
}

func number(v model.Float) string { return fmt.Sprintf("%.4g", v) }
