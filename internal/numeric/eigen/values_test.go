package eigen

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/testnet"
)

func TestValuesTellCopiesFromRepeats(t *testing.T) {
	const count = 50
	weak := testnet.Random(3, 3000, 200, 2)
	weak.Edges[1].W *= 1e-3
	for name, c := range map[string]struct {
		known
		needsBasis bool
	}{
		"simple, over four decades": {known: path(5000)},
		"in pairs":                  {known: product(path(60), path(60))},
		"in fours":                  {known: product(ring(71), ring(43))},
		"in sixes":                  {known: product(path(14), product(path(14), path(14)))},
		"random":                    {known: known{Graph: weak}},
		"in eights":                 {product(ring(50), ring(50)), true},
		"all alike":                 {star(2000), true},
	} {
		solver, err := laplacian.New(t.Context(), c.Nodes, c.Edges)
		if err != nil {
			t.Fatal(err)
		}
		if c.values == nil {
			pairs, err := Smallest(t.Context(), solver, count, 1e-8)
			if err != nil {
				t.Fatal(err)
			}
			c.values = append([]float64{0}, pairs.Values...)
		}
		slices.Sort(c.values)
		if _, err := withoutBasis(t.Context(), solver, count, 1e-5); errors.Is(err, errStalled) != c.needsBasis {
			t.Errorf("%s: without a basis, the error is %v", name, err)
		}
		got, err := Values(t.Context(), solver, count, 1e-5)
		if err != nil || len(got) != count {
			t.Fatalf("%s: %d values, and the error %v", name, len(got), err)
		}
		for i, v := range got {
			if !(math.Abs(v/c.values[i+1]-1) < 1e-8) {
				t.Errorf("%s: value %d is %g, want %g", name, i, v, c.values[i+1])
			}
		}
	}
}
