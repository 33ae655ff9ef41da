package prune

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/sglab/sglab/internal/numeric/eigen"
	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
)

// A response is a factorised network, seen from its first nodes, the ports. It
// applies the inverse of the Kron reduction, which is never formed.
type response struct {
	solver  *laplacian.Solver
	ports   int
	scratch *panel.Pool
}

func newResponse(solver *laplacian.Solver, ports int) response {
	return response{solver, ports, new(panel.Pool)}
}

// Nodes returns the number of ports.
func (r response) Nodes() int { return r.ports }

// Solve drives the currents b into the first nodes, and sets x to the voltages
// of the first. It returns their mean over the ports.
func (r response) Solve(ctx context.Context, x, b panel.Panel, tol float64) (mean simd.Row, err error) {
	n := r.solver.Nodes()
	scratch := r.scratch.Get(2 * n)
	defer r.scratch.Put(scratch)
	voltages, currents := (*scratch)[:n], (*scratch)[n:]
	clear(currents[copy(currents, b):])
	_, err = r.solver.Solve(ctx, voltages, currents, tol)
	copy(x, voltages)
	return x[:r.ports].Mean(), err
}

// spectrum returns the count lowest eigenpairs at the ports, or all there are.
func (r response) spectrum(ctx context.Context, count int) (eigen.Pairs, error) {
	const tol = 1e-2 // the error of an eigenvalue is about its square
	return eigen.Smallest(ctx, r, min(count, r.ports-1), tol)
}

// A probe is eight simulated measurements, and the weight of their squared errors.
type probe struct {
	y      panel.Panel // currents at the ports
	x      panel.Panel // voltages at the ports, and at any inner nodes that are kept
	weight float64
	// grounded says that voltages count from the last port, not from their mean.
	grounded bool
}

// level shifts voltages to the probe's zero.
func (p probe) level(v panel.Panel) {
	if p.grounded {
		v.Subtract(v[len(p.y)-1])
	} else {
		v.Subtract(v[:len(p.y)].Mean())
	}
}

// sumOfSquares returns the weighted sum of squares of v at the ports.
func (p probe) sumOfSquares(v panel.Panel) float64 {
	v = v[:len(p.y)]
	return p.weight * sum(v.Dot(v))
}

// A target is the network to imitate.
type target struct {
	response
	kept   int  // the first nodes, which the imitation has too
	ground bool // whether the last port is ground
	modes  eigen.Pairs
}

// How many of the lowest eigenpairs a target needs: for its probes, and for a fit
// to its spectrum.
const (
	deflatedModes = 2 * panel.Width
	fittedModes   = 7 * panel.Width
)

func newTarget(ctx context.Context, g Network, kept, modes int) (*target, error) {
	const bytesPerKept, bytesPerNode, bytesPerEdge = 5000, 400, 300
	bytes := bytesPerKept*float64(kept) + bytesPerNode*float64(g.Nodes) + bytesPerEdge*float64(len(g.Edges))
	if err := memory.Check(bytes, fmt.Sprintf("fitting a network of %d nodes", kept), "use fewer nodes or ports"); err != nil {
		return nil, err
	}
	progress.Step(ctx, "solving the network")
	solver, err := laplacian.New(ctx, g.Nodes, g.Edges)
	if err != nil {
		return nil, err
	}
	t := &target{response: newResponse(solver, g.Ports), kept: kept, ground: g.Ground}
	t.modes, err = t.spectrum(ctx, modes)
	return t, err
}

// A probeSet has currents whose weighted covariance is about the identity, so
// that its errors add up to the squared Frobenius norm of the response's error.
//
// With few ports there is a current for each, and the sum is exact. Otherwise
// the lowest eigenvectors, which rule the norm, are taken exactly and the rest
// is sampled, as in Hutch++ (Meyer, Musco, Musco and Woodruff, 2021).
type probeSet struct {
	exact, sampled []probe
	// loads draw current from every port to ground, as a chip does from its
	// supply. Currents of random sign hardly ever do that.
	loads []probe
}

