// Package simd holds the inner loops of the numerics. Each has a portable
// version and one for AVX2, and three have one for AVX-512, chosen at run time.
// The vector versions round alike.
//
// Most work on eight vectors at once, stored so that one node's eight values
// fill one cache line. The kernels check lengths, but trust node numbers.
package simd

import (
	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/model"
)

// Width is the number of vectors that a kernel works on at once.
const Width = 8

// A Row holds one node's value in each of the vectors.
type Row = [Width]float64

const rowBytes = 8 * Width

// A Square is a small matrix that mixes the vectors.
type Square = [Width]Row

// An Op is one entry of a sparse triangular factor: when Node was eliminated,
// it handed the share Share of its current to Neighbour.
type Op struct {
	Node, Neighbour int32
	Share           float64
	// Scale is the inverse of the pivot in a node's last op, and otherwise 1.
	Scale float64
}

// A Pair is two nodes and the squared distance between their voltages. It is
// laid out like a [model.Edge], so the kernels read the ends of both alike.
type Pair struct {
	S, T     int32
	Distance float64
}

// Axes is the number of coordinates of a [Point].
const Axes = 16

// A Point is a position along the first principal axes.
type Point = [Axes]float64

// Points are eight points, stored axis by axis.
type Points = [Axes]Row

// prefetchRows is how far ahead the kernels ask for rows.
const prefetchRows = 32

// Gram returns aᵀb.
func Gram(a, b []Row) Square { return gram(a, b, prefetchRows) }

// GramDescending is [Gram], for a caller that will next read the rows which lie
// before a in memory.
func GramDescending(a, b []Row) Square { return gram(a, b, -len(a)-2*prefetchRows) }

// gram prefetches the rows that are so far ahead of those of a.
func gram(a, b []Row, ahead int) (g Square) {
	switch b = b[:len(a)]; {
	case len(a) == 0:
	case wide:
		gramAVX512(&g, &a[0], &b[0], len(a), ahead*rowBytes)
	case accelerated:
		gramAVX2(&g, &a[0], &b[0], len(a), ahead*rowBytes)
	default:
		g = gramPortable(a, b)
	}
	return g
}

// Mul sets dst to src·c, or adds src·c to it. The two may be the same.
func Mul(dst, src []Row, c *Square, add bool) {
	switch src = src[:len(dst)]; {
	case wide:
		mulAVX512(dst, src, c, add)
	case accelerated:
		mulAVX2(dst, src, c, add)
	default:
		mulPortable(dst, src, c, add)
	}
}

// A Mix holds, for each vector, the coefficients of X·x + Y·y + Constant.
type Mix struct{ X, Y, Constant Row }

// Combine sets dst to a mix of x and y, either of which may be dst.
func Combine(dst, x, y []Row, mix *Mix) {
	x, y = x[:len(dst)], y[:len(dst)]
	if accelerated {
		combineAVX2(dst, x, y, mix)
		return
	}
	combinePortable(dst, x, y, mix)
}

// Dot returns the dot product of each vector in a with its fellow in b.
func Dot(a, b []Row) (dot Row) {
	b = b[:len(a)]
	if accelerated {
		dotAVX2(&dot, a, b)
		return dot
	}
	return dotPortable(a, b)
}

// Sum returns the sum of each vector.
func Sum(a []Row) (sum Row) {
	if accelerated {
		sumAVX2(&sum, a)
		return sum
	}
	return sumPortable(a)
}

// Forward hands currents on, in order: x[Neighbour] += Share·x[Node].
func Forward(x []Row, ops []Op) {
	if accelerated {
		forwardAVX2(x, ops)
		return
	}
	forwardPortable(x, ops)
}

// Backward turns currents into voltages, in reverse order:
// x[Node] = Scale·x[Node] + Share·x[Neighbour].
func Backward(x []Row, ops []Op) {
	if accelerated {
		backwardAVX2(x, ops)
		return
	}
	backwardPortable(x, ops)
}

// ApplyLaplacian adds to y the currents that the voltages x drive through edges.
func ApplyLaplacian(y, x []Row, edges []model.Edge) {
	if accelerated {
		applyLaplacianAVX2(y, x, edges)
		return
	}
	applyLaplacianPortable(y, x, edges)
}

// EdgeDistances adds to z[i] the squared distance in x between the ends of edges[i],
// with a weight on each vector's part.
func EdgeDistances(z []float64, x []Row, edges []Pair, weights *Row) {
	z = z[:len(edges)]
	if accelerated {
		edgeDistancesAVX2(z, x, edges, weights)
		return
	}
	edgeDistancesPortable(z, x, edges, weights)
}

// SquaredDistance returns the squared distance between a and b.
func SquaredDistance(a, b []float64) float64 {
	b = b[:len(a)]
	if accelerated {
		return squaredDistanceAVX2(a, b)
	}
	return squaredDistancePortable(a, b)
}

// Project sets p to (x − centre)·basis.
func Project(p *Point, x, centre []float64, basis []Point) {
	centre, basis = centre[:len(x)], basis[:len(x)]
	if accelerated {
		projectAVX2(p, x, centre, basis)
		return
	}
	projectPortable(p, x, centre, basis)
}

// Boxes sets d to the squared distances from p to eight boxes with the corners
// lo and hi. With lo equal to hi, the boxes are points.
func Boxes(d *Row, p *Point, lo, hi *Points) {
	if accelerated {
		boxesAVX2(d, p, lo, hi)
		return
	}
	boxesPortable(d, p, lo, hi)
}

// SquaredLength returns v·v.
func SquaredLength(v []float64) float64 { return floats.Dot(v, v) }

// DropDot returns the sum of (xs − xt)·(a·ys − b·yt). Unlike in the kernels above,
// each slice holds the values of one node.
func DropDot(xs, xt, ys, yt []Row, a, b float64) float64 {
	xt, ys, yt = xt[:len(xs)], ys[:len(xs)], yt[:len(xs)]
	if accelerated {
		return dropDotAVX2(xs, xt, ys, yt, a, b)
	}
	return dropDotPortable(xs, xt, ys, yt, a, b)
}

// AddCurrent adds w·(xs − xt) to ys and takes it from yt. Each slice holds the
// values of one node.
func AddCurrent(xs, xt, ys, yt []Row, w float64) {
	xt, ys, yt = xt[:len(xs)], ys[:len(xs)], yt[:len(xs)]
	if accelerated {
		addCurrentAVX2(xs, xt, ys, yt, w)
		return
	}
	addCurrentPortable(xs, xt, ys, yt, w)
}
