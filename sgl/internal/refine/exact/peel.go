// Package exact recovers a network from clean data, one node after another, by
// Kirchhoff's current law.
package exact

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/nnls"
)

// RoundingMargin is how many times its expected mean square an imbalance may be
// at a node that settles. Rounding errors are far from normal, so it is wide.
const RoundingMargin = 25

// A Peeler recovers a network from Kirchhoff's current law,
// y_i = Σ w_ij (x_i − x_j). A node is settled once a few of its candidates
// explain its currents, and the currents in those edges are then taken off its
// neighbours' residuals. So a node with more edges than there are measurements, or
// with edges to far nodes, is left with an easy problem in the end, as in the
// peeling decoder of erasure codes (Luby and others, 2001).
type Peeler struct {
	*evidence.Evidence
	Fitted     int  // the measurements used; the last few are held out
	Rank       int  // how many of them are independent
	Determined bool // the rank is N − 1, so only one network can fit

	first [][]int32 // the candidates that the peeler began with
	near  [][]int32 // candidates for each node
	hops  int       // 2 if a candidate's candidates are candidates too
	hubs  []int32   // candidates for every node

	Edges     []model.Edge
	variances []float64    // of the current in each edge
	DeadEnds  []model.Edge // from an idle node S to one with the same voltages; not among Edges

	idle      []idleNode
	claims    [][]arc   // each node's latest fit; nil if no node is idle
	claimants [][]int32 // the nodes that have had a fit with an edge to each
	rivals    [][]int32 // the rivals of each latest fit
	waiting   []int32   // nodes that have a fit, but wait for others
	caution   caution
	injected  float64 // the square of all the current that enters, summed over the fitted measurements

	Settled   []bool
	Open      int
	residuals [][]float64 // at open nodes with known edges, the currents not yet explained
	Stars     []evidence.Star
	degree    []int32
	touched   []int32 // open nodes whose residuals changed since they were tried
	budget    float64 // what is left for looking at all open nodes
	queued    []bool

	workspaces sync.Pool
}

// A workspace is one goroutine's scratch space.
type workspace struct {
	nnls.Solver
	seen      topology.Marks
	pursuit   nnls.Pursuit
	low, high []float64 // the range of each voltage over the nodes in a fit
}

// An arc is an edge that a fit found, seen from the fitted node.
type arc struct {
	to       int32
	w        float64
	variance float64 // of its current
}

// A nodeFit is the outcome of trying a node.
type nodeFit struct {
	ok     bool
	arcs   []arc
	rivals []int32 // nodes that could take some of their currents
}

// NewPeeler returns a peeler whose first candidates for each node are near.
func NewPeeler(e *evidence.Evidence, near [][]int32) *Peeler {
	p := &Peeler{
		Evidence: e, Fitted: e.M - min(e.M-1, max(1, e.M/25)), first: near, near: near, hops: 2, budget: scanBudget, Open: e.N,
		Settled: make([]bool, e.N), queued: make([]bool, e.N), degree: make([]int32, e.N),
		residuals: make([][]float64, e.N), Stars: make([]evidence.Star, e.N),
	}
	p.workspaces.New = func() any { return &workspace{seen: topology.NewMarks(e.N)} }
	p.Rank, _ = slices.BinarySearch(e.Independent, p.Fitted)
	p.Determined = len(e.Independent) == e.N-1 && e.M > 1
	if p.Determined && p.Rank < e.N-1 {
		p.Fitted, p.Rank = e.M, e.N-1 // none can be spared
	}
	p.listIdle()
	return p
}

// begin starts a fit of the currents at node i that are not yet explained.
func (p *Peeler) begin(ws *workspace, i int32) {
	target := p.residuals[i]
	if target == nil {
		target = p.Y.Row(int(i))[:p.Fitted]
	}
	ws.Reset(p.X.Row(int(i)), target)
	ws.seen.Reset()
	ws.seen.Add(i)
}

func (p *Peeler) offer(ws *workspace, nodes ...int32) {
	for _, j := range nodes {
		if !p.Settled[j] && ws.seen.Add(j) {
			ws.Offer(j, p.X.Row(int(j)))
		}
	}
}

// starOf returns the star at node i, with the edges of the fit in progress.
func (p *Peeler) starOf(ws *workspace, i int32) evidence.Star {
	total := p.Stars[i]
	for k := range ws.Used() {
		j, w := ws.Edge(k)
		total.Add(w, p.VoltageVariance(j))
	}
	return total
}

// tolerance returns the function that gives the RSS allowed at node i.
func (p *Peeler) tolerance(ws *workspace, i int32) func() float64 {
	return func() float64 { return RoundingMargin * float64(p.Fitted) * p.ExpectedImbalance(i, p.starOf(ws, i)) }
}

// maxEdges returns the number of edges that one fit may use.
func (p *Peeler) maxEdges() int {
	if p.Determined {
		return p.Rank
	}
	return p.Rank - 1
}

// fitNearby fits node i over its candidates, and reports whether they explain it.
func (p *Peeler) fitNearby(ws *workspace, i int32) bool {
	p.begin(ws, i)
	p.offer(ws, p.near[i]...)
	p.offer(ws, p.hubs...)
	if p.idle != nil {
		for _, t := range p.claims[i] {
			p.offer(ws, t.to)
		}
	}
	if p.hops > 1 {
		for _, j := range p.near[i] {
			p.offer(ws, p.near[j]...)
		}
	}
	return ws.Solve(p.maxEdges(), p.tolerance(ws, i))
}

