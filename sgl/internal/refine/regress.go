package refine

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// significant returns the edges that stand clear of light noise in Kirchhoff's
// law, from the first m measurements. They may leave the network in pieces.
//
// An edge that either end nominates stays if the estimates from its two ends
// together are several standard errors above zero.
func (e *evidence) significant(ctx context.Context, m int, near [][]int32) (edges []model.Edge, err error) {
	if edges, err = e.nominees(ctx, m, near); err != nil {
		return nil, err
	}
	// Edges that stand in for each other all look weak until the weakest go.
	for _, bar := range []float64{1, 2, 3, 3.5} {
		scores, err := e.weigh(ctx, m, edges)
		if err != nil {
			return nil, err
		}
		kept := edges[:0]
		for k, edge := range edges {
			if scores[k] > bar {
				kept = append(kept, edge)
			}
		}
		edges = kept
	}
	return edges, nil
}

// eachNode calls fit for each of the nodes, with a fit of its first m currents begun.
func (e *evidence) eachNode(ctx context.Context, m int, nodes []int32, fit func(c *clerk, i int32)) error {
	return parallel.Workers(ctx, len(nodes), 64, func() func(lo, hi int) {
		c := &clerk{seen: newMarks(e.n)}
		return func(lo, hi int) {
			for _, i := range nodes[lo:hi] {
				c.reset(e.x.Row(int(i)), e.y.Row(int(i))[:m])
				c.seen.reset()
				c.seen.add(i)
				fit(c, i)
			}
		}
	})
}

func (e *evidence) allNodes() []int32 {
	nodes := make([]int32, e.n)
	for i := range nodes {
		nodes[i] = int32(i)
	}
	return nodes
}

// nominees returns the edges that matter in the fit at either end. Candidates
// come from within two hops, first in near and then in the graph of nominations.
// A missing edge leaves both its ends unexplained, so from then on the nodes that
// noise does not explain look among each other.
func (e *evidence) nominees(ctx context.Context, m int, near [][]int32) (edges []model.Edge, err error) {
	const mostNear, mostRounds, wide = 12, 6, 40
	nodes, reach, chosen := e.allNodes(), near, make([][]model.Edge, e.n)
	for round := range mostRounds {
		explained, left := make([]bool, e.n), make([]float64, e.n)
		err := e.eachNode(ctx, m, nodes, func(c *clerk, i int32) {
			chosen[i], explained[i] = e.nominate(c, i, near[i], reach)
			left[i] = c.misfit() / float64(m) / e.scale(i)
		})
		if err != nil {
			return nil, err
		}
		edges = distinct(slices.Concat(chosen...))
		if reach = adjacent(e.n, edges, mostNear); round == 0 {
			continue
		}
		before := len(nodes)
		nodes = slices.DeleteFunc(nodes, func(i int32) bool { return explained[i] })
		drowned := quantile(left, 0.5) > 0.3 // by noise, at most nodes
		if drowned || len(nodes) < 2 || round > 1 && len(nodes) > before*9/10 {
			break
		}
		if near, err = e.nearestAmong(ctx, nodes, wide); err != nil {
			return nil, err
		}
	}
	return edges, nil
}

// nominate fits node i over the nodes near, and those within two hops in reach.
// It returns the edges that matter, and whether noise explains what they leave.
func (e *evidence) nominate(c *clerk, i int32, near []int32, reach [][]int32) (edges []model.Edge, explained bool) {
	const bar = 2 // standard errors
	offer := func(nodes ...int32) {
		for _, j := range nodes {
			if c.seen.add(j) {
				c.offer(j, e.x.Row(int(j)))
			}
		}
	}
	if offer(near...); e.ground {
		offer(int32(e.n - 1))
	}
	for _, j := range reach[i] {
		offer(j)
		offer(reach[j]...)
	}
	variance := func() float64 { return c.misfit() / float64(c.m-len(c.used)) }
	c.solve(c.m*2/3, func() float64 { return 1e-20 * e.current[i] })
	c.prune(func() float64 { return bar*bar*variance() + 1e-18*e.current[i] })
	var l load
	edges = make([]model.Edge, len(c.used))
	for k := range edges {
		j, w := c.edge(k)
		edges[k] = topology.Between(i, j, w)
		l.add(w, e.jitter(j))
	}
	return edges, variance() <= 2*e.expected(i, l)
}

// weigh sets each conductance to the mean of the least-squares estimates from
// its ends, weighted by their precision, and returns it in standard errors. An
// end with too many edges to fit has no say.
func (e *evidence) weigh(ctx context.Context, m int, edges []model.Edge) ([]float64, error) {
	type estimate struct{ w, precision float64 }
	ends, lists := make([][2]estimate, len(edges)), incident(e.n, edges)
	err := e.eachNode(ctx, m, e.allNodes(), func(c *clerk, i int32) {
		if len(lists[i]) > m*2/3 {
			return
		}
		var fitted []int32
		for _, at := range lists[i] {
			j, before := farEnd(edges[at], i), len(c.columns)
			if c.offer(j, e.x.Row(int(j))); len(c.columns) > before && c.take(before) {
				fitted = append(fitted, at)
			}
		}
		copy(c.flow, c.unconstrained())
		variance := c.misfit()/float64(m-len(fitted)) + 1e-24*e.scale(i)
		for k, inflation := range c.inflation() {
			j, w := c.edge(k)
			length, end := c.columns[c.used[k]].length, 0
			if j < i {
				end = 1
			}
			ends[fitted[k]][end] = estimate{w, length * length / (variance * inflation)}
		}
	})
	scores := make([]float64, len(edges))
	for k, pair := range ends {
		a, b := pair[0], pair[1]
		if precision := a.precision + b.precision; precision > 0 {
			edges[k].W = a.precision/precision*a.w + b.precision/precision*b.w
			scores[k] = edges[k].W * math.Sqrt(precision)
		} else {
			scores[k] = math.Inf(1) // between two hubs, where nothing speaks against it
		}
	}
	return scores, err
}
