package likelihood

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// standardErrors returns the standard error of each conductance that is not
// zero, when the others are free to adjust.
//
// Under the currents model, edges that meet can stand in for each other, so the
// Hessian's diagonal would flatter them. Each node holds a small dense block of
// the Hessian, and Gaussian belief propagation (Weiss and Freeman, 2001) between
// those gives about the diagonal of its inverse.
func (f *fit) standardErrors(ctx context.Context) ([]float64, error) {
	const rounds = 2
	messages := make([][2]float64, len(f.edges)) // the precision from each end
	if f.model == model.ModelCurrents {
		lists := topology.Incident(f.x.n, f.edges)
		for range rounds {
			next := make([][2]float64, len(f.edges))
			err := parallel.Workers(ctx, f.x.n, 256, func() func(lo, hi int) {
				var block []float64
				return func(lo, hi int) {
					for i := lo; i < hi; i++ {
						lists[i] = slices.DeleteFunc(lists[i], func(k int32) bool { return f.w[k] == 0 })
						block = f.send(int32(i), lists[i], messages, next, block)
					}
				}
			})
			if err != nil {
				return nil, err
			}
			messages = next
		}
	}
	errs := make([]float64, len(f.edges))
	for k, r := range f.r {
		errs[k] = 1 / math.Sqrt(f.information()*(r*r+messages[k][0]+messages[k][1]))
	}
	return errs, nil
}

// send sets the messages from node i to its edges. It returns its scratch space.
func (f *fit) send(i int32, edges []int32, messages, next [][2]float64, block []float64) []float64 {
	const maxDegree = 64 // a hub's edges get their precision from their other ends
	d := len(edges)
	if d > maxDegree {
		return block
	}
	end := func(k int32) int {
		if f.edges[k].S == i {
			return 0
		}
		return 1
	}
	incoming := func(k int32) float64 { return f.r[k]*f.r[k] + messages[k][1-end(k)] }
	block = slices.Grow(block[:0], d*d)[:d*d]
	own, p := f.x.of(i), f.precision[i]
	for a, k := range edges {
		far := f.x.of(topology.FarEnd(f.edges[k], i))
		for b, other := range edges[:a] {
			block[a*d+b] = simd.DropDot(own, far, own, f.x.of(topology.FarEnd(f.edges[other], i)), p, p)
		}
		block[a*d+a] = p*f.z[k] + incoming(k)
	}
	invertDiagonal(block, d)
	for a, k := range edges {
		if message := 1/block[a*d+a] - incoming(k); message > 0 {
			next[k][end(k)] = message
		}
	}
	return block
}

// invertDiagonal replaces the diagonal of a positive definite matrix, of which a
// holds the lower triangle, with that of its inverse. It overwrites the rest.
// The matrices are too small for gonum's routines to pay.
func invertDiagonal(a []float64, d int) {
	for i := range d { // Cholesky's factor C, with its diagonal inverted
		for j := range i + 1 {
			sum := a[i*d+j]
			for k := range j {
				sum -= a[i*d+k] * a[j*d+k]
			}
			if j < i {
				a[i*d+j] = sum * a[j*d+j]
			} else {
				a[i*d+i] = 1 / math.Sqrt(sum)
			}
		}
	}
	for j := range d { // column j of C⁻¹ goes into row j
		squares := a[j*d+j] * a[j*d+j]
		for i := j + 1; i < d; i++ {
			var sum float64
			for k := j; k < i; k++ {
				sum -= a[i*d+k] * a[j*d+k]
			}
			a[j*d+i] = sum * a[i*d+i]
			squares += a[j*d+i] * a[j*d+i]
		}
		a[j*d+j] = squares
	}
}

// significances returns each conductance in standard errors.
func (f *fit) significances(ctx context.Context) ([]float64, error) {
	scores, err := f.standardErrors(ctx)
	for k := range scores {
		scores[k] = f.w[k] / scores[k]
	}
	return scores, err
}
