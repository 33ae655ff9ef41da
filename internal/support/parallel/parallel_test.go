package parallel

import (
	"slices"
	"testing"
)

func TestForCoversEachItemOnce(t *testing.T) {
	visits := make([]int, 1001)
	err := For(t.Context(), len(visits), 7, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			visits[i]++
		}
	})
	if err != nil || slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("visits %v, error %v", visits, err)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "lost" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_ = For(t.Context(), 100, 1, func(int, int) { panic("lost") })
}
