package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/knn"
	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// checkNeighbours prints the share of the true neighbours that each program
// found, over the nodes that the baseline listed.
func (d *duel) checkNeighbours(ctx context.Context) error {
	in, err := loaders.Read(ctx, d.data, loaders.Options{})
	if err != nil {
		return err
	}
	x, k := in.Measurements.X, d.ours.Params.K
	index, err := knn.NewIndex(ctx, x)
	if err != nil {
		return err
	}
	near, err := index.Search(ctx, k)
	if err != nil {
		return err
	}
	var found [2]float64
	all := make([]order.Item, x.Rows)
	for row, theirs := range d.theirs.SomeNeighbours {
		for i := range all {
			all[i] = order.Item{Key: simd.SquaredDistance(x.Row(i), x.Row(int(row))), ID: int32(i)}
		}
		order.Select(all, k+1)
		for _, item := range all[:k+1] {
			for i, list := range [][]int32{near.Of(row), theirs} {
				if item.ID != row && slices.Contains(list, item.ID) {
					found[i] += 100 / float64(k*len(d.theirs.SomeNeighbours))
				}
			}
		}
	}
	fmt.Printf("- `%s`: over %d nodes, sglab finds %.1f%% of the true neighbours and the baseline %.1f%%.\n",
		d.name, len(d.theirs.SomeNeighbours), found[0], found[1])
	return nil
}

// checkResidual prints the largest ‖L·x − y‖/‖y‖ in simulated measurements.
func checkResidual(ctx context.Context, network, data string) error {
	g, _, err := run.Network(ctx, network, loaders.Options{})
	if err != nil {
		return err
	}
	in, err := loaders.Read(ctx, data, loaders.Options{})
	if err != nil {
		return err
	}
	got, want, worst := testnet.Dense(testnet.Currents(g, in.Measurements.X)), testnet.Dense(in.Measurements.Y), 0.0
	for j := range in.Measurements.Y.Cols {
		y := mat.Col(nil, j, want)
		worst = max(worst, floats.Distance(mat.Col(nil, j, got), y, 2)/floats.Norm(y, 2))
	}
	fmt.Printf("- `%s`: the largest relative residual of `sglab measure` is %.1e.\n", filepath.Base(network), worst)
	return nil
}

// retune times the first iteration after a change of r, tol or β.
func (b *bench) retune(context.Context) error {
	for _, network := range b.networks("fe_4elt2.graph", "torus:100") {
		b.later(func(ctx context.Context) error {
			source, err := run.Open(ctx, run.Spec{Input: network})
			if err != nil {
				return err
			}
			p := model.DefaultParams()
			fmt.Printf("- `%s`: milliseconds to the first iteration", filepath.Base(network))
			for _, change := range []struct {
				name string
				make func()
			}{
				{" at the start", func() {}}, {", after tol = 0.1", func() { p.Tol = 0.1 }}, {", after β = 0.01", func() { p.Beta = 0.01 }},
				{", after r = 6", func() { p.R = 6 }}, {", after r = 10", func() { p.R = 10 }}, {", after r = 20", func() { p.R = 20 }},
			} {
				change.make()
				start := time.Now()
				if err := firstIteration(ctx, source, p); err != nil {
					return err
				}
				fmt.Printf("%s: %.0f", change.name, 1000*time.Since(start).Seconds())
			}
			fmt.Println(".")
			return nil
		})
	}
	return nil
}

func firstIteration(ctx context.Context, source *run.Source, p model.Params) error {
	problem, err := source.Problem(ctx, p)
	if err != nil {
		return err
	}
	for _, err := range problem.Run(ctx, p) {
		return err
	}
	return nil
}
