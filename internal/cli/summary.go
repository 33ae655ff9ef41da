package cli

import (
	"fmt"
	"io"
	"math"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
)

// printSummary prints a run's report for people.
func printSummary(w io.Writer, input string, r *model.Report) error {
	p, s := r.Params, r.Seconds
	params := fmt.Sprintf("k %d, r %d, tol %g, beta %g", p.K, p.R, p.Tol, p.Beta)
	if p.Refine != model.RefineNone {
		params += fmt.Sprintf(", refine %s", p.Refine)
	}
	rows := [][]string{
		{"input", fmt.Sprintf("%s, %d nodes × %d measurements", input, r.Nodes, r.Measurements)},
		{"parameters", params},
		{"iterations", fmt.Sprintf("%d, %s", r.Iterations, r.Stop)},
		{"edges", fmt.Sprintf("%d, %.3f per node", r.Edges, r.EdgesPerNode)},
	}
	rows = append(rows, fitRows(r)...)
	if r.Scores != nil {
		rows = append(rows, scoreRows(*r.Scores)...)
	}
	times := fmt.Sprintf("%.3f: neighbours %.3f, loop %.3f, scale %.3f", s.Total, s.Neighbours, s.Loop, s.Scale)
	if s.Refine > 0 {
		times += fmt.Sprintf(", refine %.3f", s.Refine)
	}
	return printTable(w, append(rows, []string{"seconds", times}))
}

// fitRows says how well the network explains the measurements, and how far to
// trust it.
func fitRows(r *model.Report) [][]string {
	switch {
	case !r.FitError.Defined():
		return nil
	case r.Refinement == nil && r.FitError > run.LargeFitError && r.Params.Refine == model.RefineNone:
		return [][]string{{"fit error", number(r.FitError) + ", which is large: try --refine full"}}
	case r.Refinement == nil:
		return [][]string{{"fit error", number(r.FitError)}}
	}
	heldOut := "unknown: no measurement could be spared"
	if r.Refinement.HoldoutError.Defined() {
		heldOut = number(r.Refinement.HoldoutError)
	}
	// Rounded down, so that 100% means every node.
	settled := math.Floor(1000*float64(r.Refinement.SettledShare)) / 10
	return [][]string{
		{"fit error", number(r.FitError)},
		{"held-out error", heldOut},
		{"settled", fmt.Sprintf("%g%% of the nodes meet Kirchhoff's current law", settled)},
		{"verdict", fmt.Sprintf("%s: %s", r.Refinement.Verdict, r.Refinement.Verdict.Meaning())},
	}
}

// scoreRows returns a row for each score that is defined.
func scoreRows(s model.Scores) (rows [][]string) {
	for _, score := range []struct {
		name  string
		value model.Float
	}{
		{"precision", s.Precision}, {"recall", s.Recall}, {"Laplacian error", s.LaplacianError},
		{"eigenvalue error", s.EigenvalueError}, {"eigenvalue correlation", s.EigenvalueCorrelation},
		{"resistance error", s.ResistanceError}, {"resistance correlation", s.ResistanceCorrelation},
		{"voltage error", s.VoltageError},
	} {
		if score.value.Defined() {
			rows = append(rows, []string{score.name, number(score.value)})
		}
	}
	return rows
}

func number(v model.Float) string { return fmt.Sprintf("%.4g", v) }
