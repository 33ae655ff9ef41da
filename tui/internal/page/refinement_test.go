package page

import (
	"math"
	"slices"
	"testing"

	"github.com/sglab/sglab/model"
)

func TestRefinementChartsWhateverIsKnownInMostRounds(t *testing.T) {
	nan := math.NaN()
	peeling := model.Snapshot{Round: model.Round{Settled: []bool{true}, SettledShare: 0.5, Error: nan}}
	exact := model.Snapshot{Report: &model.Report{FitError: 1e-15, Refinement: &model.Refinement{SettledShare: 1}}}
	likelihood := model.Snapshot{Round: model.Round{Error: nan, Model: model.ModelGMRF, Gain: 0.3}}
	for _, test := range []struct {
		rounds []model.Snapshot
		want   []string
	}{
		{[]model.Snapshot{peeling, peeling, exact}, []string{"nodes settled", "fit error"}},
		{[]model.Snapshot{likelihood, likelihood}, []string{"held-out gain"}},
	} {
		var got []string
		for _, track := range tracksOf(test.rounds) {
			got = append(got, track.name)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}
