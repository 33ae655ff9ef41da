// Package score compares a learned network with the true one.
package score

import (
	"context"
	"math/rand/v2"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/memo"
	"github.com/sglab/sglab/model"
)

// What the scores are taken over.
const (
	eigenvalues = 50
	pairs       = 300
	excitations = 20
)

// A Profile is what is compared of a connected network. Each part is computed
// when first asked for. It is safe for concurrent use.
type Profile struct {
	Graph model.Graph

	circuit                            memo.Cache[struct{}, *circuit.Circuit]
	eigenvalues, resistances, voltages part
	among                              memo.Cache[*int32, []float64] // by the address of a list of kept nodes
}

type part = memo.Cache[struct{}, []float64]

// NewProfile returns the profile of g.
func NewProfile(g model.Graph) *Profile { return &Profile{Graph: g} }

// Circuit returns the factorised network.
func (p *Profile) Circuit(ctx context.Context) (*circuit.Circuit, error) {
	return p.circuit.Get(ctx, struct{}{}, func() (*circuit.Circuit, error) { return circuit.New(ctx, p.Graph) })
}

// Eigenvalues returns the first 50 nonzero eigenvalues, or all there are.
func (p *Profile) Eigenvalues(ctx context.Context) ([]float64, error) {
	return p.get(ctx, &p.eigenvalues, func(c *circuit.Circuit) ([]float64, error) { return c.Eigenvalues(ctx, eigenvalues) })
}

// Resistances returns the effective resistances between the [Pairs].
func (p *Profile) Resistances(ctx context.Context) ([]float64, error) {
	return p.get(ctx, &p.resistances, func(c *circuit.Circuit) ([]float64, error) { return c.Resistances(ctx, Pairs(p.Graph.Nodes)) })
}

// response returns the voltages under excitations that no simulation uses.
func (p *Profile) response(ctx context.Context) ([]float64, error) {
	return p.get(ctx, &p.voltages, func(c *circuit.Circuit) ([]float64, error) {
		random := rand.New(rand.NewPCG(0x73636f7265, 0x766f6c7473))
		a := model.Matrix{Rows: p.Graph.Nodes, Cols: excitations, Data: hugepage.Make[float64](p.Graph.Nodes * excitations)}
		for i := 0; i < a.Rows && ctx.Err() == nil; i++ {
			for j := range excitations {
				a.Data[i*excitations+j] = random.NormFloat64()
			}
		}
		return a.Data, c.Respond(ctx, a, 1e-9)
	})
}

func (p *Profile) get(ctx context.Context, cache *part, compute func(*circuit.Circuit) ([]float64, error)) ([]float64, error) {
	return cache.Get(ctx, struct{}{}, func() ([]float64, error) {
		c, err := p.Circuit(ctx)
		if err != nil {
			return nil, err
		}
		return compute(c)
	})
}

// Pairs returns the random pairs of different nodes at which networks of this
// size are compared.
func Pairs(nodes int) [][2]int32 {
	random := rand.New(rand.NewPCG(0x73636f7265, 0x7061697273))
	chosen := make([][2]int32, pairs)
	for i := range chosen {
		s := random.IntN(nodes)
		chosen[i] = [2]int32{int32(s), int32((s + 1 + random.IntN(nodes-1)) % nodes)}
	}
	return chosen
}
