package fit

import (
	"context"
	"math"
	"sync"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// A split holds the centred measurements in panels: first those that are
// fitted, and then those that are held out to judge the fit.
type split struct {
	n, m, fitted int // nodes, measurements, and those of them that are fitted
	x, y         []panel.Panel
	training     int       // the number of panels that are fitted
	size, held   float64   // Σx², over the fitted and the held-out measurements
	drive        float64   // Σy² at a typical node, over the fitted measurements
	current      []float64 // the mean square at each node
	noise        float64   // the variance of a measured voltage
	ground       bool
	scratch      *sync.Pool
}

func newSplit(e *evidence.Evidence, fitted int) *split {
	s := &split{n: e.N, m: e.M, fitted: fitted}
	s.current, s.noise, s.ground = e.Current, e.Noise*e.MeanVoltage, e.Ground
	s.training = panel.Count(s.fitted)
	s.scratch = &sync.Pool{New: func() any { return new(make(panel.Panel, 2*e.N)) }}
	load := func(first, end int) (xx, yy float64) {
		for ; first < end; first += panel.Width {
			x, y := columns(e.X, first, end), columns(e.Y, first, end)
			s.x, s.y = append(s.x, x), append(s.y, y)
			xx, yy = xx+total(x.Dot(x)), yy+total(y.Dot(y))
		}
		return xx, yy / float64(e.N)
	}
	s.size, s.drive = load(0, s.fitted)
	s.held, _ = load(s.fitted, e.M)
	return s
}

// whole returns the split that fits all the measurements.
func (s split) whole() *split {
	s.drive *= float64(s.m) / float64(s.fitted)
	s.fitted, s.training, s.size, s.held = s.m, len(s.x), s.size+s.held, 0
	return &s
}

// relativeNoise returns the error that the noise alone gives the true network.
func (s *split) relativeNoise() float64 {
	return math.Sqrt(s.noise * float64(s.n*s.m) / (s.size + s.held))
}

// light reports whether the noise is so low that a fit is held back more by its
// conditioning than by the risk of fitting the noise.
func (s *split) light() bool {
	const maxLight = 0.05
	return s.relativeNoise() < maxLight
}

// columns returns a centred panel of a's columns from first on, with zeros from end on.
func columns(a model.Matrix, first, end int) panel.Panel {
	p := make(panel.Panel, a.Rows)
	p.Load(a, first, nil)
	var keep simd.Row
	for j := range min(panel.Width, end-first) {
		keep[j] = 1
	}
	p.Combine(p, p, simd.Mix{X: keep})
	p.Centre()
	return p
}

func total(row simd.Row) float64 {
	return row[0] + row[1] + row[2] + row[3] + row[4] + row[5] + row[6] + row[7]
}

// A response is the voltages that one network gives for the measured currents.
// As the conductances change, each solve starts from the one before.
type response struct {
	*split
	edges      []model.Edge
	series     laplacian.Series
	solver     *laplacian.Solver
	rescaled   float64       // the factor on the solver's voltages, since all conductances were scaled
	v, adjoint []panel.Panel // L⁺Y, and L⁺(V − X)
	// Σ(v − x)², over the fitted and the held-out measurements.
	rss, heldRSS float64
}

func newResponse(s *split) *response {
	r := &response{split: s}
	for range s.x {
		r.v = append(r.v, make(panel.Panel, s.n))
	}
	return r
}

// update solves for the voltages in the network with the given edges.
func (r *response) update(ctx context.Context, edges []model.Edge) (err error) {
	r.edges, r.rescaled = edges, 1
	if r.solver, err = r.series.Next(ctx, r.n, edges); err != nil {
		return err
	}
	err = parallel.Try(ctx, len(r.v), func(k int) error {
		return r.improve(ctx, r.v[k], func(b panel.Panel) { copy(b, r.y[k]) }, 1e-3)
	})
	r.compare()
	return err
}

// moveTo updates the response, unless it is already that of the edges.
func (r *response) moveTo(ctx context.Context, edges []model.Edge) error {
	if &r.edges[0] == &edges[0] {
		return nil
	}
	return r.update(ctx, edges)
}

func (r *response) compare() {
	work := r.scratch.Get().(*panel.Panel)
	defer r.scratch.Put(work)
	difference := simd.Mix{X: panel.All(1), Y: panel.All(-1)}
	r.rss, r.heldRSS = 0, 0
	for k, v := range r.v {
		gap := total(panel.Total(r.n, func(lo, hi int) simd.Row {
			d := (*work)[lo:hi]
			simd.Combine(d, v[lo:hi], r.x[k][lo:hi], &difference)
			return simd.Dot(d, d)
		}))
		if k < r.training {
			r.rss += gap
		} else {
			r.heldRSS += gap
		}
	}
}

// improve moves x towards L⁺b, where fill gives b. The residual falls to tol
// times b, and by a good factor in any case, so errors stay small beside the
// change from one network to the next.
func (r *response) improve(ctx context.Context, x panel.Panel, fill func(b panel.Panel), tol float64) error {
	const minGain = 0.03
	if r.solver.Exact() {
		fill(x)
		mean, err := r.solver.Solve(ctx, x, x, tol)
		x.Combine(x, x, simd.Mix{X: panel.All(r.rescaled), Constant: panel.Times(mean, -r.rescaled)})
		return err
	}
	work := r.scratch.Get().(*panel.Panel)
	defer r.scratch.Put(work)
	b, step := (*work)[:r.n], (*work)[r.n:2*r.n]
	fill(b)
	size := total(b.Dot(b))
	clear(step)
	simd.ApplyLaplacian(step, x, r.edges)
	b.Difference(b, step)
	b.Centre()
	left := total(b.Dot(b))
	if left == 0 {
		return nil
	}
	mean, err := r.solver.Solve(ctx, step, b, max(1e-8, min(minGain, tol*math.Sqrt(size/left))))
	x.Combine(x, step, simd.Mix{X: panel.All(1), Y: panel.All(r.rescaled), Constant: panel.Times(mean, -r.rescaled)})
	return err
}

// rescale multiplies all conductances by the factor that fits best, within
// tenfold of the one that matches the voltages in size.
func (r *response) rescale() {
	var vv, vx float64
	for k, v := range r.v[:r.training] {
		vv, vx = vv+total(v.Dot(v)), vx+total(v.Dot(r.x[k]))
	}
	if vv == 0 {
		return
	}
	slope := max(vx/vv, 0.1*math.Sqrt(r.size/vv))
	for _, v := range r.v {
		v.Combine(v, v, simd.Mix{X: panel.All(slope)})
	}
	r.edges, r.rescaled = model.Graph{Edges: r.edges}.Scaled(1/slope).Edges, r.rescaled*slope
	r.compare()
}

// derivatives returns the derivative of RSS/2 by the log of each conductance, which
// is −w·Δv·Δadjoint, and an estimate of the second derivative.
func (r *response) derivatives(ctx context.Context) (first, second []float64, err error) {
	r.allocateAdjoints()
	err = parallel.Try(ctx, r.training, func(k int) error {
		return r.improve(ctx, r.adjoint[k], func(b panel.Panel) { b.Difference(r.v[k], r.x[k]) }, 0.03)
	})
	if err != nil {
		return nil, nil, err
	}
	second, first, err = r.products(ctx, r.adjoint)
	// Gauss–Newton gives w²·ΣΔv²·‖L⁺e_st‖², and under random currents the last
	// factor is about ΣΔv²/Σy².
	for k, e := range r.edges {
		power := e.W * second[k]
		first[k], second[k] = -e.W*first[k], power/r.drive*power
	}
	return first, second, err
}

func (r *response) allocateAdjoints() {
	for len(r.adjoint) < r.training {
		r.adjoint = append(r.adjoint, make(panel.Panel, r.n))
	}
}
