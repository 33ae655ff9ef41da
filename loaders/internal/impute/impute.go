// Package impute estimates the values that are missing from a matrix.
//
// The method is the regularised EM algorithm (Schneider, Journal of Climate 14,
// 2001): the vectors are taken for draws from one Gaussian, and each gap becomes
// its expected value, given the rest of its vector.
package impute

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/model"
)

const (
	// maxVariables bounds the size of a covariance. More are taken in blocks.
	maxVariables = 96
	iterations   = 15
	// ridge is the share of the mean variance that is added to each variance, times
	// the variables per draw.
	ridge = 1e-3
)

// Fill replaces each NaN in m. Every row and every column must have a value.
func Fill(ctx context.Context, m model.Matrix) error {
	draws := m
	if m.Cols > m.Rows {
		draws = array.Transposed(m)
	}
	all := mat.NewDense(draws.Rows, draws.Cols, draws.Data)
	blocks := (draws.Cols + maxVariables - 1) / maxVariables
	for k := range blocks {
		block, _ := all.Slice(0, draws.Rows, k*draws.Cols/blocks, (k+1)*draws.Cols/blocks).(*mat.Dense)
		if err := fillBlock(ctx, block); err != nil {
			return err
		}
	}
	if m.Cols > m.Rows {
		copy(m.Data, array.Transposed(draws).Data)
	}
	return nil
}

// fillBlock fills x, whose rows are the draws.
func fillBlock(ctx context.Context, x *mat.Dense) error {
	n, d := x.Dims()
	gaps := startFromMeans(x)
	spread := mat.NewSymDense(d, nil) // the sum of the covariances of the estimates
	for range iterations {
		mean, precision, err := fit(ctx, x, spread)
		if precision == nil {
			return err // the means are all that is known
		}
		spread.Zero()
		deviation := make([]float64, d)
		for i := range n {
			if len(gaps[i]) == 0 {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			floats.SubTo(deviation, x.RawRowView(i), mean)
			estimate(x.RawRowView(i), deviation, gaps[i], precision, spread)
		}
	}
	return nil
}

// startFromMeans fills each gap with the mean of its column, and returns the
// columns of each row's gaps.
func startFromMeans(x *mat.Dense) [][]int {
	n, d := x.Dims()
	gaps, sums, counts := make([][]int, n), make([]float64, d), make([]float64, d)
	for i := range n {
		for j, v := range x.RawRowView(i) {
			if math.IsNaN(v) {
				gaps[i] = append(gaps[i], j)
			} else {
				sums[j], counts[j] = sums[j]+v, counts[j]+1
			}
		}
	}
	for i, columns := range gaps {
		for _, j := range columns {
			x.Set(i, j, sums[j]/counts[j])
		}
	}
	return gaps
}

// fit is the M step. It returns no precision matrix if the values do not vary.
func fit(ctx context.Context, x *mat.Dense, spread *mat.SymDense) (mean []float64, precision *mat.SymDense, err error) {
	const band = 4096 // rows at a time
	n, d := x.Dims()
	mean = make([]float64, d)
	for i := range n {
		floats.AddScaled(mean, 1/float64(n), x.RawRowView(i))
	}
	covariance := mat.NewSymDense(d, nil)
	covariance.ScaleSym(1/float64(n), spread)
	for lo := 0; lo < n; lo += band {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		centred := mat.NewDense(min(band, n-lo), d, nil)
		for i := range min(band, n-lo) {
			floats.SubTo(centred.RawRowView(i), x.RawRowView(lo+i), mean)
		}
		covariance.SymRankK(covariance, 1/float64(n), centred.T())
	}
	shift := ridge * covariance.Trace() / float64(n)
	for j := range d {
		covariance.SetSym(j, j, covariance.At(j, j)+shift)
	}
	return mean, inverse(covariance), nil
}

// estimate is the E step for one row. With the precision matrix P, the gaps G
// have the covariance C = (P_GG)⁻¹, and move by −C (P·deviation)_G.
func estimate(row, deviation []float64, gaps []int, precision, spread *mat.SymDense) {
	var block mat.SymDense
	block.SubsetSym(precision, gaps)
	covariance := inverse(&block)
	if covariance == nil {
		return
	}
	for a, j := range gaps {
		gradient := 0.0
		for k, v := range deviation {
			gradient += precision.At(j, k) * v
		}
		for b, k := range gaps {
			row[k] -= covariance.At(b, a) * gradient
			if b >= a {
				spread.SetSym(j, k, spread.At(j, k)+covariance.At(a, b))
			}
		}
	}
}

// inverse returns nil unless a is finite and positive definite.
func inverse(a *mat.SymDense) *mat.SymDense {
	var factor mat.Cholesky
	var result mat.SymDense
	if !model.Float(a.Trace()).Defined() || !factor.Factorize(a) || factor.InverseTo(&result) != nil || !model.Float(result.Trace()).Defined() {
		return nil
	}
	return &result
}
