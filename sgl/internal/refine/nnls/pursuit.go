package nnls

import (
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// A Pursuit is orthogonal least squares (Chen, Billings and Luo, 1989) with
// non-negative coefficients. It follows a fit, for the voltage drop to each node
// of a dictionary.
type Pursuit struct {
	*Dictionary
	fit     *Solver
	own     []float64 // the fitted node's centred voltages
	floor   float64   // the rounding in outside
	outside []float64 // the drop's squared length outside the span of the fit
	slopes  []float64 // its product with the residual
	parts   []float64
}

// Solve improves a fit that has just been reset, over the nodes of d that
// excluded does not accept. It reports whether the RSS came within allowed, in
// so many steps and with at most limit columns.
func (p *Pursuit) Solve(fit *Solver, d *Dictionary, excluded func(node int32) bool, steps, limit int, allowed func() float64) bool {
	p.begin(d, fit)
	for k, j := range d.nodes {
		if excluded(j) {
			p.outside[k] = math.Inf(1)
		}
	}
	for step := 0; fit.RSS() > allowed(); step++ {
		// In a network of long edges all drops share the node's own voltage. The
		// middle node stands for that part, and is released when it has served.
		k := d.middle
		if step > 0 || !(p.slopes[k] > 0) || math.IsInf(p.outside[k], 1) {
			k = p.best()
		}
		if k < 0 || step == steps || fit.Used() >= limit {
			return false
		}
		p.take(k, d.x.Row(int(d.nodes[k])))
	}
	return true
}

func (p *Pursuit) begin(f *Dictionary, fit *Solver) {
	size := len(f.blocks) / f.m * simd.Axes
	resize := func(v []float64, n int) []float64 { return slices.Grow(v[:0], n)[:n] }
	p.Dictionary, p.fit = f, fit
	p.own, p.outside, p.slopes, p.parts = resize(p.own, f.m), resize(p.outside, size), resize(p.slopes, size), resize(p.parts, size)
	length := simd.SquaredLength(floats.SubTo(p.own, fit.voltage, f.centre))
	p.floor = 1e-14*length + math.SmallestNonzeroFloat64
	f.dots(p.parts, p.own)
	for k := range f.nodes {
		p.outside[k] = length + f.lengths[k] - 2*p.parts[k]
	}
	p.along(p.slopes, fit.residual)
}

// along sets parts to the product of each drop with v.
func (p *Pursuit) along(parts, v []float64) {
	p.dots(parts, v)
	base := floats.Dot(p.own, v)
	for k, dot := range parts {
		parts[k] = base - dot
	}
}

// best returns the index of the node that would lower the RSS most with a
// positive conductance, or −1.
func (p *Pursuit) best() int {
	best, gain := -1, 1e-12*p.fit.RSS()
	for k, slope := range p.slopes[:len(p.nodes)] {
		if outside := p.outside[k]; slope*math.Abs(slope) > gain*outside && outside > p.floor {
			best, gain = k, slope*slope/outside
		}
	}
	return best
}

// take puts the kth node to use.
func (p *Pursuit) take(k int, voltages []float64) {
	s := p.fit
	if !s.Include(p.nodes[k], voltages) {
		p.outside[k] = math.Inf(1)
		return
	}
	// The directions that a release gives up stay behind those in use.
	q, along := s.q[:len(s.used)], s.along
	p.turn(q[len(q)-1], along[len(q)-1], -1)
	s.feasibleStep()
	for at := len(s.used); at < len(q); at++ {
		p.turn(q[at], along[at], +1)
	}
}

// turn accounts for the direction q, along which lies so much of the target,
// joining the span (sign −1) or leaving it (+1).
func (p *Pursuit) turn(q []float64, along, sign float64) {
	p.along(p.parts, q)
	outside, slopes := p.outside[:len(p.parts)], p.slopes[:len(p.parts)]
	for k, part := range p.parts {
		outside[k] += sign * part * part
		slopes[k] += sign * part * along
	}
}

// A Dictionary holds the centred voltages of some nodes, laid out for taking the dot
// products of all of them with one vector.
type Dictionary struct {
	x            model.Matrix
	nodes        []int32
	middle       int // the index of the node nearest the centre
	m            int
	centre, zero []float64
	lengths      []float64    // squared
	blocks       []simd.Point // m for each simd.Axes nodes
	passes       atomic.Int64
}

// NewDictionary lays out the first m voltages of the given rows of x.
func NewDictionary(x model.Matrix, nodes []int32, m int) *Dictionary {
	f := &Dictionary{
		x: x, nodes: nodes, m: m, centre: make([]float64, m), zero: make([]float64, m),
		lengths: make([]float64, len(nodes)), blocks: make([]simd.Point, (len(nodes)+simd.Axes-1)/simd.Axes*m),
	}
	for _, i := range nodes {
		floats.AddScaled(f.centre, 1/float64(len(nodes)), x.Row(int(i))[:m])
	}
	for k, i := range nodes {
		row := x.Row(int(i))[:m]
		f.lengths[k] = simd.SquaredDistance(row, f.centre)
		for j, v := range row {
			f.blocks[k/simd.Axes*m+j][k%simd.Axes] = v - f.centre[j]
		}
	}
	f.middle = floats.MinIdx(f.lengths)
	return f
}

// Len returns the number of nodes.
func (f *Dictionary) Len() int { return len(f.nodes) }

// TakePasses returns how often the nodes have been read since it was last called.
func (f *Dictionary) TakePasses() int { return int(f.passes.Swap(0)) }

func (f *Dictionary) dots(products, v []float64) {
	f.passes.Add(1)
	for b := range len(f.blocks) / f.m {
		simd.Project((*simd.Point)(products[b*simd.Axes:]), v, f.zero, f.blocks[b*f.m:])
	}
}
