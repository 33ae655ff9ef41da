package sgl

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/model"
)

// FromMatrices returns a copy of the voltages x and the currents y, each with a
// row for each node. Without currents, y is nil.
func FromMatrices(x, y mat.Matrix) (model.Measurements, error) {
	if isEmpty(x) {
		return model.Measurements{}, errors.New("there are no voltages")
	}
	data := model.Measurements{X: fromMatrix(x)}
	if !isEmpty(y) {
		data.Y = fromMatrix(y)
	}
	return data, data.Validate()
}

func isEmpty(a mat.Matrix) bool {
	if dense, ok := a.(*mat.Dense); a == nil || ok && dense == nil {
		return true
	}
	rows, cols := a.Dims()
	return rows == 0 || cols == 0
}

func fromMatrix(a mat.Matrix) model.Matrix {
	m := model.NewMatrix(a.Dims())
	asDense(m).Copy(a)
	return m
}

// asDense returns m as gonum's matrix, sharing its storage.
func asDense(m model.Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Data) }

// WeightedGraph returns a copy of g for gonum's graph algorithms. A node's ID is
// its number, and an edge's weight is its conductance, or 0 where there is none.
func WeightedGraph(g model.Graph) (*simple.WeightedUndirectedGraph, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	weighted := simple.NewWeightedUndirectedGraph(0, 0)
	for i := range g.Nodes {
		weighted.AddNode(simple.Node(i))
	}
	for _, e := range g.Edges {
		weighted.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(e.S), T: simple.Node(e.T), W: e.W})
	}
	return weighted, nil
}

// Laplacian returns g's Laplacian. It is stored sparsely, and is also a
// [mat.NonZeroDoer].
func Laplacian(g model.Graph) (mat.Symmetric, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	rows, degree := make(sparseSymmetric, g.Nodes), make([]float64, g.Nodes)
	for _, e := range g.Edges {
		rows[e.S], rows[e.T] = append(rows[e.S], entry{int(e.T), -e.W}), append(rows[e.T], entry{int(e.S), -e.W})
		degree[e.S] += e.W
		degree[e.T] += e.W
	}
	for i, d := range degree {
		if d > 0 {
			rows[i] = append(rows[i], entry{i, d})
		}
		slices.SortFunc(rows[i], func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	}
	return rows, nil
}

// A sparseSymmetric holds the nonzero entries of each row, in order.
type sparseSymmetric [][]entry

type entry struct {
	column int
	value  float64
}

func (s sparseSymmetric) Dims() (rows, cols int) { return len(s), len(s) }
func (s sparseSymmetric) SymmetricDim() int      { return len(s) }
func (s sparseSymmetric) T() mat.Matrix          { return s }

func (s sparseSymmetric) At(i, j int) float64 {
	if min(i, j) < 0 || max(i, j) >= len(s) {
		panic(mat.ErrIndexOutOfRange) // as mat.Matrix requires
	}
	if at, ok := slices.BinarySearchFunc(s[i], j, func(e entry, j int) int { return cmp.Compare(e.column, j) }); ok {
		return s[i][at].value
	}
	return 0
}

func (s sparseSymmetric) DoNonZero(do func(i, j int, v float64)) {
	for i, row := range s {
		for _, e := range row {
			do(i, e.column, e.value)
		}
	}
}