// conclude turns a fit that explains node i into its result, unless chance
// could have given as good a fit.
func (p *Peeler) conclude(ws *workspace, i int32, choices int) nodeFit {
	const maxTolerance = 0.01 // of the squared currents: a looser fit proves nothing
	allowed := p.tolerance(ws, i)
	target := ws.TotalSS()
	if p.idle != nil {
		p.passThroughIdle(ws, i, allowed)
	}
	inflation := ws.Prune(allowed)
	d, rss := ws.Used(), ws.RSS()
	if rss > 2*allowed() || (d == 0 && p.degree[i] == 0) || allowed() > maxTolerance*float64(p.Fitted)*p.CurrentScale(i) {
		return nodeFit{}
	}
	// Each spare equation is met by luck with a chance of about √(allowed/target),
	// and there were C(choices, d) sets of edges to try.
	if d > 0 && !p.Determined {
		const doubt = 16 // the log of the odds asked for
		luck := float64(p.Rank-d) / 2 * math.Log(target/allowed())
		if luck < doubt+float64(d)*(1+math.Log(float64(choices)/float64(d))) {
			return nodeFit{}
		}
	}
	variance := (rss/float64(max(1, p.Fitted-d)) + p.Stars[i].CurrentVariance) / float64(p.Fitted)
	arcs := make([]arc, d)
	for k := range arcs {
		arcs[k].to, arcs[k].w = ws.Edge(k)
		arcs[k].variance = variance * inflation[k]
		if p.idle != nil && p.exceedsSupply(i, arcs[k]) {
			return nodeFit{}
		}
	}
	found := nodeFit{ok: true, arcs: arcs}
	if p.idle != nil {
		found.rivals = ws.Rivals(allowed())
	}
	return found
}

func (p *Peeler) tryNearby(ws *workspace, i int32) nodeFit {
	if !p.fitNearby(ws, i) {
		return nodeFit{}
	}
	return p.conclude(ws, i, ws.Offered())
}

// try fits the nodes, all against the same residuals so that the order of the work
// does not matter, and settles those that it can.
func (p *Peeler) try(ctx context.Context, nodes []int32, grain int, fit func(*workspace, int32) nodeFit) error {
	found := make([]nodeFit, len(nodes))
	err := parallel.For(ctx, len(nodes), grain, func(lo, hi int) {
		ws := p.workspaces.Get().(*workspace)
		defer p.workspaces.Put(ws)
		for k := lo; k < hi && ctx.Err() == nil; k++ {
			if i := nodes[k]; !p.Settled[i] {
				found[k] = fit(ws, i)
			}
		}
	})
	if err != nil {
		return err
	}
	if p.idle != nil {
		p.postpone(nodes, found)
	}
	at := make(map[int32]int, len(nodes))
	for k, i := range nodes {
		if found[k].ok {
			at[i], p.Settled[i], p.residuals[i] = k, true, nil
			p.Open--
		}
	}
	for k, i := range nodes {
		if !found[k].ok {
			continue
		}
		for _, t := range found[k].arcs {
			if !p.Settled[t.to] || !lessPrecise(t, i, found[at[t.to]].arcs) {
				p.addEdge(i, t)
			}
		}
	}
	progress.Report(ctx, p.N-p.Open, p.N)
	return nil
}

// lessPrecise reports whether the far end of node i's arc has it more precisely.
func lessPrecise(t arc, i int32, theirs []arc) bool {
	return slices.ContainsFunc(theirs, func(other arc) bool {
		return other.to == i && (other.variance < t.variance || other.variance == t.variance && t.to < i)
	})
}

// addEdge records an edge of the settled node i.
func (p *Peeler) addEdge(i int32, t arc) {
	j := t.to
	p.Edges = append(p.Edges, topology.Between(i, j, t.w))
	p.variances = append(p.variances, t.variance)
	for _, ends := range [2][2]int32{{i, j}, {j, i}} {
		p.Stars[ends[0]].Add(t.w, p.VoltageVariance(ends[1]))
		p.Stars[ends[0]].CurrentVariance += t.variance
		p.degree[ends[0]]++
	}
	if p.Settled[j] {
		return
	}
	if p.residuals[j] == nil {
		p.residuals[j] = slices.Clone(p.Y.Row(int(j))[:p.Fitted])
	}
	xi, xj := p.X.Row(int(i)), p.X.Row(int(j))
	for k := range p.residuals[j] {
		p.residuals[j][k] -= t.w * (xj[k] - xi[k])
	}
	if !p.queued[j] {
		p.queued[j], p.touched = true, append(p.touched, j)
	}
}

// retryTouched tries again the nodes whose residuals have changed, until none have.
func (p *Peeler) retryTouched(ctx context.Context) error {
	for len(p.touched) > 0 {
		nodes := p.touched
		p.touched = nil
		for _, i := range nodes {
			p.queued[i] = false
		}
		if err := p.try(ctx, nodes, 32, p.tryNearby); err != nil {
			return err
		}
	}
	return nil
}
