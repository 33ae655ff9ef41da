package knn

import (
	"context"
	"sync/atomic"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
)

// scannable reports whether comparing so many rows with all the others is
// quick, or at least quicker than a walk, whose cost does not grow with N.
func (ix *Index) scannable(rows int) bool {
	const walkEquivalent = 30_000 // rows that can be scanned in the time of one row's walk
	return ix.x.Rows <= walkEquivalent || float64(rows)*float64(ix.x.Rows)*ix.cost() <= 4*affordable
}

// A strip is up to eight rows, stored as columns and relative to an origin.
type strip struct {
	rows    []int32
	columns []simd.Row
	lengths simd.Row // squared
}

func (s *strip) load(ix *Index, rows []int32, origin []float64) {
	s.rows = rows
	if s.columns == nil {
		s.columns = make([]simd.Row, len(origin))
	}
	for j, row := range rows {
		columns, lane := s.columns[:len(origin)], uint(j)%simd.Width
		for i, v := range ix.x.Row(int(row))[:len(origin)] {
			columns[i][lane] = v - origin[i]
		}
	}
	s.lengths = simd.Dot(s.columns, s.columns)
}

// scan finds the exact neighbours of the given rows by brute force. It takes
// distances from dot products, 64 at a time, and measures properly only those
// that could count.
func (ix *Index) scan(ctx context.Context, nb Neighbours, hard []int32) error {
	const together = 32 * simd.Width // rows that share one pass over the matrix
	var done atomic.Int64
	return parallel.For(ctx, len(hard), together, func(lo, hi int) {
		origin := ix.x.Row(int(hard[lo])) // near the others, so that little cancels
		queries, lists := make([]strip, parallel.Pieces(hi-lo, simd.Width)), make([]shortlist, hi-lo)
		for i := range lists {
			lists[i] = newShortlist(nb.K)
		}
		for i := range queries {
			queries[i].load(ix, hard[lo+i*simd.Width:min(lo+(i+1)*simd.Width, hi)], origin)
		}
		var others strip
		var rows [simd.Width]int32
		for first := 0; first < ix.x.Rows && ctx.Err() == nil; first += simd.Width {
			for j := range rows {
				rows[j] = int32(first + j)
			}
			others.load(ix, rows[:min(simd.Width, ix.x.Rows-first)], origin)
			for i := range queries {
				ix.compare(&queries[i], &others, lists[i*simd.Width:])
			}
		}
		for i, row := range hard[lo:hi] {
			lists[i].copyTo(nb.Of(row))
		}
		progress.Report(ctx, int(done.Add(int64(hi-lo))), len(hard))
	})
}

// compare offers the others to each query's list.
func (ix *Index) compare(queries, others *strip, lists []shortlist) {
	const shrink = 1 - 1e-9 // covers the rounding in |a|² + |b|² − 2a·b
	dots := simd.Gram(queries.columns, others.columns)
	for i, row := range queries.rows {
		reach := lists[i].worst().Key/ix.perUnit/shrink - shrink*queries.lengths[i]
		for j, dot := range dots[i][:len(others.rows)] {
			if shrink*others.lengths[j]-2*dot <= reach && others.rows[j] != row {
				lists[i].offer(ix.measure(row, others.rows[j]))
			}
		}
	}
}
