package radial

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// A search raises the likelihood of a tree by local moves.
//
// The drop along each line is its resistance times its flow, plus a Gaussian error
// of the line's own size. Meter noise is even over the axes of the currents, while
// the error from reactive power grows with them, so each line also takes the
// degree of whitening that suits it.
type search struct {
	*tree
	axes    evidence.Axes
	weights [][]float64 // on each axis, for each degree of whitening; their product is 1
	minFlow float64     // a smaller Σf² is rounding
	noise   float64     // the variance of a reading, if it is to be allowed for

	orderPrior float64 // what a line gains by joining meters that are listed in turn

	cost   []float64 // of each line: its negative log-likelihood
	margin []float64 // the least that a move which takes the line away would cost

	flows      model.Matrix // for the lines of a move
	dd, df, ff []float64
}

func newSearch(a evidence.Axes, edges []model.Edge) *search {
	k := len(a.Power)
	s := &search{
		tree: newTree(edges, a.Y), axes: a, minFlow: noFlow * a.Power[0],
		cost: make([]float64, a.X.Rows), margin: make([]float64, a.X.Rows),
		flows: model.NewMatrix(maxPath, k), dd: make([]float64, k), df: make([]float64, k), ff: make([]float64, k),
	}
	for _, floor := range a.Floors() {
		weights, meanLog := a.Gains(floor), 0.0
		floats.Mul(weights, weights)
		for _, w := range weights {
			meanLog += math.Log(w) / float64(k)
		}
		floats.Scale(math.Exp(-meanLog), weights)
		s.weights = append(s.weights, weights)
	}
	for i := range int32(a.X.Rows) {
		s.reprice(i)
	}
	return s
}

// price returns the cost of a line from i to j with the given flow, or 0 if j is −1.
func (s *search) price(i, j int32, flow []float64) float64 {
	if j < 0 {
		return 0
	}
	xi, xj := s.axes.X.Row(int(i)), s.axes.X.Row(int(j))
	for k, f := range flow {
		drop := xi[k] - xj[k]
		s.dd[k], s.df[k], s.ff[k] = drop*drop, drop*f, f*f
	}
	least, carries := math.Inf(1), simd.SquaredLength(flow) > s.minFlow
	for _, w := range s.weights {
		l := line{dd: floats.Dot(w, s.dd)}
		if carries {
			l.df, l.ff = floats.Dot(w, s.df), floats.Dot(w, s.ff)
		}
		least = min(least, l.rss())
	}
	return float64(len(flow)) / 2 * math.Log(least)
}

func (s *search) reprice(nodes ...int32) {
	for _, i := range nodes {
		s.cost[i] = s.price(i, s.parent[i], s.flowOf(i))
	}
}

const (
	minGain = 1e-3 // the least fall in cost for which a move is made
	maxPath = 6    // lines that an exchange may change
)

// A segment is a line that a move would make.
type segment struct {
	from, to int32
	flow     []float64
}

// change returns the cost of putting fresh lines in place of as many old ones.
func (s *search) change(old []int32, fresh []segment) (change float64) {
	const closeCall = 4 // times the root of the number of axes, which is the scale of the noise in a cost
	for k, e := range fresh {
		change += s.price(e.from, e.to, e.flow) - s.cost[old[k]]
	}
	change += s.leafChange(old, fresh) + s.orderChange(old, fresh)
	if s.noise > 0 && math.Abs(change) < closeCall*math.Sqrt(float64(len(s.dd))) {
		change += s.sharedNoise(old, fresh)
	}
	return change
}

// leafChange returns what a move costs by a prior against ends. Where the readings
// cannot tell, nodes more often lie along a street than each on a spur, and a spur
// is seldom laid to a node that draws nothing.
func (s *search) leafChange(old []int32, fresh []segment) (change float64) {
	const leaf, idleLeaf = 1.5, 6
	gained := map[int32]int{}
	for k, e := range fresh {
		gained[e.from]++
		gained[e.to]++
		gained[old[k]]--
		gained[s.parent[old[k]]]--
	}
	for i, more := range gained { // the terms are exact, so their order does not matter
		degree, cost := len(s.children[i]), leaf
		if s.parent[i] >= 0 {
			degree++
		}
		if more != 0 && simd.SquaredLength(s.axes.Y.Row(int(i))) <= s.minFlow {
			cost = idleLeaf
		}
		if degree+more == 1 {
			change += cost
		}
		if degree == 1 {
			change -= cost
		}
	}
	return change
}

