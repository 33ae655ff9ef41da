package likelihood

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// A fit is a set of edges whose conductances w are fitted to a sample. It
// minimises
//
//	currents:  ½ Σ p_i·mean((Lx)_i²) − log det L
//	gmrf:      Σ w_e·z_e − log det L
//
// over w ≥ 0, where z_e is the mean square of the voltage across edge e.
type fit struct {
	hypothesis
	x, y  sample  // the voltages and, under the currents model, Lx
	ridge float64 // added to every z, so that equal voltages give a finite conductance

	edges   []model.Edge // their W is not used
	pattern *laplacian.Pattern
	w, z, r []float64 // r is the effective resistance
	floor   []float64 // the least w; nil for zero
	logDet  float64
}

// A hypothesis is how the voltages are taken to have arisen.
type hypothesis struct {
	model     model.Model
	uneven    bool      // whether the nodes' currents have variances of their own
	precision []float64 // p, their inverses; never changed in place
}

// maxWork is the most multiplications that one factorisation may take.
const maxWork = 2e11

// newFit returns a fit that has no edges yet.
func newFit(h hypothesis, x sample) *fit {
	f := &fit{hypothesis: h, x: x}
	if h.model == model.ModelCurrents {
		f.y = blank(x.n, x.stride*simd.Width)
	}
	return f
}

// under returns a copy of f that is to be fitted under another hypothesis. The
// two share a pattern, so they cannot take steps at once.
func (f *fit) under(h hypothesis) *fit {
	other := newFit(h, f.x)
	other.ridge, other.edges, other.pattern, other.z, other.logDet = f.ridge, f.edges, f.pattern, f.z, f.logDet
	other.w, other.r, other.floor = slices.Clone(f.w), slices.Clone(f.r), slices.Clone(f.floor)
	other.updateCurrents()
	other.rescale()
	return other
}

// setEdges replaces the edges and their conductances, which must connect the
// nodes.
func (f *fit) setEdges(ctx context.Context, edges []model.Edge) error {
	pattern, err := laplacian.NewPattern(ctx, f.x.n, edges, maxWork)
	if err != nil {
		return err
	}
	f.edges, f.pattern = edges, pattern
	f.w, f.z, f.r = make([]float64, len(edges)), make([]float64, len(edges)), make([]float64, len(edges))
	for k, e := range edges {
		f.w[k], f.z[k] = e.W, f.x.drop(e)
	}
	floats.AddConst(f.ridge, f.z)
	if f.logDet, err = f.pattern.Factorise(ctx, f.w); err != nil {
		return err
	}
	f.updateCurrents()
	return f.updateResistances(ctx)
}

// setCandidates is setEdges with the paper's conductances, M/z_data.
func (f *fit) setCandidates(ctx context.Context, edges []model.Edge) error {
	z := make([]float64, len(edges))
	for k, e := range edges {
		z[k] = f.x.drop(e)
	}
	f.ridge, edges = ridgeFor(z), slices.Clone(edges)
	for k := range edges {
		edges[k].W = 1 / (z[k] + f.ridge)
	}
	return f.setEdges(ctx, edges)
}

// setFixedEdges is setCandidates, for edges that must all keep some conductance.
func (f *fit) setFixedEdges(ctx context.Context, edges []model.Edge) error {
	const minShare = 1e-4
	err := f.setCandidates(ctx, edges)
	f.floor = floats.ScaleTo(make([]float64, len(f.w)), minShare, f.w)
	return err
}

// ridgeFor returns a mean square that is negligible beside a typical one of z.
func ridgeFor(z []float64) float64 {
	const share, fallback = 1e-9, 1e-18
	var logs, count float64
	for _, v := range z {
		if v > fallback {
			logs, count = logs+math.Log(v), count+1
		}
	}
	if count == 0 {
		return fallback
	}
	return share * math.Exp(logs/count)
}

func (f *fit) updateCurrents() {
	if f.model == model.ModelCurrents {
		f.y.setCurrents(&f.x, f.edges, f.w)
	}
}

// updateResistances must follow a factorisation at w.
func (f *fit) updateResistances(ctx context.Context) error {
	const minLeverage = 1e-12 // rounding can leave less, or even a negative resistance
	err := f.pattern.Resistances(ctx, f.r)
	smallest := minLeverage / slices.Max(f.w)
	for k, r := range f.r {
		f.r[k] = min(max(r, smallest), 1/f.w[k])
	}
	return err
}

// dataTerm returns the objective without log det L. Under the currents model, y
// must be that of w.
func (f *fit) dataTerm(w []float64) float64 {
	if f.model == model.ModelGMRF {
		return floats.Dot(w, f.z)
	}
	var sum float64
	for i, p := range f.precision {
		sum += p * f.y.meanSquare(int32(i))
	}
	for k, e := range f.edges {
		sum += f.ridge * w[k] * w[k] * (f.precision[e.S] + f.precision[e.T])
	}
	return sum / 2
}

// rescale multiplies all conductances by the best factor.
func (f *fit) rescale() {
	factor := float64(f.x.n-1) / f.dataTerm(f.w)
	if f.model == model.ModelCurrents {
		factor = math.Sqrt(factor / 2)
	}
	floats.Scale(factor, f.w)
	floats.Scale(factor, f.floor)
	floats.Scale(1/factor, f.r)
	f.logDet += float64(f.x.n-1) * math.Log(factor)
	f.updateCurrents()
}

// information returns the factor from the objective to the negative
// log-likelihood of the whole sample.
func (f *fit) information() float64 {
	if f.model == model.ModelGMRF {
		return float64(f.x.m) / 2
	}
	return float64(f.x.m)
}

// network returns the edges that keep accepts, with their conductances.
func (f *fit) network(keep func(k int) bool) (edges []model.Edge) {
	for k, e := range f.edges {
		if keep(k) {
			edges = append(edges, model.Edge{S: e.S, T: e.T, W: f.w[k]})
		}
	}
	return edges
}

// conducting returns the edges whose conductance is not zero.
func (f *fit) conducting() []model.Edge { return f.network(func(k int) bool { return f.w[k] > 0 }) }
