package radial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// heedNoise makes the search allow for meter noise of the given variance, if the
// errors along the best lines are no smaller than that would make them. It reports
// whether it did.
func (s *search) heedNoise(variance float64) bool {
	const best, alike = 0.1, 0.25
	var found []float64
	drop := make([]float64, s.axes.X.Cols)
	for _, e := range s.edges() {
		found = append(found, s.lineOf(e, s.axes.X, drop).rss()/float64(2*len(drop)))
	}
	if evidence.Quantile(found, best) > alike*variance {
		s.noise = variance
	}
	return s.noise > 0
}

// sharedNoise returns what a move costs beyond its lines' own prices. Lines that meet
// share the noise of that meter, so their errors are not independent, and a search
// that takes them to be is led by the noise wherever the drops are small.
func (s *search) sharedNoise(old []int32, fresh []segment) float64 {
	const maxLines = 14
	lines := slices.Clone(old)
	for k := 0; k < len(lines) && len(lines) < maxLines; k++ {
		for _, end := range []int32{lines[k], s.parent[lines[k]]} {
			for _, i := range append(slices.Clip(s.children[end]), end) {
				if s.parent[i] >= 0 && len(lines) < maxLines && !slices.Contains(lines, i) {
					lines = append(lines, i)
				}
			}
		}
	}
	before := make([]segment, len(lines))
	for k, i := range lines {
		before[k] = segment{i, s.parent[i], s.flowOf(i)}
	}
	return s.dependence(slices.Concat(fresh, before[len(old):])) - s.dependence(before)
}

// dependence returns the negative log-likelihood of some lines by generalised least
// squares, less what it would be if their errors were independent.
func (s *search) dependence(lines []segment) float64 {
	const sweeps = 30
	p, k := len(lines), float64(s.axes.X.Cols)
	drops, covariance := model.NewMatrix(p, s.axes.X.Cols), mat.NewSymDense(p, nil)
	r, independent := make([]float64, p), 0.0
	for a, e := range lines {
		drop := floats.SubTo(drops.Row(a), s.axes.X.Row(int(e.from)), s.axes.X.Row(int(e.to)))
		l := line{dd: simd.SquaredLength(drop)}
		if ff := simd.SquaredLength(e.flow); ff > s.minFlow {
			l.df, l.ff = floats.Dot(drop, e.flow), ff
		}
		// What three standard deviations of the noise do not explain is the line's own.
		variance := max(2*s.noise, l.rss()/k-2*s.noise*3*math.Sqrt(2/k))
		r[a], independent = l.resistance(), independent+l.rss()/variance+k*math.Log(variance/s.noise)
		covariance.SetSym(a, a, variance/s.noise)
		for b, other := range lines[:a] {
			covariance.SetSym(a, b, e.sign(other.from)-e.sign(other.to))
		}
	}
	var factor mat.Cholesky
	var weight mat.SymDense
	if !factor.Factorize(covariance) || factor.InverseTo(&weight) != nil {
		return 0
	}
	normal, slope, rss := model.NewMatrix(p, p), make([]float64, p), 0.0
	for a, e := range lines {
		for b, other := range lines {
			w := weight.At(a, b)
			normal.Row(a)[b] = w * floats.Dot(e.flow, other.flow)
			slope[a] += w * floats.Dot(e.flow, drops.Row(b))
			rss += w * floats.Dot(drops.Row(a), drops.Row(b))
		}
	}
	for range sweeps { // coordinate descent, with no resistance below zero
		for a := range r {
			if row := normal.Row(a); row[a] > s.minFlow {
				r[a] = max(0, r[a]+(slope[a]-floats.Dot(row, r))/row[a])
			}
		}
	}
	for a := range r {
		rss += r[a] * (floats.Dot(normal.Row(a), r) - 2*slope[a])
	}
	return (rss/s.noise + k*factor.LogDet() - independent) / 2
}

// sign returns how node i's voltage enters the drop along e.
func (e segment) sign(i int32) float64 {
	switch i {
	case e.from:
		return 1
	case e.to:
		return -1
	}
	return 0
}
