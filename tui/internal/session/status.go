package session

import (
	"fmt"
	"math"
	"strings"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Place names the step with the given index in a few words.
func (p *Player) Place(step int) string {
	switch p.Steps[step].Phase {
	case model.PhaseLoop:
		return fmt.Sprintf("iteration %d", step+1)
	case model.PhaseScale:
		return "scaled"
	case model.PhaseRefine:
		return fmt.Sprintf("round %d", step-len(p.SMax))
	}
	return "the result"
}

// Computing reports whether the cursor is waiting for the run.
func (p *Player) Computing() bool { return !p.Done && p.Cursor() >= len(p.Steps)-1 }

// Doing says what the run is computing.
func (p *Player) Doing() (step string, done float64) {
	step, done = p.Run.Progress()
	if step == "" {
		step = "starting"
	}
	return strings.ToUpper(step[:1]) + step[1:], done
}

// Status says in words what the cursor is on: at length, and then more briefly.
func (p *Player) Status() []cells.Line {
	switch {
	case p.Cancelled() && p.AtEnd():
		return []cells.Line{cells.In(theme.Warn, "Cancelled. ").In(theme.Text, "Press r to run again, or change a parameter.")}
	case p.Err != nil && p.AtEnd():
		return []cells.Line{cells.In(theme.Bad, p.Err.Error())}
	case !p.Ready():
		step, _ := p.Doing()
		return []cells.Line{cells.In(theme.Text, step+"…")}
	}
	say := func(lead string, sentences ...string) (lines []cells.Line) {
		for _, sentence := range sentences {
			lines = append(lines, cells.In(theme.Strong, lead).In(theme.Text, sentence))
		}
		return lines
	}
	switch step := p.Step(); step.Phase {
	case model.PhaseLoop:
		lead, edges := fmt.Sprintf("Iteration %d: ", p.Cursor()+1), chart.Counted(len(step.Added), "edge")
		if len(step.Added) == 0 {
			return say(lead, "no candidate edge is more sensitive than tol, so the loop stops.", "nothing is above tol.")
		}
		return say(lead,
			fmt.Sprintf("adding %s where the graph holds nodes further apart than their voltages do, by up to %s times.", edges, chart.Number(step.Iteration.EtaMax)),
			fmt.Sprintf("adding %s where the graph is most stretched.", edges), "adding "+edges+".")
	case model.PhaseScale:
		return say("Scaled: ", "this is the paper's result. Refinement goes on from here.", "the paper's result.")
	case model.PhaseRefine:
		round, lead := step.Round, fmt.Sprintf("Refining, %s: ", p.Place(p.Cursor()))
		var figures string
		if round.Settled != nil {
			figures = " " + chart.Percent(round.SettledShare) + " of the nodes are settled."
		}
		if !math.IsNaN(round.Error) {
			figures += " Voltages are " + chart.Percent(round.Error) + " off."
		}
		return say(lead, round.Doing+"."+figures, round.Doing+".")
	}
	return p.outcome(*p.Step().Report)
}

func (p *Player) outcome(r model.Report) []cells.Line {
	if r.Refinement != nil {
		verdict, meaning := Verdict(*r.Refinement)
		lead := cells.In(theme.Good, verdict)
		held := " Held-out error " + chart.Percent(r.Refinement.HoldoutError) + "."
		return []cells.Line{lead.In(theme.Text, ": "+meaning+held), lead.In(theme.Text, ": "+meaning), lead.In(theme.Text, "."+held)}
	}
	if r.Edges < r.Nodes {
		reason, advice := p.whyTree(r)
		lead := cells.In(theme.Warn, "Stopped at the spanning tree")
		return []cells.Line{lead.In(theme.Text, ": "+reason+". "+advice), lead.In(theme.Text, ". "+advice), cells.In(theme.Warn, "Only a tree. ").In(theme.Text, advice)}
	}
	word := "Converged"
	if r.Stop == model.Exhausted {
		word = "No candidates left"
	}
	lead := cells.In(theme.Good, word).In(theme.Text, " after "+chart.Counted(r.Iterations, "iteration"))
	size := fmt.Sprintf(": %s, %.3f per node.", chart.Counted(r.Edges, "edge"), r.EdgesPerNode)
	var more, brief string
	switch {
	case !r.FitError.Defined():
		more, brief = " Without currents, the scale of the conductances is arbitrary.", " The scale is arbitrary."
	case r.FitError > run.LargeFitError:
		brief = " Voltages are " + chart.Percent(r.FitError) + " off: try refine full."
		more = " Its voltages are " + chart.Percent(r.FitError) + " off: set refine to full to do better."
	default:
		more = " Its voltages are " + chart.Percent(r.FitError) + " off."
	}
	return []cells.Line{lead.In(theme.Text, size+more), lead.In(theme.Text, size+brief), lead.In(theme.Text, "."+brief), lead}
}

// whyTree explains a run that added nothing to its tree, and says what to try.
func (p *Player) whyTree(r model.Report) (reason, advice string) {
	switch {
	case r.Iterations == 0:
		return "the kNN graph has no other edge to offer", "Try a larger k."
	case r.History[0].SMax > 0:
		return "no edge is more sensitive than tol", "Try a tol below " + chart.Number(r.History[0].SMax) + "."
	case !math.IsInf(r.Params.Sigma2, 1):
		return "no edge has a positive sensitivity", "Try a larger σ² or r."
	case p.Problem.Data.HasCurrents():
		return "no edge has a positive sensitivity", "Try a larger r or k, or set refine to full."
	}
	return "no edge has a positive sensitivity", "Try a larger r or k."
}

// Verdict puts a refinement's verdict in plain words.
func Verdict(r model.Refinement) (verdict, meaning string) {
	switch r.Verdict {
	case model.Exact:
		return "The exact network", "electrically equivalent at every measured node."
	case model.Approximate:
		return "An approximation", "close to the network, but some edges may be wrong."
	}
	return "A predictive model", "it predicts voltages, but its edges may not be real."
}
