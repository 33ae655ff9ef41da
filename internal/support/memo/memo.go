// Package memo remembers the results of slow, cancellable computations.
package memo

import (
	"context"
	"slices"
	"sync"
)

// A Cache holds the most recently used results. It is safe for concurrent use,
// and the zero value holds one result.
type Cache[K comparable, V any] struct {
	Size int // how many results to hold

	mu      sync.Mutex
	entries []*entry[K, V] // the most recently used last
}

type entry[K comparable, V any] struct {
	key   K
	ready chan struct{}
	value V
	ok    bool
}

// Get returns the value for key, calling compute if nobody has yet. Callers
// that ask meanwhile wait for it. A failure is not remembered, so when the
// caller that computes is cancelled, one that was waiting takes over.
func (c *Cache[K, V]) Get(ctx context.Context, key K, compute func() (V, error)) (V, error) {
	for {
		e, fresh := c.claim(key)
		if fresh {
			return c.fill(e, compute)
		}
		select {
		case <-e.ready:
			if e.ok {
				return e.value, nil
			}
		case <-ctx.Done():
			var none V
			return none, ctx.Err()
		}
	}
}

func (c *Cache[K, V]) claim(key K) (e *entry[K, V], fresh bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.entries, func(e *entry[K, V]) bool { return e.key == key }); i >= 0 {
		e = c.entries[i]
		c.entries = append(slices.Delete(c.entries, i, i+1), e)
		return e, false
	}
	if len(c.entries) >= max(1, c.Size) {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	e = &entry[K, V]{key: key, ready: make(chan struct{})}
	c.entries = append(c.entries, e)
	return e, true
}

func (c *Cache[K, V]) fill(e *entry[K, V], compute func() (V, error)) (V, error) {
	defer func() { // also on a panic, or the others would wait for ever
		if !e.ok {
			c.mu.Lock()
			defer c.mu.Unlock()
			c.entries = slices.DeleteFunc(c.entries, func(other *entry[K, V]) bool { return other == e })
		}
		close(e.ready)
	}()
	value, err := compute()
	e.value, e.ok = value, err == nil
	return value, err
}
