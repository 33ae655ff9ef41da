package refine

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// roundingMargin is how many times its expected mean square an imbalance may be
// at a node that settles. Rounding errors are far from normal, so it is wide.
const roundingMargin = 25

// A ledger recovers a network from Kirchhoff's current law,
// y_i = Σ w_ij (x_i − x_j). A node is settled once a few of its candidates
// explain its currents, and the currents in those edges are then taken off its
// neighbours' books. So a node with more edges than there are measurements, or
// with edges to far nodes, is left with an easy problem in the end.
type ledger struct {
	*evidence
	fitted     int  // the measurements used; the last few are held out
	rank       int  // how many of them are independent
	determined bool // the rank is N − 1, so only one network can fit

	near     [][]int32 // candidates for each node
	hops     int       // 2 if a candidate's candidates are candidates too
	hubs     []int32   // candidates for every node
	idleNear [][]int32 // the idle nodes that each may touch; nil if there are none
	edges    []model.Edge

	settled []bool
	open    int
	books   [][]float64 // at open nodes with known edges, the currents not yet explained
	loads   []load
	degree  []int32
	touched []int32 // open nodes whose books changed since they were tried
	queued  []bool

	clerks sync.Pool
}

// A clerk is one goroutine's room for fitting.
type clerk struct {
	star
	seen     marks
	pursuit  pursuit
	shunIdle bool
}

// A tie is an edge that a fit found, seen from the fitted node.
type tie struct {
	to       int32
	w        float64
	variance float64 // of its current
}

// A settlement is the outcome of trying a node.
type settlement struct {
	ok   bool
	ties []tie
}

func newLedger(e *evidence, near [][]int32) *ledger {
	l := &ledger{
		evidence: e, fitted: e.m - min(e.m-1, max(1, e.m/25)), near: near, hops: 2, open: e.n,
		settled: make([]bool, e.n), queued: make([]bool, e.n), degree: make([]int32, e.n),
		books: make([][]float64, e.n), loads: make([]load, e.n),
	}
	l.clerks.New = func() any { return &clerk{seen: newMarks(e.n)} }
	for u := range int32(e.n) {
		if !e.idle(u) {
			continue
		}
		if l.idleNear == nil {
			l.idleNear = make([][]int32, e.n)
		}
		for _, j := range near[u] {
			l.idleNear[j] = append(l.idleNear[j], u)
		}
	}
	l.rank, _ = slices.BinarySearch(e.independent, l.fitted)
	if l.determined = len(e.independent) == e.n-1 && e.m > 1; l.determined && l.rank < e.n-1 {
		l.fitted, l.rank = e.m, e.n-1 // none can be spared
	}
	return l
}

// begin starts a fit of the currents at node i that are not yet explained.
func (l *ledger) begin(c *clerk, i int32) {
	target := l.books[i]
	if target == nil {
		target = l.y.Row(int(i))[:l.fitted]
	}
	c.reset(l.x.Row(int(i)), target)
	c.seen.reset()
	c.seen.add(i)
}

func (l *ledger) offer(c *clerk, nodes []int32) {
	for _, j := range nodes {
		if !l.settled[j] && (!c.shunIdle || !l.idle(j)) && c.seen.add(j) {
			c.offer(j, l.x.Row(int(j)))
		}
	}
}

// loadOf returns the load at node i, with the edges of the fit in progress.
func (l *ledger) loadOf(c *clerk, i int32) load {
	total := l.loads[i]
	for k := range c.used {
		j, w := c.edge(k)
		total.add(w, l.jitter(j))
	}
	return total
}

// allowance returns the function that gives the misfit allowed at node i.
func (l *ledger) allowance(c *clerk, i int32) func() float64 {
	return func() float64 { return roundingMargin * float64(l.fitted) * l.expected(i, l.loadOf(c, i)) }
}

// most returns the number of edges that one fit may use.
func (l *ledger) most() int {
	if l.determined {
		return l.rank
	}
	return l.rank - 1
}

// fitNearby fits node i over its candidates, and reports whether they explain it.
// An idle node's voltages are a mix of its neighbours', and could stand in for
// them, so idle nodes are offered only if the others do not suffice.
func (l *ledger) fitNearby(c *clerk, i int32) bool {
	l.begin(c, i)
	for _, c.shunIdle = range []bool{l.idleNear != nil, false} {
		l.offer(c, l.near[i])
		l.offer(c, l.hubs)
		if l.hops > 1 {
			for _, j := range l.near[i] {
				l.offer(c, l.near[j])
			}
		}
		if explained := c.solve(l.most(), l.allowance(c, i)); explained || !c.shunIdle {
			c.shunIdle = false
			return explained
		}
	}
	return false
}

// conclude turns a fit that explains node i into a settlement, unless chance
// could have given as good a fit.
func (l *ledger) conclude(c *clerk, i int32, choices int) settlement {
	allowed := l.allowance(c, i)
	target := c.misfit() + square(c.along)
	if l.idleNear != nil {
		l.passThroughIdle(c, i, allowed)
	}
	inflation := c.prune(allowed)
	d, misfit := len(c.used), c.misfit()
	if misfit > 2*allowed() || (d == 0 && l.degree[i] == 0) || allowed() > 0.01*float64(l.fitted)*l.scale(i) {
		return settlement{}
	}
	// Each spare equation is met by luck with a chance of about √(allowed/target),
	// and there were C(choices, d) sets of edges to try.
	if d > 0 && !l.determined {
		const doubt = 16 // the log of the odds asked for
		luck := float64(l.rank-d) / 2 * math.Log(target/allowed())
		if luck < doubt+float64(d)*(1+math.Log(float64(choices)/float64(d))) {
			return settlement{}
		}
	}
	variance := (misfit/float64(max(1, l.fitted-d)) + l.loads[i].slack) / float64(l.fitted)
	ties := make([]tie, d)
	for k := range ties {
		ties[k].to, ties[k].w = c.edge(k)
		ties[k].variance = variance * inflation[k]
	}
	return settlement{true, ties}
}

