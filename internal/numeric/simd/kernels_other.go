//go:build !amd64

package simd

import "github.com/sglab/sglab/model"

// The compiler drops every call to the functions below.
const accelerated, wide = false, false

func gramAVX512(*Square, *Row, *Row, int, int)           {}
func mulAVX512([]Row, []Row, *Square, bool)              {}
func gramAVX2(*Square, *Row, *Row, int, int)             {}
func mulAVX2([]Row, []Row, *Square, bool)                {}
func combineAVX2([]Row, []Row, []Row, *Mix)              {}
func dotAVX2(*Row, []Row, []Row)                         {}
func sumAVX2(*Row, []Row)                                {}
func forwardAVX2([]Row, []Op)                            {}
func backwardAVX2([]Row, []Op)                           {}
func applyLaplacianAVX2([]Row, []Row, []model.Edge)      {}
func edgeDistancesAVX2([]float64, []Row, []Pair, *Row)   {}
func squaredDistanceAVX2([]float64, []float64) float64   { return 0 }
func projectAVX2(*Point, []float64, []float64, []Point)  {}
func boxesAVX2(*Row, *Point, *Points, *Points)           {}
func dropDotAVX2(_, _, _, _ []Row, _, _ float64) float64 { return 0 }
func addCurrentAVX2(_, _, _, _ []Row, _ float64)         {}
func gatherAVX2([]Row, []Row, []int32)                   {}
func scatterAVX2([]Row, []Row, []int32)                  {}

func sieveAVX512(*[4]uint64, *[4]*float32, []Singles, *Singles, *[4]float32) {}
func sieveAVX2(*[4]uint64, *[4]*float32, []Singles, *Singles, *[4]float32)   {}
func narrowAVX2([]float32, []float64, []float64, float64) float64            { return 0 }
func stridedAVX2(_, _ *Row, _, _, _ int)                                     {}
