package prune

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// bypassShares returns 1 − w·R for each edge: the share of a current between its
// ends that takes other paths. It uses the factor of the last solve.
//
// Random currents ±√w are driven along all edges, and the part that stays in
// cycles has that variance (Spielman and Srivastava, 2008, but for the
// complement). So the error is relative to the share, however near a bridge.
func (l *loss) bypassShares(ctx context.Context, edges []model.Edge, random *rand.Rand) ([]float64, error) {
	const panels = 8 // a random number has a bit for each column
	bits, roots := make([]uint64, len(edges)), make([]float64, len(edges))
	for k, e := range edges {
		bits[k], roots[k] = random.Uint64(), math.Sqrt(e.W)
	}
	voltages := make([]panel.Panel, panels)
	err := parallel.Try(ctx, panels, func(i int) error {
		currents := panel.New(l.kept)
		for k, e := range edges {
			for j, current := range signs(bits[k]>>(i*panel.Width), roots[k]) {
				currents[e.S][j] += current
				currents[e.T][j] -= current
			}
		}
		voltages[i] = panel.New(l.kept)
		_, err := l.network.Solve(ctx, voltages[i], currents, rough)
		return err
	})
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(edges))
	return shares, parallel.For(ctx, len(edges), panel.Block, func(lo, hi int) {
		for i, v := range voltages {
			for k := lo; k < hi; k++ {
				for j, sign := range signs(bits[k]>>(i*panel.Width), 1) {
					left := sign - roots[k]*(v[edges[k].S][j]-v[edges[k].T][j])
					shares[k] += left * left / float64(panels*panel.Width)
				}
			}
		}
	})
}

// drop returns the count edges whose loss would do most harm, with a spanning
// tree among them. Removing an edge changes the response by a matrix of rank one,
// whose norm is w·‖G·b‖² / (1 − w·R).
//
// That takes the other edges to stay. So a cautious drop spares, for another
// round, the edges at a node that has just lost some.
func (l *loss) drop(ctx context.Context, edges []model.Edge, count int, cautious bool, random *rand.Rand) ([]model.Edge, error) {
	if err := l.solve(ctx, edges); err != nil {
		return nil, err
	}
	power, err := l.dissipation(ctx, edges)
	if err != nil {
		return nil, err
	}
	bypass, err := l.bypassShares(ctx, edges, random)
	if err != nil {
		return nil, err
	}
	const bridge = 1e-12
	ranked := make([]order.Item, len(edges))
	for k := range edges {
		ranked[k] = order.Item{Key: -order.Round(power[k] / max(bypass[k], bridge)), ID: int32(k)}
	}
	order.Sort(ranked)
	dropped := leastHarmful(l.kept, edges, ranked, count, cautious)

	// The nearest edges take over most of a dropped edge's current, if it has good
	// bypasses. Strengthening them by its power gives the refit a head start.
	kept, lost := make([]float64, l.kept), make([]float64, l.kept)
	for k, e := range edges {
		tally, share := kept, 1.0
		if dropped[k] {
			tally, share = lost, min(1, bypass[k])
		}
		tally[e.S] += share * power[k]
		tally[e.T] += share * power[k]
	}
	left := make([]model.Edge, 0, count)
	for k, e := range edges {
		if dropped[k] {
			continue
		}
		if near := kept[e.S] + kept[e.T]; near > 0 {
			e.W *= 1 + min(1, (lost[e.S]+lost[e.T])/near)
		}
		left = append(left, e)
	}
	return left, ctx.Err()
}

// leastHarmful marks the edges to drop, given them from the most harmful down.
func leastHarmful(n int, edges []model.Edge, ranked []order.Item, count int, cautious bool) []bool {
	sets, spare := topology.NewSets(n), count-(n-1)
	var beyond []int32
	for _, item := range ranked {
		if e := edges[item.ID]; !sets.Join(e.S, e.T) {
			beyond = append(beyond, item.ID)
		}
	}
	const maxLoss = 0.1 // of a node's conductance, after which it loses no more
	allowance := make([]float64, n)
	for _, e := range edges {
		allowance[e.S] += maxLoss * e.W
		allowance[e.T] += maxLoss * e.W
	}
	dropped := make([]bool, len(edges))
	for _, k := range slices.Backward(beyond[spare:]) {
		if e := edges[k]; !cautious || allowance[e.S] >= 0 && allowance[e.T] >= 0 {
			dropped[k] = true
			allowance[e.S] -= e.W
			allowance[e.T] -= e.W
		}
	}
	return dropped
}
