package nnls

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
)

// Shorten trades columns in use for others that they span, as long as that raises
// the total conductance, or keeps it and moves the current to further nodes. The
// RSS may rise by allowed. It is the simplex method on the fits that are equally good.
//
// The voltage of an undriven neighbour is a mean of its own neighbours', this
// node's among them, so a fit that bypasses it has less conductance. An undriven
// node that is no neighbour can only stand in, at no gain, for those around it.
//
// Equal conductances make the problem degenerate: a better fit may need several
// new columns at once. So the target is perturbed by a little of those that spare
// accepts, while fewer than limit are in use (Charnes, 1952).
func (s *Solver) Shorten(spare func(node int32) bool, limit int, allowed float64) {
	const small, independent = 1e-5, 1e-3
	s.climb(allowed)
	size := small * math.Sqrt(s.TotalSS())
	s.extra = append(s.extra[:0], make([]float64, s.m)...)
	for j, c := range s.columns {
		if c.taken || len(s.used) >= limit || !spare(c.node) || s.project(j) < independent*independent || !s.take(j) {
			continue
		}
		k, flow := len(s.used)-1, size*(2+math.Sin(float64(j)))
		floats.AddScaled(s.extra, flow, s.drop(j))
		floats.AddScaled(s.along, flow, s.r[k])
		s.coefficients[k] = flow
	}
	s.feasibleStep()
	s.climb(allowed)
	for k, q := range s.q[:len(s.used)] {
		part := floats.Dot(q, s.extra)
		floats.AddScaled(s.extra, -part, q)
		s.along[k] -= part
	}
	floats.Sub(s.residual, s.extra)
	s.feasibleStep()
	s.Solve(s.m-1, func() float64 { return allowed })
}

func (s *Solver) climb(allowed float64) {
	for range 2*len(s.used) + 2 {
		traded := false
		for j := range s.columns {
			if t, ok := s.offerOf(j, allowed); ok && (t.gain > t.doubt || t.gain > -t.doubt && t.further) {
				s.trade(j, t)
				traded = true
			}
		}
		if !traded {
			return
		}
	}
}

// Rivals returns the nodes not in use to which some current could go instead of to
// several that are, in a fit as good.
func (s *Solver) Rivals(allowed float64) (nodes []int32) {
	for j, c := range s.columns {
		if t, ok := s.offerOf(j, allowed); ok && t.changed > 1 {
			nodes = append(nodes, c.node)
		}
	}
	return nodes
}

// A pivot is what it would take to put a spanned column to use.
type pivot struct {
	leaving     int     // the column in use whose current falls to zero first
	flow        float64 // the new column's coefficient by then
	gain, doubt float64 // the conductance gained, as a share of the new, and its error
	further     bool    // whether Σ w·‖drop‖² rises
	changed     int     // how many coefficients change
}

// offerOf prices column j, and leaves its shares of the columns in use in trial.
func (s *Solver) offerOf(j int, allowed float64) (t pivot, ok bool) {
	const maxOutside, rounding = 1e-6, 1e-8
	if s.columns[j].taken {
		return t, false
	}
	outside, length := s.project(j), s.columns[j].length
	if outside > maxOutside {
		return t, false
	}
	s.substitute(s.trial)
	t = pivot{leaving: -1, flow: math.Inf(1), gain: 1}
	blur, reach := rounding+10*math.Sqrt(outside), 0.0
	for k, share := range s.trial {
		other := s.columns[s.used[k]].length
		t.gain, t.doubt, reach = t.gain-share*length/other, t.doubt+blur*length/other, reach+share*other
		if math.Abs(share) > blur {
			t.changed++
		}
		if share > blur && s.coefficients[k] < t.flow*share {
			t.leaving, t.flow = k, s.coefficients[k]/share
		}
	}
	t.further = t.changed > 1 && length > reach
	return t, t.leaving >= 0 && t.flow*t.flow*outside <= allowed
}

// project sets trial to column j's parts along each q, and returns the squared
// length of the rest.
func (s *Solver) project(j int) float64 {
	s.inverse, s.trial = append(s.inverse[:0], s.drop(j)...), s.trial[:0]
	for _, q := range s.q[:len(s.used)] {
		part := floats.Dot(q, s.inverse)
		floats.AddScaled(s.inverse, -part, q)
		s.trial = append(s.trial, part)
	}
	return simd.SquaredLength(s.inverse)
}

func (s *Solver) trade(j int, t pivot) {
	for k, share := range s.trial {
		s.coefficients[k] = max(0, s.coefficients[k]-t.flow*share)
	}
	s.release(t.leaving)
	if s.take(j) {
		s.coefficients[len(s.coefficients)-1] = t.flow
	}
	s.feasibleStep()
}
