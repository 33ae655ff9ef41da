package sgl_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/sgl"
)

func simulate(t *testing.T, name string) (model.Graph, model.Measurements) {
	t.Helper()
	in, err := sample.Generate(name)
	if err != nil {
		t.Fatal(err)
	}
	data, err := sample.Measure(t.Context(), *in.Network, model.DefaultParams())
	if err != nil {
		t.Fatal(err)
	}
	return *in.Network, data
}

func watchAll(t *testing.T, data model.Measurements, p model.Params) (steps []model.Snapshot) {
	t.Helper()
	learner, err := sgl.NewLearner(data)
	if err != nil {
		t.Fatal(err)
	}
	for s, err := range learner.Run(t.Context(), p) {
		if err != nil {
			t.Fatal(err)
		}
		steps = append(steps, s)
	}
	return steps
}

func learnDefault(t *testing.T, data model.Measurements) (model.Graph, model.Report) {
	t.Helper()
	g, report, err := sgl.Learn(t.Context(), data, model.DefaultParams())
	if err != nil {
		t.Fatal(err)
	}
	return g, report
}

func ends(edges []model.Edge) (keys []uint64) {
	for _, e := range edges {
		keys = append(keys, topology.Key(e))
	}
	return keys
}

// medianZ returns the median of z_data/M over the candidates.
func medianZ(candidates model.Graph) float64 {
	var z []float64
	for _, e := range candidates.Edges {
		z = append(z, 1/e.W)
	}
	slices.Sort(z)
	return (z[(len(z)-1)/2] + z[len(z)/2]) / 2
}

func TestStartsFromTheMaximumSpanningTree(t *testing.T) {
	_, data := simulate(t, "grid:14")
	first := watchAll(t, data, model.DefaultParams())[0]
	edges := slices.SortedFunc(slices.Values(first.Candidates.Edges), func(a, b model.Edge) int { return cmp.Compare(b.W, a.W) })
	var kruskal []model.Edge
	sets := topology.NewSets(data.X.Rows)
	for _, e := range edges {
		if z := math.Pow(floats.Distance(data.X.Row(int(e.S)), data.X.Row(int(e.T)), 2), 2); math.Abs(e.W*z/50-1) > 1e-12 {
			t.Fatalf("%v does not weigh M/z_data = %g", e, 50/z)
		}
		if sets.Join(e.S, e.T) {
			kruskal = append(kruskal, e)
		}
	}
	if got, want := slices.Sorted(slices.Values(ends(first.Graph.Edges))), slices.Sorted(slices.Values(ends(kruskal))); !slices.Equal(got, want) {
		t.Error("the first graph is not Kruskal's tree")
	}
}

func TestEachIterationMatchesDenseAlgebra(t *testing.T) {
	_, data := simulate(t, "grid:12")
	for _, sigma2 := range []float64{math.Inf(1), 0.5} {
		p := model.DefaultParams()
		p.Beta, p.Sigma2, p.R = 0.015, sigma2, 6
		const batch = 3 // ⌈144 × 0.015⌉
		steps := watchAll(t, data, p)
		unit := medianZ(steps[0].Candidates)
		for i, s := range steps[:len(steps)-1] {
			values, u := testnet.Spectrum(s.Graph)
			var open []model.Edge // with the sensitivity as the weight
			etaMax := 0.0
			for _, e := range s.Candidates.Edges {
				if slices.Contains(s.Graph.Edges, e) {
					continue
				}
				zEmb := 0.0
				for j := range p.R - 1 {
					zEmb += math.Pow(u.At(int(e.S), j)-u.At(int(e.T), j), 2) / (values[j] + 1/sigma2)
				}
				open, etaMax = append(open, model.Edge{S: e.S, T: e.T, W: (zEmb - 1/e.W) / unit}), max(etaMax, zEmb*e.W)
			}
			slices.SortFunc(open, func(a, b model.Edge) int { return cmp.Compare(b.W, a.W) })
			within := 0.01 // later eigenvectors are only good enough to rank by
			if i == 0 {
				within = 1e-6
				if !slices.Equal(ends(s.Added), ends(open[:batch])) {
					t.Errorf("σ² %g: the first batch is %v, want %v", sigma2, s.Added, open[:batch])
				}
			}
			got := []float64{float64(s.Iteration.SMax), float64(s.Iteration.EtaMax), s.Best.Embedding - s.Best.Data}
			if want := []float64{open[0].W, etaMax, open[0].W}; !floats.EqualApprox(got, want, within) {
				t.Errorf("σ² %g, iteration %d: s_max, η_max and the best are %v, want %v", sigma2, i+1, got, want)
			}
			if last := i == len(steps)-2; (len(s.Added) == 0) != last || len(s.Added) > batch {
				t.Errorf("σ² %g: iteration %d of %d added %d edges", sigma2, i+1, len(steps)-1, len(s.Added))
			}
		}
	}
}

