// Package nnls fits the currents at one node with non-negative conductances.
package nnls

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
)

// A Solver fits the currents at one node with non-negative conductances to some
// candidate nodes, by non-negative least squares (Lawson and Hanson, "Solving
// Least Squares Problems", 1974, chapter 23). It keeps a QR factorisation
// of the columns in use, since the normal equations would lose
// half the digits by which an exact fit is told from a close one.
type Solver struct {
	m       int
	voltage []float64 // of the node
	columns []column
	drops   []float64 // for each column, m voltage drops of unit length

	used         []int       // the columns in use
	coefficients []float64   // for each of them, the length of its current
	q, r         [][]float64 // column used[k] is the sum of r[k][i]·q[i] over i ≤ k
	along        []float64   // the part of the target along each q
	residual     []float64
	trial        []float64
	inverse      []float64
	extra        []float64 // a perturbation of the target
}

// Limits on the columns, which have unit length.
const (
	minSlope        = 1e-9  // of the residual's length, for a column to enter
	reorthogonalise = 0.01  // a column with less outside the span takes a second pass
	dependent       = 1e-10 // one with less than this lies in the span
)

type column struct {
	node   int32
	length float64 // of the voltage drops
	taken  bool    // in use, or refused
}

// Reset starts a fit of the currents target at a node with the given voltages.
func (s *Solver) Reset(voltage, target []float64) {
	s.m, s.voltage = len(target), voltage[:len(target)]
	s.columns, s.drops = s.columns[:0], s.drops[:0]
	s.used, s.coefficients, s.along = s.used[:0], s.coefficients[:0], s.along[:0]
	s.residual = append(s.residual[:0], target...)
}

// Offer adds a candidate, unless its voltages are those of the node.
func (s *Solver) Offer(node int32, voltage []float64) {
	start := len(s.drops)
	s.drops = slices.Grow(s.drops, s.m)
	drop := floats.SubTo(s.drops[start:start+s.m], s.voltage, voltage[:s.m])
	if length := math.Sqrt(simd.SquaredLength(drop)); length > 0 {
		floats.Scale(1/length, drop)
		s.drops, s.columns = s.drops[:start+s.m], append(s.columns, column{node: node, length: length})
	}
}

func (s *Solver) drop(j int) []float64 { return s.drops[j*s.m : (j+1)*s.m] }

// Used returns the number of columns in use.
func (s *Solver) Used() int { return len(s.used) }

// Offered returns the number of candidates.
func (s *Solver) Offered() int { return len(s.columns) }

// TotalSS returns the squared length of the target.
func (s *Solver) TotalSS() float64 { return s.RSS() + simd.SquaredLength(s.along) }

// Include offers a candidate and puts it to use, unless the others span it.
func (s *Solver) Include(node int32, voltage []float64) bool {
	column := len(s.columns)
	s.Offer(node, voltage)
	return len(s.columns) > column && s.take(column)
}

// LeastSquares gives the columns in use their best conductances of either sign.
func (s *Solver) LeastSquares() { copy(s.coefficients, s.unconstrained()) }

// DropLength returns the length of the voltage drops of the kth column in use.
func (s *Solver) DropLength(k int) float64 { return s.columns[s.used[k]].length }

// Edge returns the far end and the conductance of the kth column in use.
func (s *Solver) Edge(k int) (node int32, conductance float64) {
	c := s.columns[s.used[k]]
	return c.node, s.coefficients[k] / c.length
}

// RSS returns the residual sum of squares.
func (s *Solver) RSS() float64 { return simd.SquaredLength(s.residual) }

// Solve improves the fit, with at most so many columns in use, until it is the
// best or its RSS is within allowed. It reports the second.
func (s *Solver) Solve(limit int, allowed func() float64) bool {
	for range 4*limit + 8 {
		rss := s.RSS()
		if rss <= allowed() {
			return true
		}
		best, steepest := -1, minSlope*math.Sqrt(rss)
		for j, c := range s.columns {
			if c.taken {
				continue
			}
			if slope := floats.Dot(s.drop(j), s.residual); slope > steepest {
				best, steepest = j, slope
			}
		}
		if best < 0 || len(s.used) >= limit {
			break
		}
		if s.take(best) {
			s.feasibleStep()
		}
	}
	return false
}

