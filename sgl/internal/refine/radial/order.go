package radial

import (
	"math"

	"github.com/sglab/sglab/model"
)

// heedOrder learns from the tree in hand whether the meters are listed along their
// streets, as they often are. If so, it sets a prior for lines between meters that
// follow each other in the list, and returns those lines. In any other order it does nothing.
func (s *search) heedOrder() (lines []model.Edge) {
	const minShare, minLines = 1.0 / 3, 8 // chance gives two such lines
	const maxPrior = 5                    // in log-likelihood
	n, inOrder := len(s.parent), 0
	for _, e := range s.edges() {
		if consecutive(e.S, e.T) {
			inOrder++
		}
	}
	share := float64(inOrder) / float64(n)
	if share < minShare || inOrder < minLines {
		return nil
	}
	// The odds of the one line to the meter before, against one of n/2 others.
	s.orderPrior = min(maxPrior, math.Log(share/(1-share)*float64(n)/2))
	for i := range int32(n - 1) {
		lines = append(lines, model.Edge{S: i, T: i + 1})
	}
	return lines
}

// orderChange returns what a move costs by the prior that [search.heedOrder] set.
func (s *search) orderChange(old []int32, fresh []segment) (change float64) {
	for k, e := range fresh {
		if consecutive(old[k], s.parent[old[k]]) {
			change += s.orderPrior
		}
		if consecutive(e.from, e.to) {
			change -= s.orderPrior
		}
	}
	return change
}

func consecutive(i, j int32) bool { return i-j == 1 || j-i == 1 }
