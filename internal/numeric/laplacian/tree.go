package laplacian

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// A Tree solves for the voltages in a fixed spanning tree plus a growing set of
// other edges. Solves may run concurrently.
//
// One sweep eliminates the leaves and chains, which makes no fill. That leaves
// a core about twice as large as the number of other edges, for a [Solver].
// The sweep goes in blocks of nodes that do not touch, so all cores share it.
type Tree struct {
	up     []model.Edge // from each node to its parent
	extra  []model.Edge
	pinned []bool  // nodes that must be in the core
	inCore []int32 // a core node's number there
	blocks []block

	core      *Solver
	coreEdges []model.Edge
	scratch   panel.Pool // for the core's currents, and then its voltages
}

// A block is what the sweep makes of panel.Block consecutive nodes.
type block struct {
	swept bool
	ops   []simd.Op
	core  []int32      // its nodes that are in the core
	edges []model.Edge // from each of those but the root to the next one up
	first int          // the number in the core of core[0]
}

// NewTree returns a solver for the tree up, as [Postorder] gives it. Call
// [Tree.Add] before the first solve, if only with no edges.
func NewTree(up []model.Edge) *Tree {
	n := len(up) + 1
	t := &Tree{up: up, pinned: make([]bool, n), inCore: make([]int32, n), blocks: make([]block, parallel.Pieces(n, panel.Block))}
	t.pinned[n-1] = true
	for _, e := range up {
		if e.S/panel.Block != e.T/panel.Block {
			t.pinned[e.S], t.pinned[e.T] = true, true
		}
	}
	return t
}

// Nodes returns the size of the network.
func (t *Tree) Nodes() int { return len(t.pinned) }

// Add puts more edges into the network and factorises it.
func (t *Tree) Add(ctx context.Context, edges []model.Edge) (err error) {
	t.extra = append(t.extra, edges...)
	for _, e := range edges {
		for _, end := range [2]int32{e.S, e.T} {
			if !t.pinned[end] {
				t.pinned[end], t.blocks[end/panel.Block].swept = true, false
			}
		}
	}
	panel.Each(t.Nodes(), func(lo, hi int) {
		if b := &t.blocks[lo/panel.Block]; !b.swept {
			t.sweep(b, int32(lo), int32(hi))
		}
	})

	size := 0
	t.coreEdges = append(t.coreEdges[:0], t.extra...)
	for i := range t.blocks {
		b := &t.blocks[i]
		b.first = size
		for _, node := range b.core {
			t.inCore[node] = int32(size)
			size++
		}
		t.coreEdges = append(t.coreEdges, b.edges...)
	}
	for i, e := range t.coreEdges {
		t.coreEdges[i] = model.Edge{S: t.inCore[e.S], T: t.inCore[e.T], W: e.W}
	}
	t.core, err = NewForFewSolves(ctx, size, t.coreEdges)
	return err
}

// sweep eliminates the nodes from lo up to hi that are not in the core.
func (t *Tree) sweep(b *block, lo, hi int32) {
	// For each node: how many edges reach it from core nodes below, and the
	// index in b.edges of the last.
	var below [panel.Block]struct{ count, edge int16 }
	ops, core, edges := slices.Grow(b.ops[:0], int(hi-lo)*3/2), b.core[:0], b.edges[:0]
	for i := lo; i < hi; i++ {
		if int(i) == len(t.up) {
			core = append(core, i)
			break
		}
		up, from := t.up[i], below[i-lo]
		switch {
		case t.pinned[i] || from.count > 1:
			from.edge = int16(len(edges))
			core, edges = append(core, i), append(edges, up)
		case from.count == 0: // a leaf
			ops = append(ops, simd.Op{Node: i, Neighbour: up.T, Share: 1, Scale: 1 / up.W})
			continue
		default: // in a chain: two resistors in series
			chain := &edges[from.edge]
			inverse := 1 / (chain.W + up.W)
			ops = append(ops,
				simd.Op{Node: i, Neighbour: up.T, Share: up.W * inverse, Scale: 1},
				simd.Op{Node: i, Neighbour: chain.S, Share: chain.W * inverse, Scale: inverse})
			chain.T, chain.W = up.T, chain.W*inverse*up.W
		}
		if up.T < hi {
			below[up.T-lo].count++
			below[up.T-lo].edge = from.edge
		}
	}
	b.ops, b.core, b.edges, b.swept = ops, core, edges, true
}

// Solve is like [Solver.Solve].
func (t *Tree) Solve(ctx context.Context, x, b panel.Panel, tol float64) (mean simd.Row, err error) {
	return t.SolveFor(ctx, x, func(lo, hi int) { simd.Copy(x[lo:hi], b[lo:hi]) }, tol)
}

// SolveFor is like [Tree.Solve], for the currents that fill puts into each block
// of x. The sweep then finds them in the cache.
func (t *Tree) SolveFor(ctx context.Context, x panel.Panel, fill func(lo, hi int), tol float64) (mean simd.Row, err error) {
	scratch := t.scratch.Get(t.core.Nodes())
	defer t.scratch.Put(scratch)
	core := *scratch

	panel.Each(len(x), func(lo, hi int) {
		block := &t.blocks[lo/panel.Block]
		fill(lo, hi)
		simd.Forward(x, block.ops)
		simd.Gather(core[block.first:], x, block.core)
	})
	if _, err := t.core.Solve(ctx, core, core, tol); err != nil {
		return mean, err
	}
	sum := panel.Total(len(x), func(lo, hi int) simd.Row {
		block := &t.blocks[lo/panel.Block]
		simd.Scatter(x, block.core, core[block.first:])
		simd.Backward(x, block.ops)
		return simd.Sum(x[lo:hi])
	})
	return panel.Times(sum, 1/float64(len(x))), nil
}
