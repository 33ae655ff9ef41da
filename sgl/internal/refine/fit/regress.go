package fit

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
	"github.com/sglab/sglab/sgl/internal/refine/nnls"
)

// A workspace is one goroutine's scratch space.
type workspace struct {
	nnls.Solver
	seen topology.Marks
}

// significant returns the edges that stand clear of light noise in Kirchhoff's
// law, from the first m measurements. They may leave the network in pieces.
//
// An edge that either end nominates stays if the estimates from its two ends
// together are several standard errors above zero.
func significant(ctx context.Context, e *evidence.Evidence, m int, near [][]int32) (edges []model.Edge, err error) {
	if edges, err = nominees(ctx, e, m, near); err != nil {
		return nil, err
	}
	// Edges that stand in for each other all look weak until the weakest go.
	for _, bar := range []float64{1, 2, 3, 3.5} {
		scores, err := weigh(ctx, e, m, edges)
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

// drowned reports whether a large network's noise hides the drops between near nodes.
// Then tests of single edges take long, and lose many true ones. Under light noise the
// nearest neighbours do better as soon as the noise is a third of the drops.
func drowned(e *evidence.Evidence, near [][]int32, light bool) bool {
	const large, samples, most = 10_000, 512, 0.75
	margin := 2.0 // times the variance of the noise in a drop
	if light {
		margin = 10
	}
	if e.N < large || e.Correlated {
		return false
	}
	drops := make([]float64, samples)
	for k := range drops {
		i := evidence.Spaced(k, samples, e.N)
		drops[k] = simd.SquaredDistance(e.X.Row(i), e.X.Row(int(near[i][0]))) / float64(e.M)
	}
	return evidence.Quantile(drops, most) < margin*2*e.Noise*e.MeanVoltage
}

// eachNode calls fit for each of the nodes, with a fit of its first m currents begun.
func eachNode(ctx context.Context, e *evidence.Evidence, m int, nodes []int32, fit func(c *workspace, i int32)) error {
	return parallel.Workers(ctx, len(nodes), 64, func() func(lo, hi int) {
		c := &workspace{seen: topology.NewMarks(e.N)}
		return func(lo, hi int) {
			for _, i := range nodes[lo:hi] {
				c.Reset(e.X.Row(int(i)), e.Y.Row(int(i))[:m])
				c.seen.Reset()
				c.seen.Add(i)
				fit(c, i)
			}
		}
	})
}

func allNodes(e *evidence.Evidence) []int32 {
	nodes := make([]int32, e.N)
	for i := range nodes {
		nodes[i] = int32(i)
	}
	return nodes
}

// nominees returns the edges that matter in the fit at either end. Candidates
// come from within two hops, first in near and then in the graph of nominations.
// A missing edge leaves both its ends unexplained, so from then on the nodes that
// noise does not explain look among each other.
func nominees(ctx context.Context, e *evidence.Evidence, m int, near [][]int32) (edges []model.Edge, err error) {
	const maxNear, maxRounds, wide = 12, 6, 40
	const unexplained = 0.3 // share of the mean square of the currents
	nodes, reach, chosen := allNodes(e), near, make([][]model.Edge, e.N)
	for round := range maxRounds {
		explained, left := make([]bool, e.N), make([]float64, e.N)
		err := eachNode(ctx, e, m, nodes, func(c *workspace, i int32) {
			chosen[i], explained[i] = nominate(e, c, m, i, near[i], reach)
			left[i] = c.RSS() / float64(m) / e.CurrentScale(i)
		})
		if err != nil {
			return nil, err
		}
		edges = topology.Distinct(slices.Concat(chosen...))
		reach = topology.Adjacent(e.N, edges, maxNear)
		if round == 0 {
			continue
		}
		before := len(nodes)
		nodes = slices.DeleteFunc(nodes, func(i int32) bool { return explained[i] })
		drowned := evidence.Quantile(left, 0.5) > unexplained // by noise, at most nodes
		if drowned || len(nodes) < 2 || round > 1 && len(nodes) > before*9/10 {
			break
		}
		if near, err = e.NearestAmong(ctx, nodes, wide); err != nil {
			return nil, err
		}
	}
	return edges, nil
}

// nominate fits node i over the nodes near, and those within two hops in reach.
// It returns the edges that matter, and whether noise explains what they leave.
func nominate(e *evidence.Evidence, c *workspace, m int, i int32, near []int32, reach [][]int32) (edges []model.Edge, explained bool) {
	const bar = 2                         // standard errors
	const exactFit, noGain = 1e-20, 1e-18 // shares of the mean square of the currents
	offer := func(nodes ...int32) {
		for _, j := range nodes {
			if c.seen.Add(j) {
				c.Offer(j, e.X.Row(int(j)))
			}
		}
	}
	offer(near...)
	if e.Ground {
		offer(int32(e.N - 1))
	}
	for _, j := range reach[i] {
		offer(j)
		offer(reach[j]...)
	}
	variance := func() float64 { return c.RSS() / float64(m-c.Used()) }
	c.Solve(m*2/3, func() float64 { return exactFit * e.Current[i] })
	c.Prune(func() float64 { return bar*bar*variance() + noGain*e.Current[i] })
	var l evidence.Star
	edges = make([]model.Edge, c.Used())
	for k := range edges {
		j, w := c.Edge(k)
		edges[k] = topology.Between(i, j, w)
		l.Add(w, e.VoltageVariance(j))
	}
	return edges, variance() <= 2*e.ExpectedImbalance(i, l)
}

// weigh sets each conductance to the mean of the least-squares estimates from
// its ends, weighted by their precision, and returns it in standard errors. An
// end with too many edges to fit has no say.
func weigh(ctx context.Context, e *evidence.Evidence, m int, edges []model.Edge) ([]float64, error) {
	type estimate struct{ w, precision float64 }
	ends, lists := make([][2]estimate, len(edges)), topology.Incident(e.N, edges)
	err := eachNode(ctx, e, m, allNodes(e), func(c *workspace, i int32) {
		if len(lists[i]) > m*2/3 {
			return
		}
		var fitted []int32
		for _, at := range lists[i] {
			j := topology.FarEnd(edges[at], i)
			if c.Include(j, e.X.Row(int(j))) {
				fitted = append(fitted, at)
			}
		}
		c.LeastSquares()
		variance := c.RSS()/float64(m-len(fitted)) + 1e-24*e.CurrentScale(i)
		for k, inflation := range c.Inflation() {
			j, w := c.Edge(k)
			length, end := c.DropLength(k), 0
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
