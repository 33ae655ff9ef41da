package memo

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
)

func TestKeepsTheMostRecentlyUsed(t *testing.T) {
	cache := Cache[int, int]{Size: 2}
	var computed []int
	for _, key := range []int{1, 2, 1, 3, 1, 2} {
		got, _ := cache.Get(t.Context(), key, func() (int, error) {
			computed = append(computed, key)
			return -key, nil
		})
		if got != -key {
			t.Errorf("Get(%d) = %d", key, got)
		}
	}
	if want := []int{1, 2, 3, 2}; !slices.Equal(computed, want) {
		t.Errorf("computed %v, want %v", computed, want)
	}
}

func TestAWaiterTakesOverFromACancelledCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var cache Cache[int, string]
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			_, _ = cache.Get(ctx, 1, func() (string, error) {
				<-ctx.Done()
				return "", ctx.Err()
			})
		}()
		synctest.Wait()
		got := "nothing"
		go func() { got, _ = cache.Get(t.Context(), 1, func() (string, error) { return "second", nil }) }()
		synctest.Wait()
		cancel()
		synctest.Wait()
		if got != "second" {
			t.Errorf("the waiter got %q", got)
		}
	})
}
