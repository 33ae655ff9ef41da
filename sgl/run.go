package sgl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// A run is one pass through Algorithm 1.
type run struct {
	*Learner
	knn       *candidateGraph
	densifier *densifier // from the loop until the scaling
	graph     model.Graph
	report    model.Report

	watch     func(model.Snapshot) bool
	abandoned bool      // the watcher wants no more
	lapStart  time.Time // when the current step began
}

// Limits that keep a run within a few gigabytes.
const (
	maxCandidates = 100_000_000 // N·k
	maxEmbedding  = 200_000_000 // N·r
	maxR          = 1000        // the eigensolver's dense part grows as r³
)

var errAbandoned = errors.New("nobody is watching the run")

func newRun(l *Learner, p model.Params, watch func(model.Snapshot) bool) *run {
	undefined := model.Float(math.NaN())
	return &run{
		Learner: l, watch: watch, lapStart: time.Now(),
		graph: model.Graph{Nodes: l.data.X.Rows, NodeInfo: l.data.NodeInfo},
		report: model.Report{
			Params: p, Scale: undefined, FitError: undefined,
			History: []model.Iteration{}, Notes: []string{}, Warnings: []string{},
		},
	}
}

// learn is Algorithm 1, followed by any refinement.
func (r *run) learn(ctx context.Context) error {
	for _, step := range []func(context.Context) error{r.fitParams, r.start, r.densify, r.scale, r.refine} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// fitParams checks the parameters and reduces those too large for the network.
func (r *run) fitParams(context.Context) error {
	p, n := &r.report.Params, r.graph.Nodes
	// The measurements are given, so what would make or select them need not be valid.
	p.M, p.Keep = r.data.X.Cols, 1
	for _, param := range model.Parameters() {
		if _, err := param.Set(*p, param.Get(*p)); err != nil && param.Simulation {
			*p, _ = param.Set(*p, param.Get(model.DefaultParams()))
		}
	}
	if err := p.ValidateFor(model.Traits{Currents: r.data.HasCurrents()}); err != nil {
		return err
	}
	*p = p.Only(func(model.Parameter) bool { return true }) // spells out the defaults
	if limit := min(n-1, maxCandidates/n); p.K > limit {
		r.note("k was reduced from %d to %d, the most for a network of %d nodes", p.K, limit, n)
		p.K = limit
	}
	if limit := min(n, maxR, maxEmbedding/n); p.R > limit {
		r.note("r was reduced from %d to %d, the most for a network of %d nodes", p.R, limit, n)
		p.R = limit
	}
	if r.maxEdges() < n-1 {
		r.note("density was raised from %g to that of a tree, since a connected network of %d nodes has at least %d edges", p.Density, n, n-1)
		p.Density = float64(n-1) / float64(n)
	}
	r.add(r.remarks)
	if p.Refine != model.RefineFull {
		r.add(remarks{warnings: r.unrefined})
	}
	return nil
}

// maxEdges returns the budget of edges that density gives.
func (r *run) maxEdges() int { return edgesAt(r.report.Params.Density, r.graph.Nodes) }

// start is Step 1: the graph begins as the maximum spanning tree of the kNN graph.
func (r *run) start(ctx context.Context) (err error) {
	k := r.report.Params.K
	progress.Step(ctx, "finding neighbours")
	r.knn, err = r.candidates.Get(ctx, k, func() (*candidateGraph, error) { return newCandidateGraph(ctx, r.data, k) })
	if err != nil {
		return err
	}
	r.graph.Edges = r.knn.tree
	r.report.Notes = append(r.report.Notes, r.knn.notes...)
	r.lap(&r.report.Seconds.Neighbours)
	return nil
}

// densify is the loop of Steps 2 to 4.
func (r *run) densify(ctx context.Context) error {
	p := r.report.Params
	batch := int(math.Ceil(float64(r.graph.Nodes) * p.Beta))
	budget := r.maxEdges()
	if p.Refine == model.RefineFull {
		budget = math.MaxInt // refinement starts from the paper's whole graph, and is pruned
	}
	g := newDensifier(r.knn, p)
	r.densifier = g
	for len(r.graph.Edges) < len(r.knn.graph.Edges) {
		if len(r.graph.Edges) >= budget {
			r.report.Stop = model.AtBudget
			return nil
		}
		progress.Step(ctx, fmt.Sprintf("iteration %d", len(r.report.History)+1))
		embedding, err := g.embed(ctx) // Step 2
		if err != nil {
			return err
		}
		ranked, err := g.rank(ctx, embedding, min(batch, budget-len(r.graph.Edges)), p.Tol) // Step 3
		if err != nil {
			return err
		}
		before := r.graph
		r.graph.Edges = g.add(ranked.top)
		found := model.Iteration{
			SMax: model.Float(ranked.sMax), EtaMax: model.Float(ranked.etaMax), Edges: len(before.Edges),
		}
		r.report.History = append(r.report.History, found)
		err = r.show(&r.report.Seconds.Loop, model.Snapshot{
			Phase: model.PhaseLoop, Graph: before, Added: r.graph.Edges[len(before.Edges):],
			Iteration: found, Best: ranked.best,
		})
		if err != nil || len(ranked.top) == 0 { // Step 4
			r.report.Stop = model.Converged
			return err
		}
	}
	r.report.Stop = model.Exhausted
	return nil
}

// lap charges the time since the last lap to an account, and returns it.
func (r *run) lap(account *float64) time.Duration {
	elapsed := time.Since(r.lapStart)
	*account += elapsed.Seconds()
	r.report.Seconds.Total += elapsed.Seconds()
	r.lapStart = time.Now()
	return elapsed
}

// show ends a step and hands its snapshot to the watcher, whose time is not
// counted.
func (r *run) show(account *float64, s model.Snapshot) error {
	s.Elapsed, s.Candidates = r.lap(account), r.knn.graph
	r.abandoned = !r.watch(s)
	if r.abandoned {
		return errAbandoned
	}
	r.lapStart = time.Now()
	return nil
}

func (r *run) note(format string, args ...any) {
	r.report.Notes = append(r.report.Notes, fmt.Sprintf(format, args...))
}

// add puts remarks into the report.
func (r *run) add(more remarks) {
	r.report.Notes = append(append(r.report.Notes, more.notes...), more.warnings...)
	r.report.Warnings = append(r.report.Warnings, more.warnings...)
}

// done returns the last snapshot.
func (r *run) done() model.Snapshot {
	report := r.report
	report.Nodes, report.Measurements, report.Edges = r.graph.Nodes, r.data.X.Cols, len(r.graph.Edges)
	report.EdgesPerNode = model.Float(report.Edges) / model.Float(report.Nodes)
	report.Iterations, report.Notes = len(report.History), slices.Clip(report.Notes)
	s := model.Snapshot{Phase: model.PhaseDone, Graph: r.graph, Report: &report}
	if r.knn != nil {
		s.Candidates = r.knn.graph
	}
	return s
}
