package score

import (
	"math"
	"testing"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func compare(t *testing.T, learned, truth model.Graph, kept []int32) model.Scores {
	t.Helper()
	s, err := Compare(t.Context(), NewProfile(learned), NewProfile(truth), kept)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func check(t *testing.T, what string, got model.Float, want float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) < 1e-6) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func TestAScaledNetworkHasErrorsInClosedForm(t *testing.T) {
	truth := testnet.Random(1, 80, 60, 1)
	s := compare(t, truth.Scaled(4), truth, nil)
	check(t, "precision", s.Precision, 1)
	check(t, "the Laplacian error", s.LaplacianError, 3)
	check(t, "the eigenvalue error", s.EigenvalueError, 3)
	check(t, "the eigenvalue correlation", s.EigenvalueCorrelation, 1)
	check(t, "the resistance error", s.ResistanceError, 0.75)
	check(t, "the voltage error", s.VoltageError, 0.75)
}

func TestScoresMatchDenseAlgebra(t *testing.T) {
	truth := testnet.Random(2, 30, 40, 1)
	learned := truth.WithEdges(truth.Edges[:45])
	s := compare(t, learned, truth, nil)
	check(t, "recall", s.Recall, 45/float64(len(truth.Edges)))
	check(t, "precision the other way round", compare(t, truth, learned, nil).Precision, float64(s.Recall))
	check(t, "the Laplacian error", s.LaplacianError, testnet.Gap(testnet.Laplacian(learned), testnet.Laplacian(truth)))
	got, _ := testnet.Spectrum(learned)
	want, _ := testnet.Spectrum(truth)
	var mean float64
	for i := range 28 {
		mean += math.Abs(got[i]/want[i]-1) / 28
	}
	check(t, "the eigenvalue error", s.EigenvalueError, mean)
}

func TestAReducedNetworkIsComparedAtItsBestScale(t *testing.T) {
	path := func(n int) model.Graph {
		g := model.Graph{Nodes: n}
		for i := range int32(n - 1) {
			g.Edges = append(g.Edges, model.Edge{S: i, T: i + 1, W: 1})
		}
		return g
	}
	s := compare(t, path(5), path(9), []int32{0, 2, 4, 6, 8})
	check(t, "the resistance error", s.ResistanceError, 0)
	if s.Precision.Defined() || s.VoltageError.Defined() {
		t.Errorf("a reduced network has the scores %+v", s)
	}
}

func TestANetworkInPiecesHasOnlyScoresOnEdges(t *testing.T) {
	truth := testnet.Random(3, 20, 0, 1)
	s := compare(t, truth.WithEdges(truth.Edges[1:]), truth, nil)
	check(t, "recall", s.Recall, 18.0/19)
	if s.EigenvalueError.Defined() || s.ResistanceError.Defined() {
		t.Errorf("got %+v", s)
	}
}

func TestACorrelationIsNeverPastOne(t *testing.T) {
	for seed := range uint64(200) {
		a := testnet.Gaussian(seed, 1, 50).Data
		for _, slope := range []float64{3, -7} {
			b := make([]float64, len(a))
			for i, v := range a {
				b[i] = slope * v
			}
			if c := float64(correlation(a, b)); math.Abs(c) > 1 || !(c*math.Copysign(1, slope) > 1-1e-12) {
				t.Fatalf("seed %d, slope %g: the correlation is %v", seed, slope, c)
			}
		}
	}
}
