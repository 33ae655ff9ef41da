package sgl_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/sgl"
)

// meshOf returns a sample's network, with conductances over so many decades.
func meshOf(t *testing.T, name string, decades float64) model.Graph {
	t.Helper()
	in, err := sample.Generate(name)
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(7, 7))
	for k := range in.Network.Edges {
		in.Network.Edges[k].W *= math.Pow(10, decades*random.Float64())
	}
	return *in.Network
}

// voltagesOf solves by dense algebra for random currents, of which each node's
// are scaled by a factor from 1 to spread.
func voltagesOf(t *testing.T, g model.Graph, m int, spread float64) model.Measurements {
	t.Helper()
	y, random := testnet.Gaussian(5, g.Nodes, m), rand.New(rand.NewPCG(8, 8))
	for i := range g.Nodes {
		floats.Scale(1+(spread-1)*random.Float64(), y.Row(i))
	}
	var shifted mat.SymDense // L + 11ᵀ adds only a constant to each measurement
	shifted.SymRankOne(testnet.Laplacian(g), 1, mat.NewVecDense(g.Nodes, slices.Repeat([]float64{1}, g.Nodes)))
	var factor mat.Cholesky
	x := model.NewMatrix(g.Nodes, m)
	if !factor.Factorize(&shifted) || factor.SolveTo(testnet.Dense(x), testnet.Dense(y)) != nil {
		t.Fatal("the network cannot be solved")
	}
	return model.Measurements{X: x}
}

func refined(change func(*model.Params)) model.Params {
	p := model.DefaultParams()
	p.Refine = model.RefineFull
	if change != nil {
		change(&p)
	}
	return p
}

// learnSoundly also checks that the result is a connected network, with an
// estimate for each edge if it was refined.
func learnSoundly(t *testing.T, data model.Measurements, p model.Params) (model.Graph, model.Report) {
	t.Helper()
	g, report, err := sgl.Learn(t.Context(), data, p)
	if err = errors.Join(err, g.Validate()); err != nil {
		t.Fatal(err)
	}
	if _, pieces := topology.Largest(g); pieces != 1 || p.Refine != model.RefineNone && len(report.Estimates) != len(g.Edges) {
		t.Fatalf("%d pieces, and %d estimates for %d edges", pieces, len(report.Estimates), len(g.Edges))
	}
	return g, report
}

func TestVoltagesAloneGiveTheEdges(t *testing.T) {
	for name, c := range map[string]struct {
		truth             model.Graph
		m                 int
		spread            float64
		precision, recall model.Float
	}{
		"a grid":          {meshOf(t, "grid:20", 0), 50, 1, 0.95, 0.95},
		"a plate":         {meshOf(t, "plate:24", 0), 50, 1, 0.93, 0.8},
		"half a decade":   {meshOf(t, "plate:24", 0.5), 200, 1, 0.95, 0.95},
		"uneven currents": {meshOf(t, "plate:24", 0.5), 200, 10, 0.95, 0.95},
	} {
		g, report := learnSoundly(t, voltagesOf(t, c.truth, c.m, c.spread), refined(nil))
		precision, recall, _ := score.Edges(g, c.truth)
		if r := report.Refinement; precision < c.precision || recall < c.recall || r.Verdict != model.Statistical || r.Model != model.ModelCurrents {
			t.Errorf("%s: precision %.3f, recall %.3f, and %+v", name, precision, recall, r)
		}
	}
}

func TestAGMRFIsRecognisedAndSolvedToTheOptimumOfF(t *testing.T) {
	truth, p := meshOf(t, "grid:14", 0), refined(func(p *model.Params) { p.M, p.Excitation = 200, model.JohnsonLindenstrauss })
	data, err := sample.Measure(t.Context(), truth, p)
	if err != nil {
		t.Fatal(err)
	}
	data.Y = model.Matrix{}
	g, report := learnSoundly(t, data, p)
	if precision, recall, _ := score.Edges(g, truth); precision < 0.95 || recall < 0.95 || report.Refinement.Model != model.ModelGMRF {
		t.Errorf("precision %.3f, recall %.3f, and %+v", precision, recall, report.Refinement)
	}
	inverse := testnet.Inverse(g)
	for _, e := range g.Edges {
		s, u := int(e.S), int(e.T)
		z := math.Pow(floats.Distance(data.X.Row(s), data.X.Row(u), 2), 2) / 200
		if r := inverse.At(s, s) + inverse.At(u, u) - 2*inverse.At(s, u); !(math.Abs(z/r-1) < 1e-3) {
			t.Fatalf("%v has z = %g but R = %g", e, z, r)
		}
	}

	// F on all the eigenvalues, at each graph's best scale.
	objective := func(g model.Graph) float64 {
		g = g.Scaled(float64(g.Nodes-1) * 200 / floats.Dot(data.X.Data, testnet.Currents(g, data.X).Data))
		values, _ := testnet.Spectrum(g)
		return score.Objective(values, g, data, math.Inf(1))
	}
	learner, _ := sgl.NewLearner(data)
	for step, err := range learner.Run(t.Context(), model.DefaultParams()) {
		if err != nil || step.Report != nil && objective(g) <= max(objective(step.Graph), objective(step.Candidates)) {
			t.Errorf("F is %g, against %g for the paper's graph and %g for the kNN graph; error %v", objective(g), objective(step.Graph), objective(step.Candidates), err)
		}
	}
}

