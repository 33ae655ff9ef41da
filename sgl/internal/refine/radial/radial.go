// Package radial fits a tree, as most distribution feeders are.
//
// In a tree each line's current is known, so its resistance is one regression. That
// holds up where Kirchhoff's law fails at every node, as it does for the voltage
// magnitudes and real power of an AC network.
package radial

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// noFlow is the share of the currents' power below which a line carries nothing.
const noFlow = 1e-22

// A Feeder is a tree that was fitted to the measurements.
type Feeder struct {
	Edges     []model.Edge
	Estimates []model.Estimate
	HeldOut   float64 // the voltage error on the last block, of a tree fitted without it
	// Adequate says that no resistor network is likely to do much better.
	Adequate bool
	// Reactive says that the data break reciprocity by more than meter noise would.
	Reactive bool
}

// Fit returns the likeliest tree, or nil if the network is plainly no tree.
// Candidates is the kNN graph of the voltages.
func Fit(ctx context.Context, e *evidence.Evidence, candidates []model.Edge) (*Feeder, error) {
	// The search takes some milliseconds a node, and few feeders have more meters.
	const minMeasurements, maxNodes = 8, 10_000
	x, y := e.Given.X, e.Given.Y
	if !e.Correlated {
		x, y = e.X, e.Y
	}
	if x.Cols < minMeasurements || e.N > maxNodes {
		return nil, nil
	}
	if !e.Correlated {
		if ok, err := treeLike(ctx, evidence.SpanningTree(e.N, candidates), x, y, e.Noise*e.MeanVoltage); !ok {
			return nil, err
		}
	}
	progress.Step(ctx, "fitting a tree")
	fitted := x.Cols - e.HeldOut(x.Cols)
	s, err := likeliest(ctx, x, y, fitted, nil)
	if s == nil || err != nil {
		return nil, err
	}
	f := &Feeder{}
	f.Edges, _ = newTree(s.edges(), y).regress(x, fitted)
	if _, f.HeldOut, err = evidence.VoltageErrors(ctx, x, y, f.Edges, fitted, 1e-6); err != nil {
		return nil, err
	}
	if s, err = likeliest(ctx, x, y, x.Cols, f.Edges); s == nil || err != nil {
		return nil, err
	}
	f.Edges, f.Estimates = newTree(s.edges(), y).regress(x, x.Cols)
	s.doubt(f)
	return f, f.assess(ctx, s.axes)
}

// likeliest searches from the spanning tree of the voltages at each degree of
// whitening, and from the tree earlier if there is one.
func likeliest(ctx context.Context, x, y model.Matrix, m int, earlier []model.Edge) (*search, error) {
	const k, minAxes, smallNodes, passes, noisyPasses = 6, 2, 200, 30, 8
	a, err := evidence.NewAxes(ctx, x, y, m)
	if err != nil || len(a.Power) < minAxes {
		return nil, err
	}
	var starts []*search
	var candidates []model.Edge
	noise, plausible := asymmetry(a), earlier != nil
	for _, floor := range a.Floors() {
		near, err := evidence.Neighbours(ctx, a.Voltages(floor), k)
		if err != nil {
			return nil, err
		}
		edges := evidence.SpanningTree(x.Rows, near)
		candidates, starts = append(candidates, near...), append(starts, newSearch(a, edges))
		if !plausible {
			if plausible, err = treeLike(ctx, edges, a.X, a.Y, noise.mean); err != nil {
				return nil, err
			}
		}
	}
	if !plausible {
		return nil, nil
	}
	if earlier != nil {
		starts = append(starts, newSearch(a, earlier))
	}
	byCost := func(a, b *search) int { return cmp.Compare(floats.Sum(a.cost), floats.Sum(b.cost)) }
	if x.Rows > smallNodes {
		starts = []*search{slices.MinFunc(starts, byCost)}
	}
	candidates = topology.Distinct(candidates)
	for _, s := range starts {
		if err := s.climb(ctx, candidates, passes); err != nil {
			return nil, err
		}
	}
	best := slices.MinFunc(starts, byCost)
	if earlier != nil && best.heedNoise(noise.white) {
		err = best.climb(ctx, append(candidates, best.heedOrder()...), noisyPasses)
	}
	return best, err
}

// treeLike reports whether a tree predicts the voltages at all well, beyond a noise
// of the given variance. In a mesh its flows are far from the true ones.
func treeLike(ctx context.Context, edges []model.Edge, x, y model.Matrix, noise float64) (bool, error) {
	const maxError = 0.35
	edges, _ = newTree(edges, y).regress(x, x.Cols)
	_, excess, err := misfit(ctx, x, y, edges, noise)
	return err == nil && excess <= maxError, err
}

// lineOf regresses line e over as many measurements as drop has room for.
func (t *tree) lineOf(e model.Edge, x model.Matrix, drop []float64) line {
	flow := t.flowOf(e.S)[:len(drop)]
	floats.SubTo(drop, x.Row(int(e.S))[:len(drop)], x.Row(int(e.T))[:len(drop)])
	return line{simd.SquaredLength(drop), floats.Dot(drop, flow), simd.SquaredLength(flow)}
}

// regress returns the tree's lines with their conductances, from the first m
// measurements. A resistance that cannot be told from zero is set to its standard
// error, and a line that carries nothing gets the median conductance.
func (t *tree) regress(x model.Matrix, m int) (edges []model.Edge, estimates []model.Estimate) {
	var known []float64
	edges, drop, minFlow := t.edges(), make([]float64, m), noFlow*simd.SquaredLength(t.flow.Data)
	for k, e := range edges {
		l := t.lineOf(e, x, drop)
		estimate, w := model.Estimate{StandardError: model.Float(math.NaN()), Status: model.Doubtful}, 0.0
		r, spread := l.resistance(), math.Sqrt(l.rss()/float64(m-1)/l.ff)
		if l.ff > minFlow && l.dd > 0 {
			w = 1 / max(r, spread)
			if r > spread {
				estimate, known = evidence.Grade(w, spread*w*w), append(known, w)
			}
		}
		edges[k], estimates = topology.Between(e.S, e.T, w), append(estimates, estimate)
	}
	typical := 1.0
	if known != nil {
		typical = evidence.Quantile(known, 0.5)
	}
	for k := range edges {
		edges[k].W = cmp.Or(edges[k].W, typical)
	}
	return edges, estimates
}

// doubt lowers the status of the lines that another tree, nearly as likely, lacks.
func (s *search) doubt(f *Feeder) {
	const sure, likely = 20, 3 // in log-likelihood
	for k, e := range f.Edges {
		lower := e.S
		if s.parent[lower] != e.T {
			lower = e.T
		}
		// The order of the list, which may favour two lines of a move, is no evidence.
		margin := s.margin[lower] - 2*s.orderPrior
		switch status := &f.Estimates[k].Status; {
		case margin < likely:
			*status = model.Doubtful
		case margin < sure:
			*status = evidence.AtMost(*status, model.Likely)
		}
	}
}
