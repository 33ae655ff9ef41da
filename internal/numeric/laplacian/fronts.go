package laplacian

import (
	"context"
	"slices"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
)

const width = panel.Width

// fronts are a multifrontal factor (Duff and Reid, 1983): the nodes are eliminated
// in groups, each in a small dense matrix with the later nodes that it touches.
//
// Nodes are known by slots, numbered in the order of elimination. Each group
// starts at a multiple of eight, so that the kernels can take whole panels.
type fronts struct {
	slot   []int32 // of each node
	slots  int
	list   []front // children before their parent
	widest int     // the most rows in a front
}

// A front eliminates the nodes in some consecutive slots.
type front struct {
	nodes    []int32
	first    int32   // the first slot
	later    []int32 // the later slots that it touches, in order
	children int     // how many fronts hand their cliques to this one

	// The Cholesky factor, for each panel of pivots: its diagonal block, inverted
	// and transposed, and then the rows below that block, negated.
	panels []panel.Panel
}

func padded(count int) int { return panel.Count(count) * width }

// A group is a front in the making.
type group struct {
	nodes, later []int32
	children     []int32
}

// planFronts works out the structure of the factor for the given order.
func planFronts(links [][]link, order [][]int32) *fronts {
	groups, roots := linkGroups(links, order)
	f := &fronts{slot: make([]int32, len(links))}
	type visit struct{ group, child int32 }
	var path []visit
	for _, root := range roots {
		for path = append(path, visit{root, 0}); len(path) > 0; {
			top := &path[len(path)-1]
			g := &groups[top.group]
			if int(top.child) < len(g.children) {
				top.child++
				path = append(path, visit{g.children[top.child-1], 0})
				continue
			}
			for i, node := range g.nodes {
				f.slot[node] = int32(f.slots + i)
			}
			f.list = append(f.list, front{nodes: g.nodes, first: int32(f.slots), later: g.later, children: len(g.children)})
			f.slots, f.widest = f.slots+padded(len(g.nodes)), max(f.widest, padded(len(g.nodes))+padded(len(g.later)))
			path = path[:len(path)-1]
		}
	}
	for _, front := range f.list {
		for i, node := range front.later {
			front.later[i] = f.slot[node]
		}
		slices.Sort(front.later)
	}
	return f
}

// linkGroups finds the later nodes that each group touches, and makes the group
// a child of the first of them to be eliminated.
func linkGroups(links [][]link, order [][]int32) (groups []group, roots []int32) {
	groups = make([]group, len(order))
	groupOf, seenBy := make([]int32, len(links)), make([]int32, len(links))
	for i, nodes := range order {
		for _, node := range nodes {
			groupOf[node] = int32(i)
		}
	}
	var later []int32
	for i := range int32(len(groups)) {
		g, parent := &groups[i], int32(len(groups))
		later = later[:0]
		touch := func(node int32) {
			if groupOf[node] > i && seenBy[node] != i+1 {
				seenBy[node], later, parent = i+1, append(later, node), min(parent, groupOf[node])
			}
		}
		for _, node := range order[i] {
			for _, l := range links[node] {
				touch(l.to)
			}
		}
		for _, child := range g.children {
			for _, node := range groups[child].later {
				touch(node)
			}
		}
		g.nodes, g.later = order[i], slices.Clone(later)
		g.adopt(groups)
		if len(later) == 0 {
			roots = append(roots, i)
		} else {
			groups[parent].children = append(groups[parent].children, i)
		}
	}
	return groups, roots
}

// adopt merges into g each child for which one front is cheaper than two.
func (g *group) adopt(groups []group) {
	rows := func(pivots, later int) int { return panel.Count(pivots) * (padded(pivots)/2 + later + width) }
	var children []int32
	for _, c := range g.children {
		child := &groups[c]
		apart := rows(len(g.nodes), len(g.later)) + rows(len(child.nodes), len(child.later))
		if rows(len(g.nodes)+len(child.nodes), len(g.later)) <= apart+len(child.later)/2 {
			g.nodes, children = slices.Concat(child.nodes, g.nodes), append(children, child.children...)
		} else {
			children = append(children, c)
		}
	}
	g.children = children
}

// solve turns the currents at the given rows of x into voltages. The scratch
// has room for all slots and the widest front.
func (f *fronts) solve(ctx context.Context, x panel.Panel, rows []int32, scratch panel.Panel) {
	all, local := scratch[:f.slots], scratch[f.slots:]
	clear(all)
	simd.Move(all, f.slot, x, rows)
	for i := 0; i < len(f.list) && ctx.Err() == nil; i++ {
		f.list[i].forward(local, all)
	}
	for i := len(f.list) - 1; i >= 0 && ctx.Err() == nil; i-- {
		f.list[i].backward(local, all)
	}
	simd.Move(x, rows, all, f.slot)
}

// forward hands the currents in the front's slots on to the later ones.
func (front *front) forward(local, all panel.Panel) {
	v := front.load(local, all)
	for k, p := range front.panels {
		own := (*simd.Square)(v[k*width:])
		*own = simd.Gram(p[:width], own[:])
		simd.Mul(v[(k+1)*width:], p[width:], own, true)
	}
	simd.Scatter(all, front.later, v[copy(all[front.first:], v[:padded(len(front.nodes))]):])
}

// backward finds the voltages in the front's slots from those in the later ones.
func (front *front) backward(local, all panel.Panel) {
	one := simd.Mix{X: panel.All(1), Y: panel.All(1)}
	v := front.load(local, all)
	for k, p := range slices.Backward(front.panels) {
		own, below := v[k*width:(k+1)*width], v[(k+1)*width:]
		sum := simd.GramDescending(p[width:][:len(below)], below)
		simd.Combine(sum[:], sum[:], own, &one)
		simd.Mul(own, p[:width], &sum, false)
	}
	copy(all[front.first:], v[:padded(len(front.nodes))])
}

// load copies the front's rows of all to the start of local, and returns them.
func (front *front) load(local, all panel.Panel) panel.Panel {
	own := copy(local, all[front.first:][:padded(len(front.nodes))])
	simd.Gather(local[own:], all, front.later)
	return local[:own+len(front.later)]
}
