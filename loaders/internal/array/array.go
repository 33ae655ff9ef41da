// Package array describes the arrays that NumPy, MATLAB and Matrix Market files
// hold, so that one set of rules can choose among them.
package array

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/model"
)

// A Var is a named array whose values are read only when they are asked for.
// Exactly one of Dense, Sparse, Text and Unusable is set.
type Var struct {
	Name       string // with dots between the fields of structs; empty if the format has no names
	Rows, Cols int    // a vector with one dimension is a column

	Dense    func() (model.Matrix, error)
	Sparse   func() (Sparse, error)
	Text     func() ([]string, error)
	Unusable error
}

// Len returns the length of a vector, and 0 for anything else.
func (v Var) Len() int {
	if min(v.Rows, v.Cols) != 1 {
		return 0
	}
	return max(v.Rows, v.Cols)
}

// MaxEntries is the size of the largest network's Laplacian.
const MaxEntries = 2*model.MaxEdges + model.MaxNodes

// CheckSparse refuses a sparse matrix that is past the limits.
func CheckSparse(rows, cols, entries int) error {
	if max(rows, cols) > model.MaxNodes {
		return fmt.Errorf("a %d × %d matrix is past the limit of %d nodes", rows, cols, model.MaxNodes)
	}
	if entries > MaxEntries {
		return fmt.Errorf("%d entries are past the limit of %d edges", entries, model.MaxEdges)
	}
	return nil
}

// CheckDense refuses a dense matrix that is past the limits.
func CheckDense(rows, cols int) error {
	if err := CheckSparse(rows, cols, 0); err != nil {
		return err
	}
	if int64(rows)*int64(cols) > model.MaxValues {
		return fmt.Errorf("a %d × %d matrix is past the limit of %d values", rows, cols, model.MaxValues)
	}
	return nil
}

const smallerFile = "save a part of it, or use a larger machine"

// ReserveDense refuses a dense matrix that would not fit in memory. It is asked
// once the file is known to hold the matrix.
func ReserveDense(rows, cols int) error {
	const valueSize = 8
	return memory.Check(valueSize*float64(rows)*float64(cols), fmt.Sprintf("reading a %d × %d matrix", rows, cols), smallerFile)
}

// ReserveSparse is like [ReserveDense], for so many entries and their sorted copy.
func ReserveSparse(entries int) error {
	const entrySize = 2 * 16
	return memory.Check(entrySize*float64(entries), fmt.Sprintf("reading a matrix of %d entries", entries), smallerFile)
}

// Complex returns the refusal of complex values, with a way to save them.
func Complex(instead string) error {
	return errors.New("the values are complex, and a resistor network's are real; save " + instead + " instead")
}

// TooManyDimensions returns the refusal of a shape, with a way to flatten it.
func TooManyDimensions(shape []int, instead string) error {
	var sizes []string
	for _, size := range shape {
		sizes = append(sizes, strconv.Itoa(size))
	}
	return fmt.Errorf("the array has %d dimensions (%s); save it as nodes × measurements instead, such as %s",
		len(shape), strings.Join(sizes, " × "), instead)
}

// The arrays in which sglab saves what it knows of the nodes.
const (
	NamesVar     = "names"
	LabelsVar    = "node_labels"
	PositionsVar = "xy"
	GroundVar    = "last_node_is_ground"
)

// Coordinates returns points as the rows of a matrix.
func Coordinates(points []model.Point) model.Matrix {
	m := model.NewMatrix(len(points), 2)
	for i, p := range points {
		m.Data[2*i], m.Data[2*i+1] = p.X, p.Y
	}
	return m
}

// Column returns the index, among so many columns, that a number from 1 or the
// word "last" stands for.
func Column(word string, count int) (int, bool) {
	n, err := strconv.Atoi(word)
	if strings.EqualFold(word, "last") {
		n, err = count, nil
	}
	return n - 1, err == nil && n >= 1 && n <= count
}
