package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A star fits the currents at one node with non-negative conductances to some
// candidate nodes, by Lawson and Hanson's active-set method. It keeps a QR
// factorisation of the columns in use, since the normal equations would lose
// half the digits by which an exact fit is told from a close one.
type star struct {
	m       int
	voltage []float64 // of the node
	columns []column
	drops   []float64 // for each column, m voltage drops of unit length

	used     []int       // the columns in use
	flow     []float64   // for each of them, the length of its current
	q, r     [][]float64 // column used[k] is the sum of r[k][i]·q[i] over i ≤ k
	along    []float64   // the part of the target along each q
	residual []float64
	trial    []float64
	inverse  []float64
}

type column struct {
	node   int32
	length float64 // of the voltage drops
	taken  bool    // in use, or refused
}

// reset starts a fit of the currents target at a node with the given voltages.
func (s *star) reset(voltage, target []float64) {
	s.m, s.voltage = len(target), voltage[:len(target)]
	s.columns, s.drops = s.columns[:0], s.drops[:0]
	s.used, s.flow, s.along = s.used[:0], s.flow[:0], s.along[:0]
	s.residual = append(s.residual[:0], target...)
}

// offer adds a candidate, unless its voltages are those of the node.
func (s *star) offer(node int32, voltage []float64) {
	start := len(s.drops)
	s.drops = slices.Grow(s.drops, s.m)
	drop := floats.SubTo(s.drops[start:start+s.m], s.voltage, voltage[:s.m])
	if length := math.Sqrt(square(drop)); length > 0 {
		floats.Scale(1/length, drop)
		s.drops, s.columns = s.drops[:start+s.m], append(s.columns, column{node: node, length: length})
	}
}

func (s *star) drop(j int) []float64 { return s.drops[j*s.m : (j+1)*s.m] }

// edge returns the far end and the conductance of the kth column in use.
func (s *star) edge(k int) (node int32, conductance float64) {
	c := s.columns[s.used[k]]
	return c.node, s.flow[k] / c.length
}

// misfit returns the squared length of the residual.
func (s *star) misfit() float64 { return square(s.residual) }

// solve improves the fit, with at most so many columns in use, until it is the
// best or its misfit is within allowed. It reports the second.
func (s *star) solve(most int, allowed func() float64) bool {
	for range 4*most + 8 {
		misfit := s.misfit()
		if misfit <= allowed() {
			return true
		}
		best, steepest := -1, 1e-9*math.Sqrt(misfit)
		for j, c := range s.columns {
			if c.taken {
				continue
			}
			if slope := floats.Dot(s.drop(j), s.residual); slope > steepest {
				best, steepest = j, slope
			}
		}
		if best < 0 || len(s.used) >= most {
			break
		}
		if s.take(best) {
			s.balance()
		}
	}
	return false
}

// take puts column j to use, with no flow yet. It refuses a column that the
// others span.
func (s *star) take(j int) bool {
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
		if r[k] = math.Sqrt(square(q)); r[k] > 0.01 {
			break
		}
	}
	if r[k] < 1e-10 {
		return false
	}
	floats.Scale(1/r[k], q)
	part := floats.Dot(q, s.residual)
	floats.AddScaled(s.residual, -part, q)
	s.used, s.flow, s.along = append(s.used, j), append(s.flow, 0), append(s.along, part)
	return true
}

// release takes the kth column out of use, and rotates R back into a triangle.
func (s *star) release(k int) {
	last := len(s.used) - 1
	s.columns[s.used[k]].taken = false
	s.used, s.flow = slices.Delete(s.used, k, k+1), slices.Delete(s.flow, k, k+1)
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

// unconstrained returns the least-squares flows of the columns in use, of
// either sign.
func (s *star) unconstrained() []float64 {
	s.trial = append(s.trial[:0], s.along...)
	s.substitute(s.trial)
	return s.trial
}

// substitute sets z to R⁻¹z, with as much of R as z is long.
func (s *star) substitute(z []float64) {
	for k := len(z) - 1; k >= 0; k-- {
		z[k] /= s.r[k][k]
		for i, r := range s.r[k][:k] {
			z[i] -= r * z[k]
		}
	}
}

// balance moves the flows to their least-squares values, and releases each
// column whose flow reaches zero on the way.
func (s *star) balance() {
	for {
		goal, step, blocked := s.unconstrained(), math.Inf(1), -1
		for k, z := range goal {
			if z > 0 {
				continue
			}
			if reach := s.flow[k] / max(s.flow[k]-z, math.SmallestNonzeroFloat64); reach < step {
				step, blocked = reach, k
			}
		}
		if blocked < 0 {
			copy(s.flow, goal)
			return
		}
		for k, z := range goal {
			s.flow[k] = max(0, s.flow[k]+step*(z-s.flow[k]))
		}
		s.release(blocked)
	}
}

// inflation returns the diagonal of (RᵀR)⁻¹: the variance of each flow for a
// unit of variance in the target.
func (s *star) inflation() []float64 {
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

// prune releases, weakest first, the columns that lower the misfit by less than
// worth. It returns the inflation of the rest.
func (s *star) prune(worth func() float64) []float64 {
	for {
		inflation, weakest, least := s.inflation(), -1, worth()
		for k, flow := range s.flow {
			if gain := flow * flow / inflation[k]; gain < least {
				weakest, least = k, gain
			}
		}
		if weakest < 0 {
			return inflation
		}
		s.release(weakest)
		s.balance()
	}
}

// shorten trades columns in use for others that they span, among those that
// eligible accepts, as long as that raises the total conductance. The misfit may
// rise by allowed. It is the simplex method on the fits that are equally good.
func (s *star) shorten(eligible func(node int32) bool, allowed float64) {
	for range 2 * len(s.used) {
		traded := false
		for j, c := range s.columns {
			traded = !c.taken && eligible(c.node) && s.trade(j, allowed) || traded
		}
		if !traded {
			return
		}
	}
}

func (s *star) trade(j int, allowed float64) bool {
	s.inverse, s.trial = append(s.inverse[:0], s.drop(j)...), s.trial[:0]
	for _, q := range s.q[:len(s.used)] {
		part := floats.Dot(q, s.inverse)
		floats.AddScaled(s.inverse, -part, q)
		s.trial = append(s.trial, part)
	}
	s.substitute(s.trial)
	leaving, flow, replaced := -1, math.Inf(1), 0.0
	for k, share := range s.trial {
		if replaced += share / s.columns[s.used[k]].length; share > 1e-6 && s.flow[k] < flow*share {
			leaving, flow = k, s.flow[k]/share
		}
	}
	if outside := square(s.inverse); leaving < 0 || outside > 1e-6 || flow*flow*outside > allowed || replaced*s.columns[j].length > 0.9999 {
		return false
	}
	for k, share := range s.trial {
		s.flow[k] = max(0, s.flow[k]-flow*share)
	}
	if s.release(leaving); s.take(j) {
		s.flow[len(s.flow)-1] = flow
	}
	s.balance()
	return true
}

func square(v []float64) float64 { return floats.Dot(v, v) }
