// Package likelihood learns a network from voltages alone, by maximum likelihood.
//
// Both of its models give a convex objective, whose gradient needs the effective
// resistance of every candidate edge. Edges that do not stand clear of their
// standard errors are dropped in stages. The last fifth of the measurements is
// held out to choose the model and the threshold, and the stages are then run
// again on all of them. docs/voltages.md describes the method.
package likelihood

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// A Task is what there is to learn.
type Task struct {
	X     model.Matrix
	Model model.Model
	K     int // the nearest neighbours among which the edges are first sought
	// Edges, if not nil, are a connected network whose edges all stay, and no
	// others join. HeldEdges are then its like for the model to be chosen on:
	// those learned without the last fifth of the measurements, if there are enough.
	Edges, HeldEdges []model.Edge
	// Watch is called after each round with a connected network. An error from
	// it ends the task.
	Watch func(edges []model.Edge, round model.Round) error
}

// A learner is one task in progress.
type learner struct {
	Task
	unit     float64 // the size of the voltages
	fitted   int     // how many measurements are not held out
	test     sample  // the others
	baseline float64 // their log-likelihood under independent nodes
	notes    []string
}

func newLearner(t Task) *learner {
	l := &learner{Task: t, unit: rootMeanSquare(t.X), fitted: t.X.Cols}
	first := Fitted(t.X.Cols)
	if t.X.Cols >= MinMeasurements && rootMeanSquare(topology.Columns(t.X, 0, first)) > 0 {
		train := newSample(t.X, 0, first, l.unit)
		l.fitted, l.test = first, newSample(t.X, first, t.X.Cols, l.unit)
		l.baseline = independent(&train, &l.test)
	}
	return l
}

func (l *learner) holdsOut() bool { return l.fitted < l.X.Cols }

// sample returns the first m measurements.
func (l *learner) sample(ctx context.Context, m int) (sample, error) {
	return newSample(l.X, 0, m, l.unit).compressed(ctx)
}

// gain returns how much likelier the held-out measurements are under f than
// under independent nodes, or NaN if f has seen them.
func (l *learner) gain(f *fit) float64 {
	if !l.holdsOut() || f.x.m > l.fitted {
		return math.NaN()
	}
	return f.logLikelihood(&l.test) - l.baseline
}

// Learn returns the likeliest sparse network.
func Learn(ctx context.Context, t Task) (*Result, error) {
	// Bytes a node: the measurements, their currents under two hypotheses, and the
	// edges of a mesh with their factor.
	need := 32*t.X.Cols + 300*t.K
	if t.Edges != nil {
		need = 32*t.X.Cols + 1000
	}
	if err := memory.Check(float64(t.X.Rows)*float64(need), fmt.Sprintf("refining %d nodes", t.X.Rows), "use fewer nodes or measurements, or set refine to none"); err != nil {
		return nil, err
	}
	result, err := newLearner(t).learn(ctx)
	if errors.Is(err, laplacian.ErrTooMuchFill) {
		err = errors.New("the network has too many long edges to be factorised, which refinement without currents needs; lower r or density, or set refine to full")
	}
	return result, err
}

func (l *learner) learn(ctx context.Context) (*Result, error) {
	progress.Step(ctx, "choosing a model")
	f, err := l.start(ctx)
	if err == nil {
		f, err = l.chooseModel(ctx, f)
	}
	if err != nil {
		return nil, err
	}
	held, threshold := l.stateOf(f), 0.0
	if l.Edges == nil {
		if held, threshold, err = l.chooseThreshold(ctx, f); err != nil {
			return nil, err
		}
	}
	if l.holdsOut() {
		if f, err = l.refit(ctx, f, held, threshold); err != nil {
			return nil, err
		}
	}
	return l.finish(ctx, f, held, threshold)
}

// start returns a fit of the measurements that are not held out, on the
// candidate edges.
func (l *learner) start(ctx context.Context) (*fit, error) {
	x, err := l.sample(ctx, l.fitted)
	if err != nil {
		return nil, err
	}
	f := newFit(hypothesis{model: model.ModelGMRF}, x)
	switch {
	case l.Edges != nil && l.holdsOut():
		return f, f.setFixedEdges(ctx, l.HeldEdges)
	case l.Edges != nil:
		return f, f.setFixedEdges(ctx, l.Edges)
	}
	s, err := newSearch(ctx, topology.Columns(l.X, 0, l.fitted), l.K)
	if err != nil {
		return nil, err
	}
	k, err := s.affordable(ctx, func(edges []model.Edge) error { return f.setCandidates(ctx, edges) })
	if k < s.near.K {
		l.notes = append(l.notes, fmt.Sprintf("the edges were chosen among each node's %d nearest neighbours, since %d would take too long to factorise", k, s.near.K))
	}
	return f, err
}

// refit fits all the measurements, from the network that held them out. Edges
// that it dropped, and those that it leads to, have another chance.
func (l *learner) refit(ctx context.Context, old *fit, held state, threshold float64) (*fit, error) {
	const doing = "fitting all the measurements"
	progress.Step(ctx, doing)
	x, err := l.sample(ctx, l.X.Cols)
	if err != nil {
		return nil, err
	}
	f := newFit(held.hypothesis, x)
	if l.Edges != nil {
		if err := f.setFixedEdges(ctx, l.Edges); err != nil {
			return nil, err
		}
		f.rescale()
		return f, nil
	}
	f.ridge = old.ridge
	s, err := newSearch(ctx, l.X, l.K)
	if err != nil {
		return nil, err
	}
	more := topology.TwoHops(x.n, held.edges)
	_, err = s.affordable(ctx, func(near []model.Edge) error {
		edges := union(x.n, held.edges, append(near, more...))
		more = nil // the first to go if the factor would fill in
		return f.setEdges(ctx, edges)
	})
	if errors.Is(err, laplacian.ErrTooMuchFill) {
		err = f.setEdges(ctx, held.edges)
	}
	if err == nil {
		err = f.optimise(ctx, firstSteps, stageTol)
	}
	if err == nil {
		err = l.show(f, doing)
	}
	for stage, t := range thresholds {
		if t > threshold || err != nil {
			break
		}
		progress.Report(ctx, stage+1, slices.Index(thresholds, threshold)+2)
		if err = f.dropBelow(ctx, t); err == nil {
			err = l.show(f, dropping(t))
		}
	}
	return f, err
}

// show hands a round to the watcher.
func (l *learner) show(f *fit, doing string) error {
	return l.Watch(l.inUnits(f), model.Round{Doing: doing, Error: math.NaN(), Model: f.model, Gain: l.gain(f)})
}
