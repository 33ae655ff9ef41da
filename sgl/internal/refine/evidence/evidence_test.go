package evidence

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func TestReciprocityTellsTheNoise(t *testing.T) {
	for _, want := range []float64{1e-9, 1e-4, 0.1} {
		x := testnet.Gaussian(1, 200, 50)
		y := testnet.Currents(testnet.Random(2, 200, 200, 1), x)
		floats.AddScaled(x.Data, want, testnet.Gaussian(3, 200, 50).Data)
		e, err := New(t.Context(), model.Measurements{X: x, Y: y})
		if err != nil {
			t.Fatal(err)
		}
		if got := math.Sqrt(e.Noise); !(math.Abs(got/want-1) < 0.2) {
			t.Errorf("noise of %g is read as %g", want, got)
		}
	}
}

func TestOnlyNoiseThatGrowsWithTheVoltagesIsEvenedOut(t *testing.T) {
	const n, m, level = 200, 50, 0.01
	for seed := range uint64(20) {
		for _, grows := range []bool{false, true} {
			x, noise := testnet.Gaussian(seed, n, m), testnet.Gaussian(seed+100, n, m)
			for at := 1; at < len(x.Data); at += 2 {
				x.Data[at] += math.Sqrt(8) // which triples the size, and leaves the currents
				if grows {
					noise.Data[at] *= 3
				}
			}
			y := testnet.Currents(testnet.Random(seed, n, n, 0), x)
			floats.AddScaled(x.Data, level, noise.Data)
			e, err := New(t.Context(), model.Measurements{X: x, Y: y})
			if err != nil {
				t.Fatal(err)
			}
			weight := (e.X.Row(0)[0] / x.Row(0)[0]) / (e.X.Row(0)[1] / x.Row(0)[1])
			if grows && math.Abs(weight/3-1) > 0.25 || !grows && weight != 1 {
				t.Errorf("seed %d, noise grows %t: the smaller measurement has %g times the weight", seed, grows, weight)
			}
		}
	}
}
