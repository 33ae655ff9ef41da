package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/sgl"
)

// A stressCase is an input of a kind on which sparse methods can become slow.
type stressCase struct {
	name   string
	input  func(context.Context) (model.Input, error)
	change func(*model.Params)
}

func stressCases() []stressCase {
	named := func(name string) func(context.Context) (model.Input, error) {
		return func(ctx context.Context) (model.Input, error) { return run.Load(ctx, name, loaders.Options{}) }
	}
	cloud := func(x func() model.Matrix) func(context.Context) (model.Input, error) {
		return func(context.Context) (model.Input, error) {
			return model.Input{Measurements: &model.Measurements{X: x()}}, nil
		}
	}
	usual := func(*model.Params) {}
	return []stressCase{
		{"3-D grid", named("cube:40"), usual},
		{"Scale-free, with hubs", func(context.Context) (model.Input, error) { return model.Input{Network: scaleFree(50_000)}, nil }, usual},
		{"Curved cloud in 784 dimensions", cloud(func() model.Matrix { return curved(20_000, 12, 784) }), usual},
		{"Pure noise in 784 dimensions", cloud(func() model.Matrix { return testnet.Gaussian(1, 20_000, 784) }), usual},
		{"1,000 rows, each 100 times", cloud(func() model.Matrix { return repeated(testnet.Gaussian(1, 1000, 50), 100) }), usual},
		{"`grid:316`, noise 0.1", named("grid:316"), func(p *model.Params) { p.Noise = 0.1 }},
		{"`torus:100`, k = 50", named("torus:100"), func(p *model.Params) { p.K = 50 }},
		{"`torus:100`, r = 50", named("torus:100"), func(p *model.Params) { p.R = 50 }},
	}
}

// stress times sglab alone on the stress cases.
func (b *bench) stress(context.Context) error {
	b.later(func(ctx context.Context) error {
		header("Awkward inputs, in seconds.", "Input", "Nodes", "Simulate", "Neighbours", "Loop", "Iterations", "Compare 50 eigenvalues")
		for _, c := range stressCases() {
			if err := c.run(ctx); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
		fmt.Println()
		return nil
	})
	return nil
}

func (c stressCase) run(ctx context.Context) error {
	p := model.DefaultParams()
	c.change(&p)
	in, err := c.input(ctx)
	if err != nil {
		return err
	}
	start := time.Now()
	if in.Network != nil {
		data, err := sample.Measure(ctx, *in.Network, p)
		if err != nil {
			return err
		}
		in.Measurements = &data
	}
	simulating := time.Since(start)
	learner, err := sgl.NewLearner(*in.Measurements)
	if err != nil {
		return err
	}
	var last model.Snapshot
	for last, err = range learner.Run(ctx, p) {
		if err != nil {
			return err
		}
	}

	start = time.Now()
	if in.Network == nil { // the screen then compares with the kNN graph
		in.Network = &last.Candidates
	}
	for _, g := range []model.Graph{last.Graph, *in.Network} {
		if _, err := score.NewProfile(g).Eigenvalues(ctx); err != nil {
			return err
		}
	}
	r := last.Report
	fmt.Printf("| %s | %d | %.2f | %.2f | %.2f | %d | %.2f |\n", c.name, r.Nodes, simulating.Seconds(),
		r.Seconds.Neighbours, r.Seconds.Loop, r.Iterations, time.Since(start).Seconds())
	return nil
}

// scaleFree joins each new node to two others, chosen in proportion to degree.
func scaleFree(n int32) *model.Graph {
	random := rand.New(rand.NewPCG(1, 1))
	g := &model.Graph{Nodes: int(n), Edges: []model.Edge{{S: 0, T: 1, W: 1}}}
	for node := int32(2); node < n; node++ {
		older := g.Edges
		for last := node; len(g.Edges) < len(older)+2; {
			e := older[random.IntN(len(older))]
			if end := []int32{e.S, e.T}[random.IntN(2)]; end != last {
				g.Edges, last = append(g.Edges, topology.Between(end, node, 1)), end
			}
		}
	}
	return g
}

// curved returns noisy points on a curved surface of few dimensions among many.
func curved(n, few, many int) model.Matrix {
	x := testnet.Gaussian(1, n, many)
	hidden, mixing := testnet.Gaussian(2, n, few), testnet.Gaussian(3, few, many)
	smooth := model.NewMatrix(n, many)
	testnet.Dense(smooth).Mul(testnet.Dense(hidden), testnet.Dense(mixing))
	for i, v := range smooth.Data {
		x.Data[i] = math.Tanh(v/2) + 0.1*x.Data[i]
	}
	return x
}

func repeated(x model.Matrix, times int) model.Matrix {
	return model.Matrix{Rows: x.Rows * times, Cols: x.Cols, Data: slices.Repeat(x.Data, times)}
}
