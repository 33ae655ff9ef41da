package likelihood

import (
	"context"
	"fmt"
	"math"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
)

// Prune returns the network of at most budget edges that the likelihood needs
// most. The task is the one that gave r, and the budget allows a tree.
func (r *Result) Prune(ctx context.Context, t Task, budget int) (*Result, error) {
	if len(r.Edges) <= budget {
		return r, nil
	}
	progress.Step(ctx, "pruning")
	l := newLearner(t)
	l.notes = r.notes
	prune := func(from state, m int, show func(*fit) error) (*fit, error) {
		x, err := l.sample(ctx, m)
		if err != nil {
			return nil, err
		}
		f := newFit(from.hypothesis, x)
		f.ridge = r.ridge
		err = f.setEdges(ctx, from.edges)
		for err == nil && len(f.edges) > budget {
			if err = f.dropLeastNeeded(ctx, budget); err == nil {
				err = show(f)
			}
		}
		return f, err
	}
	whole, err := prune(r.whole, t.X.Cols, func(f *fit) error { return l.show(f, fmt.Sprintf("pruning to %d edges", budget)) })
	if err != nil {
		return nil, err
	}
	held := whole
	if l.holdsOut() {
		if held, err = prune(r.held, l.fitted, func(*fit) error { return nil }); err != nil {
			return nil, err
		}
	}
	return l.finish(ctx, whole, l.stateOf(held), r.threshold)
}

// dropLeastNeeded drops some of the edges whose loss costs the likelihood least,
// and refits the rest. Dropping more at once would cut parallel paths together.
func (f *fit) dropLeastNeeded(ctx context.Context, budget int) error {
	const kept = 0.7 // of the edges beyond a tree
	const few = 200  // one edge for so many nodes may always go
	errs, err := f.standardErrors(ctx)
	if err != nil {
		return err
	}
	costs := make([]float64, len(f.edges))
	for k, w := range f.w {
		// A quadratic gives the cost, but for log det L, whose exact change is known.
		leverage, score := min(w*f.r[k], 1-1e-12), w/errs[k]
		costs[k] = score*score/2/f.information() - leverage*leverage/2 - leverage - math.Log1p(-leverage)
	}
	inTree, ranked := topology.BestTree(f.x.n, f.edges, costs), []order.Item(nil)
	for k, cost := range costs {
		if !inTree[k] {
			ranked = append(ranked, order.Item{Key: -cost, ID: int32(k)})
		}
	}
	spare := max(budget-(f.x.n-1), min(int(kept*float64(len(ranked))), len(ranked)-f.x.n/few))
	order.Select(ranked, spare)
	for _, item := range ranked[:spare] {
		inTree[item.ID] = true
	}
	if err := f.setEdges(ctx, f.network(func(k int) bool { return inTree[k] && f.w[k] > 0 })); err != nil {
		return err
	}
	return f.optimise(ctx, stageSteps, stageTol)
}
