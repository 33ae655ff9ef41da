package cluster

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func TestPartsThatAreWeaklyJoinedAreTheClusters(t *testing.T) {
	var g model.Graph
	var want []int
	for part, size := range []int{30, 8, 50, 15} {
		first := int32(g.Nodes)
		for _, e := range testnet.Random(uint64(part), size, 2*size, 1).Edges {
			g.Edges = append(g.Edges, model.Edge{S: first + e.S, T: first + e.T, W: e.W})
		}
		if part > 0 {
			g.Edges = append(g.Edges, model.Edge{S: first - 1, T: first, W: 0.05})
		}
		g.Nodes, want = g.Nodes+size, append(want, slices.Repeat([]int{part}, size)...)
	}
	_, u := testnet.Spectrum(g)
	vectors := model.Matrix{Rows: g.Nodes, Cols: g.Nodes - 1, Data: mat.DenseCopyOf(u).RawMatrix().Data}
	if got, err := Spectral(t.Context(), vectors, 4); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v and %v", got, err)
	}
	if got, err := Spectral(t.Context(), vectors, 1); err != nil || slices.Max(got) != 0 {
		t.Errorf("one cluster: got %v and %v", got, err)
	}
}

func TestBestMatchIsTheBestOfAllPermutations(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		rows := 1 + random.IntN(5)
		a := model.NewMatrix(rows, rows+random.IntN(2))
		for i := range a.Data {
			a.Data[i] = float64(random.IntN(9))
		}
		want := 0.0
		for _, columns := range combin.Permutations(a.Cols, a.Rows) {
			sum := 0.0
			for row, j := range columns {
				sum += a.Row(row)[j]
			}
			want = max(want, sum)
		}
		if got := bestMatch(a); got != want {
			t.Fatalf("%v: got %g, want %g", a, got, want)
		}
	}
}

func TestScoresInClosedForm(t *testing.T) {
	for _, c := range []struct {
		clusters      []int
		labels        string
		accuracy, nmi float64
	}{
		{[]int{5, 5, 2, 2}, "a a b b", 1, 1},
		{[]int{0, 1, 0, 1}, "a a b b", 0.5, 0},
		{[]int{0, 1, 2, 3}, "a a b b", 0.5, 2.0 / 3},
		{[]int{0, 0, 1, 1}, "a b c d", 0.5, 2.0 / 3},
		{[]int{0, 0}, "a a", 1, 1},
	} {
		got := Score(c.clusters, strings.Fields(c.labels))
		if float64(got.Accuracy) != c.accuracy || !(math.Abs(float64(got.NMI)-c.nmi) < 1e-12) {
			t.Errorf("%v: got %+v", c, got)
		}
	}
}
