package array

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// Sparse is a matrix as a list of entries, each with its row in S and its
// column in T, counted from 0. Entries at one place add.
type Sparse struct {
	Rows, Cols int
	Entries    []model.Edge
	Symmetric  bool  // whether each entry stands for its mirror image too
	MaxDense   int64 // the most bytes that it may take with its zeros; 0 for no limit
}

// Dense returns the matrix with all its zeros.
func (s Sparse) Dense() (model.Matrix, error) {
	if err := CheckDense(s.Rows, s.Cols); err != nil {
		return model.Matrix{}, err
	}
	const valueSize = 8
	if size := valueSize * int64(s.Rows) * int64(s.Cols); s.MaxDense > 0 && size > s.MaxDense {
		return model.Matrix{}, fmt.Errorf("as measurements, this sparse %d × %d matrix would be %d MiB of little but zeros; if that is meant, save it as a dense array",
			s.Rows, s.Cols, size>>20)
	}
	if err := ReserveDense(s.Rows, s.Cols); err != nil {
		return model.Matrix{}, err
	}
	m := model.NewMatrix(s.Rows, s.Cols)
	for _, e := range s.Entries {
		m.Row(int(e.S))[e.T] += e.W
		if s.Symmetric && e.S != e.T {
			m.Row(int(e.T))[e.S] += e.W
		}
	}
	return m, nil
}

// Nonzeros returns m without its zeros.
func Nonzeros(m model.Matrix) Sparse {
	s := Sparse{Rows: m.Rows, Cols: m.Cols}
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			if v != 0 {
				s.Entries = append(s.Entries, model.Edge{S: int32(i), T: int32(j), W: v})
			}
		}
	}
	return s
}

// FromTriplets returns the matrix that has values[k] in row is[k] and column
// js[k], which are counted from base. Nil values are all 1.
func FromTriplets(rows, cols int, is, js, values []float64, base float64) (Sparse, error) {
	if len(is) != len(js) || values != nil && len(values) != len(is) {
		return Sparse{}, errors.New("the sparse matrix has different numbers of indices and values")
	}
	if err := ReserveSparse(len(is)); err != nil {
		return Sparse{}, err
	}
	s := Sparse{Rows: rows, Cols: cols, Entries: make([]model.Edge, len(is))}
	for k := range is {
		i, j := is[k]-base, js[k]-base
		if !IsIndex(i, rows) || !IsIndex(j, cols) {
			return Sparse{}, fmt.Errorf("entry %d is at (%g, %g), outside a %d × %d matrix", k+1, is[k], js[k], rows, cols)
		}
		s.Entries[k] = model.Edge{S: int32(i), T: int32(j), W: 1}
		if values != nil {
			s.Entries[k].W = values[k]
		}
	}
	return s, nil
}

// IsIndex reports whether v is a whole number from 0 to size−1.
func IsIndex(v float64, size int) bool { return v >= 0 && v < float64(size) && v == math.Trunc(v) }

// Expand turns the pointers of a compressed sparse matrix, which say where each
// of its rows or columns starts, into the row or column of each entry.
func Expand(pointers []float64, lines, entries int) ([]float64, error) {
	if len(pointers) != lines+1 || pointers[0] != 0 || !slices.IsSorted(pointers) || !IsIndex(pointers[lines], entries+1) {
		return nil, errors.New("the sparse matrix's index pointers are damaged")
	}
	expanded := make([]float64, int(pointers[lines]))
	for line := range lines {
		for k := int(pointers[line]); k < int(pointers[line+1]); k++ {
			expanded[k] = float64(line)
		}
	}
	return expanded, nil
}

// Adjacency returns both triangles of g's adjacency matrix in compressed form,
// with sorted indices. It is symmetric, so rows and columns are alike.
func Adjacency(g model.Graph) (pointers, indices []int32, values []float64) {
	pointers = make([]int32, g.Nodes+1)
	for _, e := range g.Edges {
		pointers[e.S+1]++
		pointers[e.T+1]++
	}
	for i := range g.Nodes {
		pointers[i+1] += pointers[i]
	}
	next := slices.Clone(pointers)
	indices, values = make([]int32, 2*len(g.Edges)), make([]float64, 2*len(g.Edges))
	for _, e := range slices.SortedFunc(slices.Values(g.Edges), topology.ByEnds) {
		indices[next[e.S]], values[next[e.S]] = e.T, e.W
		indices[next[e.T]], values[next[e.T]] = e.S, e.W
		next[e.S]++
		next[e.T]++
	}
	return pointers, indices, values
}
