package sample

import (
	"context"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/simulate"
	"github.com/sglab/sglab/model"
)

// Measure simulates measurements on the connected network g, as in the paper's
// experiments. It uses the M, Excitation, Driven, Noise and Seed of p. Each column
// of currents sums to zero, and each column of voltages has mean zero before noise.
func Measure(ctx context.Context, g model.Graph, p model.Params) (model.Measurements, error) {
	return simulate.Measure(ctx, g, p, func(ctx context.Context) (*circuit.Circuit, error) { return circuit.New(ctx, g) })
}