func TestNoiseIsPoor(t *testing.T) {
	for seed, shape := range [][2]int{{200, 50}, {40, 20}, {8, 400}, {3, 100}, {30, 2000}} {
		for _, uneven := range []float64{0, 1} {
			x := testnet.Gaussian(uint64(seed), shape[0], shape[1])
			for i := range x.Rows {
				floats.Scale(1+uneven*float64(i%5), x.Row(i))
			}
			for _, refine := range []model.Refine{model.RefineWeights, model.RefineFull} {
				_, report := learnSoundly(t, model.Measurements{X: x}, refined(func(p *model.Params) { p.Refine = refine }))
				if r := report.Refinement; r.Verdict != model.Poor || !strings.Contains(r.Advice, "no better than independent nodes") {
					t.Errorf("%v, uneven %g, %s: %+v", shape, uneven, refine, r)
				}
			}
		}
	}
}

func TestAwkwardVoltagesGiveASoundNetwork(t *testing.T) {
	base := voltagesOf(t, meshOf(t, "grid:6", 0), 20, 1).X
	changed := func(change func(i int, row []float64)) model.Matrix {
		x := model.Matrix{Rows: base.Rows, Cols: base.Cols, Data: slices.Clone(base.Data)}
		for i := range x.Rows {
			change(i, x.Row(i))
		}
		return x
	}
	for name, x := range map[string]model.Matrix{
		"two nodes":        testnet.Gaussian(1, 2, 9),
		"one measurement":  testnet.Gaussian(1, 30, 1),
		"four":             testnet.Gaussian(1, 30, 4),
		"identical rows":   changed(func(i int, row []float64) { copy(row, base.Row(i/3)) }),
		"two kinds of row": changed(func(i int, row []float64) { copy(row, base.Row(i%2)) }),
		"flat at first":    changed(func(_ int, row []float64) { clear(row[:16]) }),
		"flat at last":     changed(func(_ int, row []float64) { clear(row[16:]) }),
		"all the same":     changed(func(_ int, row []float64) { copy(row, slices.Repeat(row[:1], 20)) }),
		"tiny":             changed(func(_ int, row []float64) { floats.Scale(1e-55, row) }),
		"huge":             changed(func(_ int, row []float64) { floats.Scale(1e55, row) }),
		"an outlier":       changed(func(i int, row []float64) { floats.Scale(math.Pow(1e12, float64(i/35)), row) }),
	} {
		for _, m := range []model.Model{model.ModelAuto, model.ModelCurrents, model.ModelGMRF} {
			for _, refine := range []model.Refine{model.RefineWeights, model.RefineFull} {
				t.Run(name, func(t *testing.T) {
					_, report := learnSoundly(t, model.Measurements{X: x}, refined(func(p *model.Params) { p.Model, p.Refine, p.Density = m, refine, 1.2 }))
					if got := report.Refinement.Model; m != model.ModelAuto && got != m {
						t.Errorf("asked for %s, and got %s", m, got)
					}
				})
			}
		}
	}
}

func TestWeightsWithoutCurrentsKeepsThePapersEdges(t *testing.T) {
	data := voltagesOf(t, meshOf(t, "plate:16", 0), 50, 1)
	paper, _ := learnSoundly(t, data, model.DefaultParams())
	g, _ := learnSoundly(t, data, refined(func(p *model.Params) { p.Refine = model.RefineWeights }))
	if precision, recall, _ := score.Edges(g, paper); precision != 1 || recall != 1 {
		t.Errorf("against the paper's edges: precision %g, recall %g", precision, recall)
	}
}

func TestTheLeastDensityGivesTheTree(t *testing.T) {
	tree := testnet.Random(1, 120, 0, 1)
	g, _ := learnSoundly(t, voltagesOf(t, tree, 300, 3), refined(func(p *model.Params) { p.Density = 0.1 }))
	if precision, _, _ := score.Edges(g, tree); len(g.Edges) != 119 || precision != 1 {
		t.Errorf("%d edges, of which %.3f are true", len(g.Edges), precision)
	}
	mesh := meshOf(t, "plate:16", 0.5)
	g, _ = learnSoundly(t, voltagesOf(t, mesh, 100, 1), refined(func(p *model.Params) { p.Density = 1.5 }))
	if precision, _, _ := score.Edges(g, mesh); len(g.Edges) != 3*g.Nodes/2 || precision < 0.97 {
		t.Errorf("%d edges on %d nodes, of which %.3f are true", len(g.Edges), g.Nodes, precision)
	}
}

func TestLikelihoodDoesNotDependOnThreadsOrOnEarlierRuns(t *testing.T) {
	data := voltagesOf(t, meshOf(t, "cube:8", 0), 40, 3)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want, _ := learnSoundly(t, data, refined(nil))
	runtime.GOMAXPROCS(4)
	learner, _ := sgl.NewLearner(data)
	for _, density := range []float64{math.Inf(1), 1.1, math.Inf(1)} {
		for step, err := range learner.Run(t.Context(), refined(func(p *model.Params) { p.Density = density })) {
			if err != nil || step.Report != nil && density > 2 && !reflect.DeepEqual(step.Graph, want) {
				t.Fatalf("another network, or %v", err)
			}
		}
	}
}

func TestCancellingTheLikelihoodKeepsTheLastRound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	learner, _ := sgl.NewLearner(voltagesOf(t, meshOf(t, "grid:12", 0), 30, 1))
	var round, last model.Snapshot
	var err error
	for last, err = range learner.Run(ctx, refined(nil)) {
		if last.Phase == model.PhaseRefine {
			round = last
			cancel()
		}
	}
	if !errors.Is(err, context.Canceled) || last.Report.Stop != model.Cancelled || !reflect.DeepEqual(last.Graph, round.Graph) || !(round.Round.Gain > 0) {
		t.Errorf("error %v, after a round %+v", err, round.Round)
	}
}