func TestSensitivityIsTheSlopeOfTheObjective(t *testing.T) {
	_, data := simulate(t, "grid:6")
	for _, sigma2 := range []float64{math.Inf(1), 0.1} {
		p := model.DefaultParams()
		p.R, p.Sigma2 = data.X.Rows, sigma2
		s := watchAll(t, data, p)[0]
		objective := func(w float64) float64 {
			e := s.Best.Edge
			f, err := sgl.Objective(t.Context(), s.Graph.WithEdges(append(s.Graph.Edges, model.Edge{S: e.S, T: e.T, W: w})), data, sigma2)
			if err != nil {
				t.Fatal(err)
			}
			return f
		}
		h := 1e-6 * s.Best.Edge.W
		slope := (objective(2*h) - objective(h)) / h
		if got := float64(s.Iteration.SMax) * medianZ(s.Candidates); math.Abs(got/slope-1) > 1e-4 {
			t.Errorf("σ² %g: the sensitivity is %g, and ∂F/∂w is %g", sigma2, got, slope)
		}
	}
}

func TestScalingMatchesTheVoltagesInSize(t *testing.T) {
	_, data := simulate(t, "torus:9")
	steps := watchAll(t, data, model.DefaultParams())
	last := steps[len(steps)-1]
	knn, err := sgl.Scale(t.Context(), last.Candidates, data)
	if err != nil {
		t.Fatal(err)
	}
	for i, g := range []model.Graph{last.Graph, knn} {
		var predicted mat.Dense
		predicted.Mul(testnet.Inverse(g), testnet.Dense(data.Y))
		ratio := 0.0
		for j := range data.X.Cols {
			ratio += math.Pow(mat.Norm(predicted.ColView(j), 2)/mat.Norm(testnet.Dense(data.X).ColView(j), 2), 2) / float64(data.X.Cols)
		}
		if math.Abs(ratio-1) > 1e-9 {
			t.Errorf("graph %d: the mean of ‖x̃‖²/‖x‖² is %g", i, ratio)
		}
		if want := testnet.Gap(&predicted, testnet.Dense(data.X)); i == 0 && math.Abs(float64(last.Report.FitError)-want) > 1e-9 {
			t.Errorf("the fit error is %g, want %g", last.Report.FitError, want)
		}
	}
	if got := last.Graph.Edges[0].W / steps[0].Graph.Edges[0].W; math.Abs(got/float64(last.Report.Scale)-1) > 1e-12 {
		t.Errorf("the report gives the scale %g, but it is %g", last.Report.Scale, got)
	}

	data.Y = model.Matrix{}
	if g, report := learnDefault(t, data); g.Edges[0] != steps[0].Graph.Edges[0] || report.Scale.Defined() || !strings.Contains(report.Notes[0], "arbitrary") {
		t.Errorf("without currents: %+v", report)
	}
}

