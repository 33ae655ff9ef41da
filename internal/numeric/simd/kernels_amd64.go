package simd

import (
	"golang.org/x/sys/cpu"

	"github.com/sglab/sglab/model"
)

var (
	accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	wide        = accelerated && cpu.X86.HasAVX512F
)

//go:noescape
func gramAVX512(out *Square, a, b *Row, rows, ahead int)

//go:noescape
func mulAVX512(dst, src []Row, c *Square, add bool)

//go:noescape
func gramAVX2(out *Square, a, b *Row, rows, ahead int)

//go:noescape
func mulAVX2(dst, src []Row, c *Square, add bool)

//go:noescape
func combineAVX2(dst, x, y []Row, mix *Mix)

//go:noescape
func dotAVX2(out *Row, a, b []Row)

//go:noescape
func sumAVX2(out *Row, a []Row)

//go:noescape
func forwardAVX2(x []Row, ops []Op)

//go:noescape
func backwardAVX2(x []Row, ops []Op)

//go:noescape
func applyLaplacianAVX2(y, x []Row, edges []model.Edge)

//go:noescape
func edgeDistancesAVX2(z []float64, x []Row, edges []Pair, weights *Row)

//go:noescape
func squaredDistanceAVX2(a, b []float64) float64

//go:noescape
func projectAVX2(p *Point, x, centre []float64, basis []Point)

//go:noescape
func boxesAVX2(d *Row, p *Point, lo, hi *Points)

//go:noescape
func dropDotAVX2(xs, xt, ys, yt []Row, a, b float64) float64

//go:noescape
func addCurrentAVX2(xs, xt, ys, yt []Row, w float64)

//go:noescape
func gatherAVX2(dst, src []Row, from []int32)

//go:noescape
func scatterAVX2(dst, src []Row, to []int32)

//go:noescape
func sieveAVX512(passed *[4]uint64, queries *[4]*float32, points []Singles, start *Singles, limits *[4]float32)

//go:noescape
func sieveAVX2(passed *[4]uint64, queries *[4]*float32, points []Singles, start *Singles, limits *[4]float32)

//go:noescape
func narrowAVX2(dst []float32, x, centre []float64, scale float64) float64

//go:noescape
func stridedAVX2(dst, src *Row, dstStep, srcStep, rows int)
