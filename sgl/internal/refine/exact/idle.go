package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// An idleNode is a node that draws no current, with its first few voltages.
type idleNode struct {
	node     int32
	voltages [4]float64
}

// listIdle orders the idle nodes by their first voltage.
func (p *Peeler) listIdle() {
	for i := range int32(p.N) {
		if p.Idle(i) {
			u := idleNode{node: i}
			copy(u.voltages[:], p.X.Row(int(i))[:p.Fitted])
			p.idle = append(p.idle, u)
		}
	}
	slices.SortStableFunc(p.idle, func(a, b idleNode) int { return cmp.Compare(a.voltages[0], b.voltages[0]) })
	if p.idle != nil {
		p.claims, p.claimants, p.rivals = make([][]arc, p.N), make([][]int32, p.N), make([][]int32, p.N)
		p.caution = waitForRivals
		entering := make([]float64, p.Fitted)
		for i := range p.N {
			for m, y := range p.Y.Row(i)[:p.Fitted] {
				entering[m] += math.Abs(y) / 2
			}
		}
		p.injected = simd.SquaredLength(entering)
	}
}

// exceedsSupply reports whether an arc of node i would carry more than all the
// current that enters the network. No resistor does, but the law at an idle node
// holds for any multiple of its conductances.
func (p *Peeler) exceedsSupply(i int32, t arc) bool {
	const margin = 1.1
	return t.w*t.w*simd.SquaredDistance(p.X.Row(int(i))[:p.Fitted], p.X.Row(int(t.to))[:p.Fitted]) > margin*p.injected
}

// idleFrom returns the idle nodes whose first voltage is at least v.
func (p *Peeler) idleFrom(v float64) []idleNode {
	first, _ := slices.BinarySearchFunc(p.idle, v, func(u idleNode, v float64) int { return cmp.Compare(u.voltages[0], v) })
	return p.idle[first:]
}

// slack returns by how much two readings of node i's voltage may differ.
func (p *Peeler) slack(i int32) float64 {
	const rounding = 1e-13 * 1e-13
	return math.Sqrt(2 * RoundingMargin * (p.VoltageVariance(i) + rounding*max(p.Voltage[i], p.MeanVoltage)))
}

// settleDeadEnds sets aside the idle nodes that have another node's voltages. No
// current reaches them, so nothing tells their resistors. Those with the same
// voltages are strung together in the order of their numbers.
func (p *Peeler) settleDeadEnds() {
	if p.Rank < 2 {
		return
	}
	for _, idle := range []bool{false, true} { // a driven node is the junction, if any is
		for i := range int32(p.N) {
			if p.Settled[i] || p.Idle(i) != idle {
				continue
			}
			twins := p.twinsOf(i)
			at, _ := slices.BinarySearch(twins, i)
			chain := slices.Insert(twins, at, i)
			for k, u := range chain {
				if u == i {
					continue
				}
				towards := chain[k+cmp.Compare(at, k)]
				p.DeadEnds = append(p.DeadEnds, model.Edge{S: u, T: towards})
				p.Settled[u] = true
				p.Open--
			}
		}
	}
}

// twinsOf returns, in order, the other open, idle nodes with the voltages of node i.
func (p *Peeler) twinsOf(i int32) (twins []int32) {
	own, slack := p.X.Row(int(i)), p.slack(i)
	for _, u := range p.idleFrom(own[0] - slack) {
		if u.voltages[0] > own[0]+slack {
			break
		}
		const typical = 0.2 // of the squared slack, which is for the worst reading
		if u.node != i && !p.Settled[u.node] && simd.SquaredDistance(own, p.X.Row(int(u.node))) <= typical*slack*slack*float64(p.M) {
			twins = append(twins, u.node)
		}
	}
	slices.Sort(twins)
	return twins
}

