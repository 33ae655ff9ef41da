package likelihood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// gaussian returns the log-density, in nats a value, of n values that sum to
// zero. Its arguments are the log of the product of the precision matrix's
// nonzero eigenvalues, and the mean of the quadratic form.
func gaussian(n int, logDet, quadratic float64) float64 {
	return ((logDet-quadratic)/float64(n-1) - math.Log(2*math.Pi)) / 2
}

// logLikelihood returns that of other measurements, in nats a value.
func (f *fit) logLikelihood(x *sample) float64 {
	var quadratic float64
	if f.model == model.ModelGMRF {
		for k, e := range f.edges {
			quadratic += f.w[k] * x.drop(e)
		}
		return gaussian(x.n, f.logDet, quadratic)
	}
	y := blank(x.n, x.m)
	y.setCurrents(x, f.edges, f.w)
	var logs, variance float64
	for i, p := range f.precision {
		quadratic, logs, variance = quadratic+p*y.meanSquare(int32(i)), logs+math.Log(p), variance+1/p
	}
	// The last term is for the condition that the currents sum to zero.
	return gaussian(x.n, 2*f.logDet+logs+math.Log(variance/float64(x.n)), quadratic)
}

// independent returns the log-likelihood of test if the nodes are independent:
// with one variance, with one each, or with a mean each too, whichever is best.
func independent(train, test *sample) float64 {
	const minShare = 1e-6
	rounds := 2 + 200/train.n // the offset matters only among few nodes
	zeros, means := make([]float64, train.n), make([]float64, train.n)
	for i := range means {
		sums := simd.Sum(train.of(int32(i)))
		means[i] = floats.Sum(sums[:]) / math.Sqrt(float64(train.m))
	}
	even := slices.Repeat([]float64{1}, train.n)
	common := max(minVariance, floats.Sum(train.deviations(zeros, even))/float64(train.n-1))
	floats.Scale(1/common, even)
	best := test.independentLikelihood(zeros, even)
	for lost, centres := range [][]float64{zeros, means} {
		precision := even
		for range rounds { // expectation–maximisation, for what centring took off
			variances := train.deviations(centres, precision)
			floats.Scale(float64(train.m)/float64(train.m-lost), variances)
			floats.AddConst(1/floats.Sum(precision), variances)
			precision = moderated(variances, train.m-lost, minShare)
		}
		best = max(best, test.independentLikelihood(centres, precision))
	}
	return best
}

// independentLikelihood returns the log-likelihood of s for independent nodes.
// What was taken off each measurement is unknown, and is integrated out.
func (s *sample) independentLikelihood(means, precision []float64) float64 {
	logDet := -math.Log(stat.Mean(precision, nil))
	for _, p := range precision {
		logDet += math.Log(p)
	}
	return gaussian(s.n, logDet, floats.Dot(precision, s.deviations(means, precision)))
}

// deviations returns the mean square by which each node departs from its mean,
// once each measurement is shifted by the offset that suits the precisions best.
func (s *sample) deviations(means, precision []float64) []float64 {
	offsets, total, root := make([]float64, s.m), floats.Sum(precision), math.Sqrt(float64(s.m))
	for i, p := range precision {
		own, mean, share := s.of(int32(i)), means[i]/root, p/total
		for j := range offsets {
			offsets[j] += share * (own[j/simd.Width][j%simd.Width] - mean)
		}
	}
	squares := make([]float64, s.n)
	for i := range squares {
		own, mean, sum := s.of(int32(i)), means[i]/root, 0.0
		for j, offset := range offsets {
			v := own[j/simd.Width][j%simd.Width] - mean - offset
			sum += v * v
		}
		squares[i] = sum
	}
	return squares
}
