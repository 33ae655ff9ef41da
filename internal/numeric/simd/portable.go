package simd

import "github.com/sglab/sglab/model"

func gramPortable(a, b []Row) (g Square) {
	for n := range a {
		for i, v := range &a[n] {
			addScaled(&g[i], v, &b[n])
		}
	}
	return g
}

func mulPortable(dst, src []Row, c *Square, add bool) {
	for n := range dst {
		var sum Row
		if add {
			sum = dst[n]
		}
		for i, v := range &src[n] {
			addScaled(&sum, v, &c[i])
		}
		dst[n] = sum
	}
}

func combinePortable(dst, x, y []Row, mix *Mix) {
	for n := range dst {
		for j := range Width {
			dst[n][j] = mix.X[j]*x[n][j] + mix.Y[j]*y[n][j] + mix.Constant[j]
		}
	}
}

func dotPortable(a, b []Row) (dot Row) {
	for n := range a {
		for j := range Width {
			dot[j] += a[n][j] * b[n][j]
		}
	}
	return dot
}

func sumPortable(a []Row) (sum Row) {
	for n := range a {
		addScaled(&sum, 1, &a[n])
	}
	return sum
}

func forwardPortable(x []Row, ops []Op) {
	for _, op := range ops {
		addScaled(&x[op.Neighbour], op.Share, &x[op.Node])
	}
}

func backwardPortable(x []Row, ops []Op) {
	for i := len(ops) - 1; i >= 0; i-- {
		op := ops[i]
		to, from := &x[op.Node], &x[op.Neighbour]
		for j := range Width {
			to[j] = op.Scale*to[j] + op.Share*from[j]
		}
	}
}

func applyLaplacianPortable(y, x []Row, edges []model.Edge) {
	for _, e := range edges {
		for j := range Width {
			current := e.W * (x[e.S][j] - x[e.T][j])
			y[e.S][j] += current
			y[e.T][j] -= current
		}
	}
}

func edgeDistancesPortable(z []float64, x []Row, edges []Pair, weights *Row) {
	for i, e := range edges {
		for j, w := range weights {
			d := x[e.S][j] - x[e.T][j]
			z[i] += w * d * d
		}
	}
}

func squaredDistancePortable(a, b []float64) (sum float64) {
	for i, v := range a {
		d := v - b[i]
		sum += d * d
	}
	return sum
}

func projectPortable(p *Point, x, centre []float64, basis []Point) {
	*p = Point{}
	for i, v := range x {
		for j := range Axes {
			p[j] += (v - centre[i]) * basis[i][j]
		}
	}
}

func boxesPortable(d *Row, p *Point, lo, hi *Points) {
	*d = Row{}
	for axis, v := range p {
		for j := range Width {
			gap := v - min(max(v, lo[axis][j]), hi[axis][j])
			d[j] += gap * gap
		}
	}
}

func dropDotPortable(xs, xt, ys, yt []Row, a, b float64) (sum float64) {
	for n := range xs {
		for j := range Width {
			sum += (xs[n][j] - xt[n][j]) * (a*ys[n][j] - b*yt[n][j])
		}
	}
	return sum
}

func addCurrentPortable(xs, xt, ys, yt []Row, w float64) {
	for n := range xs {
		for j := range Width {
			current := w * (xs[n][j] - xt[n][j])
			ys[n][j] += current
			yt[n][j] -= current
		}
	}
}

// addScaled is unrolled because the compiler does not unroll loops.
func addScaled(y *Row, a float64, x *Row) {
	y[0], y[1], y[2], y[3] = y[0]+a*x[0], y[1]+a*x[1], y[2]+a*x[2], y[3]+a*x[3]
	y[4], y[5], y[6], y[7] = y[4]+a*x[4], y[5]+a*x[5], y[6]+a*x[6], y[7]+a*x[7]
}
