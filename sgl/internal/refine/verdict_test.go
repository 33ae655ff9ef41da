package refine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// checkNotExact checks the verdict of both kinds of refinement, and returns the
// report of the full one.
func checkNotExact(t *testing.T, name string, data model.Measurements) (report model.Report) {
	t.Helper()
	for _, refine := range []model.Refine{model.RefineWeights, model.RefineFull} {
		_, report = learn(t, data, refine)
		if report.Refinement.Verdict == model.Exact {
			t.Errorf("%s: refine %s claims to be exact", name, refine)
		}
	}
	return report
}

func TestTooFewMeasurementsArePoor(t *testing.T) {
	g := network(t, "plate:12", 1)
	for _, m := range []int{1, 2, 3, 5} {
		r := *checkNotExact(t, fmt.Sprint("M = ", m), drive(g, 1, m, everywhere)).Refinement
		if r.Verdict == model.Approximate || m < 5 && r.Verdict != model.Poor || !strings.Contains(r.Advice, "too few") || r.HoldoutError.Defined() != (m > 1) {
			t.Errorf("M = %d: %+v", m, r)
		}
	}
	checkNotExact(t, "one reading of one resistor", drive(testnet.Random(1, 2, 0, 1), 1, 1, everywhere))
}

func TestRepeatsProveNothing(t *testing.T) {
	g := network(t, "grid:10", 1)
	data := drive(g, 1, 48, everywhere)
	for k := range data.X.Data {
		first := k - k%48 + k%3
		data.X.Data[k], data.Y.Data[k] = data.X.Data[first], data.Y.Data[first]
	}
	if r := *checkNotExact(t, "three measurements, repeated", data).Refinement; !(r.HoldoutError > 0.1) {
		t.Errorf("the held-out error is only %g", r.HoldoutError)
	}
}

func TestNoiseIsNeverExact(t *testing.T) {
	for _, g := range []model.Graph{network(t, "grid:10", 1), testnet.Random(1, 2, 0, 1), testnet.Random(1, 6, 0, 1)} {
		clean := drive(g, 1, 50, everywhere)
		for _, level := range []float64{3e-6, 1e-4, 0.01} {
			checkNotExact(t, fmt.Sprint(g.Nodes, " nodes, voltages off by ", level), model.Measurements{X: disturbed(clean.X, 1, level), Y: clean.Y})
			checkNotExact(t, fmt.Sprint(g.Nodes, " nodes, currents off by ", level), model.Measurements{X: clean.X, Y: disturbed(clean.Y, 1, 3*level)})
		}
	}
}

func TestOneFaultyReadingSpoilsOnlyItsNeighbourhood(t *testing.T) {
	g := network(t, "grid:14", 1)
	for _, measurement := range []int{7, 49} { // fitted, and held out
		data := drive(g, 1, 50, everywhere)
		data.X.Row(30)[measurement] += 0.01
		if r := *checkNotExact(t, "a faulty reading", data).Refinement; !(r.SettledShare > 0.9 && r.SettledShare < 1) {
			t.Errorf("in measurement %d: %+v", measurement, r)
		}
	}
}

func TestUnmeasuredNodes(t *testing.T) {
	g := network(t, "grid:12", 1)
	for _, every := range []int{g.Nodes, 17, 5} {
		seen := func(i int) bool { return (i+31)%every != 0 }
		data, _ := observe(drive(g, 1, 50, everywhere), seen)
		checkNotExact(t, fmt.Sprint("current into one unmeasured node in ", every), data)

		data, nodes := observe(drive(g, 1, 50, func(i, _ int) bool { return seen(i) }), seen)
		got, report := learn(t, data, model.RefineFull)
		if off := laplacianError(got, kron(g, nodes)); !(off < 1e-9) || report.Refinement.Verdict != model.Exact {
			t.Errorf("one node in %d is unmeasured and idle: %s, and %g from the Kron reduction", every, report.Refinement.Verdict, off)
		}
	}
}

