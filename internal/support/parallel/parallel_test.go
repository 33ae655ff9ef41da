package parallel

import (
	"context"
	"errors"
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

func TestDetachLeavesAStepBehind(t *testing.T) {
	if got, err := Detach(t.Context(), func() (int, error) { return 7, nil }); got != 7 || err != nil {
		t.Errorf("got %d and the error %v", got, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	stuck := make(chan int)
	defer close(stuck)
	_, err := Detach(ctx, func() (int, error) {
		cancel()
		return <-stuck, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	defer func() {
		if cause := recover(); cause != "fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_, _ = Detach(t.Context(), func() (int, error) { panic("fault") })
}