func TestUnitsDoNotChangeTheEdges(t *testing.T) {
	_, mesh := simulate(t, "torus:30")
	bits := model.Measurements{X: testnet.Gaussian(1, 300, 20)}
	for i, v := range bits.X.Data {
		bits.X.Data[i] = max(0, math.Copysign(1, v))
	}
	for name, data := range map[string]model.Measurements{"mesh": mesh, "ties": bits} {
		want, _ := learnDefault(t, data)
		floats.Scale(1e-9, data.X.Data)
		if got, _ := learnDefault(t, data); !slices.Equal(ends(got.Edges), ends(want.Edges)) {
			t.Errorf("%s: in nanovolts, other edges are learned", name)
		}
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	_, data := simulate(t, "grid:135") // enough rows to be shared out
	want, _ := learnDefault(t, data)
	runtime.GOMAXPROCS(5)
	_, data = simulate(t, "grid:135")
	if got, _ := learnDefault(t, data); !slices.Equal(got.Edges, want.Edges) {
		t.Error("five threads learn another graph than one")
	}
}

func TestStops(t *testing.T) {
	_, data := simulate(t, "grid:20")
	p := model.DefaultParams()
	p.K = 1
	if _, report, err := sgl.Learn(t.Context(), data, p); err != nil || report.Stop != model.Exhausted || report.Edges != 399 {
		t.Errorf("with k = 1: %+v, error %v", report, err)
	}
	p.K, p.Tol = 5, 1e9
	if _, report, err := sgl.Learn(t.Context(), data, p); err != nil || report.Stop != model.Converged || report.Iterations != 1 {
		t.Errorf("with a high tol: %+v, error %v", report, err)
	}

	learner, _ := sgl.NewLearner(data)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last model.Snapshot
	var err error
	for last, err = range learner.Run(ctx, model.DefaultParams()) {
		cancel()
	}
	if !errors.Is(err, context.Canceled) || last.Report.Stop != model.Cancelled || last.Report.Iterations != 1 || len(last.Graph.Edges) != 400 {
		t.Errorf("when cancelled: %+v, error %v", last.Report, err)
	}
	calls := 0
	learner.Run(t.Context(), model.DefaultParams())(func(model.Snapshot, error) bool {
		calls++
		return false
	})
	if calls != 1 {
		t.Errorf("a watcher that left was called %d times", calls)
	}
}

func TestRunsShareTheNeighbourSearch(t *testing.T) {
	_, data := simulate(t, "grid:10")
	learner, _ := sgl.NewLearner(data)
	var first []*model.Edge
	for _, r := range []int{5, 9} {
		p := model.DefaultParams()
		p.R = r
		for s, err := range learner.Run(t.Context(), p) {
			if err != nil {
				t.Fatal(err)
			}
			first = append(first, &s.Candidates.Edges[0])
			break
		}
	}
	if first[0] != first[1] {
		t.Error("changing r searched for neighbours again")
	}
}

func TestCompare(t *testing.T) {
	truth, _ := simulate(t, "grid:8")
	s, err := sgl.Compare(t.Context(), truth.Scaled(2), truth)
	got := []float64{
		float64(s.Precision), float64(s.Recall), float64(s.LaplacianError), float64(s.EigenvalueError),
		float64(s.EigenvalueCorrelation), float64(s.ResistanceError), float64(s.ResistanceCorrelation), float64(s.VoltageError),
	}
	if want := []float64{1, 1, 1, 1, 1, 0.5, 1, 0.5}; err != nil || !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("doubled conductances score %v, error %v, want %v", got, err, want)
	}

	partial := truth.WithEdges(append(slices.Clone(truth.Edges[:28]), model.Edge{S: 0, T: 63, W: 3}))
	s, err = sgl.Compare(t.Context(), partial, truth)
	gap := testnet.Gap(testnet.Laplacian(partial), testnet.Laplacian(truth))
	if err != nil || s.Precision != 28.0/29 || s.Recall != 0.25 || math.Abs(float64(s.LaplacianError)-gap) > 1e-12 || s.VoltageError.Defined() {
		t.Errorf("a network in pieces scores %+v, error %v", s, err)
	}
}
