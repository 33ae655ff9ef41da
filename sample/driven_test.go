package sample

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func TestOnlyTheDrivenShareDrawsCurrent(t *testing.T) {
	g := *grid(10).Network
	for _, excitation := range []model.Excitation{model.Gaussian, model.JohnsonLindenstrauss} {
		for share, want := range map[float64]int{0: 100, 1: 100, 0.25: 25, 0.001: 2} {
			p := model.DefaultParams()
			p.Driven, p.Excitation = share, excitation
			data, err := Measure(t.Context(), g, p)
			if err != nil {
				t.Fatal(err)
			}
			driven := 0
			for i := range g.Nodes {
				if floats.Norm(data.Y.Row(i), math.Inf(1)) > 0 {
					driven++
				}
			}
			gap := testnet.Gap(testnet.Dense(testnet.Currents(g, data.X)), testnet.Dense(data.Y))
			if driven != want || !(gap < 1e-10) {
				t.Errorf("%s at %g: %d nodes draw current, and LX is %g from Y", excitation, share, driven, gap)
			}
		}
	}
}
