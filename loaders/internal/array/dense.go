package array

import (
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/model"
)

// New returns a matrix of zeros that is quick to fill.
func New(rows, cols int) model.Matrix {
	return model.Matrix{Rows: rows, Cols: cols, Data: hugepage.Make[float64](rows * cols)}
}

// Transposed returns a copy of m with its rows as columns.
func Transposed(m model.Matrix) model.Matrix {
	t := New(m.Cols, m.Rows)
	const band = 32 // rows at a time, so that both sides stay in the cache
	for lo := 0; lo < m.Rows; lo += band {
		for j := range m.Cols {
			for i := lo; i < min(lo+band, m.Rows); i++ {
				t.Data[j*m.Rows+i] = m.Data[i*m.Cols+j]
			}
		}
	}
	return t
}

// Select returns the given rows and columns of m, where nil stands for all of
// them. The result lies in storage, or in new memory if that is nil. It may be
// m's own storage if both lists are in rising order.
func Select(m model.Matrix, rows, cols []int, storage []float64) model.Matrix {
	picked := model.Matrix{Rows: m.Rows, Cols: m.Cols}
	if rows != nil {
		picked.Rows = len(rows)
	}
	if cols != nil {
		picked.Cols = len(cols)
	}
	if storage == nil {
		storage = New(picked.Rows, picked.Cols).Data
	}
	picked.Data = storage[:picked.Rows*picked.Cols]
	for i := range picked.Rows {
		from, to := m.Row(i), picked.Row(i)
		if rows != nil {
			from = m.Row(rows[i])
		}
		if cols == nil {
			copy(to, from)
		}
		for j, col := range cols {
			to[j] = from[col]
		}
	}
	return picked
}
