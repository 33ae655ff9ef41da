package laplacian

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/parallel"
)

const rowBytes = 8 * width

// A triangle is the part of a symmetric matrix below its diagonal, as panels of
// eight columns that each start at the diagonal. Its entries are conductances.
// A diagonal is never kept, since it is the sum of the others.
type triangle []panel.Panel

// triangleRows returns the storage that the first panels of a triangle take.
func triangleRows(size, panels int) int { return panels*size - width*panels*(panels-1)/2 }

// carve appends to t the first panels of a triangle, cut from store.
func (t triangle) carve(store panel.Panel, size, panels int) triangle {
	for k := range panels {
		t, store = append(t, store[:size-k*width]), store[size-k*width:]
	}
	return t
}

// newFronts factorises the network with the given links.
func newFronts(ctx context.Context, links [][]link, budget float64) (*fronts, error) {
	a, err := newAssembly(ctx, links, budget)
	if err != nil {
		return nil, err
	}
	return a.fronts, a.run(ctx)
}

// newAssembly orders the nodes and makes room for the factor.
func newAssembly(ctx context.Context, links [][]link, budget float64) (*assembly, error) {
	order, err := minimumDegree(ctx, links, budget)
	if err != nil {
		return nil, err
	}
	return planFronts(links, order).assembly(links)
}

// refactorise returns a factor like f, for links that differ from its own only
// in their conductances.
func (f *fronts) refactorise(ctx context.Context, links [][]link) (*fronts, error) {
	next := *f
	next.list = slices.Clone(f.list)
	for i := range next.list {
		next.list[i].panels = nil
	}
	a, err := next.assembly(links)
	if err != nil {
		return nil, err
	}
	return a.fronts, a.run(ctx)
}

// assembly makes room for the factor, if it fits in memory.
func (f *fronts) assembly(links [][]link) (*assembly, error) {
	rows := 0
	for _, front := range f.list {
		rows += front.factorRows()
	}
	waiting := f.maxWaiting()
	if !memory.Fits(rowBytes * float64(rows+waiting)) {
		return nil, ErrTooMuchFill
	}
	return &assembly{fronts: f, links: links, store: panel.New(rows), cliques: panel.New(waiting)[:0], local: make([]int32, f.slots)}, nil
}

// run factorises the links into the store, which must be all zeros.
func (a *assembly) run(ctx context.Context) error {
	a.free, a.waiting, a.cliques, a.grounds = a.store, a.waiting[:0], a.cliques[:0], 0
	for i := range a.list {
		if err := a.factorise(ctx, &a.list[i]); err != nil {
			return err
		}
	}
	if a.grounds != 1 {
		return ErrDisconnected
	}
	return nil
}

func (front *front) factorRows() int {
	return triangleRows(padded(len(front.nodes))+padded(len(front.later)), panel.Count(len(front.nodes)))
}

func (front *front) cliqueRows() int {
	return triangleRows(padded(len(front.later)), panel.Count(len(front.later)))
}

// maxWaiting returns the most rows that cliques take up at once.
func (f *fronts) maxWaiting() (most int) {
	heights := []int{0}
	for _, front := range f.list {
		most = max(most, heights[len(heights)-1]+front.cliqueRows())
		heights = heights[:len(heights)-front.children]
		heights = append(heights, heights[len(heights)-1]+front.cliqueRows())
	}
	return most
}

// An assembly fills in the numbers of the fronts, one after another.
type assembly struct {
	*fronts
	links   [][]link
	store   panel.Panel // for the factor
	free    panel.Panel // what is left of it
	waiting []*front    // fronts whose parent is still to come
	cliques panel.Panel // the cliques that they left, end to end
	grounds int         // pivots with no conductance, of which each piece has one

	matrix, child triangle
	local, rows   []int32 // the row in matrix of each slot, and of each of a child's rows
}

func (a *assembly) factorise(ctx context.Context, front *front) error {
	pivots, later := padded(len(front.nodes)), padded(len(front.later))
	clique := a.cliques[len(a.cliques) : len(a.cliques)+front.cliqueRows()] // above the children's, until they are used
	clear(clique)
	a.matrix = a.matrix[:0].carve(a.free, pivots+later, pivots/width).carve(clique, later, later/width)
	a.free, front.panels = a.free[front.factorRows():], append(front.panels[:0], a.matrix[:pivots/width]...)

	a.addEdges(front)
	for range front.children {
		a.addClique()
	}
	inverses, err := a.matrix.eliminate(ctx, pivots/width)
	for i := range front.nodes {
		if inverses[i] == 0 {
			a.grounds++
		}
	}
	a.waiting, a.cliques = append(a.waiting, front), append(a.cliques, clique...)
	return err
}

