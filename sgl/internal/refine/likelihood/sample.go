package likelihood

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// A sample is some measurements, each centred over the nodes, and divided by √M
// so that a sum of squares is a mean square.
type sample struct {
	n, m   int
	stride int // rows for each node
	rows   []simd.Row
}

// newSample takes the columns of x from first up to end, in multiples of unit.
func newSample(x model.Matrix, first, end int, unit float64) sample {
	s := blank(x.Rows, end-first)
	means, factor := columnMeans(x), 1/(unit*math.Sqrt(float64(s.m)))
	for i := range s.n {
		own := s.of(int32(i))
		for j, v := range x.Row(i)[first:end] {
			own[j/simd.Width][j%simd.Width] = (v - means[first+j]) * factor
		}
	}
	return s
}

func blank(n, m int) sample {
	return sample{n: n, m: m, stride: panel.Count(m), rows: panel.New(n * panel.Count(m))}
}

func columnMeans(x model.Matrix) []float64 {
	means := make([]float64, x.Cols)
	for i := range x.Rows {
		floats.AddScaled(means, 1/float64(x.Rows), x.Row(i))
	}
	return means
}

// rootMeanSquare returns the typical size of x once each column is centred.
func rootMeanSquare(x model.Matrix) float64 {
	means, sum := columnMeans(x), 0.0
	for i := range x.Rows {
		sum += simd.SquaredDistance(x.Row(i), means)
	}
	return math.Sqrt(sum / float64(len(x.Data)))
}

// compressed returns a sample with the same covariance and no more values for
// each node than there are nodes, if that is much shorter. It is the L of an LQ
// factorisation by modified Gram–Schmidt.
func (s sample) compressed(ctx context.Context) (sample, error) {
	if s.m < 2*s.n {
		return s, nil
	}
	short, rest, zero := blank(s.n, s.n), s, make([]simd.Row, s.stride)
	short.m, rest.rows = s.m, slices.Clone(s.rows)
	for j := range int32(s.n) {
		q, length := rest.of(j), math.Sqrt(rest.meanSquare(j))
		if length == 0 {
			continue
		}
		short.of(j)[j/simd.Width][j%simd.Width] = length
		for i := j + 1; i < int32(s.n); i++ {
			part := simd.DropDot(q, zero, rest.of(i), zero, 1/length, 0)
			short.of(i)[j/simd.Width][j%simd.Width] = part
			simd.Combine(rest.of(i), rest.of(i), q, &simd.Mix{X: panel.All(1), Y: panel.All(-part / length)})
		}
		if ctx.Err() != nil {
			break
		}
	}
	return short, ctx.Err()
}

// of returns the values at node i.
func (s *sample) of(i int32) []simd.Row { return s.rows[int(i)*s.stride:][:s.stride] }

func (s *sample) meanSquare(i int32) float64 {
	squares := simd.Dot(s.of(i), s.of(i))
	return floats.Sum(squares[:])
}

// drop returns the mean square of the voltage across e.
func (s *sample) drop(e model.Edge) float64 {
	return simd.DropDot(s.of(e.S), s.of(e.T), s.of(e.S), s.of(e.T), 1, 1)
}

// setCurrents sets s to Lx, for the edges with the conductances w.
func (s *sample) setCurrents(x *sample, edges []model.Edge, w []float64) {
	clear(s.rows)
	for k, e := range edges {
		if w[k] != 0 {
			simd.AddCurrent(x.of(e.S), x.of(e.T), s.of(e.S), s.of(e.T), w[k])
		}
	}
}
