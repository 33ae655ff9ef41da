// Package hugepage allocates large arrays on huge pages where the system has them.
// Page faults, not writing, are most of the cost of filling such an array, and
// misses in the page table are much of the cost of reading it at random.
package hugepage

import (
	"unsafe"

	"github.com/sglab/sglab/internal/support/memory"
)

// Make is make([]T, n). Where that would end the process for want of memory, it
// panics with an error that [memory.AsError] passes on.
func Make[T any](n int) []T {
	const worthwhile = 4 << 20
	size := uintptr(n) * unsafe.Sizeof(*new(T))
	if err := memory.Check(float64(size), "the next array", "lower m, k or r, or use fewer nodes"); err != nil {
		panic(err)
	}
	values := make([]T, n)
	if size >= worthwhile {
		preferHuge(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size))
	}
	return values
}
