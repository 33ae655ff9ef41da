package knn

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/parallel"
)

// blockSize is the number of slots under a node of level 2. Each of its children
// is one sieve.
const blockSize = fanOut * simd.SievePoints

// A block holds the rows under a node of level 2 in single precision. They are
// relative to their own centre, so that little cancels in |a|² + |b|² − 2a·b.
type block struct {
	packed sync.Once
	centre []float64
	radius float64
	axes   [][]simd.Singles // for each child
	halves []simd.Singles   // of the squared lengths, less a margin for rounding
}

// shrink covers the rounding of a dot product in single precision.
func (ix *Index) shrink() float64 { return 1 - float64(ix.x.Cols+8)*0x1p-23 }

// block returns a block and its rows. Only those that a scan reaches are packed.
func (ix *Index) block(number int) (*block, []int32) {
	b, rows := &ix.blocks[number], ix.rows[number*blockSize:min((number+1)*blockSize, len(ix.rows))]
	b.packed.Do(func() {
		m, children := ix.x.Cols, parallel.Pieces(len(rows), simd.SievePoints)
		b.centre, b.halves = make([]float64, m), make([]simd.Singles, children)
		b.axes = slices.Collect(slices.Chunk(hugepage.Make[simd.Singles](children*m), m))
		for _, row := range rows {
			floats.AddScaled(b.centre, 1/float64(len(rows)), ix.x.Row(int(row)))
		}
		point := make([]float32, m)
		for i, row := range rows {
			child, j := i/simd.SievePoints, uint(i)%simd.SievePoints
			length := simd.Narrow(point, ix.x.Row(int(row)), b.centre, math.Sqrt(ix.perUnit))
			b.halves[child][j], b.radius = float32(ix.shrink()*length/2), max(b.radius, math.Sqrt(length))
			for axis := range b.axes[child] {
				b.axes[child][axis][j] = point[axis]
			}
		}
	})
	return b, rows
}

// sieve compares a block with the queries that wait for it.
func (s *scanner) sieve(ctx context.Context, number int) {
	const tiny, huge = 1e-30, 1e15 // beyond which squares leave single precision
	b, rows := s.block(number)
	s.batch(number, b)
	var queries [simd.SieveQueries]*float32
	var limits [simd.SieveQueries]float32
	var passed [simd.SieveQueries]uint64
	for child, axes := range b.axes {
		first := child * simd.SievePoints
		allowed := s.allowed(number*blockSize + first)
		if allowed == 0 || ctx.Err() != nil {
			continue
		}
		for batch := range slices.Chunk(s.batches[child], simd.SieveQueries) {
			for i := range queries {
				query := int(batch[min(i, len(batch)-1)])
				q := &s.queries[query]
				queries[i], limits[i] = &s.narrow[:cap(s.narrow)][query*len(axes)], float32((q.best.reach()*(1+1e-6)+tiny-q.short)/2)
				if q.short > huge*huge || b.radius > huge {
					limits[i] = float32(math.Inf(1))
				}
			}
			simd.Sieve(&passed, &queries, axes, &b.halves[child], &limits)
			for i, query := range batch {
				for left := passed[i] & allowed; left != 0; left &= left - 1 {
					if q, other := &s.queries[query], rows[first+bits.TrailingZeros64(left)]; other != q.row {
						q.best.offer(s.measure(q.row, other))
					}
				}
			}
		}
	}
}

// batch sorts the queries that wait for a block among the children that they reach.
func (s *scanner) batch(number int, b *block) {
	for child := range s.batches {
		s.batches[child] = s.batches[child][:0]
	}
	narrow, scale, shrink := s.narrow[:cap(s.narrow)], math.Sqrt(s.perUnit), s.shrink()
	var distances simd.Row
	for _, w := range s.waiting[number] {
		q := &s.queries[w.query]
		reach, wanted := q.best.reach(), false
		if w.distance > reach {
			continue
		}
		if len(s.levels) > 2 {
			simd.Boxes(&distances, &q.from, &s.levels[2].lo[number], &s.levels[2].hi[number])
		}
		for child, d := range distances[:len(b.axes)] {
			if d <= reach {
				s.batches[child], wanted = append(s.batches[child], w.query), true
			}
		}
		if wanted {
			q.short = shrink * simd.Narrow(narrow[int(w.query)*s.x.Cols:], s.x.Row(int(q.row)), b.centre, scale)
		}
	}
}

// allowed has a bit for each slot of a sieve, from first on, that holds a row
// which is not passed over.
func (s *scanner) allowed(first int) uint64 {
	count := min(simd.SievePoints, len(s.rows)-first)
	allowed := uint64(math.MaxUint64) >> (simd.SievePoints - count)
	for j := 0; s.pieces != nil && j < count; j++ {
		if s.pieces[0][first+j] == s.piece {
			allowed &^= 1 << j
		}
	}
	return allowed
}
