package sgl

import (
	"context"
	"math"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// A ranking is what Step 3 finds among some of the candidates.
type ranking struct {
	top          []order.Item // those to add, keyed by minus their sensitivity
	sMax, etaMax float64
	best         model.Candidate
}

// rank is Step 3: it returns up to batch candidates whose sensitivity
// s = z_emb − z_data/M (equation 13) is above tol, the most sensitive first.
func (g *densifier) rank(ctx context.Context, u embedding, batch int, tol float64) (ranking, error) {
	grain := max(512, (1<<15)/len(u.vectors))
	parts := make([]ranking, parallel.Pieces(len(g.candidates), grain))
	err := parallel.For(ctx, len(g.candidates), grain, func(lo, hi int) {
		parts[lo/grain] = g.rankSome(u, lo, hi, batch, tol)
	})
	all := parts[0]
	for _, part := range parts[1:] {
		all.top, all.etaMax = append(all.top, part.top...), max(all.etaMax, part.etaMax)
		if part.sMax > all.sMax {
			all.sMax, all.best = part.sMax, part.best
		}
	}
	all.keep(batch)
	order.Sort(all.top)
	return all, err
}

func (g *densifier) rankSome(u embedding, lo, hi, batch int, tol float64) ranking {
	r := ranking{sMax: math.Inf(-1)}
	var zEmb [512]float64
	for ; lo < hi; lo += len(zEmb) {
		candidates := g.candidates[lo:min(lo+len(zEmb), hi)]
		clear(zEmb[:])
		for i, vectors := range u.vectors {
			simd.EdgeDistances(zEmb[:], vectors, candidates, &u.weights[i])
		}
		for i, c := range candidates {
			if g.taken[lo+i] {
				continue
			}
			s := zEmb[i] - c.Distance
			if s > tol {
				r.top = append(r.top, order.Item{Key: -order.Round(s), ID: int32(lo + i)})
			}
			if s > r.sMax {
				r.sMax, r.best = s, model.Candidate{Edge: g.graph.Edges[g.origin[lo+i]], Embedding: zEmb[i], Data: c.Distance}
			}
			if zEmb[i] > r.etaMax*c.Distance { // the distortion of equation 14
				r.etaMax = zEmb[i] / c.Distance
			}
		}
	}
	r.keep(batch)
	return r
}

// keep drops all but the count most sensitive.
func (r *ranking) keep(count int) {
	order.Select(r.top, count)
	r.top = r.top[:min(count, len(r.top))]
}
