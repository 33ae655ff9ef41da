package laplacian

import (
	"context"
	"math"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// A Pattern is a set of edges, ordered once so that it can be factorised for
// many sets of conductances. It gives log det L and its gradient, which is the
// effective resistance of every edge. It is not safe for concurrent use.
type Pattern struct {
	*assembly
	edges  [][]int32 // the edge behind each link
	parent []int32   // of each front; −1 for the last
	rows   [][]int32 // the row in its parent of each of a front's later slots

	levels []level     // from the last front down to the one in hand
	shares panel.Panel // scratch
}

// A level is a front's whole matrix, with the storage for its later part.
type level struct {
	front  int32
	matrix triangle
	store  panel.Panel
}

// NewPattern orders a connected network without parallel edges, whose
// conductances it ignores. It returns [ErrTooMuchFill] if a factorisation would
// take more than about budget multiplications.
func NewPattern(ctx context.Context, n int, edges []model.Edge, budget float64) (*Pattern, error) {
	degree := make([]int32, n)
	for _, e := range edges {
		degree[e.S]++
		degree[e.T]++
	}
	p, links := &Pattern{edges: make([][]int32, n)}, make([][]link, n)
	linkStore, edgeStore := make([]link, 2*len(edges)), make([]int32, 2*len(edges))
	for i, d := range degree {
		links[i], linkStore = linkStore[:0:d], linkStore[d:]
		p.edges[i], edgeStore = edgeStore[:0:d], edgeStore[d:]
	}
	for k, e := range edges {
		links[e.S], p.edges[e.S] = append(links[e.S], link{to: e.T}), append(p.edges[e.S], int32(k))
		links[e.T], p.edges[e.T] = append(links[e.T], link{to: e.S}), append(p.edges[e.T], int32(k))
	}
	var err error
	if p.assembly, err = newAssembly(ctx, links, budget); err != nil {
		return nil, err
	}
	p.shares = panel.New(p.widest)
	return p, p.linkFronts()
}

// linkFronts finds each front's parent, and its place there.
func (p *Pattern) linkFronts() error {
	p.parent, p.rows = make([]int32, len(p.list)), make([][]int32, len(p.list))
	var waiting []int32
	for i := range p.list {
		p.locate(&p.list[i])
		first := len(waiting) - p.list[i].children
		for _, child := range waiting[first:] {
			p.parent[child], p.rows[child] = int32(i), make([]int32, len(p.list[child].later))
			for k, slot := range p.list[child].later {
				p.rows[child][k] = p.local[slot]
			}
		}
		p.parent[i], waiting = -1, append(waiting[:first], int32(i))
	}
	if len(waiting) != 1 {
		return ErrDisconnected
	}
	return nil
}

// Factorise takes a conductance for each edge, and returns the log of the
// product of the Laplacian's nonzero eigenvalues. Conductances may be zero, as
// long as the others connect the network.
func (p *Pattern) Factorise(ctx context.Context, w []float64) (logDet float64, err error) {
	for node, links := range p.links {
		for k, edge := range p.edges[node] {
			links[k].w = w[edge]
		}
	}
	clear(p.store)
	if err := p.run(ctx); err != nil {
		return 0, err
	}
	return p.logDet() + math.Log(float64(len(p.links))), nil
}

// logDet returns the log of the product of the pivots.
func (f *fronts) logDet() (sum float64) {
	for _, front := range f.list {
		for i := range front.nodes {
			if inverseRoot := front.panels[i/width][i%width][i%width]; inverseRoot > 0 {
				sum -= 2 * math.Log(inverseRoot)
			}
		}
	}
	return sum
}

// LogDet returns the log of the product of the nonzero eigenvalues of a
// connected network's Laplacian. Budget is as for [NewPattern].
func LogDet(ctx context.Context, n int, edges []model.Edge, budget float64) (float64, error) {
	f, err := newElimination(n, edges).exact(ctx, budget)
	if err != nil {
		return 0, err
	}
	sum := math.Log(float64(n)) // by the matrix-tree theorem
	for _, op := range f.ops {
		sum -= math.Log(op.Scale)
	}
	if f.fronts != nil {
		sum += f.fronts.logDet()
	}
	return sum, nil
}

// Resistances sets r to the effective resistance across each edge. It uses up
// the factor, so each call needs a [Pattern.Factorise] of its own.
//
// This is selected inversion (Takahashi, Fagan and Chin, 1973), from the last
// front to the first. It carries −R/2 in place of the inverse of a grounded
// Laplacian. The recurrence is the same, but no voltage against a far ground is
// ever subtracted from another.
func (p *Pattern) Resistances(ctx context.Context, r []float64) error {
	p.levels = p.levels[:0]
	for i := len(p.list) - 1; i >= 0; i-- {
		front, matrix := &p.list[i], p.descend(int32(i))
		for k := len(front.panels) - 1; k >= 0; k-- {
			if err := matrix.invert(ctx, k, p.shares); err != nil {
				return err
			}
		}
		p.locate(front)
		for column, node := range front.nodes {
			for k, l := range p.links[node] {
				if slot := p.slot[l.to]; slot > p.slot[node] {
					r[p.edges[node][k]] = -2 * matrix[column/width][int(p.local[slot])-column/width*width][column%width]
				}
			}
		}
	}
	return nil
}

// descend returns the matrix of front i: its factor, and then the part of the
// inverse among its later slots, which it takes from its parent's.
func (p *Pattern) descend(i int32) triangle {
	depth := len(p.levels)
	for depth > 0 && p.levels[depth-1].front != p.parent[i] {
		depth--
	}
	if depth == cap(p.levels) {
		p.levels = append(p.levels, level{})
	}
	p.levels = p.levels[:depth+1]
	front, l := &p.list[i], &p.levels[depth]
	if cap(l.store) < front.cliqueRows() {
		l.store = panel.New(front.cliqueRows())
	}
	later := padded(len(front.later))
	clear(l.store[:front.cliqueRows()])
	l.front, l.matrix = i, append(l.matrix[:0], front.panels...).carve(l.store, later, later/width)

	own, rows := l.matrix[len(front.panels):], p.rows[i]
	for j, column := range rows {
		to, toLane := own[j/width][j%width+1:], uint(j)%width
		from, fromLane, top := p.levels[depth-1].matrix[column/width], uint(column)%width, column/width*width
		for k, row := range rows[j+1:] {
			to[k][toLane] = from[row-top][fromLane]
		}
	}
	for _, columns := range own {
		for a := range width {
			for b := range a {
				columns[b][a] = columns[a][b]
			}
		}
	}
	return l.matrix
}

// invert turns panel k of t from the factor into −R/2, which the later panels
// hold already, with their diagonal blocks in full.
func (t triangle) invert(ctx context.Context, k int, scratch panel.Panel) error {
	block, below, later := (*simd.Square)(t[k]), t[k][width:], t[k+1:]
	var transposed, own simd.Square
	transpose(&transposed, block)
	simd.Mul(own[:], block[:], &transposed, false)
	shares := scratch[:len(below)] // of each pivot's current, among the later nodes
	simd.Mul(shares, below, &transposed, false)

	const worthSharing = 1 << 15 // rows to multiply
	grain := max(1, worthSharing/max(1, len(below)))
	err := parallel.For(ctx, len(later), grain, func(lo, hi int) {
		for q := lo; q < hi; q++ {
			*(*simd.Square)(below[q*width:]) = simd.Gram(later[q], shares[q*width:])
		}
		for q := range hi - 1 {
			first := max(lo, q+1)
			simd.Mul(below[first*width:hi*width], later[q][(first-q)*width:], (*simd.Square)(shares[q*width:]), true)
		}
	})

	through := simd.Gram(shares, below)
	var half simd.Row
	for j := range half {
		half[j] = -(own[j][j] + through[j][j]) / 2
	}
	for a := range width {
		for b := range width {
			block[a][b] = own[a][b] + (through[a][b]+through[b][a])/2 + half[a] + half[b]
		}
		block[a][a] = 0
	}
	simd.Combine(below, below, below, &simd.Mix{X: panel.All(1), Constant: half})
	return err
}
