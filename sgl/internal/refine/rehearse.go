package refine

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// rehearse fits the leader further on measurements simulated in a network that
// is known to be exact. Edges that cannot match the voltages learn the quirks of
// a few measurements, and more of them cure that. The result is dropped if it
// does clearly worse on the real ones held out, whose currents may be unlike the new.
func (c *contest) rehearse(ctx context.Context, exact []model.Edge) error {
	const total, mostValues = 320, 10_000_000
	extra := min(total, mostValues/c.n) - c.m
	if extra < c.m {
		return nil
	}
	progress.Step(ctx, "simulating more measurements")
	network, err := circuit.New(ctx, model.Graph{Nodes: c.n, Edges: exact})
	if err != nil {
		return err
	}
	y := c.resample(extra)
	x, err := network.VoltagesWithin(ctx, y, 1e-6)
	if err != nil {
		return err
	}
	// A few real measurements judge too roughly, so some of the new are held out too.
	more, early := *c.evidence, extra*3/4
	more.x, more.y, more.m = insert(x, early, c.x), insert(y, early, c.y), extra+c.m
	from := c.leader.start
	from.network = c.leader.best.edges
	d, err := newDescent(ctx, newSplit(&more, early+c.split.fitted), from)
	if err != nil {
		return err
	}
	c.rounds = 0 // its errors are on other measurements than those shown so far
	if err := c.descend(ctx, d, mostSteps, nil); err != nil {
		return err
	}
	_, d.best.heldOut, err = voltageErrors(ctx, c.x, c.y, d.best.edges, c.split.fitted, 1e-3)
	if err == nil && d.best.heldOut < 1.15*c.leader.best.heldOut {
		c.leader = d
	}
	return err
}

// resample returns so many new patterns of currents, in which each node draws
// one of its measured currents at random. Ground, if any, takes the balance.
func (e *evidence) resample(count int) model.Matrix {
	y, random := model.NewMatrix(e.n, count), rand.New(rand.NewPCG(1, 1))
	free := e.n
	if e.ground {
		free--
	}
	for i := range free {
		for j := range count {
			y.Row(i)[j] = e.y.Row(i)[random.IntN(e.m)]
		}
		if e.ground {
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
