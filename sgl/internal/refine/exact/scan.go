package exact

import (
	"context"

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
	// A stride spreads each batch over the network, so that a hard region does
	// not use up the budget.
	batches := (len(nodes) + scanBatch - 1) / scanBatch
	for b := 0; b < batches && budget > 0 && p.Open > len(nodes)*3/4; b++ {
		var some []int32
		for k := b; k < len(nodes); k += batches {
			if i := nodes[k]; !p.Settled[i] && (p.claims == nil || p.claims[i] == nil) {
				some = append(some, nodes[k])
			}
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
