package sgl_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

func learnerOf(t *testing.T, data model.Measurements) *sgl.Learner {
	t.Helper()
	learner, err := sgl.NewLearner(data)
	if err != nil {
		t.Fatal(err)
	}
	return learner
}

func TestEachPreparationInClosedForm(t *testing.T) {
	learner := learnerOf(t, model.Measurements{X: model.Matrix{Rows: 2, Cols: 4, Data: []float64{1, 1, 5, 5, 0.1, 0.1, 0.1, 0.1}}})
	for how, want := range map[model.Prepare][]float64{
		model.PrepareNone:        {1, 1, 5, 5, 0.1, 0.1, 0.1, 0.1},
		model.PrepareCentre:      {-2, -2, 2, 2, 0, 0, 0, 0},
		model.PrepareStandardise: {-1, -1, 1, 1, 0, 0, 0, 0},
		model.PrepareDifference:  {0, 4, 0, 0, 0, 0},
		model.PrepareLogReturn:   {0, math.Log(5), 0, 0, 0, 0},
	} {
		var err error // each is prepared from the last, which must not matter
		if learner, err = learner.Prepared(t.Context(), how); err != nil {
			t.Fatal(err)
		}
		if got := learner.Measurements().X.Data; !floats.EqualApprox(got, want, 1e-15) {
			t.Errorf("%s: got %v, want %v", how, got, want)
		}
	}
}

func TestLinearPreparationsKeepOhmsLaw(t *testing.T) {
	truth, x := testnet.Random(1, 40, 30, 1), testnet.Gaussian(1, 40, 60)
	data := model.Measurements{X: x, Y: testnet.Currents(truth, x)}
	for how, linear := range map[model.Prepare]bool{
		model.PrepareCentre: true, model.PrepareDifference: true, model.PrepareStandardise: false, model.PrepareLogReturn: false,
	} {
		g, _, err := sgl.Learn(t.Context(), data, refined(func(p *model.Params) { p.Prepare = how }))
		if !linear {
			if err == nil || !strings.Contains(err.Error(), "use centre or difference") {
				t.Errorf("%s: %v", how, err)
			}
		} else if _, _, off := score.Edges(g, truth); err != nil || !(off < 1e-9) {
			t.Errorf("%s: a Laplacian error of %g, and %v", how, off, err)
		}
	}
}

func TestLogReturnsNameAValueThatIsNotPositive(t *testing.T) {
	data := model.Measurements{X: model.Matrix{Rows: 2, Cols: 3, Data: []float64{1, 2, 3, 4, 0, 6}}}
	if _, err := learnerOf(t, data).Prepared(t.Context(), model.PrepareLogReturn); err == nil || !strings.Contains(err.Error(), `node "2" is 0 in measurement 2`) {
		t.Errorf("got %v", err)
	}
}

func TestCentreIsSuggestedWhereMeansDominate(t *testing.T) {
	for level, want := range map[float64]bool{0: false, 1: true} {
		x := testnet.Gaussian(1, 30, 40)
		for i := range x.Rows {
			floats.AddConst(230+level*float64(i), x.Row(i))
		}
		_, report := learnSoundly(t, model.Measurements{X: x}, model.DefaultParams())
		if got := strings.Contains(strings.Join(report.Notes, "\n"), "--prepare centre"); got != want {
			t.Errorf("levels %g apart: %q", level, report.Notes)
		}
	}
}

func TestValidationRanksTheRefinedNetworkFirst(t *testing.T) {
	data := voltagesOf(t, meshOf(t, "grid:14", 0), 60, 1)
	data.Labels = slices.Concat(slices.Repeat([]string{"top"}, 98), slices.Repeat([]string{"bottom"}, 98))
	learner := learnerOf(t, data)
	validate := func(p model.Params) model.Validation {
		v, err := learner.Validate(t.Context(), p, model.Graph{Nodes: 196, Edges: meshOf(t, "grid:14", 0).Edges, NodeInfo: data.NodeInfo})
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	paper, full := validate(model.DefaultParams()), validate(refined(nil))
	if !(full.LogLikelihood > paper.LogLikelihood && paper.LogLikelihood > paper.Independent && full.NeighbourError < paper.NeighbourError) {
		t.Errorf("the paper's graph has %+v, and the refined one %+v", paper, full)
	}
	if want := model.Float(364-14) / 364; full.LabelAgreement != want {
		t.Errorf("the label agreement is %g, want %g", full.LabelAgreement, want)
	}
}

func TestValidationNeedsFiveMeasurements(t *testing.T) {
	for m, want := range map[int]error{4: sgl.ErrTooFewMeasurements, 5: nil} {
		if _, err := learnerOf(t, model.Measurements{X: testnet.Gaussian(1, 9, m)}).Validate(t.Context(), model.DefaultParams(), model.Graph{}); !errors.Is(err, want) {
			t.Errorf("%d measurements: %v", m, err)
		}
	}
}
