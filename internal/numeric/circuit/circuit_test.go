package circuit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func TestAgainstDenseAlgebra(t *testing.T) {
	for name, g := range map[string]model.Graph{"near a tree": testnet.Random(1, 90, 6, 2), "dense": testnet.Random(2, 90, 300, 2)} {
		t.Run(name, func(t *testing.T) {
			c, err := New(t.Context(), g)
			if err != nil {
				t.Fatal(err)
			}
			inverse, y := testnet.Inverse(g), testnet.Gaussian(1, g.Nodes, 11)
			var want mat.Dense
			want.Mul(inverse, testnet.Dense(y))
			x, err := c.Voltages(t.Context(), y)
			if gap := testnet.Gap(testnet.Dense(x), &want); err != nil || !(gap < 1e-10) {
				t.Errorf("the voltages are off by %g, error %v", gap, err)
			}

			var pairs [][2]int32
			var resistances []float64
			for s := range 19 {
				u := 4*s + 1
				pairs = append(pairs, [2]int32{int32(s), int32(u)})
				resistances = append(resistances, inverse.At(s, s)+inverse.At(u, u)-2*inverse.At(s, u))
			}
			if got, err := c.Resistances(t.Context(), pairs); err != nil || !floats.EqualApprox(got, resistances, 1e-10) {
				t.Errorf("resistances %v, error %v, want %v", got, err, resistances)
			}

			wantValues, wantVectors := testnet.Spectrum(g)
			values, vectors, err := c.Eigenpairs(t.Context(), 3)
			if err != nil || !floats.EqualApprox(values, wantValues[:3], 1e-8) {
				t.Fatalf("eigenvalues %v, error %v, want %v", values, err, wantValues[:3])
			}
			if cosine := floats.Dot(mat.Col(nil, 2, testnet.Dense(vectors)), mat.Col(nil, 2, wantVectors)); math.Abs(cosine) < 1-1e-7 {
				t.Errorf("the third vector has the cosine %g with the true one", cosine)
			}
		})
	}
}

func TestFit(t *testing.T) {
	g := testnet.Random(1, 40, 40, 1)
	c, err := New(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	data := model.Measurements{X: testnet.Gaussian(1, g.Nodes, 10)}
	for i := range g.Nodes {
		data.X.Row(i)[3] = 0.1 // a measurement that says nothing must not count
	}
	data.Y = testnet.Currents(g.Scaled(4), data.X)
	fit, err := c.Fit(t.Context(), data)
	if err != nil || !floats.EqualApprox([]float64{fit.Scale, fit.Error, fit.Unscaled}, []float64{4, 0, 3}, 1e-12) {
		t.Errorf("got %+v, error %v, want the scale 4 and the errors 0 and 3", fit, err)
	}
}
