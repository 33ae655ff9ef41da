package laplacian

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/model"
)

func conductances(edges []model.Edge) (w []float64) {
	for _, e := range edges {
		w = append(w, e.W)
	}
	return w
}

func resistances(t *testing.T, p *Pattern, w []float64) (logDet float64, r []float64) {
	t.Helper()
	r = make([]float64, len(w))
	logDet, err := p.Factorise(t.Context(), w)
	if err == nil {
		err = p.Resistances(t.Context(), r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return logDet, r
}

func TestSelectedInversionMatchesDenseAlgebra(t *testing.T) {
	for seed, size := range [][2]int{{2, 0}, {9, 30}, {60, 0}, {90, 40}, {200, 900}} {
		g := testnet.Random(uint64(seed), size[0], size[1], 2)
		p, err := NewPattern(t.Context(), g.Nodes, g.Edges, math.Inf(1))
		if err != nil {
			t.Fatal(err)
		}
		for range 2 { // the second time, with some of the edges open
			values, _ := testnet.Spectrum(g)
			want, inverse := 0.0, testnet.Inverse(g)
			for _, value := range values {
				want += math.Log(value)
			}
			logDet, r := resistances(t, p, conductances(g.Edges))
			direct, err := LogDet(t.Context(), g.Nodes, slices.DeleteFunc(slices.Clone(g.Edges), func(e model.Edge) bool { return e.W == 0 }), math.Inf(1))
			if err != nil || !(math.Abs(logDet-want) < 1e-8 && math.Abs(direct-want) < 1e-8) {
				t.Errorf("%v: log det is %g and %g, want %g; error %v", size, logDet, direct, want, err)
			}
			for k, e := range g.Edges {
				s, u := int(e.S), int(e.T)
				if want := inverse.At(s, s) + inverse.At(u, u) - 2*inverse.At(s, u); !(math.Abs(r[k]/want-1) < 1e-8) {
					t.Fatalf("%v: %v has resistance %g, want %g", size, e, r[k], want)
				}
				if k >= g.Nodes && k%2 == 0 {
					g.Edges[k].W = 0
				}
			}
		}
	}
}

// Foster's theorem, Σ w·R = N − 1, checks sizes and ranges that dense algebra cannot.
func TestResistancesMeetFostersTheorem(t *testing.T) {
	g := testnet.Random(1, 1500, 6000, 9)
	p, err := NewPattern(t.Context(), g.Nodes, g.Edges, math.Inf(1))
	if err != nil {
		t.Fatal(err)
	}
	_, r := resistances(t, p, conductances(g.Edges))
	sum := 0.0
	for k, e := range g.Edges {
		sum += e.W * r[k]
	}
	if !(math.Abs(sum-1499) < 1e-5) {
		t.Errorf("Σ w·R is %.9f", sum)
	}
	if _, err := NewPattern(t.Context(), g.Nodes, g.Edges, 1e5); !errors.Is(err, ErrTooMuchFill) {
		t.Errorf("over budget: %v", err)
	}
	if _, err := p.Factorise(t.Context(), make([]float64, len(g.Edges))); !errors.Is(err, ErrDisconnected) {
		t.Errorf("with every edge open: %v", err)
	}
}
