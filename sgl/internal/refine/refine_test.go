package refine_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// checkExact checks that data give truth's edges and no others, and the verdict.
func checkExact(t *testing.T, data model.Measurements, truth model.Graph, tol float64) {
	t.Helper()
	g, report := learn(t, data, model.RefineFull)
	off, r := laplacianError(g, testnet.Laplacian(truth)), *report.Refinement
	if len(g.Edges) != len(truth.Edges) || !(off < tol) || r.Verdict != model.Exact || r.SettledShare != 1 || r.HoldoutError > model.Float(tol) {
		t.Errorf("%d edges for %d, a Laplacian error of %g, and %+v", len(g.Edges), len(truth.Edges), off, r)
	}
}

func TestCleanDataGiveTheNetwork(t *testing.T) {
	grid := network(t, "grid:20", 0)
	for name, c := range map[string]struct {
		truth  model.Graph
		change func(*model.Params)
	}{
		"torus":              {network(t, "torus:20", 0), nil},
		"cube":               {network(t, "cube:7", 0), nil},
		"three decades":      {network(t, "plate:24", 3), nil},
		"chip":               {network(t, "chip:16", 0), nil},
		"scale-free":         {scaleFree(1200, 2), nil},
		"dense scale-free":   {scaleFree(600, 6), nil},
		"random, 6 decades":  {testnet.Random(1, 300, 400, 6), nil},
		"a hub on all nodes": {grounded(grid, 1), nil},
		"15 measurements":    {grid, func(p *model.Params) { p.M = 15 }},
		"JL currents":        {grid, func(p *model.Params) { p.Excitation = model.JohnsonLindenstrauss }},
		"two nodes":          {testnet.Random(1, 2, 0, 1), nil},
		"complete":           {scaleFree(12, 12), nil},
	} {
		t.Run(name, func(t *testing.T) { checkExact(t, simulate(t, c.truth, c.change), c.truth, 1e-9) })
	}
}

func TestAwkwardMeasurementsGiveTheNetwork(t *testing.T) {
	g := network(t, "grid:12", 1)
	changed := func(change func(x, y []float64)) model.Measurements {
		data := drive(g, 1, 50, everywhere)
		for i := range g.Nodes {
			change(data.X.Row(i), data.Y.Row(i))
		}
		return data
	}
	t.Run("nanovolts", func(t *testing.T) {
		checkExact(t, changed(func(x, _ []float64) { floats.Scale(1e-9, x) }), g.Scaled(1e9), 1e-9)
	})
	for name, data := range map[string]model.Measurements{
		"an offset":    changed(func(x, _ []float64) { floats.AddConst(100, x) }),
		"each twice":   changed(func(x, y []float64) { copy(x[25:], x); copy(y[25:], y) }),
		"some are off": changed(func(x, y []float64) { clear(x[40:]); clear(y[40:]) }),
		"one is huge":  changed(func(x, y []float64) { x[3] *= 1e9; y[3] *= 1e9 }),
		"node by node": drive(g, 1, g.Nodes-1, func(i, j int) bool { return i == 0 || i == j+1 }),
	} {
		t.Run(name, func(t *testing.T) { checkExact(t, data, g, 1e-9) })
	}
	for _, every := range []int{1, 10, g.Nodes} {
		t.Run(fmt.Sprint("ground at one node in ", every), func(t *testing.T) {
			truth := grounded(g, every)
			checkExact(t, againstGround(drive(truth, 1, 50, everywhere)), truth, 1e-9)
		})
	}
}

func TestRoundedDataGiveTheNetwork(t *testing.T) {
	truth := network(t, "plate:30", 0)
	for name, round := range map[string]func(float64) float64{
		"float32": func(v float64) float64 { return float64(float32(v)) },
		"7 digits": func(v float64) float64 {
			v, _ = strconv.ParseFloat(fmt.Sprintf("%.7g", v), 64)
			return v
		},
	} {
		data := simulate(t, truth, nil)
		for k := range data.X.Data {
			data.X.Data[k], data.Y.Data[k] = round(data.X.Data[k]), round(data.Y.Data[k])
		}
		t.Run(name, func(t *testing.T) { checkExact(t, data, truth, 1e-5) })
	}
}

func TestRealNetworks(t *testing.T) {
	dir := os.Getenv("SGLAB_TESTDATA")
	if dir == "" || testing.Short() {
		t.Skip("needs SGLAB_TESTDATA and time")
	}
	for _, name := range []string{"airfoil1.graph", "add20.graph", "1138_bus.mtx", "iccad23_testcase11.sp"} {
		source, err := run.Open(t.Context(), run.Spec{Input: filepath.Join(dir, "networks", name)})
		if err != nil {
			t.Fatal(err)
		}
		last, err := source.Learn(t.Context(), options(model.RefineFull))
		if err != nil {
			t.Fatal(err)
		}
		if s := last.Report.Scores; s.Precision != 1 || s.Recall != 1 || !(s.LaplacianError < 1e-8) || last.Report.Refinement.Verdict != model.Exact {
			t.Errorf("%s: %+v and %+v", name, *s, *last.Report.Refinement)
		}
	}
}

