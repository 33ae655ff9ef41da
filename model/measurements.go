package model

import "fmt"

// A Matrix is a dense matrix, stored row by row. The zero value is empty.
type Matrix struct {
	Rows, Cols int
	Data       []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Data: make([]float64, rows*cols)}
}

// Row returns row i, which shares the matrix's storage.
func (m Matrix) Row(i int) []float64 {
	return m.Data[i*m.Cols : (i+1)*m.Cols : (i+1)*m.Cols]
}

// Measurements are the voltages X and, where known, the currents Y that caused
// them. Both have a row for each node and a column for each measurement.
type Measurements struct {
	X, Y Matrix
	NodeInfo
}

// HasCurrents reports whether Y is given.
func (m Measurements) HasCurrents() bool { return m.Y.Rows > 0 }

// Validate reports shapes that do not agree. It does not look at the values.
func (m Measurements) Validate() error {
	for _, a := range []Matrix{m.X, m.Y} {
		if a.Rows < 0 || a.Cols < 0 || len(a.Data) != a.Rows*a.Cols {
			return fmt.Errorf("a %d × %d matrix holds %d values", a.Rows, a.Cols, len(a.Data))
		}
	}
	if m.HasCurrents() && (m.X.Rows != m.Y.Rows || m.X.Cols != m.Y.Cols) {
		return fmt.Errorf("the voltages X are %d × %d but the currents Y are %d × %d; they must have the same shape",
			m.X.Rows, m.X.Cols, m.Y.Rows, m.Y.Cols)
	}
	return m.describes(m.X.Rows)
}

// An Input is what a file or a sample holds: a network or measurements.
type Input struct {
	Network      *Graph        // nil if the input holds measurements
	Measurements *Measurements // nil if the input holds a network
	Notes        []string      // everything that was assumed in reading it
	Warnings     []string      // those of the notes that lose data, or rest on a doubtful guess
	// Terminals are, in a netlist, the nodes where sources attach, as its cards name
	// them. Aliases gives the node that each name became which a short merged away.
	Terminals []string
	Aliases   map[string]string
	Files     []string // the other files that were read for it, such as a netlist's includes
}

// Limits on the size of an input. Readers and samples refuse anything larger
// before they allocate it.
const (
	MaxNodes  = 20_000_000
	MaxEdges  = 200_000_000
	MaxValues = 1_000_000_000 // nodes × measurements
)
