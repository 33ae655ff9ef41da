// Package hugepage allocates large arrays on huge pages where the system has them.
// Page faults, not writing, are most of the cost of filling such an array, and
// misses in the page table are much of the cost of reading it at random.
package hugepage

import "unsafe"

// Make is make([]T, n).
func Make[T any](n int) []T {
	const worthwhile = 4 << 20
	values := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(values[0]); size >= worthwhile {
		preferHuge(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size))
	}
	return values
}
