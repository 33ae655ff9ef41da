package laplacian

import (
	"cmp"
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
)

// Exact reports whether the solver has an exact factor, and so never iterates.
func (s *Solver) Exact() bool { return s.edges == nil }

// Exact is like [Solver.Exact].
func (t *Tree) Exact() bool { return t.core.Exact() }

// Resistances returns the effective resistance between each pair of nodes. The
// solver must be exact.
//
// A resistance is the power that a unit current dissipates, which is a sum of
// squares after the forward half of a solve. That half reads only the part of
// the factor that the current reaches (Gilbert and Peierls, 1988).
func (s *Solver) Resistances(ctx context.Context, pairs [][2]int32) ([]float64, error) {
	return newReach(s.nodes, pairs).resistances(ctx, &s.factor, func(node int32) int32 { return node })
}

// Resistances is like [Solver.Resistances].
func (t *Tree) Resistances(ctx context.Context, pairs [][2]int32) ([]float64, error) {
	r := newReach(t.Nodes(), pairs)
	var core []int32
	for _, b := range t.blocks {
		r.follow(b.ops, func(node int32) int32 { return node })
		core = append(core, b.core...)
	}
	return r.resistances(ctx, &t.core.factor, func(node int32) int32 { return core[node] })
}

// A reach is the part of a factor that currents between some pairs pass through.
// Its nodes have rows of their own, from 1 on.
type reach struct {
	row      []int32 // of each node, or 0
	pairs    [][2]int32
	ops      []simd.Op
	inverses []float64 // of each row's pivot, or 0 if the ops leave the node
}

func newReach(n int, pairs [][2]int32) *reach {
	r := &reach{row: make([]int32, n), inverses: []float64{0}}
	for _, pair := range pairs {
		r.pairs = append(r.pairs, [2]int32{r.add(pair[0]), r.add(pair[1])})
	}
	return r
}

func (r *reach) add(node int32) (row int32) {
	if r.row[node] == 0 {
		r.row[node], r.inverses = int32(len(r.inverses)), append(r.inverses, 0)
	}
	return r.row[node]
}

// follow takes the ops that hand on current. The function node translates their numbers.
func (r *reach) follow(ops []simd.Op, node func(int32) int32) {
	for _, op := range ops {
		if row := r.row[node(op.Node)]; row != 0 {
			op.Node, op.Neighbour = row, r.add(node(op.Neighbour))
			r.ops, r.inverses[row] = append(r.ops, op), op.Scale
		}
	}
}

// resistances follows the currents through the last factor, f.
func (r *reach) resistances(ctx context.Context, f *factor, node func(int32) int32) ([]float64, error) {
	r.follow(f.ops, node)
	var entries [][2]int32 // the row and slot of each node at which current enters the fronts
	for i, rest := range f.rest {
		if row := r.row[node(rest)]; row != 0 && f.fronts != nil {
			entries = append(entries, [2]int32{row, f.fronts.slot[i]})
		}
	}
	resistances := make([]float64, len(r.pairs))
	return resistances, parallel.Workers(ctx, len(r.pairs), width, func() func(lo, hi int) {
		x := panel.New(len(r.inverses))
		var scratch panel.Panel
		if f.fronts != nil {
			scratch = panel.New(f.fronts.slots + f.fronts.widest)
		}
		return func(lo, hi int) {
			clear(x)
			for j, pair := range r.pairs[lo:hi] {
				x[pair[0]][j]++
				x[pair[1]][j]--
			}
			simd.Forward(x, r.ops)
			var power simd.Row
			if f.fronts != nil {
				power = f.fronts.power(ctx, x, entries, scratch)
			}
			for row, inverse := range r.inverses {
				for j, current := range &x[row] {
					power[j] += inverse * current * current
				}
			}
			copy(resistances[lo:hi], power[:])
		}
	})
}

// power returns what the currents in some rows of x dissipate in the fronts. The
// scratch is as for solve, but its slots must be zero, and are left so.
func (f *fronts) power(ctx context.Context, x panel.Panel, entries [][2]int32, scratch panel.Panel) simd.Row {
	all, local := scratch[:f.slots], scratch[f.slots:]
	reached := make([]bool, len(f.list))
	for _, entry := range entries {
		if current := x[entry[0]]; current != (simd.Row{}) {
			all[entry[1]], reached[f.holding(entry[1])] = current, true
		}
	}
	var powers []simd.Row
	for i := range f.list {
		if reached[i] && ctx.Err() == nil {
			front := &f.list[i]
			front.forward(local, all)
			own := all[front.first:][:padded(len(front.nodes))]
			powers = append(powers, simd.Dot(own, own))
			clear(own)
			if len(front.later) > 0 {
				reached[f.holding(front.later[0])] = true
			}
		}
	}
	return simd.Sum(powers)
}

// holding returns the index of the front that eliminates a slot.
func (f *fronts) holding(slot int32) int {
	after, _ := slices.BinarySearchFunc(f.list, slot+1, func(front front, slot int32) int { return cmp.Compare(front.first, slot) })
	return after - 1
}