// some returns the set with only so many of its sampled probes, chosen at random.
func (set probeSet) some(count int, random *rand.Rand) probeSet {
	all := set.sampled
	set.sampled = nil
	for _, i := range random.Perm(len(all))[:min(count, len(all))] {
		p := all[i]
		p.weight *= float64(len(all)) / float64(min(count, len(all)))
		set.sampled = append(set.sampled, p)
	}
	return set
}

// probes simulates a set with about so many panels, and as many of loads.
func (t *target) probes(ctx context.Context, panels, loads int, random *rand.Rand) (set probeSet, err error) {
	const minPanels, maxRows = 6, 1 << 20 // for the sake of memory
	panels = min(panels, max(minPanels, maxRows/t.kept))
	if panel.Count(t.ports) <= panels {
		for first := 0; first < t.ports; first += panel.Width {
			set.exact = append(set.exact, probe{y: unitCurrents(t.ports, first), weight: 1})
		}
	} else {
		const deflated = deflatedModes / panel.Width
		modes := t.modes.Vectors[:deflated]
		for _, y := range modes {
			set.exact = append(set.exact, probe{y: y, weight: 1})
		}
		for range panels - deflated {
			set.sampled = append(set.sampled, probe{y: randomSigns(t.ports, modes, random), weight: 1 / float64((panels-deflated)*panel.Width)})
		}
	}
	for i := 0; t.ground && i < loads; i++ {
		set.loads = append(set.loads, probe{y: randomLoads(t.ports, random), weight: 1, grounded: true})
	}
	for _, probes := range [][]probe{set.exact, set.sampled, set.loads} {
		if err := t.simulate(ctx, probes); err != nil {
			return set, err
		}
	}
	return set, nil
}

// accurate is the relative residual of solves whose results are kept or reported.
const accurate = 1e-10

func (t *target) simulate(ctx context.Context, probes []probe) error {
	return parallel.Try(ctx, len(probes), func(i int) error {
		p := &probes[i]
		p.x = panel.New(t.kept)
		_, err := t.Solve(ctx, p.x, p.y, accurate)
		p.level(p.x)
		return err
	})
}

// unitCurrents drives 1 A into each port from first on, and out of all alike.
func unitCurrents(ports, first int) panel.Panel {
	y := panel.New(ports)
	for j := range min(panel.Width, ports-first) {
		y[first+j][j] = 1
	}
	y.Centre()
	return y
}

// randomSigns returns currents of ±1, less their mean and their parts along the modes.
func randomSigns(ports int, modes []panel.Panel, random *rand.Rand) panel.Panel {
	y := panel.New(ports)
	for i := range y {
		y[i] = signs(random.Uint64(), 1)
	}
	for k, along := range panel.Grams(modes, y) {
		for i := range along {
			along[i] = panel.Times(along[i], -1)
		}
		simd.Mul(y, modes[k], &along, true)
	}
	y.Centre()
	return y
}

// randomLoads draws up to 1 A from each port, and returns it at the last.
func randomLoads(ports int, random *rand.Rand) panel.Panel {
	y := panel.New(ports)
	for i := range ports - 1 {
		for j := range panel.Width {
			y[i][j] = -random.Float64()
			y[ports-1][j] -= y[i][j]
		}
	}
	return y
}

// signs returns ±size, by the lowest bits.
func signs(bits uint64, size float64) (row simd.Row) {
	for j := range row {
		row[j] = size * float64(1-2*int(bits>>j&1))
	}
	return row
}

func sum(row simd.Row) (total float64) {
	for _, v := range row {
		total += v
	}
	return total
}

// size returns the weighted sum of squares of the probes' voltages.
func size(probes []probe) (total float64) {
	for _, p := range probes {
		total += p.sumOfSquares(p.x)
	}
	return total
}
