package refine

import (
	"cmp"
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/knn"
	"github.com/sglab/sglab/internal/numeric/topology"
)

// sweep tries every node once, in the given order, and calls show so many times
// on the way.
func (l *ledger) sweep(ctx context.Context, nodes []int32, waves int, show func(doing string) error) error {
	const batch = 8192 // small enough that later nodes gain from earlier ones
	if l.ground {
		l.hubs = []int32{int32(l.n - 1)}
	}
	for wave := range waves {
		for some := range slices.Chunk(nodes[spread(wave, waves, l.n):spread(wave+1, waves, l.n)], batch) {
			if err := l.try(ctx, some, 64, l.tryNearby); err != nil {
				return err
			}
		}
		if wave == waves-1 {
			if err := l.followUp(ctx); err != nil {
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
// open nodes while that helps, and then among all of them.
func (l *ledger) widen(ctx context.Context, show func(doing string) error) error {
	const few = 500 // open nodes, among which looking at all is as cheap
	credit := scanCredit
	for stalled := false; l.open > 0; {
		before, doing := l.open, "looking further for the remaining edges"
		var err error
		if l.open > few && !stalled {
			err = l.searchNearest(ctx)
			stalled = l.open > before*4/5
		} else {
			doing = "looking for hubs and long edges"
			if credit, err = l.searchAll(ctx, credit); err == nil && l.open == before {
				if !l.relent() {
					return nil
				}
				err = l.try(ctx, l.openNodes(), 16, l.tryNearby)
			}
			stalled = l.open > before*3/4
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

// relent allows a larger leak at the last few nodes, and reports whether it did.
// A solver leaves the sum of all its errors at the node that it grounds.
func (l *ledger) relent() bool {
	const most = 1e-7 * 1e-7
	if l.leak >= most/2 || l.open > max(4, l.n/100) {
		return false
	}
	l.leak *= 100
	return true
}

// openNodes lists the open nodes, and makes hubs of those with the most edges.
func (l *ledger) openNodes() []int32 {
	const hubs, hubDegree = 4, 16
	nodes := make([]int32, 0, l.open)
	l.hubs = nil
	for i, settled := range l.settled {
		if settled {
			continue
		}
		if nodes = append(nodes, int32(i)); l.degree[i] >= hubDegree {
			l.hubs = append(l.hubs, int32(i))
		}
	}
	slices.SortStableFunc(l.hubs, func(a, b int32) int { return cmp.Compare(l.degree[b], l.degree[a]) })
	if l.hubs = l.hubs[:min(hubs, len(l.hubs))]; l.ground {
		l.hubs = append(l.hubs, int32(l.n-1))
	}
	return nodes
}

func (l *ledger) searchNearest(ctx context.Context) error {
	const k = 32
	nodes := l.openNodes()
	near, err := l.nearestAmong(ctx, nodes, k)
	if err != nil {
		return err
	}
	l.near, l.hops = near, 1
	for some := range slices.Chunk(nodes, max(256, len(nodes)/16)) {
		if err := l.try(ctx, some, 16, l.tryNearby); err != nil {
			return err
		}
	}
	return l.followUp(ctx)
}

// nearestAmong returns, for each of the nodes, the k others of them whose
// voltages are nearest. Other nodes get none.
func (e *evidence) nearestAmong(ctx context.Context, nodes []int32, k int) ([][]int32, error) {
	index, err := knn.NewIndex(ctx, topology.Rows(e.x, nodes))
	if err != nil {
		return nil, err
	}
	found, err := index.Search(ctx, min(k, len(nodes)-1))
	if err != nil {
		return nil, err
	}
	near := make([][]int32, e.n)
	for row, i := range nodes {
		near[i] = found.Of(int32(row))
		for at, other := range near[i] {
			near[i][at] = nodes[other]
		}
	}
	return near, nil
}
