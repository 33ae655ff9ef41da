package fit

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// Augment fits the best start further on measurements simulated in a network that
// is known to be exact. Edges that cannot match the voltages learn the quirks of
// a few measurements, and more of them cure that. The result is dropped if it
// does clearly worse on the real ones held out, whose currents may be unlike the new.
func (c *Selection) Augment(ctx context.Context, exact []model.Edge) error {
	const total, maxValues = 320, 10_000_000
	const tolerated = 1.15 // times the held-out error
	extra := min(total, maxValues/c.N) - c.M
	if extra < c.M {
		return nil
	}
	progress.Step(ctx, "simulating more measurements")
	network, err := circuit.New(ctx, model.Graph{Nodes: c.N, Edges: exact})
	if err != nil {
		return err
	}
	y := resample(c.Evidence, extra)
	x, err := network.VoltagesWithin(ctx, y, 1e-6)
	if err != nil {
		return err
	}
	// A few real measurements judge too roughly, so some of the new are held out too.
	more, early := *c.Evidence, extra*3/4
	more.X, more.Y, more.M = insert(x, early, c.X), insert(y, early, c.Y), extra+c.M
	from := c.best.start
	from.network = c.best.best.Edges
	d, err := newLBFGS(ctx, newSplit(&more, early+c.split.fitted), from)
	if err != nil {
		return err
	}
	c.show = nil // its errors are on other measurements than those shown so far
	if err := c.descend(ctx, d, maxSteps, nil); err != nil {
		return err
	}
	_, d.best.HeldOut, err = evidence.VoltageErrors(ctx, c.X, c.Y, d.best.Edges, c.split.fitted, 1e-3)
	if err == nil && d.best.HeldOut < tolerated*c.best.best.HeldOut {
		c.best = d
	}
	return err
}

// resample returns so many new patterns of currents, in which each node draws
// one of its measured currents at random. Ground, if any, takes the balance.
func resample(e *evidence.Evidence, count int) model.Matrix {
	y, random := model.NewMatrix(e.N, count), rand.New(rand.NewPCG(1, 1))
	free := e.N
	if e.Ground {
		free--
	}
	for i := range free {
		for j := range count {
			y.Row(i)[j] = e.Y.Row(i)[random.IntN(e.M)]
		}
		if e.Ground {
			floats.Sub(y.Row(free), y.Row(i))
		}
	}
	return y
}

// insert returns a with the columns of b put in before its column at.
func insert(a model.Matrix, at int, b model.Matrix) model.Matrix {
	both := model.Matrix{Rows: a.Rows, Cols: a.Cols + b.Cols, Data: make([]float64, 0, len(a.Data)+len(b.Data))}
	for i := range a.Rows {
		both.Data = append(append(append(both.Data, a.Row(i)[:at]...), b.Row(i)...), a.Row(i)[at:]...)
	}
	return both
}
