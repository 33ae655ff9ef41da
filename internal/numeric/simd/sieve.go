package simd

import "unsafe"

// The shape of a [Sieve].
const (
	SievePoints  = 64
	SieveQueries = 4
)

// Singles hold one number for each point of a [Sieve], in single precision.
type Singles = [SievePoints]float32

// Sieve sets bit j of passed[i] unless start[j] − query i · point j is above
// limits[i]. The points are stored axis by axis, and each query is the first
// of as many numbers.
func Sieve(passed *[SieveQueries]uint64, queries *[SieveQueries]*float32, points []Singles, start *Singles, limits *[SieveQueries]float32) {
	switch {
	case wide:
		sieveAVX512(passed, queries, points, start, limits)
	case accelerated:
		sieveAVX2(passed, queries, points, start, limits)
	default:
		sievePortable(passed, queries, points, start, limits)
	}
}

func sievePortable(passed *[SieveQueries]uint64, queries *[SieveQueries]*float32, points []Singles, start *Singles, limits *[SieveQueries]float32) {
	for i, limit := range limits {
		passed[i] = 0
		for j := 0; j < SievePoints; j += 4 {
			a, b, c, d := start[j], start[j+1], start[j+2], start[j+3]
			for axis, q := range unsafe.Slice(queries[i], len(points)) {
				p := (*[4]float32)(points[axis][j:])
				a, b, c, d = a-q*p[0], b-q*p[1], c-q*p[2], d-q*p[3]
			}
			for k, sum := range [4]float32{a, b, c, d} {
				if !(sum > limit) {
					passed[i] |= 1 << (j + k)
				}
			}
		}
	}
}

// Narrow sets dst to (x − centre)·scale, and returns its squared length before
// rounding to single precision.
func Narrow(dst []float32, x, centre []float64, scale float64) float64 {
	dst, centre = dst[:len(x)], centre[:len(x)]
	if accelerated {
		return narrowAVX2(dst, x, centre, scale)
	}
	return narrowPortable(dst, x, centre, scale)
}

func narrowPortable(dst []float32, x, centre []float64, scale float64) (length float64) {
	for i, v := range x {
		v = (v - centre[i]) * scale
		dst[i], length = float32(v), length+v*v
	}
	return length
}
