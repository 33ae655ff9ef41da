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
