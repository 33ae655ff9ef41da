package likelihood

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// updatePrecision estimates the variance of each node's current, if those are
// uneven, and returns by how much that lowered the objective.
func (f *fit) updatePrecision() (gain float64) {
	// Without a least share of the mean variance, a node that draws no current would
	// have an unbounded likelihood, and the fit would bend the network around it.
	const minShare = 0.05
	if !f.uneven {
		return 0
	}
	squares := make([]float64, f.x.n)
	for i := range squares {
		squares[i] = f.y.meanSquare(int32(i))
	}
	before, after := f.precision, moderated(squares, f.x.m, minShare)
	for i, square := range squares {
		gain += ((before[i]-after[i])*square + math.Log(after[i]/before[i])) / 2
	}
	f.precision = after
	return max(0, gain)
}

// minVariance is next to nothing, in the units of a sample.
const minVariance = 1e-30

// moderated returns the inverses of variances that were each estimated from m
// values, after shrinking them towards a common one as far as their spread could
// be chance. This is the empirical Bayes estimate of Smyth (2004). None counts
// as less than minShare of the mean.
func moderated(variances []float64, m int, minShare float64) []float64 {
	mean, half := max(stat.Mean(variances, nil), minVariance), float64(m)/2
	logs, precision := make([]float64, len(variances)), make([]float64, len(variances))
	for i, v := range variances {
		logs[i] = math.Log(max(v, minShare*mean))
	}
	centre, spread := stat.MeanVariance(logs, nil)
	spread -= mathext.Zeta(2, half) // the trigamma function
	if !(spread > 0) {
		floats.AddConst(1/mean, precision)
		return precision
	}
	priorHalf := 1/spread + 0.5 // about the inverse of the trigamma function
	prior := math.Exp(centre - mathext.Digamma(half) + math.Log(half) + mathext.Digamma(priorHalf) - math.Log(priorHalf))
	for i, v := range variances {
		precision[i] = (priorHalf + half) / (priorHalf*prior + half*max(v, minShare*mean))
	}
	return precision
}
