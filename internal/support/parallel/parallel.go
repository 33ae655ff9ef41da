// Package parallel spreads a loop over the cores. The pieces depend on the
// loop alone, so results do not depend on the number of threads.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls body on consecutive ranges of at most grain items that cover
// [0, n). It stops early when ctx ends, and returns its error. A panic in body
// is raised again in the caller.
func For(ctx context.Context, n, grain int, body func(lo, hi int)) error {
	return Workers(ctx, n, grain, func() func(lo, hi int) { return body })
}

// Workers is like [For], but each goroutine gets its body from start, which
// can give it scratch space of its own.
func Workers(ctx context.Context, n, grain int, start func() func(lo, hi int)) error {
	var next atomic.Int64
	var panicked atomic.Pointer[any]
	work := func() {
		defer func() {
			if cause := recover(); cause != nil {
				next.Store(int64(n))
				panicked.Store(new(cause))
			}
		}()
		var body func(lo, hi int)
		for ctx.Err() == nil {
			lo := int(next.Add(int64(grain))) - grain
			if lo >= n {
				return
			}
			if body == nil {
				body = start()
			}
			body(lo, min(lo+grain, n))
		}
	}
	var helpers sync.WaitGroup
	for range min(Cores(), Pieces(n, grain)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
	return ctx.Err()
}

// Try calls body for each of n items, and returns the error of the first that
// failed.
func Try(ctx context.Context, n int, body func(i int) error) error {
	errs := make([]error, n)
	if err := For(ctx, n, 1, func(i, _ int) { errs[i] = body(i) }); err != nil {
		return err
	}
	return cmp.Or(errs...)
}

// Detach returns what step returns, or the error of ctx as soon as that ends. It
// is for a step that cannot be interrupted, which is then left to finish alone,
// so it must write nothing that the caller goes on to use. A panic in step is
// raised again in the caller.
func Detach[T any](ctx context.Context, step func() (T, error)) (T, error) {
	var result, none T
	var err error
	if ctx.Err() != nil {
		return none, ctx.Err()
	}
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		result, err = step()
	}()
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case cause := <-done:
		if cause != nil {
			panic(cause)
		}
		return result, err
	}
}

// Pieces returns the number of ranges that [For] makes. The range that starts
// at lo is number lo/grain.
func Pieces(n, grain int) int { return (n + grain - 1) / grain }

// Cores returns the number of goroutines that can compute at once.
func Cores() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }

// StayResponsive is for a program that must answer keys while it computes. Go
// gives each busy goroutine 10 ms before one that has woken gets its turn, but
// the operating system runs a thread that wakes at once. So it lets Go use more
// threads than cores, unless the user or a container has set a lower limit.
func StayResponsive() {
	if cores := runtime.NumCPU(); runtime.GOMAXPROCS(0) == cores {
		runtime.GOMAXPROCS(cores + 14)
	}
}
