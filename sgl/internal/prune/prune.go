// Package prune finds the network within a budget of edges that best imitates a
// known one at its ports.
//
// It drops the edges that matter least, refits the others to measurements that
// it simulates in the known network, and repeats. [Prune] does that with every
// node as a port. [Reduce] first eliminates the other nodes. docs/reduce.md
// describes both.
package prune

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// A Network is connected, and its first nodes are its ports.
type Network struct {
	Nodes, Ports int
	Edges        []model.Edge
	Ground       bool // whether the last port is ground
}

// Prune returns a connected network on g's nodes with at most budget of its
// edges, or a tree if that is more. It fits the lowest eigenvalues too, which near
// a tree do not follow from the voltages. It calls watch with the network after each
// round, and an error from watch ends it.
func Prune(ctx context.Context, g model.Graph, budget int, watch func([]model.Edge) error) ([]model.Edge, error) {
	if len(g.Edges) <= max(budget, g.Nodes-1) {
		return g.Edges, nil
	}
	p, err := newPruner(ctx, Network{Nodes: g.Nodes, Ports: g.Nodes, Edges: g.Edges, Ground: g.Ground}, g.Nodes, true)
	if err != nil {
		return nil, err
	}
	return p.prune(ctx, g.Edges, budget, watch)
}

// An effort says how long to work.
type effort struct {
	keptShare float64 // by a round, of the edges beyond a tree; larger batches cut parallel paths together
	// A round and the last fit each have so many panels of measurements, and so
	// many evaluations of the loss. Few edges learn the quirks of few measurements.
	roundPanels, roundEvaluations int
	lastPanels, lastEvaluations   int
}

// effortFor spares large networks, whose errors average out over more edges.
func effortFor(nodes int) effort {
	const large = 4000
	if nodes > large {
		return effort{keptShare: 0.7, roundPanels: 4, roundEvaluations: 5, lastPanels: 12, lastEvaluations: 9}
	}
	return effort{keptShare: 0.8, roundPanels: 6, roundEvaluations: 8, lastPanels: 18, lastEvaluations: 14}
}

// A pruner holds a target, and the measurements that were simulated in it.
type pruner struct {
	*target
	effort
	pool     probeSet
	random   *rand.Rand
	spectral bool // whether to fit the lowest eigenvalues too
}

func newPruner(ctx context.Context, g Network, kept int, spectral bool) (*pruner, error) {
	modes := deflatedModes
	if spectral {
		modes = fittedModes
	}
	t, err := newTarget(ctx, g, kept, modes)
	if err != nil {
		return nil, err
	}
	p := &pruner{target: t, effort: effortFor(kept), spectral: spectral, random: rand.New(rand.NewPCG(1, 0x7072756e65))}
	p.pool, err = t.probes(ctx, p.lastPanels, 1, p.random)
	return p, err
}

// prune takes edges down to the budget. Watch may be nil.
func (p *pruner) prune(ctx context.Context, edges []model.Edge, budget int, watch func([]model.Edge) error) (_ []model.Edge, err error) {
	for budget = max(budget, p.kept-1); len(edges) > budget; {
		if edges, _, err = p.round(ctx, edges, budget); err != nil {
			return nil, err
		}
		if watch == nil {
			continue
		}
		if err := watch(edges); err != nil {
			return nil, err
		}
	}
	return p.finish(ctx, edges)
}

// round drops some edges, and refits the rest briefly. It also returns roughly
// their voltage error.
func (p *pruner) round(ctx context.Context, edges []model.Edge, budget int) ([]model.Edge, float64, error) {
	const (
		plenty        = 12  // edges a node, beyond which one batch can take all
		nodesPerCycle = 500 // with fewer cycles than this gives, one batch can too
	)
	progress.Step(ctx, fmt.Sprintf("pruning %d edges to %d", len(edges), budget))
	tree, ample := p.kept-1, max(plenty*p.kept, budget+budget/2)
	count, cautious := tree+int(p.keptShare*float64(len(edges)-tree)), false
	switch {
	case count > ample:
		count = ample
	case count <= max(budget, tree+p.kept/nodesPerCycle):
		count = budget
	default:
		cautious = len(edges) <= plenty*p.kept
	}
	l := newLoss(p.target, p.pool.some(p.roundPanels, p.random))
	edges, err := l.drop(ctx, edges, count, cautious, p.random)
	if err != nil {
		return nil, 0, err
	}
	return l.refit(ctx, edges, p.roundEvaluations)
}

// finish fits the conductances to all the measurements.
func (p *pruner) finish(ctx context.Context, edges []model.Edge) (_ []model.Edge, err error) {
	passes, evaluations := 2, p.lastEvaluations
	if p.spectral {
		passes, evaluations = 4, evaluations*2/3 // since the eigenvectors move
	}
	progress.Step(ctx, fmt.Sprintf("fitting %d edges", len(edges)))
	l := newLoss(p.target, p.pool)
	for pass := range passes {
		if p.spectral {
			if err := l.followSpectrum(ctx, edges); err != nil {
				return nil, err
			}
		}
		if edges, _, err = l.refit(ctx, edges, evaluations); err != nil {
			return nil, err
		}
		progress.Report(ctx, pass+1, passes)
	}
	return edges, nil
}
