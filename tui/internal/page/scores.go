package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A score is one line of the Scores pane.
type score struct {
	name, short string // the second, if any, is for a narrow pane
	text        string
	share       float64    // of its meter; NaN for none
	ramp        theme.Ramp // blue where more is better, amber for an error
	minor       bool       // whether it gives way in a low pane
}

type scores []score

func (s *scores) share(name string, v model.Float, ramp theme.Ramp) {
	if v.Defined() {
		*s = append(*s, score{name: name, text: chart.Percent(v), share: float64(v), ramp: ramp})
	}
}

func (s *scores) number(name, short, text string, minor bool) {
	if text != chart.Undefined {
		*s = append(*s, score{name: name, short: short, text: text, share: math.NaN(), minor: minor})
	}
}

func (s *scores) addTruth(t *model.Scores) {
	s.share("precision", t.Precision, theme.Blue)
	s.share("recall", t.Recall, theme.Blue)
	s.share("eigenvalue error", t.EigenvalueError, theme.Amber)
	s.share("resistance error", t.ResistanceError, theme.Amber)
	s.share("Laplacian error", t.LaplacianError, theme.Amber)
	s.share("voltage error", t.VoltageError, theme.Amber)
}

func (s *scores) addRefinement(report *model.Report) {
	r := report.Refinement
	s.share("held-out error", r.HoldoutError, theme.Amber)
	s.share("nodes settled", r.SettledShare, theme.Teal)
	if r.Model != "" {
		s.number("model", "", string(r.Model), false)
		s.number("held-out gain", "", chart.Number(r.Gain), false)
	}
	if len(report.Estimates) > 0 {
		best, count := model.Certain, 0
		if r.Model != "" { // without currents no edge is certain
			best = model.Likely
		}
		for _, e := range report.Estimates {
			if e.Status == best {
				count++
			}
		}
		s.share("edges "+string(best), model.Float(count)/model.Float(len(report.Estimates)), theme.Teal)
	}
}

func (s *scores) addSummary(summary *lab.Summary) {
	if v := summary.Validation; v != nil {
		s.number("log-likelihood", "", chart.Fixed(v.LogLikelihood), false)
		s.number("  if independent", "", chart.Fixed(v.Independent), true)
		s.share("neighbour error", v.NeighbourError, theme.Amber)
		s.share("label agreement", v.LabelAgreement, theme.Blue)
	}
	if c := summary.Clustering; c != nil {
		s.share("cluster accuracy", c.Accuracy, theme.Blue)
		s.share("cluster NMI", c.NMI, theme.Blue)
	}
}

// scoresAt returns those of a step, and a remark on them.
func (q *Quality) scoresAt(index int, quality *lab.Quality) (all scores, remark string) {
	p := q.s.Player
	step := p.Steps[index]
	if quality.Scores != nil {
		all.addTruth(quality.Scores)
	}
	all.share("fit error", model.Float(quality.Spectrum.FitError), theme.Amber)
	summary := q.s.Summary()
	if step.Report != nil && summary.Ready {
		all.addSummary(summary.Value)
	}
	if step.Report != nil && step.Report.Refinement != nil {
		all.addRefinement(step.Report)
		remark = session.Sentence(step.Report.Refinement.Advice)
	}
	if p.Problem.Truth == nil {
		all.number("edges per node", "", fmt.Sprintf("%.3f", float64(edgesAt(step))/float64(step.Graph.Nodes)), true)
	}
	if p.Problem.Truth == nil && len(p.SMax) > 0 && index <= len(p.SMax) {
		found := p.Steps[min(index, len(p.SMax)-1)].Iteration
		all.number("sensitivity s_max", "s_max", chart.Number(found.SMax), true)
		all.number("distortion η_max", "η_max", chart.Number(found.EtaMax), true)
	}

	var about string
	switch validating := p.Problem.NeedsValidation(); {
	case validating && step.Report == nil:
		about = "The result is scored on held-out measurements."
	case validating && !summary.Ready:
		about = "Learning again without the last fifth of the measurements, to score on those…"
	case validating && summary.Value.Unvalidated != nil:
		about = session.Sentence(summary.Value.Unvalidated.Error())
	case validating:
		about = "Likelihood and neighbour error are on the last fifth, held out."
	case p.Problem.Truth == nil:
		about = "The other scores need a true network: give it with --truth."
	case p.Problem.Kept != nil:
		about = "A reduced network has other nodes and no currents. Only its eigenvalues and resistances can be compared, after fitting one common scale."
	case quality.Spectrum.Arbitrary:
		remark = "Without currents, the errors are those after fitting one common scale to the truth."
	default:
		about = "Precision is the share of learned edges that are true, and recall the share of true edges found."
	}
	return all, cmp.Or(remark, about)
}

func (q *Quality) drawScores(pane cells.Pane) {
	p := q.s.Player
	now := q.at(&q.now, p.Cursor())
	if missing(now, pane.Box, "the scores") {
		return
	}
	if now.Late {
		pane.Note(behind(p, int(now.Key))...)
	}
	if report := p.Steps[now.Key].Report; report != nil && report.Refinement != nil {
		grade := session.GradeOf(report)
		pane.Note(cells.In(grade.Style, grade.Glyph+" "+grade.Word))
	}
	b := pane.Inset(1, 0)
	all, remark := q.scoresAt(int(now.Key), now.Value)
	if len(all) > b.H {
		all = slices.DeleteFunc(all, func(s score) bool { return s.minor })
	}
	names := 0
	for _, s := range all {
		if !math.IsNaN(s.share) {
			names = max(names, b.Width(s.name))
		}
	}
	const valueWidth = 8
	words, y := b.Wrap(remark), 0
	underneath := b.H >= 2*len(all)+len(words) // whether each meter has a line of its own
	for _, s := range all {
		row, meter := b.Row(y), b.Sub(names+1, y, b.W-names-1-valueWidth, 1)
		row.Write(0, 0, row.Fitting(len(s.text)+1, cells.In(theme.Muted, s.name), cells.In(theme.Muted, cmp.Or(s.short, s.name))))
		row.Right(0, cells.In(theme.Strong, s.text))
		y++
		if math.IsNaN(s.share) {
			continue
		}
		if underneath {
			meter = b.Row(y)
			y++
		}
		if meter.W >= 4 {
			chart.Meter(meter, min(1, s.share), s.ramp)
		}
	}
	if room := b.H - y; room >= min(3, len(words)) {
		b.Paragraph(y+min(1, max(0, room-len(words))), theme.Faint, remark)
	}
}
