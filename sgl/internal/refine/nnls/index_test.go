package nnls

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/testnet"
)

func TestAnIndexFindsMostStarsOfTwoFarNodes(t *testing.T) {
	const n, m, trials = 4000, 48, 200
	x, nodes := testnet.Gaussian(1, n, m), make([]int32, n)
	clear(x.Row(n - 1)) // a hub, whose voltages barely vary
	for i := range nodes {
		nodes[i] = int32(i)
	}
	index, err := NewIndex(t.Context(), x, nodes, m, 1)
	if err != nil {
		t.Fatal(err)
	}
	currents, found := testnet.Gaussian(2, trials, m), 0
	var s Solver
	for a := range trials {
		want := map[int32]float64{int32(a): 1, int32(a + 1000): 1.5}
		own := floats.ScaleTo(make([]float64, m), 1/2.5, currents.Row(a))
		floats.AddScaled(own, 1/2.5, x.Row(a))
		floats.AddScaled(own, 1.5/2.5, x.Row(a+1000))
		s.Reset(own, currents.Row(a))
		if !index.Solve(&s, func(int32) bool { return false }, m-1, func() float64 { return 1e-20 }) {
			continue
		}
		found++
		for k := range s.Used() {
			if j, w := s.Edge(k); math.Abs(w-want[j]) > 1e-9 {
				t.Errorf("node %d has conductance %g, want %g", j, w, want[j])
			}
		}
	}
	if found < trials*3/4 {
		t.Errorf("found %d of %d", found, trials)
	}
}
