package order

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSelectAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		items := make([]Item, 1+random.IntN(200))
		distinct := 1 + random.IntN(len(items))
		for i := range items {
			items[i] = Item{float64(random.IntN(distinct)), int32(i)}
		}
		want, k := slices.Clone(items), random.IntN(len(items))
		Sort(want)
		Select(items, k)
		Sort(items[:k])
		if !slices.Equal(items[:k+1], want[:k+1]) {
			t.Fatalf("the first %d are %v, want %v", k+1, items[:k+1], want[:k+1])
		}
	}
}

func TestRoundJoinsOnlyWhatRoundingParted(t *testing.T) {
	tenth := 0.1
	if Round(tenth+0.2) != Round(0.3) || Round(1+1e-9) == Round(1) {
		t.Error("Round must tie 0.1+0.2 with 0.3, and keep 1+1e-9 apart from 1")
	}
}
