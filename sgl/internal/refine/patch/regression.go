package patch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A regression is one goroutine's work on one patch after another.
type regression struct {
	*cover
	nodes           []int32
	edges           []int32 // the unknown ones that touch the nodes, the core's own last
	own             int     // how many those are
	inPatch, listed topology.Marks
	row             []int32 // of each node in the patch

	weight, imbalance, weighted, drops, normal, covariance, scratch model.Matrix
	blocks                                                          blocks
	gradient, across                                                []float64
}

// gather lists the nodes and edges of the patch around a core.
func (r *regression) gather(core int32) {
	r.nodes, r.edges = r.nodes[:0], r.edges[:0]
	r.inPatch.Reset()
	r.listed.Reset()
	var own []int32
	add := func(i int32) {
		// The imbalances of all nodes sum to zero, so one of them says nothing.
		if len(r.nodes) == r.X.Rows-1 || r.isHub(i) || !r.inPatch.Add(i) {
			return
		}
		r.row[i], r.nodes = int32(len(r.nodes)), append(r.nodes, i)
		for _, at := range r.incident[i] {
			switch {
			case int(at) < r.Fixed || !r.listed.Add(at):
			case r.owner(r.Edges[at]) == core:
				own = append(own, at)
			case r.Edges[at].W > 0:
				r.edges = append(r.edges, at)
			}
		}
	}
	for _, i := range r.cores[core] {
		add(i)
	}
	// The noise in a strong edge cancels between its ends, so both belong.
	const dominant = 0.6
	for k := 0; k < len(r.nodes); k++ {
		i := r.nodes[k]
		for _, at := range r.incident[i] {
			e := r.Edges[at]
			if e.W > 0 && len(r.edges)+len(r.nodes) < patchEdges && (k < len(r.cores[core]) || e.W > dominant*r.total[i]) {
				add(topology.FarEnd(e, i))
			}
		}
	}
	r.edges, r.own = append(r.edges, own...), len(own)
}

// weigh sets weight to the inverse of the patch's block of L², with a last row and
// column of zeros for the nodes outside.
func (r *regression) weigh() bool {
	const ridge = 1e-12
	n := len(r.nodes)
	block := resize(&r.scratch, n, n)
	for a, i := range r.nodes {
		// Row i of L² is the sum of L[i][j] times row j of L.
		addRow := func(j int32, factor float64) {
			if r.inPatch.Has(j) {
				block.Row(a)[r.row[j]] += factor * r.total[j]
			}
			if r.isHub(j) {
				r.addHubRow(block.Row(a), j, factor)
				return
			}
			for _, at := range r.incident[j] {
				if k := topology.FarEnd(r.Edges[at], j); r.inPatch.Has(k) {
					block.Row(a)[r.row[k]] -= factor * r.Edges[at].W
				}
			}
		}
		addRow(i, r.total[i])
		for _, at := range r.incident[i] {
			addRow(topology.FarEnd(r.Edges[at], i), -r.Edges[at].W)
		}
		block.Row(a)[a] *= 1 + ridge
	}
	if !cholesky(block, &r.blocks) {
		return false
	}
	invert(resize(&r.weight, n+1, n+1), block, 0, &r.drops)
	return true
}

// addHubRow adds a multiple of a hub's row of L, without reading all its edges.
func (r *regression) addHubRow(sum []float64, hub int32, factor float64) {
	for b, k := range r.nodes {
		for _, at := range r.incident[k] {
			if topology.FarEnd(r.Edges[at], k) == hub {
				sum[b] -= factor * r.Edges[at].W
			}
		}
	}
}

// balance sets weighted to weight·(Y − LX), and returns the weighted sum of squares.
func (r *regression) balance() (rss float64) {
	n, m := len(r.nodes), r.V.Cols
	left, weighted := resize(&r.imbalance, n, m), resize(&r.weighted, n+1, m)
	for a, i := range r.nodes {
		row, own := left.Row(a), r.X.Row(int(i))[:m]
		copy(row, r.Y.Row(int(i)))
		for _, at := range r.incident[i] {
			w := r.Edges[at].W
			if w == 0 {
				continue
			}
			for k, v := range r.X.Row(int(topology.FarEnd(r.Edges[at], i)))[:m] {
				row[k] -= w * (own[k] - v)
			}
		}
	}
	for a := range n {
		for b, w := range r.weight.Row(a)[:n] {
			floats.AddScaled(weighted.Row(a), w, left.Row(b))
		}
		rss += floats.Dot(weighted.Row(a), left.Row(a))
	}
	return rss
}

