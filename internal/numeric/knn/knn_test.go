package knn

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// bruteForce is the obvious search. Of equally near rows it takes the first.
func bruteForce(x model.Matrix, row, k int) (rows []int32) {
	distances := make([]float64, x.Rows)
	for i := range x.Rows {
		for j, v := range x.Row(i) {
			distances[i] += (v - x.Row(row)[j]) * (v - x.Row(row)[j])
		}
		if i != row {
			rows = append(rows, int32(i))
		}
	}
	slices.SortStableFunc(rows, func(a, b int32) int { return cmp.Compare(distances[a], distances[b]) })
	return rows[:k]
}

// cloud returns Gaussian points with each coordinate changed by shape.
func cloud(n, m int, shape func(row, column int, v float64) float64) model.Matrix {
	x := testnet.Gaussian(1, n, m)
	for i, v := range x.Data {
		x.Data[i] = shape(i/m, i%m, v)
	}
	return x
}

func search(t *testing.T, x model.Matrix, k int) (*Index, Neighbours) {
	t.Helper()
	ix, err := NewIndex(t.Context(), x)
	if err != nil {
		t.Fatal(err)
	}
	nb, err := ix.Search(t.Context(), k)
	if err != nil {
		t.Fatal(err)
	}
	return ix, nb
}

func TestSearchIsExact(t *testing.T) {
	fading := func(_, column int, v float64) float64 { return v / float64(1+column*column) }
	for name, x := range map[string]model.Matrix{
		"two rows":       cloud(2, 3, fading),
		"one column":     cloud(300, 1, fading),
		"a few axes":     cloud(9000, 24, fading),
		"no structure":   testnet.Gaussian(1, 1000, 40),
		"wider than big": testnet.Gaussian(1, 9, 300),
		"ties":           cloud(600, 12, func(_, _ int, v float64) float64 { return math.Copysign(1, v) }),
		"far clouds":     cloud(1800, 40, func(row, _ int, v float64) float64 { return v + 1e7*float64(row%2) }),
		"many scales":    cloud(700, 30, func(row, _ int, v float64) float64 { return v * math.Pow(100, float64(row%3)) }),
		"far clusters":   cloud(900, 5, func(row, _ int, v float64) float64 { return v + 1e7*float64(row%3) }),
	} {
		for _, k := range []int{1, 5, 40} {
			k = min(k, x.Rows-1)
			_, nb := search(t, x, k)
			for row := 0; row < x.Rows; row += 1 + x.Rows/30 {
				if want := bruteForce(x, row, k); nb.Approximate > 0 || !slices.Equal(nb.Of(int32(row)), want) {
					t.Fatalf("%s, row %d: got %v with %d approximate, want %v", name, row, nb.Of(int32(row)), nb.Approximate, want)
				}
			}
		}
	}
}

func TestEveryRowCanBeANeighbour(t *testing.T) {
	const n = 300
	ix, nb := search(t, testnet.Gaussian(1, n, 20), n-1)
	if edges, _, err := ix.Graph(t.Context(), nb); err != nil || len(edges) != n*(n-1)/2 {
		t.Errorf("%d edges, error %v", len(edges), err)
	}
}

func TestAWalkFindsMostNeighbours(t *testing.T) {
	const k, checked = 5, 60
	x := testnet.Gaussian(1, 5000, 24)
	ix, err := NewIndex(t.Context(), x)
	if err != nil {
		t.Fatal(err)
	}
	nb := Neighbours{K: k, Rows: make([]int32, k*x.Rows)}
	hard := make([]int32, x.Rows)
	for slot := range hard {
		hard[slot] = int32(slot)
	}
	hard, err = ix.searchTree(t.Context(), nb, hard, budget{450, 450})
	if err != nil || len(hard) < x.Rows/2 {
		t.Fatalf("%d rows are hard, error %v", len(hard), err)
	}
	if err := ix.walk(t.Context(), nb, hard); err != nil {
		t.Fatal(err)
	}
	found := 0
	for row := range checked {
		for _, want := range bruteForce(x, row, k) {
			if slices.Contains(nb.Of(int32(row)), want) {
				found++
			}
		}
	}
	if share := float64(found) / (k * checked); share < 0.9 {
		t.Errorf("found %.3f of the neighbours", share)
	}
}

func TestGraphJoinsPiecesByTheirClosestPairs(t *testing.T) {
	x := cloud(200, 3, func(row, _ int, v float64) float64 { return v + 50*float64(row%2) })
	ix, nb := search(t, x, 1)
	pairs, pieces, err := ix.Graph(t.Context(), nb)
	if err != nil || pieces < 10 {
		t.Fatalf("%d pieces, error %v", pieces, err)
	}
	// The 1NN graph, joined by closest pairs, is the minimum spanning tree.
	var all, want []model.Edge
	for a := range x.Rows {
		for b := range a {
			all = append(all, topology.Between(int32(a), int32(b), math.Pow(floats.Distance(x.Row(a), x.Row(b), 2), 2)))
		}
	}
	slices.SortFunc(all, func(a, b model.Edge) int { return cmp.Compare(a.W, b.W) })
	sets := topology.NewSets(x.Rows)
	for _, e := range all {
		if sets.Join(e.S, e.T) {
			want = append(want, e)
		}
	}
	var edges []model.Edge
	for _, pair := range pairs {
		edges = append(edges, model.Edge{S: pair.S, T: pair.T, W: pair.Distance})
	}
	slices.SortFunc(edges, topology.ByEnds)
	slices.SortFunc(want, topology.ByEnds)
	if !slices.EqualFunc(edges, want, func(a, b model.Edge) bool { return a.S == b.S && a.T == b.T && math.Abs(a.W/b.W-1) < 1e-12 }) {
		t.Errorf("got %v\nwant %v", edges, want)
	}
}
