package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/model"
)

func flat(rows ...Row) (values []float64) {
	for _, row := range rows {
		values = append(values, row[:]...)
	}
	return values
}

func TestKernelsMatchThePortableOnes(t *testing.T) {
	if !accelerated {
		t.Skip("this processor runs the portable kernels")
	}
	random := rand.New(rand.NewPCG(1, 1))
	rows := func(n int) []Row {
		made := make([]Row, n)
		for i := range n * Width {
			made[i/Width][i%Width] = random.NormFloat64()
		}
		return made
	}
	for n := range 40 {
		same := func(kernel string, got, want []float64) {
			t.Helper()
			if !floats.EqualApprox(got, want, 1e-12) {
				t.Errorf("%s on %d rows:\n got %v\nwant %v", kernel, n, got, want)
			}
		}
		a, b, c := rows(n), rows(n), Square(rows(Width))
		inPlace := func(kernel string, fast, portable func(x []Row)) {
			t.Helper()
			got, want := slices.Clone(a), slices.Clone(a)
			fast(got)
			portable(want)
			same(kernel, flat(got...), flat(want...))
		}
		var ops []Op
		var edges []model.Edge
		for range 2 * n * min(1, n-1) {
			pair := random.Perm(n)
			ops = append(ops, Op{int32(pair[0]), int32(pair[1]), random.Float64(), random.Float64()})
			edges = append(edges, model.Edge{S: int32(pair[0]), T: int32(pair[1]), W: random.Float64()})
		}
		mix := &Mix{c[0], c[1], c[2]}

		got, want := Gram(a, b), gramPortable(a, b)
		same("Gram", flat(got[:]...), flat(want[:]...))
		got = GramDescending(a, b)
		same("GramDescending", flat(got[:]...), flat(want[:]...))
		if n > 0 {
			gramAVX2(&got, &a[0], &b[0], n, rowBytes)
			same("Gram for AVX2", flat(got[:]...), flat(want[:]...))
		}
		inPlace("Copy", func(x []Row) { Copy(x, b) }, func(x []Row) { copy(x, b) })
		table := make([]float64, 11*n)
		Store(table, 11, b)
		inPlace("Store and Load", func(x []Row) { Load(x, table, 11) }, func(x []Row) { copy(x, b) })
		if n > 1 {
			same("Store", table[Width:11+Width], append(make([]float64, 11-Width), b[1][:]...))
		}
		var to, from []int32
		for i, row := range random.Perm(n)[:n/2] {
			to, from = append(to, int32(row)), append(from, int32(n-1-i))
		}
		inPlace("Move", func(x []Row) { Move(x, to, b, from) }, func(x []Row) {
			for i := range to {
				x[to[i]] = b[from[i]]
			}
		})
		for _, add := range []bool{false, true} {
			inPlace("Mul for AVX2", func(x []Row) { mulAVX2(x, b, &c, add) }, func(x []Row) { mulPortable(x, b, &c, add) })
		}
		same("Dot", flat(Dot(a, b)), flat(dotPortable(a, b)))
		same("Sum", flat(Sum(a)), flat(sumPortable(a)))
		inPlace("Mul", func(x []Row) { Mul(x, x, &c, false) }, func(x []Row) { mulPortable(x, x, &c, false) })
		inPlace("Mul and add", func(x []Row) { Mul(x, b, &c, true) }, func(x []Row) { mulPortable(x, b, &c, true) })
		inPlace("Combine", func(x []Row) { Combine(x, x, b, mix) }, func(x []Row) { combinePortable(x, x, b, mix) })
		inPlace("Forward", func(x []Row) { Forward(x, ops) }, func(x []Row) { forwardPortable(x, ops) })
		inPlace("Backward", func(x []Row) { Backward(x, ops) }, func(x []Row) { backwardPortable(x, ops) })
		inPlace("ApplyLaplacian", func(x []Row) { ApplyLaplacian(x, b, edges) }, func(x []Row) { applyLaplacianPortable(x, b, edges) })

		z, zWant := flat(b...)[:len(edges)], flat(b...)[:len(edges)]
		pairs := make([]Pair, len(edges))
		for i, e := range edges {
			pairs[i] = Pair{S: e.S, T: e.T}
		}
		EdgeDistances(z, a, pairs, &c[0])
		edgeDistancesPortable(zWant, a, pairs, &c[0])
		same("EdgeDistances", z, zWant)

		xs, xt := rows(n), rows(n)
		same("DropDot", []float64{DropDot(xs, xt, a, b, 2, 3)}, []float64{dropDotPortable(xs, xt, a, b, 2, 3)})
		inPlace("AddCurrent", func(y []Row) { AddCurrent(xs, xt, y, rows(n), 2) }, func(y []Row) { addCurrentPortable(xs, xt, y, rows(n), 2) })
		inPlace("AddCurrent, far end", func(y []Row) { AddCurrent(xs, xt, rows(n), y, 2) }, func(y []Row) { addCurrentPortable(xs, xt, rows(n), y, 2) })

		u, v := flat(a...)[:n], flat(b...)[:n]
		same("SquaredDistance", []float64{SquaredDistance(u, v)}, []float64{squaredDistancePortable(u, v)})
		var basis []Point
		for range n {
			basis = append(basis, Point(flat(rows(2)...)))
		}
		var p, pWant Point
		Project(&p, u, v, basis)
		projectPortable(&pWant, u, v, basis)
		same("Project", p[:], pWant[:])

		var hi Points
		var d, dWant Row
		lo := Points(rows(Axes))
		Combine(hi[:], lo[:], lo[:], &Mix{X: Row{1, 1, 1, 1, 1, 1, 1, 1}, Constant: Row{0, 1, 2, 3, 4, 5, 6, 7}})
		Boxes(&d, &p, &lo, &hi)
		boxesPortable(&dWant, &p, &lo, &hi)
		same("Boxes", d[:], dWant[:])
	}
}

func TestSieveMatchesThePortableOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	whole := func(values []float32) { // so that nothing is rounded, and some sums equal their limits
		for i := range values {
			values[i] = float32(random.IntN(7) - 3)
		}
	}
	for axes := 1; axes < 20; axes++ {
		queries, points := make([]float32, SieveQueries*axes), make([]Singles, axes+1)
		var limits [SieveQueries]float32
		whole(queries)
		whole(limits[:])
		for i := range points {
			whole(points[i][:])
		}
		starts := &[SieveQueries]*float32{&queries[axes], &queries[0], &queries[3*axes], &queries[2*axes]}
		var got, want [SieveQueries]uint64
		sievePortable(&want, starts, points[1:], &points[0], &limits)
		Sieve(&got, starts, points[1:], &points[0], &limits)
		if got != want {
			t.Errorf("Sieve on %d axes: %x, want %x", axes, got, want)
		}
		if accelerated {
			sieveAVX2(&got, starts, points[1:], &points[0], &limits)
			if got != want {
				t.Errorf("Sieve for AVX2 on %d axes: %x, want %x", axes, got, want)
			}
		}

		x, centre := make([]float64, axes), make([]float64, axes)
		for i := range x {
			x[i], centre[i] = float64(queries[i]), float64(points[i][0])
		}
		narrow, narrowWant := make([]float32, axes), make([]float32, axes)
		if Narrow(narrow, x, centre, 0.5) != narrowPortable(narrowWant, x, centre, 0.5) || !slices.Equal(narrow, narrowWant) {
			t.Errorf("Narrow on %d axes: %v, want %v", axes, narrow, narrowWant)
		}
	}
}
