package sgl

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/model"
)

// A Circuit is a connected network, factorised so that it can answer many
// questions. It is safe for concurrent use.
type Circuit struct {
	factored *circuit.Circuit
	info     model.NodeInfo
	nodes    int
}

// NewCircuit factorises g, which must be connected.
func NewCircuit(ctx context.Context, g model.Graph) (*Circuit, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	factored, err := circuit.New(ctx, g)
	if err != nil {
		return nil, err
	}
	return &Circuit{factored, g.NodeInfo, g.Nodes}, nil
}

// Spectrum returns the first count nonzero eigenvalues of the Laplacian, or all
// there are, in ascending order, and their unit eigenvectors as columns.
func (c *Circuit) Spectrum(ctx context.Context, count int) ([]float64, *mat.Dense, error) {
	if count < 1 || min(count, c.nodes-1) > maxR {
		return nil, nil, fmt.Errorf("the number of eigenvalues must be from 1 to %d, not %d", maxR, count)
	}
	values, vectors, err := c.factored.Eigenpairs(ctx, count)
	if err != nil {
		return nil, nil, err
	}
	return values, asDense(vectors), nil
}

// Embedding returns a row of so many coordinates for each node: the eigenvectors
// over the roots of their eigenvalues (equation 12). With N − 1 of them, squared
// distances are effective resistances.
func (c *Circuit) Embedding(ctx context.Context, dimensions int) (*mat.Dense, error) {
	values, vectors, err := c.Spectrum(ctx, dimensions)
	if err != nil {
		return nil, err
	}
	vectors.Apply(func(_, j int, v float64) float64 { return v / math.Sqrt(values[j]) }, vectors)
	return vectors, nil
}

// Resistances returns the effective resistance between each pair of nodes.
func (c *Circuit) Resistances(ctx context.Context, pairs ...[2]int) ([]float64, error) {
	ends := make([][2]int32, len(pairs))
	for i, pair := range pairs {
		if min(pair[0], pair[1]) < 0 || max(pair[0], pair[1]) >= c.nodes {
			return nil, fmt.Errorf("the pair (%d, %d) is outside a network of %d nodes", pair[0], pair[1], c.nodes)
		}
		ends[i] = [2]int32{int32(pair[0]), int32(pair[1])}
	}
	return c.factored.Resistances(ctx, ends)
}

// Voltages returns L⁺Y: the voltages, with mean zero, that each column of
// injected currents causes. Its mean is first taken off each column.
func (c *Circuit) Voltages(ctx context.Context, currents mat.Matrix) (*mat.Dense, error) {
	var y model.Matrix
	if !isEmpty(currents) {
		y = fromMatrix(currents)
	}
	if y.Rows != c.nodes {
		return nil, fmt.Errorf("the currents have %d rows, but the network has %d nodes", y.Rows, c.nodes)
	}
	if err := checkValues(y, "current", c.info); err != nil {
		return nil, err
	}
	x, err := c.factored.Voltages(ctx, y)
	if err != nil {
		return nil, err
	}
	return asDense(x), nil
}
