package laplacian

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

type solveFunc = func(ctx context.Context, x, b panel.Panel, tol float64) (simd.Row, error)

// respond returns random currents and the voltages that solve gives for them.
func respond(t *testing.T, n int, place []int32, solve solveFunc) (x, y model.Matrix) {
	t.Helper()
	x, y = model.NewMatrix(n, panel.Width), testnet.Gaussian(1, n, panel.Width)
	v, b := make(panel.Panel, n), make(panel.Panel, n)
	b.Load(y, 0, place)
	b.Centre()
	b.Store(y, 0, place)
	mean, err := solve(t.Context(), v, b, 1e-13)
	if err != nil {
		t.Fatal(err)
	}
	v.Subtract(mean)
	v.Store(x, 0, place)
	return x, y
}

func TestSolverMatchesTheDenseInverse(t *testing.T) {
	kinds := map[[2]bool]bool{}
	for seed := range uint64(30) {
		n := 2 + int(seed*seed)/5
		g := testnet.Random(seed, n, n*int(seed%5), 3)
		inverse := testnet.Inverse(g)
		for _, budget := range []float64{-1, math.Inf(1)} { // iterate wherever there would be fronts, or nowhere
			s, err := newSolver(t.Context(), n, g.Edges, budget)
			if err != nil {
				t.Fatal(err)
			}
			kinds[[2]bool{s.edges != nil, s.factor.fronts != nil}] = true
			x, y := respond(t, n, nil, s.Solve)
			var want mat.Dense
			want.Mul(inverse, testnet.Dense(y))
			if gap := testnet.Gap(testnet.Dense(x), &want); !(gap < 1e-9) {
				t.Errorf("seed %d, budget %g: the voltages are off by %g", seed, budget, gap)
			}
		}
	}
	if len(kinds) != 3 {
		t.Errorf("only %v of the three kinds of solver were tried", kinds)
	}
}

func TestLargeNetworksMeetKirchhoffsLaw(t *testing.T) {
	star := model.Graph{Nodes: 100_000}
	for leaf := range int32(star.Nodes - 1) {
		star.Edges = append(star.Edges, model.Edge{S: 0, T: leaf + 1, W: 1})
	}
	const side = 22
	cube := model.Graph{Nodes: side*side*side + 1} // with a ground that touches every node
	for node := range int32(cube.Nodes - 1) {
		cube.Edges = append(cube.Edges, model.Edge{S: node, T: int32(cube.Nodes - 1), W: 0.01})
		for _, step := range []int32{1, side, side * side} {
			if node/step%side > 0 {
				cube.Edges = append(cube.Edges, model.Edge{S: node - step, T: node, W: 1})
			}
		}
	}
	for name, g := range map[string]model.Graph{"expander": testnet.Random(1, 12_000, 24_000, 2), "star": star, "cube": cube} {
		s, err := New(t.Context(), g.Nodes, g.Edges)
		if err != nil || (s.edges == nil) != (name != "expander") {
			t.Fatalf("%s: exact is %v, error %v", name, s.edges == nil, err)
		}
		x, y := respond(t, g.Nodes, nil, s.Solve)
		if gap := testnet.Gap(testnet.Dense(testnet.Currents(g, x)), testnet.Dense(y)); !(gap < 1e-11) {
			t.Errorf("%s: the residual is %g", name, gap)
		}
	}
}

func TestTreeMeetsKirchhoffsLawAsEdgesAreAdded(t *testing.T) {
	for _, n := range []int{2, 3, 50, panel.Block, panel.Block + 1, 20_000} {
		g := testnet.Random(uint64(n), n, n/20+3, 2)
		place, up := Postorder(g.Edges[:n-1])
		tree, have := NewTree(up), n-1
		for _, upTo := range []int{n - 1, min(n, len(g.Edges)), len(g.Edges)} {
			var batch []model.Edge
			for _, e := range g.Edges[have:upTo] {
				batch = append(batch, model.Edge{S: place[e.S], T: place[e.T], W: e.W})
			}
			if err := tree.Add(t.Context(), batch); err != nil {
				t.Fatal(err)
			}
			have = upTo
			x, y := respond(t, n, place, tree.Solve)
			if gap := testnet.Gap(testnet.Dense(testnet.Currents(g.WithEdges(g.Edges[:have]), x)), testnet.Dense(y)); !(gap < 1e-8) {
				t.Errorf("%d nodes, %d edges: the residual is %g", n, have, gap)
			}
		}
	}
}

func TestASeriesGivesWhatFreshFactorsGive(t *testing.T) {
	g := testnet.Random(1, 400, 800, 2)
	var series Series
	var solvers, fresh []*Solver
	for step := range 4 {
		for i := range g.Edges {
			g.Edges[i].W *= 1 + float64(i%3)
		}
		if step == 2 {
			g.Edges = g.Edges[:1000]
		}
		solver, err := series.Next(t.Context(), g.Nodes, g.Edges)
		want, wantErr := New(t.Context(), g.Nodes, g.Edges)
		if err := errors.Join(err, wantErr); err != nil {
			t.Fatal(err)
		}
		if reused := step > 0 && &solver.factor.fronts.slot[0] == &solvers[step-1].factor.fronts.slot[0]; reused != (step%2 == 1) {
			t.Errorf("step %d: reusing the order is %v", step, reused)
		}
		solvers, fresh = append(solvers, solver), append(fresh, want)
	}
	for step, solver := range solvers {
		got, _ := respond(t, g.Nodes, nil, solver.Solve)
		if want, _ := respond(t, g.Nodes, nil, fresh[step].Solve); !slices.Equal(got.Data, want.Data) {
			t.Errorf("step %d: the voltages differ", step)
		}
	}
}

func TestASolveMayOverwriteItsCurrents(t *testing.T) {
	g := testnet.Random(1, 300, 900, 2)
	for _, budget := range []float64{-1, math.Inf(1)} {
		s, err := newSolver(t.Context(), g.Nodes, g.Edges, budget)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := respond(t, g.Nodes, nil, s.Solve)
		got, _ := respond(t, g.Nodes, nil, func(ctx context.Context, x, b panel.Panel, tol float64) (simd.Row, error) {
			copy(x, b)
			return s.Solve(ctx, x, x, tol)
		})
		if !slices.Equal(got.Data, want.Data) {
			t.Errorf("budget %g: the voltages differ", budget)
		}
	}
}

func TestNewFails(t *testing.T) {
	if _, err := New(t.Context(), 4, []model.Edge{{S: 0, T: 1, W: 1}, {S: 2, T: 3, W: 1}}); !errors.Is(err, ErrDisconnected) {
		t.Errorf("on two pieces: %v", err)
	}
	twice := testnet.Random(1, 100, 900, 0).Edges
	for _, e := range twice {
		twice = append(twice, model.Edge{S: e.S + 100, T: e.T + 100, W: 1})
	}
	if _, err := New(t.Context(), 200, twice); !errors.Is(err, ErrDisconnected) {
		t.Errorf("on two dense pieces: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, 1000, testnet.Random(1, 1000, 0, 0).Edges); !errors.Is(err, context.Canceled) {
		t.Errorf("when cancelled: %v", err)
	}
}