// take puts column j to use, with no current yet. It refuses a column that the
// others span.
func (s *Solver) take(j int) bool {
	k := len(s.used)
	if k == len(s.q) {
		s.q, s.r = append(s.q, nil), append(s.r, nil)
	}
	s.columns[j].taken = true
	s.q[k], s.r[k] = append(s.q[k][:0], s.drop(j)...), slices.Grow(s.r[k][:0], k+1)[:k+1]
	q, r := s.q[k], s.r[k]
	clear(r)
	for range 2 { // a second pass restores what cancellation took from the first
		for i, earlier := range s.q[:k] {
			part := floats.Dot(earlier, q)
			floats.AddScaled(q, -part, earlier)
			r[i] += part
		}
		r[k] = math.Sqrt(simd.SquaredLength(q))
		if r[k] > reorthogonalise {
			break
		}
	}
	if r[k] < dependent {
		return false
	}
	floats.Scale(1/r[k], q)
	part := floats.Dot(q, s.residual)
	floats.AddScaled(s.residual, -part, q)
	s.used, s.coefficients, s.along = append(s.used, j), append(s.coefficients, 0), append(s.along, part)
	return true
}

// release takes the kth column out of use, and rotates R back into a triangle.
func (s *Solver) release(k int) {
	last := len(s.used) - 1
	s.columns[s.used[k]].taken = false
	s.used, s.coefficients = slices.Delete(s.used, k, k+1), slices.Delete(s.coefficients, k, k+1)
	for i := k; i < last; i++ {
		s.r[i], s.r[i+1] = s.r[i+1], s.r[i]
	}
	for i := k; i < last; i++ {
		a, b := s.r[i][i], s.r[i][i+1]
		length := math.Sqrt(a*a + b*b)
		cos, sin := a/length, b/length
		rotate := func(a, b *float64) { *a, *b = cos**a+sin**b, cos**b-sin**a }
		for _, r := range s.r[i:last] {
			rotate(&r[i], &r[i+1])
		}
		upper, lower := s.q[i], s.q[i+1]
		for j := range upper {
			rotate(&upper[j], &lower[j])
		}
		rotate(&s.along[i], &s.along[i+1])
	}
	floats.AddScaled(s.residual, s.along[last], s.q[last])
	s.along = s.along[:last]
}

// unconstrained returns the least-squares coefficients of the columns in use, of
// either sign.
func (s *Solver) unconstrained() []float64 {
	s.trial = append(s.trial[:0], s.along...)
	s.substitute(s.trial)
	return s.trial
}

// substitute sets z to R⁻¹z, with as much of R as z is long.
func (s *Solver) substitute(z []float64) {
	for k := len(z) - 1; k >= 0; k-- {
		z[k] /= s.r[k][k]
		for i, r := range s.r[k][:k] {
			z[i] -= r * z[k]
		}
	}
}

// feasibleStep moves the coefficients to their least-squares values, and releases each
// column whose coefficient reaches zero on the way.
func (s *Solver) feasibleStep() {
	for {
		goal, step, blocked := s.unconstrained(), math.Inf(1), -1
		for k, z := range goal {
			if z > 0 {
				continue
			}
			if reach := s.coefficients[k] / max(s.coefficients[k]-z, math.SmallestNonzeroFloat64); reach < step {
				step, blocked = reach, k
			}
		}
		if blocked < 0 {
			copy(s.coefficients, goal)
			return
		}
		for k, z := range goal {
			s.coefficients[k] = max(0, s.coefficients[k]+step*(z-s.coefficients[k]))
		}
		s.release(blocked)
	}
}

// Inflation returns the diagonal of (RᵀR)⁻¹: the variance of each coefficient for a
// unit of variance in the target.
func (s *Solver) Inflation() []float64 {
	d := len(s.used)
	s.inverse, s.trial = slices.Grow(s.inverse[:0], d)[:d], slices.Grow(s.trial[:0], d)
	clear(s.inverse)
	for k := range d {
		z := s.trial[:k+1]
		clear(z)
		z[k] = 1
		s.substitute(z)
		for i, v := range z {
			s.inverse[i] += v * v
		}
	}
	return s.inverse
}

// Prune releases, weakest first, the columns that lower the RSS by less than
// worth. It returns the inflation of the rest.
func (s *Solver) Prune(worth func() float64) []float64 {
	for {
		inflation, weakest, least := s.Inflation(), -1, worth()
		for k, flow := range s.coefficients {
			if gain := flow * flow / inflation[k]; gain < least {
				weakest, least = k, gain
			}
		}
		if weakest < 0 {
			return inflation
		}
		s.release(weakest)
		s.feasibleStep()
	}
}