// passThroughIdle chooses among fits that are equally good. A node that draws no
// current can be bypassed by edges among its neighbours. All of those must choose
// alike, so each takes the way through it.
func (l *ledger) passThroughIdle(c *clerk, i int32, allowed func() float64) {
	c.prune(allowed)
	l.offer(c, l.idleNear[i])
	for k := range c.used {
		j, _ := c.edge(k)
		l.offer(c, l.idleNear[j])
	}
	c.shorten(l.idle, allowed())
}

func (l *ledger) tryNearby(c *clerk, i int32) settlement {
	if !l.fitNearby(c, i) {
		return settlement{}
	}
	return l.conclude(c, i, len(c.columns))
}

// try fits the nodes, all against the same books so that the order of the work
// does not matter, and settles those that it can.
func (l *ledger) try(ctx context.Context, nodes []int32, grain int, fit func(*clerk, int32) settlement) error {
	found := make([]settlement, len(nodes))
	err := parallel.For(ctx, len(nodes), grain, func(lo, hi int) {
		c := l.clerks.Get().(*clerk)
		defer l.clerks.Put(c)
		for k := lo; k < hi && ctx.Err() == nil; k++ {
			if i := nodes[k]; !l.settled[i] {
				found[k] = fit(c, i)
			}
		}
	})
	if err != nil {
		return err
	}
	at := make(map[int32]int, len(nodes))
	for k, i := range nodes {
		if found[k].ok {
			at[i], l.settled[i], l.books[i] = k, true, nil
			l.open--
		}
	}
	for k, i := range nodes {
		for _, t := range found[k].ties {
			if !l.settled[t.to] || !outdone(t, i, found[at[t.to]].ties) {
				l.enter(i, t)
			}
		}
	}
	progress.Report(ctx, l.n-l.open, l.n)
	return nil
}

// outdone reports whether the far end of node i's tie has it more precisely.
func outdone(t tie, i int32, theirs []tie) bool {
	return slices.ContainsFunc(theirs, func(other tie) bool {
		return other.to == i && (other.variance < t.variance || other.variance == t.variance && t.to < i)
	})
}

// enter records an edge of the settled node i.
func (l *ledger) enter(i int32, t tie) {
	j := t.to
	l.edges = append(l.edges, topology.Between(i, j, t.w))
	for _, ends := range [2][2]int32{{i, j}, {j, i}} {
		l.loads[ends[0]].add(t.w, l.jitter(ends[1]))
		l.loads[ends[0]].slack += t.variance
		l.degree[ends[0]]++
	}
	if l.settled[j] {
		return
	}
	if l.books[j] == nil {
		l.books[j] = slices.Clone(l.y.Row(int(j))[:l.fitted])
	}
	xi, xj := l.x.Row(int(i)), l.x.Row(int(j))
	for k := range l.books[j] {
		l.books[j][k] -= t.w * (xj[k] - xi[k])
	}
	if !l.queued[j] {
		l.queued[j], l.touched = true, append(l.touched, j)
	}
}

// followUp tries again the nodes whose books have changed, until none have.
func (l *ledger) followUp(ctx context.Context) error {
	for len(l.touched) > 0 {
		nodes := l.touched
		l.touched = nil
		for _, i := range nodes {
			l.queued[i] = false
		}
		if err := l.try(ctx, nodes, 32, l.tryNearby); err != nil {
			return err
		}
	}
	return nil
}

// calibrate lowers the estimate of the noise if a fair share of the nodes can be
// fitted far better than it allows. Reciprocity also fails when a few nodes are
// faulty or unmeasured, and that should not keep the rest from settling. It
// reports whether the noise leaves any hope of settling nodes.
func (l *ledger) calibrate() bool {
	if l.noise < 1e-24 {
		return true
	}
	c, assumed := l.clerks.Get().(*clerk), l.noise
	defer l.clerks.Put(c)
	count := min(l.n, 128)
	levels, gains := make([]float64, count), make([]float64, count)
	for k := range count {
		i := int32(spread(k, count, l.n))
		l.noise = 0
		l.fitNearby(c, i)
		l.noise = 1
		unit := l.expected(i, l.loadOf(c, i))
		levels[k], gains[k] = math.Inf(1), unit/l.scale(i)
		if d := len(c.used); d > 0 && 2*d <= l.rank {
			levels[k] = c.misfit() / float64(l.fitted-d) / unit
		}
	}
	if l.noise = assumed; 100*quantile(levels, 0.2) < assumed {
		l.noise = 4 * quantile(levels, 0.2)
	}
	return roundingMargin*l.noise*quantile(gains, 0.5) < 1e-3
}

// quantile returns the value below which the given share of the values lie.
func quantile(values []float64, share float64) float64 {
	count := min(len(values), 4096)
	sample := make([]float64, count)
	for k := range sample {
		sample[k] = values[spread(k, count, len(values))]
	}
	slices.Sort(sample)
	return sample[int(share*float64(count))]
}