// passThroughIdle chooses among fits that are equally good. A node that draws no
// current can be bypassed by edges among its neighbours. All of those must choose
// alike, so each takes the way through it. By the maximum principle, the voltages
// of a node that is bypassed lie between those of the nodes in the fit.
func (p *Peeler) passThroughIdle(ws *workspace, i int32, allowed func() float64) {
	ws.Prune(allowed)
	own, slack := p.X.Row(int(i))[:p.Fitted], p.slack(i)
	ws.low, ws.high = append(ws.low[:0], own...), append(ws.high[:0], own...)
	for k := range ws.Used() {
		j, _ := ws.Edge(k)
		for m, v := range p.X.Row(int(j))[:p.Fitted] {
			ws.low[m], ws.high[m] = min(ws.low[m], v), max(ws.high[m], v)
		}
	}
	between := func(voltages []float64) bool {
		for m, v := range voltages[:min(len(voltages), p.Fitted)] {
			if v < ws.low[m]-slack || v > ws.high[m]+slack {
				return false
			}
		}
		return true
	}
	rest := p.idleFrom(ws.low[0] - slack)
	for k := 0; k < len(rest) && rest[k].voltages[0] <= ws.high[0]+slack; k++ {
		if u := &rest[k]; between(u.voltages[:]) && between(p.X.Row(int(u.node))) {
			p.offer(ws, u.node)
		}
	}
	for k := range ws.Used() {
		j, _ := ws.Edge(k)
		p.offer(ws, p.near[j]...)
	}
	ws.Shorten(func(j int32) bool {
		return slices.Contains(p.near[i], j) || p.Idle(j) && between(p.X.Row(int(j)))
	}, p.Rank*2/3, allowed())
}

// A caution says when a node that has a fit must wait for others.
//
// Where a node is joined to an idle one and to all that one's other neighbours,
// the way through the idle node swallows a true edge. The node at its far end, a
// rival, is seldom placed alike, and so keeps the edge if it settles first.
type caution int

const (
	neverWait     caution = iota
	waitForClaims         // for the rivals whose fits have an edge to the node
	waitForRivals         // and for those that have no fit yet
)

// mustWait reports whether node i must wait for one of its rivals.
func (p *Peeler) mustWait(i int32, rivals []int32) bool {
	return p.caution > neverWait && slices.ContainsFunc(rivals, func(j int32) bool {
		return !p.Settled[j] && (p.claim(j, i) > 0 || p.claims[j] == nil && p.caution == waitForRivals)
	})
}

// postpone takes back the fits of the nodes that must wait, and of those that
// disagree with a neighbour about to settle.
func (p *Peeler) postpone(nodes []int32, found []nodeFit) {
	for k, i := range nodes {
		p.claims[i], p.rivals[i] = found[k].arcs, slices.Clip(found[k].rivals)
		for _, t := range found[k].arcs {
			if !slices.Contains(p.claimants[t.to], i) {
				p.claimants[t.to] = append(p.claimants[t.to], i)
			}
		}
	}
	settling := map[int32]bool{}
	for k, i := range nodes {
		if !found[k].ok {
			continue
		}
		rivals, agreed := p.rivals[i], true
		for _, j := range p.claimants[i] {
			if !p.Settled[j] && p.claim(i, j) == 0 && p.claim(j, i) > 0 && p.shareIdle(i, j) {
				rivals, agreed = append(rivals, j), agreed && !settling[j]
			}
		}
		for _, t := range found[k].arcs {
			const alike = 1e-3
			theirs := p.claim(t.to, i)
			bypass := p.claims[t.to] != nil && theirs == 0 && !p.shareIdle(i, t.to) && p.caution > neverWait
			agreed = agreed && !bypass && (!settling[t.to] || math.Abs(theirs-t.w) < alike*t.w)
		}
		if agreed && !p.mustWait(i, rivals) {
			settling[i] = true
		} else {
			found[k].ok, p.waiting = false, append(p.waiting, i)
		}
	}
}

// shareIdle reports whether the latest fits of two nodes have an idle node in common.
// If only one has an edge to the other, that node swallowed it; with no such node,
// the edge is more likely to bypass one.
func (p *Peeler) shareIdle(i, j int32) bool {
	return slices.ContainsFunc(p.claims[i], func(t arc) bool { return p.Idle(t.to) && p.claim(j, t.to) > 0 })
}

// claim returns the conductance to node j in node i's latest fit.
func (p *Peeler) claim(i, j int32) float64 {
	if at := slices.IndexFunc(p.claims[i], func(t arc) bool { return t.to == j }); at >= 0 {
		return p.claims[i][at].w
	}
	return 0
}

// tryAgain returns the fit with which node i waits, or a new one if a node in it has settled.
func (p *Peeler) tryAgain(ws *workspace, i int32) nodeFit {
	if p.idle == nil || p.claims[i] == nil || slices.ContainsFunc(p.claims[i], func(t arc) bool { return p.Settled[t.to] }) {
		return p.tryNearby(ws, i)
	}
	return nodeFit{true, p.claims[i], p.rivals[i]}
}

// takeWaiting returns the nodes that still wait.
func (p *Peeler) takeWaiting() []int32 {
	nodes := slices.DeleteFunc(p.waiting, func(i int32) bool { return p.Settled[i] })
	p.waiting = nil
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
