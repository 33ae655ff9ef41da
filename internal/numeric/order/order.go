// Package order ranks numbers: it selects without sorting, and keeps rounding
// from breaking ties.
package order

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// An Item is a thing to rank. Items with the same key rank by ID.
type Item struct {
	Key float64
	ID  int32
}

// Before reports whether a ranks before b.
func (a Item) Before(b Item) bool { return a.Key < b.Key || a.Key == b.Key && a.ID < b.ID }

// Sort puts items in order.
func Sort(items []Item) {
	slices.SortFunc(items, func(a, b Item) int { return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.ID, b.ID)) })
}

// Select moves the k first items to the front, in any order, and the next to
// items[k]. It takes linear time.
func Select(items []Item, k int) {
	for tries := 4 * bits.Len(uint(len(items))); k < len(items) && len(items) > 1; tries-- {
		if tries == 0 { // the pivots were unlucky
			Sort(items)
			return
		}
		switch at := partition(items); {
		case k < at:
			items = items[:at]
		case k > at:
			items, k = items[at+1:], k-at-1
		default:
			return
		}
	}
}

// partition splits items around the median of three, and returns its place.
func partition(items []Item) int {
	last := len(items) - 1
	a, b, c := last/4, last/2, last-last/4
	if items[b].Before(items[a]) {
		a, b = b, a
	}
	if items[c].Before(items[b]) {
		b = c
		if items[c].Before(items[a]) {
			b = a
		}
	}
	pivot := items[b]
	items[b] = items[last]
	at := 0
	for i, item := range items[:last] { // always swapping spares a branch that cannot be predicted
		items[i], items[at] = items[at], item
		before := 0
		if item.Key < pivot.Key {
			before = 1
		}
		if item.Key == pivot.Key && item.ID < pivot.ID {
			before = 1
		}
		at += before
	}
	items[last], items[at] = items[at], pivot
	return at
}

// Round keeps 32 bits of v, so that numbers which differ only by rounding tie.
// Data with ties then give the same ranking in any units.
func Round(v float64) float64 {
	const dropped = 1<<20 - 1
	return math.Float64frombits((math.Float64bits(v) + dropped/2) &^ dropped)
}
