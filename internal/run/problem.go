package run

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/simulate"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/memo"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// LargeFitError is the fit error above which users are pointed to refinement.
const LargeFitError = 0.1

// A Problem is a set of measurements, ready to be learned with any learning
// parameters. It is safe for concurrent use.
type Problem struct {
	// Data has a row for each node of the graphs that will be learned.
	Data model.Measurements
	// Truth is the true network, or nil. Its nodes are those of Data unless
	// Kept is set.
	Truth *model.Graph
	// Kept holds, for a reduced network, the node of Truth behind each row of
	// Data. Otherwise it is nil.
	Kept []int32

	source    *Source
	learner   *sgl.Learner
	notes     []string
	annotated memo.Cache[*model.Report, loaders.Annotated] // the latest, for several outputs
}

// Problem simulates or selects the measurements that p asks for. The latest
// problems are remembered, along with their neighbour searches.
func (s *Source) Problem(ctx context.Context, p model.Params) (*Problem, error) {
	if err := p.ValidateFor(s.Traits()); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Spec.Input, err)
	}
	key := p.Only(func(param model.Parameter) bool {
		return param.Group == model.GroupData && param.Applies(p, s.Traits())
	})
	problem, err := s.problems.Get(ctx, key, func() (*Problem, error) { return s.pose(ctx, p) })
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%s: %w", s.Spec.Input, err)
	}
	return problem, err
}

func (s *Source) pose(ctx context.Context, p model.Params) (*Problem, error) {
	data, err := s.measure(ctx, p)
	if err != nil {
		return nil, err
	}
	if !s.Traits().Currents {
		data.Y = model.Matrix{}
	}
	problem := &Problem{source: s, notes: slices.Clone(s.Notes)}
	if problem.learner, err = newLearner(ctx, data); err != nil {
		return nil, err
	}
	if p.Keep == 1 { // a preparation can decide whether there is a ground node
		if problem.learner, err = problem.learner.Prepared(ctx, p.Prepare); err != nil {
			return nil, err
		}
	}
	if s.truth != nil {
		all := problem.learner.Measurements()
		truth, err := topology.Match(*s.truth, model.Graph{Nodes: all.X.Rows, NodeInfo: all.NodeInfo})
		if err != nil {
			return nil, fmt.Errorf("against %s: %w", s.Spec.Truth, err)
		}
		problem.Truth = &truth
	}
	if p.Keep < 1 {
		if err := problem.reduce(ctx, data, p); err != nil {
			return nil, err
		}
	}
	problem.Data = problem.learner.Measurements()
	return problem, nil
}

// newLearner can be cancelled, which matters where the measurements are very many.
func newLearner(ctx context.Context, data model.Measurements) (*sgl.Learner, error) {
	return parallel.Detach(ctx, func() (*sgl.Learner, error) { return sgl.NewLearner(data) })
}

func (s *Source) measure(ctx context.Context, p model.Params) (model.Measurements, error) {
	if !s.Simulated() {
		return *s.measured, nil
	}
	if err := cmp.Or(circuit.CheckCount(s.Nodes(), p.M), simulating(p).check(s.Nodes(), "measuring", simulatingAdvice)); err != nil {
		return model.Measurements{}, err
	}
	// Scoring can use the same factor, if there is ample room to keep it meanwhile.
	const ample = 2
	profile, need := score.NewProfile(*s.network), simulating(p).then(learning(s.Nodes(), p))
	if s.truth == s.network && memory.Fits(ample*float64(s.Nodes())*(need.kept+need.passing)) {
		var err error
		if profile, err = s.profile.Get(ctx, struct{}{}, func() (*score.Profile, error) { return profile, nil }); err != nil {
			return model.Measurements{}, err
		}
	}
	return simulate.Measure(ctx, *s.network, p, profile.Circuit)
}

// reduce keeps the voltages of a random share of the nodes, and no currents.
func (pr *Problem) reduce(ctx context.Context, data model.Measurements, p model.Params) (err error) {
	n := data.X.Rows
	pr.Kept = randomNodes(n, p.Keep, p.Seed)
	count := len(pr.Kept)
	if count < 2 {
		return fmt.Errorf("keep = %g leaves %d of the %d nodes; at least 2 are needed", p.Keep, count, n)
	}
	data.Y = model.Matrix{}
	pr.notes = append(pr.notes, fmt.Sprintf("learned from the voltages of %d of the %d nodes, without currents", count, n))
	if pr.Truth != nil {
		pr.notes = append(pr.notes, "eigenvalues and resistances are compared after fitting one common scale")
	}
	if pr.learner, err = newLearner(ctx, topology.Subset(data, pr.Kept)); err == nil {
		pr.learner, err = pr.learner.Prepared(ctx, p.Prepare)
	}
	return err
}

// Run is [sgl.Learner.Run], with the input's notes in the report. The report
// has no scores: see [Problem.Scores].
func (pr *Problem) Run(ctx context.Context, p model.Params) iter.Seq2[model.Snapshot, error] {
	return func(yield func(model.Snapshot, error) bool) {
		if err := learning(pr.Data.X.Rows, p).check(pr.Data.X.Rows, "learning", learningAdvice); err != nil {
			yield(model.Snapshot{}, fmt.Errorf("%s: %w", pr.source.Spec.Input, err))
			return
		}
		for s, err := range pr.learner.Run(ctx, p) {
			if s.Report != nil {
				s.Report.Warnings = append(append([]string{}, pr.source.Warnings...), s.Report.Warnings...)
				s.Report.Params.Keep = p.Keep // the learner sees only the nodes that were kept
				s.Report.Notes = append(append([]string{}, pr.notes...), s.Report.Notes...)
			}
			if err != nil && ctx.Err() == nil {
				err = fmt.Errorf("%s: %w", pr.source.Spec.Input, err)
			}
			if !yield(s, err) {
				return
			}
		}
	}
}

// TruthProfile returns the true network's profile, whose parts are computed
// once for all the source's problems. There must be a truth.
func (pr *Problem) TruthProfile(ctx context.Context) (*score.Profile, error) {
	return pr.source.profile.Get(ctx, struct{}{}, func() (*score.Profile, error) {
		return score.NewProfile(*pr.Truth), nil
	})
}

// Scores compares a scaled, learned graph with the truth. Without a truth it
// returns nil.
func (pr *Problem) Scores(ctx context.Context, learned *score.Profile) (*model.Scores, error) {
	if pr.Truth == nil {
		return nil, nil
	}
	if err := scoring().check(pr.Truth.Nodes, "scoring", "use fewer nodes, or --no-scores"); err != nil {
		return nil, err
	}
	progress.Step(ctx, "scoring")
	truth, err := pr.TruthProfile(ctx)
	if err != nil {
		return nil, err
	}
	scores, err := score.Compare(ctx, learned, truth, pr.Kept)
	return &scores, err
}

// Finish runs to the end. It returns the last snapshot, which has a report
// unless the run failed for a reason other than ctx.
func (pr *Problem) Finish(ctx context.Context, p model.Params) (last model.Snapshot, err error) {
	for last, err = range pr.Run(ctx, p) {
		if err != nil {
			break
		}
	}
	return last, err
}

// Learn finishes a run, and judges it without validation.
func (s *Source) Learn(ctx context.Context, p model.Params) (model.Snapshot, error) {
	problem, err := s.Problem(ctx, p)
	if err != nil {
		return model.Snapshot{}, err
	}
	last, err := problem.Finish(ctx, p)
	if err != nil {
		return last, err
	}
	return last, problem.Judge(ctx, p, last, Checks{Scores: true})
}
