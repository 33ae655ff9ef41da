// Package testnet makes networks for tests, and answers questions about them
// with dense algebra that shares nothing with the sparse code.
package testnet

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/model"
)

// Random returns a random tree on n nodes plus up to extra more edges, with
// conductances spread evenly over so many decades. The tree's edges come first.
func Random(seed uint64, n, extra int, decades float64) model.Graph {
	random := rand.New(rand.NewPCG(seed, 0))
	g, name := model.Graph{Nodes: n}, random.Perm(n)
	seen := map[[2]int]bool{}
	join := func(a, b int) {
		a, b = min(name[a], name[b]), max(name[a], name[b])
		if a != b && !seen[[2]int{a, b}] {
			seen[[2]int{a, b}] = true
			g.Edges = append(g.Edges, model.Edge{S: int32(a), T: int32(b), W: math.Pow(10, decades*random.Float64())})
		}
	}
	for i := 1; i < n; i++ {
		join(i, i-1-random.IntN(min(i, 1+random.IntN(20)))) // mostly near, which makes long chains
	}
	for range extra {
		join(random.IntN(n), random.IntN(n))
	}
	return g
}

// Gaussian returns a matrix of standard normal numbers.
func Gaussian(seed uint64, rows, cols int) model.Matrix {
	random, a := rand.New(rand.NewPCG(seed, 1)), model.NewMatrix(rows, cols)
	for i := range a.Data {
		a.Data[i] = random.NormFloat64()
	}
	return a
}

// Dense returns a as gonum's matrix, sharing its storage.
func Dense(a model.Matrix) *mat.Dense { return mat.NewDense(a.Rows, a.Cols, a.Data) }

// Laplacian returns g's Laplacian.
func Laplacian(g model.Graph) *mat.SymDense {
	l := mat.NewSymDense(g.Nodes, nil)
	for _, e := range g.Edges {
		s, t := int(e.S), int(e.T)
		l.SetSym(s, t, l.At(s, t)-e.W)
		l.SetSym(s, s, l.At(s, s)+e.W)
		l.SetSym(t, t, l.At(t, t)+e.W)
	}
	return l
}

// Spectrum returns the nonzero eigenvalues of a connected network, ascending,
// and their vectors as columns.
func Spectrum(g model.Graph) ([]float64, mat.Matrix) {
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(Laplacian(g), true) {
		panic("testnet: the eigenvalues did not converge")
	}
	eigen.VectorsTo(&vectors)
	return eigen.Values(nil)[1:], vectors.Slice(0, g.Nodes, 1, g.Nodes)
}

// Inverse returns the pseudo-inverse of a connected network's Laplacian.
func Inverse(g model.Graph) *mat.Dense {
	values, vectors := Spectrum(g)
	var scaled, inverse mat.Dense
	scaled.Apply(func(_, j int, v float64) float64 { return v / values[j] }, vectors)
	inverse.Mul(&scaled, vectors.T())
	return &inverse
}

// Currents returns L·X, edge by edge.
func Currents(g model.Graph, x model.Matrix) model.Matrix {
	y := model.NewMatrix(x.Rows, x.Cols)
	for _, e := range g.Edges {
		for j := range x.Cols {
			current := e.W * (x.Row(int(e.S))[j] - x.Row(int(e.T))[j])
			y.Row(int(e.S))[j] += current
			y.Row(int(e.T))[j] -= current
		}
	}
	return y
}

// Gap returns ‖got − want‖ / ‖want‖ in the Frobenius norm.
func Gap(got, want mat.Matrix) float64 {
	var difference mat.Dense
	difference.Sub(got, want)
	return mat.Norm(&difference, 2) / mat.Norm(want, 2)
}