func TestNoise(t *testing.T) {
	if testing.Short() {
		t.Skip("needs time")
	}
	truth := network(t, "grid:24", 1)
	for _, c := range []struct {
		noise, voltageError, edges float64
		verdict                    model.Verdict
	}{
		{0.001, 0.001, 0.99, model.Approximate}, {0.01, 0.02, 0, ""}, {0.1, 0.08, 0, model.Predictive}, {0.5, 0.30, 0, model.Predictive},
	} {
		data := simulate(t, truth, func(p *model.Params) { p.Noise = c.noise })
		g, report := learn(t, data, model.RefineFull)
		paper, _ := learn(t, data, model.RefineNone)
		s, r := compare(t, g, truth), *report.Refinement
		if !(float64(s.VoltageError) < min(c.voltageError, float64(compare(t, paper, truth).VoltageError))) || float64(min(s.Precision, s.Recall)) < c.edges {
			t.Errorf("noise %g: %+v", c.noise, s)
		}
		// The held-out voltages carry the noise, besides the network's error.
		if held := float64(r.HoldoutError); r.Verdict == model.Exact || c.verdict != "" && r.Verdict != c.verdict || !(held > 0.7*c.noise && held < 2.5*c.noise) {
			t.Errorf("noise %g: %+v", c.noise, r)
		}
		for _, e := range g.Edges {
			if e.W < 1e-5 || e.W > 1e3 {
				t.Fatalf("noise %g: a conductance of %g, where the true ones are 1 to 10", c.noise, e.W)
			}
		}
	}
}

func TestNoiseOnAGroundedCircuit(t *testing.T) {
	truth := grounded(network(t, "grid:12", 1), 1000)
	data := againstGround(drive(truth, 1, 50, everywhere))
	data.X = disturbed(data.X, 1, 1e-3)
	g, _ := learn(t, data, model.RefineFull)
	if off := compare(t, g, truth).VoltageError; !(off < 0.1) {
		t.Errorf("the voltage error is %g", off)
	}
}

func TestWeightsKeepsTheEdges(t *testing.T) {
	truth := network(t, "plate:30", 0)
	data := simulate(t, truth, nil)
	paper, _ := learn(t, data, model.RefineNone)
	g, report := learn(t, data, model.RefineWeights)
	sameEnds := func(a, b model.Edge) bool { return topology.Key(a) == topology.Key(b) }
	if !slices.EqualFunc(g.Edges, slices.SortedFunc(slices.Values(paper.Edges), topology.ByEnds), sameEnds) {
		t.Error("the edges changed")
	}
	if got, before := compare(t, g, truth).VoltageError, compare(t, paper, truth).VoltageError; !(got < 0.8*before) || report.Refinement.Verdict != model.Predictive {
		t.Errorf("the voltage error went from %g to %g, and the verdict is %s", before, got, report.Refinement.Verdict)
	}

	ring := network(t, "ring:40", 0.3)
	chain := ring.WithEdges(ring.Edges[1:])
	g, report = learn(t, simulate(t, chain, nil), model.RefineWeights)
	if off := laplacianError(g, testnet.Laplacian(chain)); !(off < 1e-9) || report.Refinement.Verdict != model.Exact {
		t.Errorf("on a chain, whose edges the paper finds, the error is %g and the verdict %s", off, report.Refinement.Verdict)
	}
}

// A trace of noise leaves the data as good for fitting, but rules out simulating more.
func TestAugmentingImprovesWeights(t *testing.T) {
	if testing.Short() {
		t.Skip("needs time")
	}
	truth := network(t, "torus:30", 0)
	voltageError := func(noise float64) model.Float {
		g, _ := learn(t, simulate(t, truth, func(p *model.Params) { p.M, p.Noise = 25, noise }), model.RefineWeights)
		return compare(t, g, truth).VoltageError
	}
	if with, without := voltageError(0), voltageError(1e-5); !(with < 0.95*without) {
		t.Errorf("the voltage error is %g with it, and %g without", with, without)
	}
}

// cleanAndNoisy returns data for each of the two ways that refinement goes.
func cleanAndNoisy(t *testing.T) []model.Measurements {
	t.Helper()
	return []model.Measurements{
		simulate(t, scaleFree(700, 3), nil),
		simulate(t, network(t, "grid:24", 0), func(p *model.Params) { p.Noise = 0.05 }),
	}
}

func TestThreadsDoNotMatter(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, data := range cleanAndNoisy(t) {
		runtime.GOMAXPROCS(1)
		one, oneReport := learn(t, data, model.RefineFull)
		runtime.GOMAXPROCS(8)
		many, manyReport := learn(t, data, model.RefineFull)
		if !slices.Equal(one.Edges, many.Edges) || !reflect.DeepEqual(oneReport.Refinement, manyReport.Refinement) {
			t.Errorf("one thread gives %+v, and many %+v", *oneReport.Refinement, *manyReport.Refinement)
		}
	}
}

func TestCancellingKeepsTheLastRound(t *testing.T) {
	for _, data := range cleanAndNoisy(t) {
		learner, err := sgl.NewLearner(data)
		if err != nil {
			t.Fatal(err)
		}
		for _, after := range []int{1, 3} {
			ctx, cancel := context.WithCancel(t.Context())
			var rounds []model.Snapshot
			var last model.Snapshot
			for last, err = range learner.Run(ctx, options(model.RefineFull)) {
				if last.Phase != model.PhaseRefine {
					continue
				}
				checkSound(t, last.Graph)
				rounds = append(rounds, last)
				if len(rounds) == after {
					cancel()
				}
			}
			cancel()
			if !errors.Is(err, context.Canceled) || len(rounds) != after {
				t.Fatalf("cancelled after %d rounds, it ran %d and ended with %v", after, len(rounds), err)
			}
			if r := last.Report; r.Stop != model.Cancelled || r.Refinement != nil || !slices.Equal(last.Graph.Edges, rounds[after-1].Graph.Edges) {
				t.Errorf("it stopped as %s with the verdict %v, or lost the last round's graph", r.Stop, r.Refinement)
			}
		}
	}
}