// climb makes moves until none helps, or so many passes are over.
// Only the candidates may become lines, other
// than by two nodes changing places.
func (s *search) climb(ctx context.Context, candidates []model.Edge, passes int) error {
	for range passes {
		moved := false
		for i := range s.margin {
			s.margin[i] = math.Inf(1)
		}
		for k := 0; k < len(candidates) && ctx.Err() == nil; k++ {
			moved = s.exchange(candidates[k].S, candidates[k].T) || moved
		}
		for i := int32(0); int(i) < len(s.parent) && ctx.Err() == nil; i++ {
			moved = s.swap(i) || moved
		}
		if !moved {
			break
		}
	}
	return ctx.Err()
}

// exchange joins u and v in place of a line on the path between them, if that helps.
func (s *search) exchange(u, v int32) bool {
	near, far, ok := s.path(u, v, maxPath)
	if !ok || len(near)+len(far) < 2 {
		return false
	}
	old := slices.Concat(near, far)
	for range 2 {
		for at, cut := range near {
			// What flowed through the line that is cut takes the new way round.
			rerouted := s.flowOf(cut)
			fresh := []segment{{u, v, rerouted}}
			for k, i := range old {
				if i == cut {
					continue
				}
				sign := 1.0
				if slices.Contains(near, i) {
					sign = -1
				}
				fresh = append(fresh, segment{i, s.parent[i], floats.AddScaledTo(s.flows.Row(k), s.flowOf(i), sign, rerouted)})
			}
			change := s.change(old, fresh)
			if change < -minGain {
				s.reroute(near, far, at, v)
				return true
			}
			s.margin[cut] = min(s.margin[cut], change)
		}
		u, v, near, far = v, u, far, near
	}
	return false
}

// reroute cuts the line near[at], and hangs what it held from v by near[0].
func (s *search) reroute(near, far []int32, at int, v int32) {
	rerouted := slices.Clone(s.flowOf(near[at]))
	for _, i := range near[at+1:] {
		floats.Sub(s.flowOf(i), rerouted)
	}
	for _, i := range far {
		floats.Add(s.flowOf(i), rerouted)
	}
	for k := at; k > 0; k-- {
		floats.SubTo(s.flowOf(near[k]), rerouted, s.flowOf(near[k-1]))
		s.hang(near[k], near[k-1])
	}
	copy(s.flowOf(near[0]), rerouted)
	s.hang(near[0], v)
	s.reprice(slices.Concat(near, far)...)
}

// swap lets node a change places with its parent, if that helps.
func (s *search) swap(a int32) bool {
	const maxChildren = 32 // a hub has too many to move, and is plain to see
	b := s.parent[a]
	if b < 0 || len(s.children[a])+len(s.children[b]) > maxChildren {
		return false
	}
	between := floats.SubTo(s.flows.Row(0), s.flowOf(a), s.axes.Y.Row(int(a)))
	floats.Add(between, s.axes.Y.Row(int(b)))
	others := slices.DeleteFunc(slices.Concat(s.children[a], s.children[b]), func(i int32) bool { return i == a })
	old, fresh := []int32{a}, []segment{{b, a, between}}
	if s.parent[b] >= 0 {
		old, fresh = append(old, b), append(fresh, segment{a, s.parent[b], s.flowOf(b)})
	}
	for _, i := range others {
		old, fresh = append(old, i), append(fresh, segment{i, a + b - s.parent[i], s.flowOf(i)})
	}
	change := s.change(old, fresh)
	if change >= -minGain {
		for _, i := range old[1:] {
			s.margin[i] = min(s.margin[i], change)
		}
		return false
	}
	copy(s.flowOf(a), s.flowOf(b))
	copy(s.flowOf(b), between)
	for _, i := range others {
		s.hang(i, a+b-s.parent[i])
	}
	s.hang(a, s.parent[b])
	s.hang(b, a)
	s.reprice(append(others, a, b)...)
	return true
}
