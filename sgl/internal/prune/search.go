package prune

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/model"
)

// search returns about the fewest edges, below limit, whose voltage error on the
// fresh probes is at most maxError, or nil if it finds none.
func (p *pruner) search(ctx context.Context, start []model.Edge, limit int, maxError float64, fresh probeSet) (best []model.Edge, err error) {
	const (
		margin     = 0.97 // for the error of an estimate from sampled currents
		hopeless   = 1.25 // times the error wanted, which the last fit will not make up
		resolution = 100  // the search ends within one part in so many
	)
	if len(fresh.sampled) > 0 {
		maxError *= margin
	}
	// One quick descent leaves stages to start from, and guesses at the answer.
	stages, guess := [][]model.Edge{start}, len(start)
	for edges, rough := start, 0.0; rough <= hopeless*maxError && len(edges) >= p.kept; {
		if edges, rough, err = p.round(ctx, edges, p.kept-1); err != nil {
			return nil, err
		}
		stages = append(stages, edges)
		if rough <= maxError {
			guess = len(edges)
		}
	}
	guesses := []int{guess, len(stages[len(stages)-1])}

	for fails, meets := p.kept-2, min(limit, len(start)+1); meets-fails > max(1, meets/resolution); {
		budget := (fails + meets) / 2
		if len(guesses) > 0 {
			budget, guesses = max(fails+1, min(guesses[0], meets-1)), guesses[1:]
		}
		from := len(stages) - 1
		for len(stages[from]) < budget {
			from--
		}
		edges, err := p.prune(ctx, stages[from], budget, nil)
		if err != nil {
			return nil, err
		}
		solver, err := laplacian.New(ctx, p.kept, edges)
		if err != nil {
			return nil, err
		}
		miss, err := missOn(ctx, newResponse(solver, p.ports), slices.Concat(fresh.exact, fresh.sampled))
		if err != nil {
			return nil, err
		}
		if miss.Relative() <= maxError {
			best, meets = edges, budget
		} else {
			fails = budget
		}
	}
	return best, nil
}