// locate sets the rows of the front's slots.
func (a *assembly) locate(front *front) {
	for i := range int32(len(front.nodes)) {
		a.local[front.first+i] = i
	}
	for i, slot := range front.later {
		a.local[slot] = int32(padded(len(front.nodes)) + i)
	}
}

// addEdges enters the edges from the front's nodes to later ones.
func (a *assembly) addEdges(front *front) {
	a.locate(front)
	for column, node := range front.nodes {
		for _, l := range a.links[node] {
			if slot := a.slot[l.to]; slot > a.slot[node] {
				a.matrix[column/width][int(a.local[slot])-column/width*width][column%width] += l.w
			}
		}
	}
}

// addClique enters the clique of the last front that is waiting.
func (a *assembly) addClique() {
	last := len(a.waiting) - 1
	later := a.waiting[last].later
	size := padded(len(later))
	start := len(a.cliques) - a.waiting[last].cliqueRows()
	a.child, a.rows = a.child[:0].carve(a.cliques[start:], size, size/width), a.rows[:0]
	a.waiting, a.cliques = a.waiting[:last], a.cliques[:start]
	for _, slot := range later {
		a.rows = append(a.rows, a.local[slot])
	}
	for j, column := range a.rows {
		from, fromLane := a.child[j/width][j%width+1:], uint(j)%width
		to, toLane, top := a.matrix[column/width], uint(column)%width, column/width*width
		for i, row := range a.rows[j+1:] {
			to[row-top][toLane] += from[i][fromLane]
		}
	}
}

// eliminate turns the first panels of t into the factor, and adds the clique
// that they leave to the rest. It returns the inverses of the pivots.
func (t triangle) eliminate(ctx context.Context, panels int) (inverses []float64, err error) {
	const together = 8 // panels that update the rest in one pass, from the cache
	inverses = make([]float64, panels*width)
	for first := 0; first < panels && err == nil; first += together {
		end := min(first+together, panels)
		for k := first; k < end; k++ {
			t.update(k, first, k)
			*(*simd.Row)(inverses[k*width:]) = factorPanel(t[k])
		}
		const worthSharing = 1 << 15 // rows to update
		grain := max(1, worthSharing/((end-first)*len(t[first])))
		err = parallel.For(ctx, len(t)-end, grain, func(lo, hi int) {
			for k := end + lo; k < end+hi; k++ {
				t.update(k, first, end)
			}
		})
	}
	return inverses, err
}

// update adds to panel k what the factor's panels from first up to end leave there.
func (t triangle) update(k, first, end int) {
	for p := first; p < end; p++ {
		rows := t[p][(k-p)*width:]
		var transposed simd.Square
		transpose(&transposed, (*simd.Square)(rows))
		simd.Mul(t[k], rows, &transposed, true)
	}
}

func transpose(to, from *simd.Square) {
	for i := range width {
		row := &from[i]
		for j := range width {
			to[j][i] = row[j]
		}
	}
}

// factorPanel eliminates a panel's eight nodes. The rows below the diagonal
// block count only through their sums until the end, when one product does all.
func factorPanel(p panel.Panel) (inverses simd.Row) {
	block, below := (*simd.Square)(p), simd.Sum(p[width:])
	var mix simd.Square
	for j := range width {
		mix[j][j] = 1
		pivot := below[j]
		for i := j + 1; i < width; i++ {
			pivot += block[i][j]
		}
		if pivot > 0 { // or else it is padding, or ground
			inverses[j] = 1 / pivot
		}
		for k := j + 1; k < width; k++ {
			share := block[k][j] * inverses[j]
			below[k] += share * below[j]
			for i := k + 1; i < width; i++ {
				block[i][k] += share * block[i][j]
			}
			for i := range j + 1 {
				mix[i][k] += share * mix[i][j]
			}
		}
		root := math.Sqrt(inverses[j])
		for i := range j + 1 {
			mix[i][j] *= root
		}
	}
	simd.Mul(p[width:], p[width:], &mix, false)
	*block = mix
	return inverses
}
