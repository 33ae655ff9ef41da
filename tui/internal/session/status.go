package session

import (
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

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

// Tip returns words that tell the user what to press, unless a presenter has the keys.
func (p *Player) Tip(words string) string {
	if p.Led {
		return ""
	}
	return words
}

// Status says in words what the cursor is on: at length, and then more briefly.
func (p *Player) Status() []cells.Line {
	switch {
	case p.Cancelled() && p.AtEnd():
		return []cells.Line{cells.In(theme.Warn, "Cancelled. ").In(theme.Text, p.Tip("Press r to run again, or change a parameter."))}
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
			figures += " Fit error " + chart.Percent(round.Error) + "."
		}
		if round.Model != "" && !math.IsNaN(round.Gain) {
			figures += " Held-out gain " + chart.Number(round.Gain) + "."
		}
		return say(lead, round.Doing+"."+figures, round.Doing+".")
	}
	return p.outcome(*p.Step().Report)
}

func (p *Player) outcome(r model.Report) []cells.Line {
	grade := GradeOf(&r)
	lead := cells.In(grade.Style, grade.Title)
	then := func(endings ...string) (lines []cells.Line) {
		for _, ending := range endings {
			lines = append(lines, lead.In(theme.Text, ending))
		}
		return lines
	}
	if refined := r.Refinement; refined != nil {
		meaning, figure, more := ": "+refined.Verdict.Meaning()+".", "", ""
		if refined.HoldoutError.Defined() {
			figure = " Held-out error " + chart.Percent(refined.HoldoutError) + "."
		} else if refined.Model != "" && refined.Gain.Defined() {
			figure = " Held-out gain " + chart.Number(refined.Gain) + "."
		}
		if refined.Advice != "" {
			more = " Press n for advice."
		}
		return then(meaning+figure+more, meaning+more, meaning, "."+figure+more, ".")
	}
	if r.Edges < r.Nodes && r.Stop != model.AtBudget {
		reason, advice := p.whyTree(r)
		return then(": "+reason+". "+p.Tip(advice), ". "+p.Tip(advice), ".")
	}
	lead = lead.In(theme.Text, " after "+chart.Counted(r.Iterations, "iteration"))
	size := fmt.Sprintf(": %s, %.3f per node.", chart.Counted(r.Edges, "edge"), r.EdgesPerNode)
	figure, tip, brief := " The scale is arbitrary.", "", ""
	if r.FitError.Defined() {
		figure = " Fit error " + chart.Percent(r.FitError) + "."
	}
	if !(r.FitError <= run.LargeFitError) {
		tip, brief = p.Tip(" To do better, set refine to full."), p.Tip(" Try refine full.")
	}
	return then(size+figure+tip, size+figure+brief, "."+figure+brief, "."+figure, ".")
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
	}
	return "no edge has a positive sensitivity", "Try a larger r or k, or set refine to full."
}

// A Grade is how a finished run is shown wherever it is named. Only the exact
// network has a tick: a loop that has converged may still be far from it.
type Grade struct {
	Glyph, Word, Title string
	Style              theme.Role
}

// GradeOf returns the grade of a run.
func GradeOf(r *model.Report) Grade {
	if r.Refinement != nil {
		word := string(r.Refinement.Verdict)
		switch r.Refinement.Verdict {
		case model.Exact:
			return Grade{"✓", word, "Exact", theme.Good}
		case model.Approximate:
			return Grade{"≈", word, "Approximate", theme.Learned}
		case model.Statistical:
			return Grade{"≈", word, "Statistical", theme.Learned}
		case model.Predictive:
			return Grade{"!", word, "Predictive", theme.Warn}
		}
		return Grade{"✗", word, "Poor", theme.Bad}
	}
	grade := Grade{"■", string(r.Stop), "Converged", theme.Strong}
	switch {
	case r.Stop == model.AtBudget:
		grade.Title = "Reached the budget"
	case r.Edges < r.Nodes:
		grade.Title, grade.Style = "Stopped at the spanning tree", theme.Warn
	case r.Stop == model.Exhausted:
		grade.Title = "No candidates left"
	}
	return grade
}

// Sentence returns a clause as a sentence.
func Sentence(clause string) string {
	if clause == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(clause)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(clause[size:], ".") + "."
}
