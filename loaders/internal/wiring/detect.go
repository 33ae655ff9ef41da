package wiring

import "github.com/sglab/sglab/model"

// LooksLikeNetwork reports whether a dense matrix looks like a network's. It must be
// square, with entries of one sign off its diagonal, and then be one of these:
//   - an adjacency matrix (no diagonal) or a Laplacian (a diagonal of the other
//     sign). Chance gives a tiny matrix such signs, so that must also be
//     symmetric or triangular;
//   - an adjacency matrix with loops: symmetric, and largely zeros.
func LooksLikeNetwork(m model.Matrix) bool {
	if m.Rows != m.Cols {
		return false
	}
	const (
		maxAmbiguousRows = 4
		valuesPerZero    = 3 // at least a third of a sparse matrix is zero
	)
	var upper, lower, differ, positive, negative bool
	var lowest, highest float64 // of the diagonal
	zeros := 0
	for i := range m.Rows {
		lowest, highest = min(lowest, m.Row(i)[i]), max(highest, m.Row(i)[i])
		for j, below := range m.Row(i)[:i] {
			above := m.Row(j)[i]
			upper, lower, differ = upper || above != 0, lower || below != 0, differ || !same(above, below)
			positive, negative = positive || max(above, below) > 0, negative || min(above, below) < 0
			if below == 0 {
				zeros += 2
			}
		}
		if positive && (negative || differ && highest > 0) {
			return false
		}
	}
	if positive && highest == 0 || negative && lowest == 0 {
		return m.Rows > maxAmbiguousRows || !upper || !lower || !differ
	}
	return positive && !differ && m.Rows > maxAmbiguousRows && valuesPerZero*zeros >= len(m.Data)
}
