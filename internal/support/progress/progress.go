// Package progress lets a long step say how far it has got, through its
// context, to whoever is watching.
package progress

import (
	"context"
	"sync"
)

// A Meter holds the latest report. Watchers poll it, so a step never waits for
// them. The zero value is ready to use.
type Meter struct {
	mu   sync.Mutex
	step string
	done float64
}

type key struct{}

// With returns a context whose steps report to m. A nil m silences them.
func With(ctx context.Context, m *Meter) context.Context {
	return context.WithValue(ctx, key{}, m)
}

// Step announces a new step, named in words such as "finding neighbours".
func Step(ctx context.Context, name string) {
	if m, _ := ctx.Value(key{}).(*Meter); m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.step, m.done = name, 0
	}
}

// Report says that the current step has done so many of its parts.
func Report(ctx context.Context, done, parts int) {
	if m, _ := ctx.Value(key{}).(*Meter); m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.done = min(1, float64(done)/float64(max(1, parts)))
	}
}

// Read returns the current step and the share of it that is done, which is 0
// for a step of unknown length.
func (m *Meter) Read() (step string, done float64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.step, m.done
}
