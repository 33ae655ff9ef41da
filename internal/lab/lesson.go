package lab

import (
	"context"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
)

// LessonJob returns the run that the Lesson walks through. On a network this
// small the usual r adds only a few edges, which would leave little to watch.
func LessonJob() Job {
	p := model.DefaultParams()
	p.R, p.Refine = 10, model.RefineFull
	return Job{Spec: run.Spec{Input: "grid:6"}, Params: p}
}

// A Lesson is all that the Lesson shows of its run.
type Lesson struct {
	Actual *Drawing // in real coordinates
	Steps  []LessonStep

	// Outflow is, for each node and measurement, the current that leaves through
	// the node's true resistors: Σ w (x_s − x_t).
	Outflow model.Matrix
	// Scale is the factor of Step 5. Before and After are the voltages that the
	// loop's graph predicts without it and with it.
	Scale         float64
	Before, After model.Matrix
	// ErrorBefore and ErrorAfter are the relative errors of those voltages.
	ErrorBefore, ErrorAfter float64

	// Alone is what refinement learns from the same voltages without their currents.
	Alone Unaided
}

// Unaided is a network that was learned from voltages alone.
type Unaided struct {
	Graph   model.Graph
	Verdict model.Verdict
	True    []bool // which of its edges are true ones
	Found   int    // how many are
}

// A LessonStep is what the Lesson shows of one snapshot.
type LessonStep struct {
	Drawing  *Drawing
	Spectrum *Spectrum
	True     []bool // which of the graph's edges are true ones
	Found    int    // how many are
}

// Lesson waits for the run of [LessonJob] to end, and works through it.
func (r *Run) Lesson(ctx context.Context) (*Lesson, error) {
	state, err := r.await(ctx)
	if err != nil {
		return nil, err
	}
	l, scaledAt := &Lesson{Steps: make([]LessonStep, len(state.Steps))}, state.Report().Iterations
	for i := range l.Steps {
		step := &l.Steps[i]
		if step.Drawing, err = r.Drawing(ctx, Subject(i), Spectral); err != nil {
			return nil, err
		}
		if step.Spectrum, err = r.Spectrum(ctx, Subject(i)); err != nil {
			return nil, err
		}
		step.True, step.Found = Shared(state.Steps[i].Graph, state.Graph(Truth))
	}
	if l.Actual, err = r.Drawing(ctx, Tree, Real); err != nil {
		return nil, err
	}
	return cached(ctx, r, &r.lesson, struct{}{}, func() (*Lesson, error) {
		if err := l.Alone.learn(ctx, state, r.Job.Params); err != nil {
			return nil, err
		}
		l.Outflow, l.Scale = outflow(state.Graph(Truth), state.Problem.Data.X), float64(state.Report().Scale)
		return l, l.predict(ctx, state.Steps[scaledAt].Graph.Scaled(1/l.Scale), state.Problem.Data)
	})
}

func (u *Unaided) learn(ctx context.Context, state State, p model.Params) error {
	source, err := run.Open(ctx, run.Spec{Data: &model.Input{Measurements: &model.Measurements{X: state.Problem.Data.X}}})
	if err != nil {
		return err
	}
	result, err := source.Learn(ctx, p)
	if err != nil {
		return err
	}
	u.Graph, u.Verdict = result.Graph, result.Report.Refinement.Verdict
	u.True, u.Found = Shared(u.Graph, state.Graph(Truth))
	return nil
}

func (l *Lesson) predict(ctx context.Context, unscaled model.Graph, data model.Measurements) error {
	c, err := circuit.New(ctx, unscaled)
	if err != nil {
		return err
	}
	if l.Before, err = c.Voltages(ctx, data.Y); err != nil {
		return err
	}
	l.After = l.Before
	l.After.Data = scaled(l.Before.Data, 1/l.Scale)
	fit, err := c.Fit(ctx, data)
	l.ErrorBefore, l.ErrorAfter = fit.Unscaled, fit.Error
	return err
}

func outflow(g model.Graph, x model.Matrix) model.Matrix {
	y := model.NewMatrix(x.Rows, x.Cols)
	for _, e := range g.Edges {
		for j := range x.Cols {
			current := e.W * (x.Row(int(e.S))[j] - x.Row(int(e.T))[j])
			y.Row(int(e.S))[j] += current
			y.Row(int(e.T))[j] -= current
		}
	}
	return y
}
