package sgl

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/eigen"
	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// A densifier is the graph as the loop builds it up, in the candidate graph's layout.
type densifier struct {
	*candidateGraph
	vectors int     // r − 1
	shift   float64 // 1/σ², relative like the eigenvalues

	taken   []bool       // by candidate
	pending []model.Edge // taken, but not yet in the solver
	edges   []model.Edge // all so far, as the caller numbers them
	solver  *laplacian.Tree
	tracker eigen.Tracker
	tol     float64
}

// The relative residuals of the eigenpairs. The tree's are made accurate, so
// that the first iteration can be checked against any other implementation.
// Later ones need only be good enough to rank the candidates.
const firstTol, laterTol = 1e-7, 3e-3

func newDensifier(p *candidateGraph, params model.Params) *densifier {
	room := len(p.tree) / 16
	return &densifier{
		candidateGraph: p, vectors: params.R - 1, shift: p.unit / params.Sigma2, tol: firstTol,
		taken:  make([]bool, len(p.candidates)),
		edges:  append(make([]model.Edge, 0, len(p.tree)+room), p.tree...),
		solver: laplacian.NewTree(p.up),
	}
}

// An embedding is U_r of equation 12: the eigenvectors u_i, and for each the
// weight 1/(λ_i + 1/σ²) on its squared differences.
type embedding struct {
	vectors []panel.Panel
	weights []simd.Row
}

// embed is Step 2. The embedding is valid until the next call.
func (g *densifier) embed(ctx context.Context) (embedding, error) {
	if err := g.factorise(ctx); err != nil {
		return embedding{}, err
	}
	pairs, err := g.tracker.Next(ctx, g.solver, g.vectors, g.tol)
	g.tol = laterTol
	u := embedding{pairs.Vectors, make([]simd.Row, len(pairs.Vectors))}
	for i, value := range pairs.Values {
		u.weights[i/panel.Width][i%panel.Width] = 1 / (value + g.shift)
	}
	return u, err
}

// factorise brings the solver up to date.
func (g *densifier) factorise(ctx context.Context) error {
	err := g.solver.Add(ctx, g.pending)
	g.pending = g.pending[:0]
	return err
}

// add takes candidates into the graph, and returns all its edges.
func (g *densifier) add(chosen []order.Item) []model.Edge {
	for _, item := range chosen {
		c := g.candidates[item.ID]
		g.taken[item.ID] = true
		g.pending = append(g.pending, model.Edge{S: c.S, T: c.T, W: 1 / c.Distance})
		g.edges = append(g.edges, g.graph.Edges[g.origin[item.ID]])
	}
	return slices.Clip(g.edges)
}
