// Package simulate makes the measurements of the paper's experiments.
package simulate

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// Measure is sample.Measure, for a caller that may want to keep the factor of g,
// which factorise returns.
func Measure(ctx context.Context, g model.Graph, p model.Params, factorise func(context.Context) (*circuit.Circuit, error)) (model.Measurements, error) {
	if err := errors.Join(p.Validate(), g.Validate(), circuit.CheckCount(g.Nodes, p.M)); err != nil {
		return model.Measurements{}, err
	}
	progress.Step(ctx, "simulating measurements")
	data := model.Measurements{Y: model.Matrix{Rows: g.Nodes, Cols: p.M, Data: hugepage.Make[float64](g.Nodes * p.M)}, NodeInfo: g.NodeInfo}
	var c *circuit.Circuit
	err := parallel.Try(ctx, 2, func(task int) (err error) { // factorising seldom fills the cores
		if task == 0 {
			c, err = factorise(ctx)
			return err
		}
		return drive(ctx, data.Y, g, p)
	})
	if err != nil {
		return model.Measurements{}, err
	}
	if data.X, err = c.Voltages(ctx, data.Y); err != nil || p.Noise == 0 {
		return data, err
	}
	// x + ζ‖x‖ε, where ε is Gaussian and of unit length.
	return data, eachPanel(ctx, data.X, p.Seed, 1, func(first int, noise panel.Panel, random *rand.Rand) {
		x := panel.New(g.Nodes)
		x.Load(data.X, first, nil)
		gaussian(ctx, noise, random)
		x.Combine(x, noise, simd.Mix{X: panel.All(1), Y: panel.Times(resizing(noise, x.Dot(x)), p.Noise)})
		x.Store(data.X, first, nil)
	})
}

// drive fills in the currents.
func drive(ctx context.Context, currents model.Matrix, g model.Graph, p model.Params) error {
	driven := drivenNodes(g.Nodes, p)
	return eachPanel(ctx, currents, p.Seed, 0, func(first int, y panel.Panel, random *rand.Rand) {
		if p.Excitation == model.JohnsonLindenstrauss {
			johnsonLindenstrauss(y, g.Edges, p.M, random)
			confine(y, driven)
		} else {
			gaussian(ctx, y, random)
			y.Centre()
			confine(y, driven)
			y.Combine(y, y, simd.Mix{X: resizing(y, panel.All(1))})
		}
		if ctx.Err() == nil {
			y.Store(currents, first, nil)
		}
	})
}

// drivenNodes returns a random share of the n nodes, at least two, or nil for all.
// With the same seed, a larger share includes a smaller one.
func drivenNodes(n int, p model.Params) []int {
	count := max(2, int(math.Round(p.Driven*float64(n))))
	if p.Driven == 0 || count >= n {
		return nil
	}
	const stream = 0x64726976 // apart from the other uses of the seed
	return rand.New(rand.NewPCG(uint64(p.Seed), stream)).Perm(n)[:count]
}

// confine leaves currents, which sum to zero, only at the driven nodes.
func confine(y panel.Panel, driven []int) {
	if driven == nil {
		return
	}
	kept := make(panel.Panel, len(driven))
	for k, i := range driven {
		kept[k] = y[i]
	}
	kept.Centre()
	clear(y)
	for k, i := range driven {
		y[i] = kept[k]
	}
}

// eachPanel calls body for each panel of a's columns, with a panel to work in
// and random numbers of its own.
func eachPanel(ctx context.Context, a model.Matrix, seed int, stream byte, body func(first int, p panel.Panel, random *rand.Rand)) error {
	return parallel.Workers(ctx, a.Cols, panel.Width, func() func(lo, hi int) {
		p := panel.New(a.Rows)
		return func(first, _ int) {
			key := [32]byte{31: stream}
			binary.LittleEndian.PutUint64(key[:], uint64(seed))
			binary.LittleEndian.PutUint64(key[8:], uint64(first))
			body(first, p, rand.New(rand.NewChaCha8(key)))
		}
	})
}

func gaussian(ctx context.Context, p panel.Panel, random *rand.Rand) {
	for i := range p {
		if i%panel.Block == 0 && ctx.Err() != nil {
			return
		}
		for j := range p[i] {
			p[i][j] = random.NormFloat64()
		}
	}
}

// resizing returns the factors that give p's columns the squared lengths wanted.
func resizing(p panel.Panel, wanted simd.Row) simd.Row {
	for j, has := range p.Dot(p) {
		wanted[j] = math.Sqrt(wanted[j] / has)
	}
	return wanted
}

// johnsonLindenstrauss drives ±√(w/M) through each edge. The currents are not
// normalised, so that ‖Xᵀe_st‖² estimates the effective resistance (equation 18).
func johnsonLindenstrauss(y panel.Panel, edges []model.Edge, m int, random *rand.Rand) {
	clear(y)
	for _, e := range edges {
		size, signs := math.Sqrt(e.W/float64(m)), random.Uint64()
		for j := range panel.Width {
			current := size * float64(1-2*int(signs>>j&1))
			y[e.S][j] += current
			y[e.T][j] -= current
		}
	}
}
