package sgl_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// shaped returns Gaussian voltages with each value changed by shape.
func shaped(n, m int, shape func(row, column int, v float64) float64) model.Measurements {
	x := testnet.Gaussian(1, n, m)
	for i, v := range x.Data {
		x.Data[i] = shape(i/m, i%m, v)
	}
	return model.Measurements{X: x}
}

func unchanged(_, _ int, v float64) float64 { return v }

func TestAwkwardDataGiveAConnectedGraph(t *testing.T) {
	for name, c := range map[string]struct {
		data model.Measurements
		note string
	}{
		"two nodes":         {shaped(2, 3, unchanged), "k was reduced from 5 to 1"},
		"four nodes":        {shaped(4, 3, unchanged), "r was reduced from 5 to 4"},
		"one measurement":   {shaped(500, 1, unchanged), "arbitrary"},
		"identical rows":    {shaped(3000, 4, func(row, column int, _ float64) float64 { return math.Sin(float64(row % 50 * (column + 1))) }), "2950 of the nodes"},
		"two distinct rows": {shaped(300, 4, func(row, _ int, _ float64) float64 { return float64(row % 2) }), "shorted"},
		"nearly identical":  {shaped(600, 4, func(row, _ int, v float64) float64 { return float64(row/2) + 1e-14*v }), "arbitrary"},
		"far clusters":      {shaped(900, 4, func(row, _ int, v float64) float64 { return v + 1e9*float64(row%3) }), "3 pieces"},
		"many far clusters": {shaped(900, 4, func(row, _ int, v float64) float64 { return v + 1e6*float64(row%30) }), "30 pieces"},
		"common offset":     {shaped(400, 6, func(_, _ int, v float64) float64 { return v + 1e10 }), "arbitrary"},
		"dead columns":      {shaped(400, 6, func(_, column int, v float64) float64 { return v * float64(column%2) }), "arbitrary"},
		"every scale":       {shaped(400, 3, func(row, _ int, v float64) float64 { return v * math.Pow(10, float64(row)/40) }), "arbitrary"},
		"huge":              {shaped(200, 3, func(_, _ int, v float64) float64 { return v * 1e55 }), "arbitrary"},
		"tiny":              {shaped(200, 3, func(_, _ int, v float64) float64 { return v * 1e-55 }), "arbitrary"},
	} {
		t.Run(name, func(t *testing.T) {
			g, report := learnDefault(t, c.data)
			if _, pieces := topology.Largest(g); pieces != 1 || g.Nodes != c.data.X.Rows || g.Validate() != nil {
				t.Errorf("%d nodes in %d pieces: %v", g.Nodes, pieces, g.Validate())
			}
			if !strings.Contains(strings.Join(report.Notes, "\n"), c.note) {
				t.Errorf("the notes %q do not say %q", report.Notes, c.note)
			}
			if history, _ := json.Marshal(report.History); strings.Contains(string(history), "null") {
				t.Errorf("history %s", history)
			}
			if s, err := sgl.Compare(t.Context(), g, g); err != nil || s.EigenvalueError != 0 {
				t.Errorf("against itself it scores %+v, error %v", s, err)
			}
		})
	}
}

func TestUnusableDataAreRefused(t *testing.T) {
	for want, data := range map[string]model.Measurements{
		"at least 2 nodes":                 shaped(1, 5, unchanged),
		"same voltages":                    shaped(9, 5, func(_, column int, _ float64) float64 { return float64(column) }),
		"same shape":                       {X: model.NewMatrix(3, 2), Y: model.NewMatrix(3, 1)},
		`node "2" in measurement 1 is NaN`: {X: model.Matrix{Rows: 2, Cols: 1, Data: []float64{0, math.NaN()}}},
		"smaller units":                    shaped(9, 5, func(_, _ int, v float64) float64 { return v * 1e-200 }),
	} {
		if _, _, err := sgl.Learn(t.Context(), data, model.DefaultParams()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}

func TestGroundIsAddedOnlyWhenCurrentsLeave(t *testing.T) {
	_, floating := simulate(t, "grid:30")
	n, m := floating.X.Rows, floating.X.Cols
	withCurrents := func(change func(i int, y float64) float64) model.Measurements {
		data := floating
		data.Y.Data = slices.Clone(data.Y.Data)
		for i, y := range data.Y.Data {
			data.Y.Data[i] = change(i, y)
		}
		return data
	}
	// The last node is not measured, and voltages are taken against it.
	grounded := model.Measurements{X: model.NewMatrix(n-1, m), Y: model.Matrix{Rows: n - 1, Cols: m, Data: floating.Y.Data[:(n-1)*m]}}
	for i := range grounded.X.Data {
		grounded.X.Data[i] = floating.X.Data[i] - floating.X.Row(n - 1)[i%m]
	}
	noise := testnet.Gaussian(2, n, m)
	for name, data := range map[string]model.Measurements{
		"grounded":       grounded,
		"float32":        withCurrents(func(_ int, y float64) float64 { return float64(float32(y)) }),
		"four decimals":  withCurrents(func(_ int, y float64) float64 { return math.Round(y*1e4) / 1e4 }),
		"noisy currents": withCurrents(func(i int, y float64) float64 { return y + 0.1*noise.Data[i]/30 }),
	} {
		learner, err := sgl.NewLearner(data)
		if err != nil {
			t.Fatal(err)
		}
		got := learner.Measurements()
		if got.Ground != (name == "grounded") || got.X.Rows != n {
			t.Errorf("%s: %d nodes, and ground is %v", name, got.X.Rows, got.Ground)
		} else if got.Ground && testnet.Gap(testnet.Dense(got.Y), testnet.Dense(floating.Y)) > 1e-12 {
			t.Error("ground does not take the balance")
		}
	}
}
