package exact

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// repair backtracks. Around idle nodes, a node can settle on a fit that its
// neighbours cannot match, which leaves one of them open. So the nodes near the
// open ones are opened again, and now have known edges on every side.
func (p *Peeler) repair(ctx context.Context, show func(doing string) error) error {
	const maxRounds, patience = 16, 3
	least, failures := p.Open, 0
	for round := 0; round < maxRounds && p.idle != nil && p.Open > 0 && p.Open <= p.N/5 && failures < patience; round++ {
		edges, variances, settled := p.Edges, p.variances, slices.Clone(p.Settled)
		p.budget = max(p.budget, scanBudget/maxRounds)
		p.reopen(1 << failures)
		if err := p.try(ctx, p.openNodes(), 32, p.tryNearby); err != nil {
			return err
		}
		if err := p.widen(ctx, func(string) error { return nil }); err != nil {
			return err
		}
		if p.Open < least {
			least, failures = p.Open, 0
		} else {
			failures++
			p.restore(edges, variances, settled)
		}
	}
	return show("trying again around undriven nodes")
}

// Suspects returns the nodes whose fits may be to blame for the open ones: those
// within so many edges. An open, idle node with no edge at all was bypassed, so the
// count starts from its nearest nodes.
func (p *Peeler) Suspects(hops int) []bool {
	const nearest = 3
	suspect := make([]bool, p.N)
	for i := range int32(p.N) {
		if p.Settled[i] {
			continue
		}
		suspect[i] = true
		if p.degree[i] == 0 && p.Idle(i) {
			for _, j := range p.first[i][:min(nearest, len(p.first[i]))] {
				suspect[j] = true
			}
		}
	}
	for range hops {
		before := slices.Clone(suspect)
		for _, e := range p.Edges {
			if before[e.S] || before[e.T] {
				suspect[e.S], suspect[e.T] = true, true
			}
		}
	}
	return suspect
}

// reopen opens the suspects within so many edges.
func (p *Peeler) reopen(hops int) {
	settled := p.Suspects(hops)
	for i, suspect := range settled {
		settled[i] = !suspect
	}
	for _, e := range p.DeadEnds {
		settled[e.S] = true
	}
	near := topology.Adjacent(p.N, p.Edges, p.Rank)
	p.restore(p.Edges, p.variances, settled)
	for i := range near {
		near[i] = append(near[i], p.first[i]...)
	}
	p.near, p.hops = near, 2
}

// restore makes the given nodes the settled ones, with their edges among those given.
func (p *Peeler) restore(edges []model.Edge, variances []float64, settled []bool) {
	p.Edges, p.variances, p.Settled, p.waiting = nil, nil, settled, nil
	clear(p.Stars)
	clear(p.degree)
	clear(p.residuals)
	clear(p.claims)
	for k, e := range edges {
		if !settled[e.S] {
			e.S, e.T = e.T, e.S
		}
		if settled[e.S] {
			p.addEdge(e.S, arc{e.T, e.W, variances[k]})
		}
	}
	p.Open = 0
	for _, s := range settled {
		if !s {
			p.Open++
		}
	}
}
