package eigen

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

// A known network has its eigenvalues in closed form, the zero included.
type known struct {
	model.Graph
	values []float64
}

func path(n int) known {
	k := known{Graph: model.Graph{Nodes: n}}
	for i := range n {
		k.Edges = append(k.Edges, model.Edge{S: int32(i), T: int32((i + 1) % n), W: 1})
		k.values = append(k.values, 4*math.Pow(math.Sin(math.Pi*float64(i)/float64(2*n)), 2))
	}
	k.Edges = k.Edges[:n-1]
	return k
}

func ring(n int) known {
	k := path(n)
	k.Edges = k.Edges[:n]
	for i := range n {
		k.values[i] = 4 * math.Pow(math.Sin(math.Pi*float64(i)/float64(n)), 2)
	}
	return k
}

func star(n int) known {
	k := known{model.Graph{Nodes: n}, append(slices.Repeat([]float64{1}, n-2), 0, float64(n))}
	for leaf := range int32(n - 1) {
		k.Edges = append(k.Edges, model.Edge{S: 0, T: leaf + 1, W: 1})
	}
	return k
}

// product is the Cartesian product, whose eigenvalues are all the sums.
func product(a, b known) known {
	k, n := known{Graph: model.Graph{Nodes: a.Nodes * b.Nodes}}, int32(b.Nodes)
	for i := range int32(a.Nodes) {
		for _, e := range b.Edges {
			k.Edges = append(k.Edges, model.Edge{S: i*n + e.S, T: i*n + e.T, W: e.W})
		}
		for _, v := range b.values {
			k.values = append(k.values, a.values[i]+v)
		}
	}
	for j := range n {
		for _, e := range a.Edges {
			k.Edges = append(k.Edges, model.Edge{S: e.S*n + j, T: e.T*n + j, W: e.W})
		}
	}
	return k
}

func weakened(k known, factor float64) known {
	k.Graph = k.Scaled(factor)
	for i := range k.values {
		k.values[i] *= factor
	}
	return k
}

func solverFor(t *testing.T, g model.Graph) Solver {
	t.Helper()
	s, err := laplacian.New(t.Context(), g.Nodes, g.Edges)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// check compares the values with want, and the vectors with their definition.
func check(t *testing.T, g model.Graph, got Pairs, want []float64) {
	t.Helper()
	if len(got.Values) != len(want) {
		t.Fatalf("got %d values, want %d", len(got.Values), len(want))
	}
	u := model.NewMatrix(g.Nodes, len(want))
	for i, p := range got.Vectors {
		p.Store(u, i*width, nil)
	}
	var mass, energy mat.Dense
	mass.Mul(testnet.Dense(u).T(), testnet.Dense(u))
	energy.Mul(testnet.Dense(u).T(), testnet.Dense(testnet.Currents(g, u)))
	for i, value := range want {
		if !(math.Abs(got.Values[i]/value-1) < 1e-7 && math.Abs(energy.At(i, i)/value-1) < 1e-6) {
			t.Errorf("pair %d has the value %g and the energy %g, want %g", i, got.Values[i], energy.At(i, i), value)
		}
	}
	if gap := testnet.Gap(&mass, mat.NewDiagDense(len(want), slices.Repeat([]float64{1}, len(want)))); !(gap < 1e-7) {
		t.Errorf("the vectors are %g from orthonormal", gap)
	}
}

func TestClosedForms(t *testing.T) {
	for name, k := range map[string]known{
		"two nodes": path(2), "short path": path(12), "path": path(700), "triangle": ring(3), "ring": ring(500),
		"small torus": product(ring(6), ring(6)), "torus": product(ring(30), ring(30)),
		"3-D torus, with values repeated 12 and 24 times": product(ring(9), product(ring(9), ring(9))),
		"star, with one value repeated throughout":        star(400),
		"rings that barely touch":                         product(weakened(path(3), 1e-15), ring(150)),
		"small rings that barely touch":                   product(weakened(path(2), 1e-15), ring(9)),
	} {
		t.Run(name, func(t *testing.T) {
			want, solver := slices.Sorted(slices.Values(k.values))[1:], solverFor(t, k.Graph)
			for _, count := range []int{1, 4, 9, 50} {
				count = min(count, len(want))
				got, err := Smallest(t.Context(), solver, count, 1e-7)
				if err != nil {
					t.Fatal(err)
				}
				check(t, k.Graph, got, want[:count])
				if got, err = new(Tracker).Next(t.Context(), solver, min(count, 4), 1e-7); err != nil {
					t.Fatal(err)
				}
				check(t, k.Graph, got, want[:min(count, 4)])
			}
		})
	}
}

func TestTrackerFollowsAGrowingNetwork(t *testing.T) {
	all := testnet.Random(1, 150, 20, 2)
	trackers := map[int]*Tracker{4: {}, 19: {}}
	for edges := all.Nodes - 1; edges <= len(all.Edges); edges += 4 {
		g := all.WithEdges(all.Edges[:edges])
		want, _ := testnet.Spectrum(g)
		for count, tracker := range trackers {
			got, err := tracker.Next(t.Context(), solverFor(t, g), count, 1e-6)
			if err != nil || tracker.values == nil {
				t.Fatalf("at %d edges the tracker of %d pairs gave up: %v", edges, count, err)
			}
			check(t, g, got, want[:count])
		}
	}
}
