package nnls

import (
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/testnet"
)

// bestSubset solves non-negative least squares by trying every set of columns.
func bestSubset(t *testing.T, columns [][]float64, target []float64) (weights []float64) {
	t.Helper()
	least, b := simd.SquaredLength(target), mat.NewVecDense(len(target), target)
	weights = make([]float64, len(columns))
	for set := 1; set < 1<<len(columns); set++ {
		var chosen []int
		var rows []float64
		for j, c := range columns {
			if set>>j&1 == 1 {
				chosen, rows = append(chosen, j), append(rows, c...)
			}
		}
		a := mat.NewDense(len(chosen), len(target), rows).T()
		var w, residual mat.VecDense
		if err := w.SolveVec(a, b); err != nil {
			t.Fatal(err)
		}
		residual.MulVec(a, &w)
		residual.SubVec(b, &residual)
		if misfit := mat.Dot(&residual, &residual); mat.Min(&w) > 0 && misfit < least {
			least = misfit
			clear(weights)
			for k, j := range chosen {
				weights[j] = w.AtVec(k)
			}
		}
	}
	return weights
}

func TestSolverFindsTheBestNonNegativeFit(t *testing.T) {
	const candidates, m = 7, 9
	var s Solver // reused, as it is from node to node
	for seed := range uint64(100) {
		x := testnet.Gaussian(seed, candidates+2, m)
		own, target := x.Row(candidates), x.Row(candidates+1)
		floats.Scale(3, own) // makes the drops alike, so that columns get released
		floats.Add(target, own)
		s.Reset(own, target)
		var drops [][]float64
		for j := range candidates {
			s.Offer(int32(j), x.Row(j))
			drops = append(drops, floats.SubTo(make([]float64, m), own, x.Row(j)))
		}
		s.Solve(m, func() float64 { return 0 })
		got := make([]float64, candidates)
		for k := range s.used {
			j, w := s.Edge(k)
			got[j] = w
		}
		if want := bestSubset(t, drops, target); !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