// Around a measured node that draws no current, other networks fit as well as
// the true one. The true one is found, being the sparsest, but not vouched for.
func TestIdleNodesAreNotVouchedFor(t *testing.T) {
	truth := network(t, "grid:12", 1)
	g, report := learn(t, drive(truth, 1, 50, func(i, _ int) bool { return i%7 != 3 }), model.RefineFull)
	noted := mentions(report.Notes, "21 of the nodes have no current")
	if off := laplacianError(g, testnet.Laplacian(truth)); !(off < 1e-9) || report.Refinement.Verdict != model.Approximate || !noted {
		t.Errorf("%s with an error of %g, and the notes %q", report.Refinement.Verdict, off, report.Notes)
	}
}

func TestTransposedDataAreNoticed(t *testing.T) {
	data := againstGround(drive(grounded(network(t, "grid:7", 1), 10), 1, 24, everywhere))
	flip := func(a model.Matrix) model.Matrix {
		return model.Matrix{Rows: a.Cols, Cols: a.Rows, Data: mat.DenseCopyOf(testnet.Dense(a).T()).RawMatrix().Data}
	}
	for want, data := range map[bool]model.Measurements{
		true:  {X: flip(data.X), Y: flip(data.Y)},
		false: {X: disturbed(data.X, 1, 0.3), Y: data.Y},
	} {
		if notes := checkNotExact(t, "spoilt data", data).Notes; mentions(notes, "changed places") != want {
			t.Errorf("transposed is %v, and the notes are %q", want, notes)
		}
	}
}

func mentions(notes []string, words string) bool {
	return slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, words) })
}

func TestSparseCurrentsAreNotExact(t *testing.T) {
	g := network(t, "grid:10", 1)
	checkNotExact(t, "one pair", drive(g, 1, 50, func(i, _ int) bool { return i == 0 || i == 57 }))
	checkNotExact(t, "a pair at a time", drive(g, 1, 50, func(i, j int) bool { return i == j || i == j+50 }))

	// A leaf that draws nothing has its neighbour's voltages, whatever its resistor.
	g.Nodes, g.Edges = 101, append(g.Edges, topology.Between(5, 100, 1))
	data := drive(g, 1, 50, func(i, _ int) bool { return i < 100 })
	copy(data.X.Row(100), data.X.Row(5))
	if report := checkNotExact(t, "identical rows", data); !(report.FitError < 1e-6) {
		t.Errorf("with identical rows the fit error is %g", report.FitError)
	}
}

// Small networks are where chance fits are likeliest.
func TestExactIsNeverWrong(t *testing.T) {
	cases, exact := 1500, 0
	if testing.Short() {
		cases = 150
	}
	for seed := range uint64(cases) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 3 + random.IntN(14)
		g, m := testnet.Random(seed, n, random.IntN(2*n), 2), 1+random.IntN(n+4)
		hidden, hiddenDraw, density := random.IntN(2)*random.IntN(n-1), random.IntN(2) == 0, []float64{1, 1, 0.7, 0.3}[random.IntN(4)]
		data := drive(g, seed, m, func(i, j int) bool {
			return j == 0 && i >= n-2 || (i >= hidden || hiddenDraw) && random.Float64() < density
		})
		data.X = disturbed(data.X, seed, []float64{0, 0, 0, 1e-8, 1e-4}[random.IntN(5)])
		data, nodes := observe(data, func(i int) bool { return i >= hidden })
		got, report := learn(t, data, model.RefineFull)
		if report.Refinement.Verdict != model.Exact {
			continue
		}
		exact++
		if off := laplacianError(got, kron(g, nodes)); !(off < 1e-4) {
			t.Errorf("seed %d: exact, but off by %g (%d nodes, %d hidden, M = %d) %q", seed, off, n, hidden, m, report.Notes)
		}
	}
	if exact < cases/10 {
		t.Errorf("only %d of %d cases were exact", exact, cases)
	}
}
