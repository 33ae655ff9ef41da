package knn

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/parallel"
)

// A Pair is two rows, the lower first, and the squared distance between them.
type Pair = simd.Pair

func between(a, b int32) Pair { return Pair{S: min(a, b), T: max(a, b)} }

// Graph returns the connected graph that joins each row to its neighbours, and
// how many pieces it was in before they were joined by their closest pairs.
func (ix *Index) Graph(ctx context.Context, nb Neighbours) (edges []Pair, pieces int, err error) {
	if edges, err = nb.pairs(ctx); err != nil {
		return nil, 0, err
	}
	sets, pieces := topology.NewSets(ix.x.Rows), ix.x.Rows
	for i := 0; i < len(edges) && pieces > 1 && ctx.Err() == nil; i++ {
		if sets.Join(edges[i].S, edges[i].T) {
			pieces--
		}
	}
	for left := pieces; left > 1; {
		bridges, err := ix.bridges(ctx, sets)
		if err != nil {
			return nil, 0, err
		}
		for _, e := range bridges {
			if sets.Join(e.S, e.T) {
				edges = append(edges, e)
				left--
			}
		}
	}
	return edges, pieces, parallel.For(ctx, len(edges), 1+(1<<18)/ix.x.Cols, func(lo, hi int) {
		for i, e := range edges[lo:hi] {
			edges[lo+i].Distance = simd.SquaredDistance(ix.x.Row(int(e.S)), ix.x.Row(int(e.T)))
		}
	})
}

// pairs returns each pair of neighbours once.
func (nb Neighbours) pairs(ctx context.Context) ([]Pair, error) {
	n, together := len(nb.Rows)/nb.K, 1+(1<<15)/nb.K
	has, err := nb.membership(ctx, together)
	if err != nil {
		return nil, err
	}
	first, starts := make([]bool, len(nb.Rows)), make([]int, parallel.Pieces(n, together)+1)
	err = parallel.For(ctx, n, together, func(lo, hi int) {
		count := 0
		for row := int32(lo); row < int32(hi); row++ {
			for k, other := range nb.Of(row) {
				if row < other || !has(other, row) {
					first[int(row)*nb.K+k], count = true, count+1
				}
			}
		}
		starts[lo/together+1] = count
	})
	if err != nil {
		return nil, err
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	total := starts[len(starts)-1]
	edges := hugepage.Make[Pair](total + n/(nb.K+1))[:total] // with room for the bridges
	return edges, parallel.For(ctx, n, together, func(lo, hi int) {
		at := starts[lo/together]
		for row := int32(lo); row < int32(hi); row++ {
			for k, other := range nb.Of(row) {
				if first[int(row)*nb.K+k] {
					edges[at], at = between(row, other), at+1
				}
			}
		}
	})
}

// membership returns a quick test of whether other is among row's neighbours.
func (nb Neighbours) membership(ctx context.Context, together int) (func(row, other int32) bool, error) {
	const short = 32 // lists, which are searched as they are
	if nb.K <= short {
		return func(row, other int32) bool { return slices.Contains(nb.Of(row), other) }, nil
	}
	sorted := Neighbours{K: nb.K, Rows: hugepage.Make[int32](len(nb.Rows))}
	has := func(row, other int32) bool {
		_, found := slices.BinarySearch(sorted.Of(row), other)
		return found
	}
	return has, parallel.For(ctx, len(nb.Rows)/nb.K, together, func(lo, hi int) {
		for row := int32(lo); row < int32(hi); row++ {
			copy(sorted.Of(row), nb.Of(row))
			slices.Sort(sorted.Of(row))
		}
	})
}
