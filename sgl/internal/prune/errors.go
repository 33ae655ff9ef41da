package prune

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
)

// Errors say how far a reduction is from the original at the ports, under
// currents that it was not fitted to.
type Errors struct {
	Voltage, Load Miss     // under currents of random sign, and under loads to ground
	resistances   []sample // the relative errors between random pairs of ports
}

// A sample is a value that stands for so many.
type sample struct{ value, weight float64 }

// A Miss is the sum of the squared errors of some voltages, and of their squares.
type Miss struct{ gap, size float64 }

// Plus returns the errors over two separate networks. It may reuse e's storage.
func (e Errors) Plus(other Errors) Errors {
	return Errors{e.Voltage.plus(other.Voltage), e.Load.plus(other.Load), append(e.resistances, other.resistances...)}
}

// MedianResistance returns the median relative error of the effective resistance
// between two connected ports.
func (e Errors) MedianResistance() float64 {
	sorted := slices.SortedFunc(slices.Values(e.resistances), func(a, b sample) int { return cmp.Compare(a.value, b.value) })
	values, weights := make([]float64, len(sorted)), make([]float64, len(sorted))
	for i, s := range sorted {
		values[i], weights[i] = s.value, s.weight
	}
	return stat.Quantile(0.5, stat.Empirical, values, weights)
}

func (m Miss) plus(other Miss) Miss { return Miss{m.gap + other.gap, m.size + other.size} }

// Relative returns the relative error, which is NaN without voltages.
func (m Miss) Relative() float64 { return math.Sqrt(m.gap / m.size) }

// freshProbes returns measurements that no fit uses.
func (t *target) freshProbes(ctx context.Context) (probeSet, error) {
	const panels, loads = 32, 2
	return t.probes(ctx, panels, loads, rand.New(rand.NewPCG(2, 0x6672657368)))
}

func (t *target) compare(ctx context.Context, g Network, fresh probeSet) (e Errors, err error) {
	progress.Step(ctx, "measuring the errors")
	solver, err := laplacian.New(ctx, g.Nodes, g.Edges)
	if err != nil {
		return e, err
	}
	reduced := newResponse(solver, g.Ports)
	if e.Voltage, err = missOn(ctx, reduced, slices.Concat(fresh.exact, fresh.sampled)); err != nil {
		return e, err
	}
	if e.Load, err = missOn(ctx, reduced, fresh.loads); err != nil {
		return e, err
	}
	pairs := pairsOf(t.ports)
	got, gotErr := reduced.resistances(ctx, pairs)
	want, wantErr := t.resistances(ctx, pairs)
	weight := float64(t.ports) * float64(t.ports-1) / 2 / float64(len(pairs))
	for i := range pairs {
		e.resistances = append(e.resistances, sample{math.Abs(got[i]/want[i] - 1), weight})
	}
	return e, cmp.Or(gotErr, wantErr)
}

func missOn(ctx context.Context, r response, probes []probe) (Miss, error) {
	gaps := make([]float64, len(probes))
	err := parallel.Try(ctx, len(probes), func(i int) error {
		p, v := probes[i], panel.New(r.ports)
		_, err := r.Solve(ctx, v, p.y, accurate)
		p.level(v)
		v.Difference(v, p.x[:r.ports])
		gaps[i] = p.sumOfSquares(v)
		return err
	})
	return Miss{floats.Sum(gaps), size(probes)}, err
}

// pairsOf returns the pairs of ports that scores use, or all if that is fewer.
func pairsOf(ports int) [][2]int32 {
	pairs := score.Pairs(ports)
	if ports*(ports-1)/2 > len(pairs) {
		return pairs
	}
	pairs = pairs[:0]
	for s := range int32(ports) {
		for t := range s {
			pairs = append(pairs, [2]int32{t, s})
		}
	}
	return pairs
}

// resistances returns the effective resistance between each pair of ports.
func (r response) resistances(ctx context.Context, pairs [][2]int32) ([]float64, error) {
	const tol = 1e-6 // a resistance's error is about the square of this
	resistances := make([]float64, len(pairs))
	return resistances, parallel.Try(ctx, panel.Count(len(pairs)), func(k int) error {
		first := k * panel.Width
		some, v := pairs[first:min(first+panel.Width, len(pairs))], panel.New(r.ports)
		for j, pair := range some {
			v[pair[0]][j], v[pair[1]][j] = 1, -1
		}
		_, err := r.Solve(ctx, v, v, tol)
		for j, pair := range some {
			resistances[first+j] = v[pair[0]][j] - v[pair[1]][j]
		}
		return err
	})
}
