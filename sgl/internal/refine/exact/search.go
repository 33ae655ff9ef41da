package exact

import (
	"cmp"
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// Peel settles all the nodes that it can. It calls show after each of so many
// waves through the network, and after each wider search.
func (p *Peeler) Peel(ctx context.Context, waves int, show func(doing string) error) error {
	if !p.calibrate() {
		return nil
	}
	p.settleDeadEnds()
	if err := p.sweep(ctx, topology.BreadthFirst(p.near), waves, show); err != nil {
		return err
	}
	if err := p.widen(ctx, show); err != nil {
		return err
	}
	return p.repair(ctx, show)
}

// sweep tries every node once, in the given order, and calls show so many times
// on the way.
func (p *Peeler) sweep(ctx context.Context, nodes []int32, waves int, show func(doing string) error) error {
	const batch = 8192 // small enough that later nodes gain from earlier ones
	if p.Ground {
		p.hubs = []int32{int32(p.N - 1)}
	}
	for wave := range waves {
		for some := range slices.Chunk(nodes[evidence.Spaced(wave, waves, p.N):evidence.Spaced(wave+1, waves, p.N)], batch) {
			if err := p.try(ctx, some, 64, p.tryNearby); err != nil {
				return err
			}
		}
		if wave == waves-1 {
			if err := p.retryWaiting(ctx, waitForRivals); err != nil {
				return err
			}
		}
		if err := show("solving Kirchhoff's law at each node"); err != nil {
			return err
		}
	}
	return nil
}

// widen looks further for the edges of the open nodes: among the nearest other
// open nodes while that helps, then through an index, and at last among all of them.
func (p *Peeler) widen(ctx context.Context, show func(doing string) error) error {
	const few = 500   // open nodes, among which looking at all is as cheap
	const many = 1500 // above which an index pays
	// Where every node is driven and near ones explain so few, the edges are long,
	// and a search for the nearest would be slow and of little use.
	stalled := p.claims == nil && p.Open > max(many, p.N/3)
	for indexStalled := false; p.Open > 0; {
		before, doing := p.Open, "looking further for the remaining edges"
		var err error
		switch {
		case p.Open > few && !stalled:
			err = p.searchNearest(ctx)
			stalled = p.Open > before*4/5
		case p.Open > many && !indexStalled:
			doing = "looking for hubs and long edges"
			if err = p.searchIndexed(ctx); err == nil {
				err = p.retryWaiting(ctx, waitForRivals)
			}
			indexStalled = p.Open > before*19/20
		default:
			doing = "looking for hubs and long edges"
			if p.budget, err = p.searchAll(ctx, p.budget); err == nil {
				err = p.retryWaiting(ctx, waitForRivals)
			}
			if err == nil && p.Open == before {
				err = p.retryWaiting(ctx, neverWait)
			}
			if err == nil && p.Open == before {
				if !p.relaxTolerance() {
					return nil
				}
				err = p.try(ctx, p.openNodes(), 16, p.tryNearby)
			}
			stalled = p.Open > before*3/4
			indexStalled = stalled
		}
		if err == nil {
			err = show(doing)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// relaxTolerance allows larger errors in the currents at the last few nodes, and reports whether it did.
// A solver leaves the sum of all its errors at the node that it grounds.
func (p *Peeler) relaxTolerance() bool {
	const limit = 1e-7 * 1e-7
	if p.CurrentNoise >= limit/2 || p.Open > max(4, p.N/100) {
		return false
	}
	p.CurrentNoise *= 100
	return true
}

// openNodes lists the open nodes, and makes hubs of those with the most edges.
func (p *Peeler) openNodes() []int32 {
	const hubs, hubDegree = 4, 16
	nodes := make([]int32, 0, p.Open)
	p.hubs = nil
	for i, settled := range p.Settled {
		if settled {
			continue
		}
		nodes = append(nodes, int32(i))
		if p.degree[i] >= hubDegree {
			p.hubs = append(p.hubs, int32(i))
		}
	}
	slices.SortStableFunc(p.hubs, func(a, b int32) int { return cmp.Compare(p.degree[b], p.degree[a]) })
	p.hubs = p.hubs[:min(hubs, len(p.hubs))]
	if p.Ground {
		p.hubs = append(p.hubs, int32(p.N-1))
	}
	return nodes
}

func (p *Peeler) searchNearest(ctx context.Context) error {
	const k = 32
	nodes := p.openNodes()
	near, err := p.NearestAmong(ctx, nodes, k)
	if err != nil {
		return err
	}
	p.near, p.hops = near, 1
	for some := range slices.Chunk(nodes, max(256, len(nodes)/16)) {
		if err := p.try(ctx, some, 16, p.tryAgain); err != nil {
			return err
		}
	}
	return p.retryWaiting(ctx, waitForRivals)
}

// retryWaiting tries again the nodes that wait or were touched, until none settles.
// Whenever that stalls it takes one round with less caution, down to least.
func (p *Peeler) retryWaiting(ctx context.Context, least caution) error {
	for level := waitForRivals; ; {
		if err := p.retryTouched(ctx); err != nil || len(p.waiting) == 0 || level < least {
			return err
		}
		before := p.Open
		p.caution = level
		err := p.try(ctx, p.takeWaiting(), 32, p.tryAgain)
		p.caution = waitForRivals
		if err != nil {
			return err
		}
		level--
		if p.Open < before {
			level = waitForRivals
		}
	}
}