// ends returns the rows of an edge's ends.
func (r *regression) ends(at int32) (s, t int) {
	s, t = len(r.nodes), len(r.nodes)
	if e := r.Edges[at]; r.inPatch.Has(e.S) {
		s = int(r.row[e.S])
	}
	if e := r.Edges[at]; r.inPatch.Has(e.T) {
		t = int(r.row[e.T])
	}
	return s, t
}

// assemble forms the normal equations, with a weak prior about the present
// conductances for what the patch cannot tell.
func (r *regression) assemble(variance float64) {
	const priorSD, ridge = 3, 1e-11 // in units of the conductance at an edge's weaker end
	p := len(r.edges)
	drops, normal := resize(&r.drops, 1, r.V.Cols), resize(&r.normal, p, p)
	r.gradient, r.across = slices.Grow(r.gradient[:0], p)[:p], slices.Grow(r.across[:0], r.weight.Cols)[:r.weight.Cols]
	ends := make([][2]int, p)
	r.blocks.resize(p, r.V.Cols)
	for a, at := range r.edges {
		e := r.Edges[at]
		s, t := r.ends(at)
		ends[a] = [2]int{s, t}
		drop := floats.SubTo(drops.Row(0), r.V.Row(int(e.S)), r.V.Row(int(e.T)))
		r.gradient[a] = floats.Dot(drop, r.weighted.Row(s)) - floats.Dot(drop, r.weighted.Row(t))
		r.blocks.set(a, drop)
	}
	r.blocks.gram(normal)
	for a, at := range r.edges {
		e, row, s, t := r.Edges[at], normal.Row(a), ends[a][0], ends[a][1]
		floats.SubTo(r.across, r.weight.Row(s), r.weight.Row(t))
		for b, other := range ends[:a+1] {
			row[b] *= r.across[other[0]] - r.across[other[1]]
		}
		spread := priorSD * min(r.total[e.S], r.total[e.T])
		row[a] += ridge*row[a] + variance/(spread*spread)
	}
}

// solve estimates the core's own edges.
func (r *regression) solve(bar float64, estimates []Estimate) {
	const minSpare = 4 // equations beyond the unknowns
	equations := len(r.nodes) * r.V.Cols
	spare := equations - len(r.edges)
	if r.own == 0 || spare < minSpare || !r.weigh() {
		return
	}
	rss := r.balance()
	r.assemble(max(rss/float64(equations), math.SmallestNonzeroFloat64))
	if !cholesky(r.normal, &r.blocks) {
		return
	}
	forward(r.normal, r.gradient, 0)
	variance := max(rss-simd.SquaredLength(r.gradient), 1e-6*rss) / float64(spare)
	first := len(r.edges) - r.own
	backward(r.normal, r.gradient, first)
	w, covariance := r.gradient[first:], resize(&r.covariance, r.own, r.own)
	invert(covariance, r.normal, first, &r.scratch)
	for a, at := range r.edges[first:] {
		w[a] += r.Edges[at].W
	}
	dropped := eliminate(w, covariance, bar*math.Sqrt(variance), func(a int) bool { return r.Kept != nil && r.Kept[r.edges[first+a]] })
	for a, at := range r.edges[first:] {
		estimates[at] = Estimate{Variance: variance}
		if !dropped[a] {
			estimates[at] = Estimate{w[a], math.Sqrt(variance * covariance.Row(a)[a]), variance}
		}
	}
}

// eliminate is backward elimination: it fixes at zero the coefficient that is fewest
// standard deviations above it, while that is below bar, and adjusts the others.
func eliminate(w []float64, covariance model.Matrix, bar float64, kept func(int) bool) (dropped []bool) {
	dropped = make([]bool, len(w))
	for {
		weakest, least := -1, bar
		for a := range w {
			if score := w[a] / math.Sqrt(covariance.Row(a)[a]); !dropped[a] && score < least && !kept(a) {
				weakest, least = a, score
			}
		}
		if weakest < 0 {
			return dropped
		}
		dropped[weakest] = true
		pivot := covariance.Row(weakest)
		for a := range w {
			if !dropped[a] {
				share := pivot[a] / pivot[weakest]
				w[a] -= share * w[weakest]
				floats.AddScaled(covariance.Row(a), -share, pivot)
			}
		}
	}
}
