package exact

import (
	"context"
	"iter"

	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/sgl/internal/refine/nnls"
)

// Looking at all open nodes is quadratic, so it has a budget, counted in
// pairs of nodes: a second or two at first, and more for each node settled.
const (
	scanBudget = 1e8
	scanReward = 200 // passes over the dictionary
	scanLeast  = 100 // what a step of the fit itself costs
	scanBatch  = 64
)

// searchAll tries open nodes against all the others, until a quarter of them
// have settled or the budget is spent. It returns the budget left.
func (p *Peeler) searchAll(ctx context.Context, budget float64) (float64, error) {
	nodes := p.openNodes()
	f := nnls.NewDictionary(p.X, nodes, p.Fitted)
	for some := range p.batches(nodes, scanBatch) {
		if budget <= 0 || p.Open <= len(nodes)*3/4 {
			break
		}
		before := p.Open
		if err := p.try(ctx, some, 2, func(ws *workspace, i int32) nodeFit { return p.pursue(ws, i, f) }); err != nil {
			return 0, err
		}
		if err := p.retryTouched(ctx); err != nil {
			return 0, err
		}
		budget += float64(scanReward*(before-p.Open)-f.TakePasses()) * float64(len(nodes)+scanLeast)
	}
	return budget, nil
}

// pursue fits node i over the whole dictionary. With far more candidates than
// equations many fits are exact, and only a sparse one means anything. So each
// step takes the node that lowers the RSS most once the others have adjusted
// (orthogonal least squares), which finds it far more often than the steepest.
func (p *Peeler) pursue(ws *workspace, i int32, f *nnls.Dictionary) nodeFit {
	const quickSteps, smallDictionary = 32, 1000
	allowed, limit := p.tolerance(ws, i), p.maxEdges()
	steps := 3*limit + 8
	if f.Len() > smallDictionary {
		steps = min(steps, quickSteps)
	}
	p.begin(ws, i)
	excluded := func(j int32) bool { return j == i || p.Settled[j] }
	if !ws.pursuit.Solve(&ws.Solver, f, excluded, steps, limit, allowed) {
		return nodeFit{}
	}
	return p.conclude(ws, i, f.Len())
}

// searchIndexed tries open nodes against those that an index of the others
// proposes. That finds most edges of a node with few, at far less cost than
// [Peeler.searchAll]. It gives up once a batch of nodes yields little.
func (p *Peeler) searchIndexed(ctx context.Context) error {
	const batch, minYield = 512, 64 // one node in so many must settle
	nodes := p.openNodes()
	if !memory.Fits(8 * nnls.Copies * float64(len(nodes)*p.Fitted)) {
		return nil
	}
	index, err := nnls.NewIndex(ctx, p.X, nodes, p.Fitted, uint64(len(nodes)))
	if err != nil {
		return err
	}
	for some := range p.batches(nodes, batch) {
		before := p.Open
		err := p.try(ctx, some, 8, func(ws *workspace, i int32) nodeFit {
			allowed := p.tolerance(ws, i)
			p.begin(ws, i)
			if !index.Solve(&ws.Solver, func(j int32) bool { return j == i || p.Settled[j] }, p.maxEdges(), allowed) {
				return nodeFit{}
			}
			return p.conclude(ws, i, len(nodes))
		})
		if err != nil || (before-p.Open)*minYield < len(some) {
			return err
		}
	}
	return nil
}

// batches yields those of the nodes that are still to be fitted, about so many at
// a time. A stride spreads each batch over the network, so that no batch lies
// wholly in a hard region.
func (p *Peeler) batches(nodes []int32, size int) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		count := parallel.Pieces(len(nodes), size)
		for b := range count {
			var some []int32
			for k := b; k < len(nodes); k += count {
				if i := nodes[k]; !p.Settled[i] && (p.claims == nil || p.claims[i] == nil) {
					some = append(some, i)
				}
			}
			if !yield(some) {
				return
			}
		}
	}
}
