package laplacian

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func TestResistancesMatchTheDenseInverse(t *testing.T) {
	for seed := range uint64(16) {
		n := 2 + int(seed*seed)
		g, random := testnet.Random(seed, n, n*int(seed%4)/2, 3), rand.New(rand.NewPCG(seed, 0))
		place, up := Postorder(g.Edges[:n-1])
		var extra []model.Edge
		for _, e := range g.Edges[n-1:] {
			extra = append(extra, model.Edge{S: place[e.S], T: place[e.T], W: e.W})
		}
		var pairs, placed [][2]int32
		for range 19 {
			a, b := random.Int32N(int32(n)), random.Int32N(int32(n))
			pairs, placed = append(pairs, [2]int32{a, b}), append(placed, [2]int32{place[a], place[b]})
		}
		solver, err := New(t.Context(), n, g.Edges)
		tree := NewTree(up)
		if err := errors.Join(err, tree.Add(t.Context(), extra)); err != nil {
			t.Fatal(err)
		}
		bySolver, solverErr := solver.Resistances(t.Context(), pairs)
		byTree, treeErr := tree.Resistances(t.Context(), placed)
		if err := errors.Join(solverErr, treeErr); err != nil {
			t.Fatal(err)
		}
		inverse := testnet.Inverse(g)
		for i, pair := range pairs {
			a, b := int(pair[0]), int(pair[1])
			want := inverse.At(a, a) + inverse.At(b, b) - 2*inverse.At(a, b)
			if !(math.Abs(bySolver[i]-want) <= 1e-8*want && math.Abs(byTree[i]-want) <= 1e-8*want) {
				t.Errorf("seed %d, nodes %v: %g and %g, want %g", seed, pair, bySolver[i], byTree[i], want)
			}
		}
	}
}
