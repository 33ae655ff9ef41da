package evidence

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// informative leaves out measurements with no currents or with equal voltages.
// If the others differ much in size it evens them out, so that each counts.
func informative(data model.Measurements) (x, y model.Matrix, changed bool) {
	const negligible, uneven = 1e-60, 16 // ratios of squared currents
	size, varies := make([]float64, data.X.Cols), make([]bool, data.X.Cols)
	first := data.X.Row(0)
	for i := range data.X.Rows {
		voltages := data.X.Row(i)
		for j, current := range data.Y.Row(i) {
			size[j] += current * current
			varies[j] = varies[j] || voltages[j] != first[j]
		}
	}
	var kept []int
	largest := slices.Max(size)
	for j := range size {
		if varies[j] && size[j] > negligible*largest {
			kept = append(kept, j)
		}
	}
	if len(kept) == len(size) && largest < uneven*slices.Min(size) {
		return data.X, data.Y, false
	}
	x, y = model.NewMatrix(data.X.Rows, len(kept)), model.NewMatrix(data.X.Rows, len(kept))
	for j := range size {
		size[j] = math.Sqrt(largest / size[j])
	}
	for i := range x.Rows {
		for k, j := range kept {
			x.Row(i)[k], y.Row(i)[k] = data.X.Row(i)[j]*size[j], data.Y.Row(i)[j]*size[j]
		}
	}
	return x, y, true
}

// maxRank is more independent measurements than any node needs.
const maxRank = 512

// mergeRepeats returns the measurements, and which of them are independent. If
// some repeat or mix others while patterns of currents remain untried, it
// averages them into independent ones. Otherwise a measurement that is held out
// would only repeat one that was fitted, and prove nothing.
func mergeRepeats(ctx context.Context, x, y model.Matrix) (_, _ model.Matrix, independent []int, err error) {
	patterns, most := sketch(y), min(y.Rows-1, maxRank)
	basis, independent := orthonormal(ctx, patterns, most)
	if len(basis) == y.Cols || len(basis) == most {
		return x, y, independent, ctx.Err()
	}
	mixes := make([][]float64, len(basis))
	for k, q := range basis {
		for _, pattern := range patterns {
			mixes[k] = append(mixes[k], floats.Dot(q, pattern))
		}
	}
	mixes, independent = orthonormal(ctx, mixes, most)
	for k := range independent {
		independent[k] = k
	}
	x, y, err = mixed(ctx, x, y, mixes)
	return x, y, independent, err
}

// sketch returns the columns of a, shortened in a way that keeps their rank:
// each row is added with a random weight to a few of the new rows.
func sketch(a model.Matrix) [][]float64 {
	short := model.NewMatrix(min(a.Rows, 256+4*min(a.Cols, maxRank)), a.Cols)
	random := rand.New(rand.NewPCG(1, 1))
	for i := range a.Rows {
		floats.AddScaled(short.Row(i%short.Rows), 1+random.Float64(), a.Row(i))
		if short.Rows < a.Rows {
			floats.AddScaled(short.Row(random.IntN(short.Rows)), -random.Float64(), a.Row(i))
		}
	}
	columns := make([][]float64, a.Cols)
	for j := range columns {
		columns[j] = make([]float64, short.Rows)
		for i := range short.Rows {
			columns[j][i] = short.Row(i)[j]
		}
	}
	return columns
}

// orthonormal returns a basis of at most so many of the vectors, and which ones
// it took. A vector must differ from the span of earlier ones in four digits.
func orthonormal(ctx context.Context, vectors [][]float64, most int) (basis [][]float64, taken []int) {
	const distinct = 1e-4 * 1e-4
	for j := 0; j < len(vectors) && len(basis) < most && ctx.Err() == nil; j++ {
		v := slices.Clone(vectors[j])
		for _, q := range basis {
			floats.AddScaled(v, -floats.Dot(q, v), q)
		}
		if after := simd.SquaredLength(v); after > distinct*simd.SquaredLength(vectors[j]) {
			floats.Scale(1/math.Sqrt(after), v)
			basis, taken = append(basis, v), append(taken, j)
		}
	}
	return basis, taken
}

// Idle reports whether node i draws no current.
func (e *Evidence) Idle(i int32) bool {
	const negligible = 1e-8 * 1e-8
	return e.Current[i] <= negligible*e.MeanCurrent
}

// Undriven counts the nodes that have no current of their own: it is zero, or a
// fixed multiple of another node's. Other networks then fit the same data, as a
// star can be traded for a mesh around a node that draws nothing.
func (e *Evidence) Undriven() int {
	const alike = 1e-6
	type signed struct {
		node      int
		signature float64 // the same for rows that are multiples of each other
	}
	probe, rows := make([]float64, e.M), make([]signed, 0, e.N)
	for j := range probe {
		probe[j] = math.Sin(float64((j + 1) * (j + 1)))
	}
	for i, current := range e.Current {
		if !e.Idle(int32(i)) {
			rows = append(rows, signed{i, math.Abs(floats.Dot(e.Y.Row(i), probe)) / math.Sqrt(current*simd.SquaredLength(probe)*float64(e.M))})
		}
	}
	slices.SortFunc(rows, func(a, b signed) int { return cmp.Or(cmp.Compare(a.signature, b.signature), a.node-b.node) })
	count, scaled := e.N-len(rows), make([]float64, e.M)
	for k, a := range rows {
		for _, b := range rows[k+1 : min(k+9, len(rows))] {
			if b.signature-a.signature > alike {
				break
			}
			ya, yb := e.Y.Row(a.node), e.Y.Row(b.node)
			floats.ScaleTo(scaled, floats.Dot(ya, yb)/simd.SquaredLength(yb), yb)
			if simd.SquaredDistance(ya, scaled) < alike*alike*simd.SquaredLength(ya) {
				count++
				break
			}
		}
	}
	return count
}
