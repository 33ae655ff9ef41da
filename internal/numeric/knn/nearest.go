package knn

import (
	"math"

	"github.com/sglab/sglab/internal/numeric/order"
)

// nearest holds the best items offered, as a heap with the worst at its root.
type nearest []order.Item

// nobody is the ID of a place that no row has taken. It ranks after every row.
const nobody = math.MaxInt32

// reset empties the list, which then takes only items that are within bound.
func (h nearest) reset(bound float64) {
	for i := range h {
		h[i] = order.Item{Key: bound, ID: nobody}
	}
}

// reach returns the squared distance within which a better row could lie, with
// a margin for rounding.
func (h nearest) reach() float64 { return h[0].Key * (1 + 1e-8) }

func (h nearest) offer(item order.Item) {
	if item.Before(h[0]) {
		h.replaceWorst(item)
	}
}

func (h nearest) replaceWorst(item order.Item) {
	at := 0
	for child := 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) && h[child].Before(h[child+1]) {
			child++
		}
		if !item.Before(h[child]) {
			break
		}
		h[at], at = h[child], child
	}
	h[at] = item
}

// drain writes out the rows, the nearest first. It leaves those of the places
// that are empty as they are, and the list in need of a reset.
func (h nearest) drain(rows []int32) {
	for last := len(h) - 1; last >= 0; last-- {
		if h[0].ID != nobody {
			rows[last] = h[0].ID
		}
		if last > 0 {
			h[:last].replaceWorst(h[last])
		}
	}
}
