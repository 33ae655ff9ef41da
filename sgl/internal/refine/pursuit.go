package refine

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// Looking at all open nodes is quadratic, so it lives on credit, counted in
// pairs of nodes: a second or two at first, and more for each node settled.
const (
	scanCredit = 1e8
	scanReward = 200 // passes over the field
	scanLeast  = 100 // what a step of the fit itself costs
	scanBatch  = 64
)

// searchAll tries open nodes against all the others, until a quarter of them
// have settled or the credit is spent. It returns the credit left.
func (l *ledger) searchAll(ctx context.Context, credit float64) (float64, error) {
	nodes := l.openNodes()
	f := newField(l.x, nodes, l.fitted)
	// A stride spreads each batch over the network, so that a hard region does
	// not use up the credit.
	batches := (len(nodes) + scanBatch - 1) / scanBatch
	for b := 0; b < batches && credit > 0 && l.open > len(nodes)*3/4; b++ {
		var some []int32
		for k := b; k < len(nodes); k += batches {
			if !l.settled[nodes[k]] {
				some = append(some, nodes[k])
			}
		}
		before := l.open
		if err := l.try(ctx, some, 2, func(c *clerk, i int32) settlement { return l.pursue(c, i, f) }); err != nil {
			return 0, err
		}
		if err := l.followUp(ctx); err != nil {
			return 0, err
		}
		credit += float64(scanReward*(before-l.open)-int(f.passes.Swap(0))) * float64(len(nodes)+scanLeast)
	}
	return credit, nil
}

// pursue fits node i over the whole field. With far more candidates than
// equations many fits are exact, and only a sparse one means anything. So each
// step takes the node that lowers the misfit most once the others have adjusted
// (orthogonal least squares), which finds it far more often than the steepest.
func (l *ledger) pursue(c *clerk, i int32, f *field) settlement {
	const quickSteps, smallField = 32, 1000
	allowed, most := l.allowance(c, i), l.most()
	steps := 3*most + 8
	if len(f.nodes) > smallField {
		steps = min(steps, quickSteps)
	}
	l.begin(c, i)
	p := &c.pursuit
	p.begin(f, &c.star)
	for k, j := range f.nodes {
		if j == i || l.settled[j] {
			p.outside[k] = math.Inf(1)
		}
	}
	for step := 0; c.misfit() > allowed(); step++ {
		// In a network of long edges all drops share the node's own voltage. The
		// middle node stands for that part, and is released when it has served.
		k := f.middle
		if step > 0 || !(p.slopes[k] > 0) || math.IsInf(p.outside[k], 1) {
			k = p.best()
		}
		if k < 0 || step == steps || len(c.used) >= most {
			return settlement{}
		}
		p.take(k, l.x.Row(int(f.nodes[k])))
	}
	return l.conclude(c, i, len(f.nodes))
}

// A pursuit follows a fit, for the voltage drop to each node of a field.
type pursuit struct {
	*field
	fit     *star
	own     []float64 // the fitted node's centred voltages
	floor   float64   // the rounding in outside
	outside []float64 // the drop's squared length outside the span of the fit
	slopes  []float64 // its product with the residual
	parts   []float64
}

func (p *pursuit) begin(f *field, fit *star) {
	size := len(f.blocks) / f.m * simd.Axes
	resize := func(v []float64, n int) []float64 { return slices.Grow(v[:0], n)[:n] }
	p.field, p.fit = f, fit
	p.own, p.outside, p.slopes, p.parts = resize(p.own, f.m), resize(p.outside, size), resize(p.slopes, size), resize(p.parts, size)
	length := square(floats.SubTo(p.own, fit.voltage, f.centre))
	p.floor = 1e-14*length + math.SmallestNonzeroFloat64
	f.dots(p.parts, p.own)
	for k := range f.nodes {
		p.outside[k] = length + f.lengths[k] - 2*p.parts[k]
	}
	p.along(p.slopes, fit.residual)
}

// along sets parts to the product of each drop with v.
func (p *pursuit) along(parts, v []float64) {
	p.dots(parts, v)
	base := floats.Dot(p.own, v)
	for k, dot := range parts {
		parts[k] = base - dot
	}
}

// best returns the index of the node that would lower the misfit most with a
// positive conductance, or −1.
func (p *pursuit) best() int {
	best, gain := -1, 1e-12*p.fit.misfit()
	for k, slope := range p.slopes[:len(p.nodes)] {
		if outside := p.outside[k]; slope*math.Abs(slope) > gain*outside && outside > p.floor {
			best, gain = k, slope*slope/outside
		}
	}
	return best
}

// take puts the kth node to use.
func (p *pursuit) take(k int, voltages []float64) {
	s := p.fit
	column := len(s.columns)
	if s.offer(p.nodes[k], voltages); len(s.columns) == column || !s.take(column) {
		p.outside[k] = math.Inf(1)
		return
	}
	// The directions that a release gives up stay behind those in use.
	q, along := s.q[:len(s.used)], s.along
	p.turn(q[len(q)-1], along[len(q)-1], -1)
	s.balance()
	for at := len(s.used); at < len(q); at++ {
		p.turn(q[at], along[at], +1)
	}
}

// turn accounts for the direction q, along which lies so much of the target,
// joining the span (sign −1) or leaving it (+1).
func (p *pursuit) turn(q []float64, along, sign float64) {
	p.along(p.parts, q)
	outside, slopes := p.outside[:len(p.parts)], p.slopes[:len(p.parts)]
	for k, part := range p.parts {
		outside[k] += sign * part * part
		slopes[k] += sign * part * along
	}
}

// A field holds the centred voltages of some nodes, laid out for taking the dot
// products of all of them with one vector.
type field struct {
	nodes        []int32
	middle       int // the index of the node nearest the centre
	m            int
	centre, zero []float64
	lengths      []float64    // squared
	blocks       []simd.Point // m for each simd.Axes nodes
	passes       atomic.Int64
}

func newField(x model.Matrix, nodes []int32, m int) *field {
	f := &field{
		nodes: nodes, m: m, centre: make([]float64, m), zero: make([]float64, m),
		lengths: make([]float64, len(nodes)), blocks: make([]simd.Point, (len(nodes)+simd.Axes-1)/simd.Axes*m),
	}
	for _, i := range nodes {
		floats.AddScaled(f.centre, 1/float64(len(nodes)), x.Row(int(i))[:m])
	}
	for k, i := range nodes {
		row := x.Row(int(i))[:m]
		f.lengths[k] = simd.Distance(row, f.centre)
		for j, v := range row {
			f.blocks[k/simd.Axes*m+j][k%simd.Axes] = v - f.centre[j]
		}
	}
	f.middle = floats.MinIdx(f.lengths)
	return f
}

func (f *field) dots(products, v []float64) {
	f.passes.Add(1)
	for b := range len(f.blocks) / f.m {
		simd.Project((*simd.Point)(products[b*simd.Axes:]), v, f.zero, f.blocks[b*f.m:])
	}
}
