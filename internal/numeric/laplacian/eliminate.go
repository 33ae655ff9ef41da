package laplacian

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/hugepage"
	"github.com/sglab/sglab/model"
)

// ErrTooMuchFill is returned for a network whose exact factor is too large.
var ErrTooMuchFill = errors.New("an exact factor would fill in")

// A link is an edge, seen from one of its ends.
type link struct {
	to int32
	w  float64
}

// An elimination removes nodes in order of least degree, by the star–mesh
// transform: the star of edges w_a around a node becomes the clique
// w_a·w_b / Σw on its neighbours. This is Gaussian elimination in which nothing
// is ever subtracted, so it stays accurate whatever the range of conductances.
type elimination struct {
	links [][]link // may hold repeats, and links to nodes that are gone
	queue degreeQueue
	place []int32 // a node's index in star, or else outside or gone
	star  []link  // the distinct neighbours of the node being removed
	seen  []bool  // by index in star
	arena []link
	ops   []simd.Op
}

const outside, gone = -1, -2

func newElimination(n int, edges []model.Edge) *elimination {
	degree := make([]int32, n)
	for _, edge := range edges {
		degree[edge.S]++
		degree[edge.T]++
	}
	e := &elimination{
		links: hugepage.Make[[]link](n),
		queue: newDegreeQueue(degree),
		place: slices.Repeat([]int32{outside}, n),
		ops:   hugepage.Make[simd.Op](2 * len(edges))[:0],
	}
	const spare = 2
	store := hugepage.Make[link](2*len(edges) + spare*n)
	for i, d := range degree {
		e.links[i], store = store[:0:d+spare], store[d+spare:]
	}
	for _, edge := range edges {
		e.links[edge.S] = append(e.links[edge.S], link{edge.T, edge.W})
		e.links[edge.T] = append(e.links[edge.T], link{edge.S, edge.W})
	}
	return e
}

// exact returns the true factor, unless the sum of the squared degrees is going
// to pass budget. It removes nodes one by one while their degrees are low, and
// leaves the rest to dense fronts.
func (e *elimination) exact(ctx context.Context, budget float64) (factor, error) {
	f, err := e.lowDegrees(ctx)
	if err == nil && len(f.rest) > 1 {
		f.fronts, err = newFronts(ctx, e.linksAmong(f.rest), budget)
	}
	return f, err
}

// lowDegrees removes nodes exactly, in an order that the conductances do not affect.
func (e *elimination) lowDegrees(ctx context.Context) (factor, error) {
	const lowDegree, fewNodes = 8, 40
	return e.run(ctx, func(total float64, left int) (more bool) {
		for i := range e.star {
			e.joinToStar(i, total)
		}
		return len(e.star) <= lowDegree || left < fewNodes
	})
}

// linksAmong returns the links of the nodes that are left, numbered as in rest.
func (e *elimination) linksAmong(rest []int32) [][]link {
	number := make([]int32, len(e.links))
	for i, node := range rest {
		number[node] = int32(i)
	}
	links := make([][]link, len(rest))
	for i, node := range rest {
		e.gather(node)
		links[i] = e.links[node][:len(e.star)]
		for k, l := range e.star {
			links[i][k], e.place[l.to] = link{number[l.to], l.w}, outside
		}
	}
	return links
}

// approximate returns a sparse factor that is right in expectation, by putting
// a random tree in the place of each clique (Gao, Kyng and Spielman, "Robust
// and Practical Solution of Laplacian Equations by Approximate Elimination").
func (e *elimination) approximate(ctx context.Context) (factor, error) {
	random := rand.New(rand.NewPCG(1, 1))
	var above []float64 // above[i] is the conductance of star[i:]
	return e.run(ctx, func(total float64, _ int) bool {
		star := e.star
		slices.SortFunc(star, func(a, b link) int { return cmp.Compare(a.w, b.w) })
		above = slices.Grow(above[:0], len(star)+1)[:len(star)+1]
		above[len(star)] = 0
		for i := len(star) - 1; i >= 0; i-- {
			above[i] = above[i+1] + star[i].w
		}
		for i, a := range star[:len(star)-1] {
			// Choose one heavier neighbour, in proportion to its conductance.
			pick := random.Float64() * above[i+1]
			j, _ := slices.BinarySearchFunc(above[i+2:len(star)], pick, func(sum, pick float64) int { return cmp.Compare(pick, sum) })
			b, w := star[i+1+j], a.w*(above[i+1]/total)
			e.add(a.to, link{b.to, w})
			e.add(b.to, link{a.to, w})
			e.queue.change(b.to, +1)
		}
		e.queue.change(star[len(star)-1].to, -1) // each of the others lost one link and gained one
		return true
	})
}

// run removes nodes and calls mesh to join up each one's star, until one node
// is left or mesh wants no more.
func (e *elimination) run(ctx context.Context, mesh func(total float64, left int) (more bool)) (factor, error) {
	for left, more := len(e.links), true; left > 1 && more; left-- {
		if left%256 == 0 && ctx.Err() != nil {
			return factor{}, ctx.Err()
		}
		node := e.queue.pop()
		total := e.gather(node)
		e.place[node], e.links[node] = gone, nil
		if len(e.star) == 0 {
			return factor{}, ErrDisconnected
		}
		for _, l := range e.star {
			e.ops = append(e.ops, simd.Op{Node: node, Neighbour: l.to, Share: l.w / total, Scale: 1})
		}
		e.ops[len(e.ops)-1].Scale = 1 / total
		more = mesh(total, left)
		for _, l := range e.star {
			e.place[l.to] = outside
		}
	}
	f := factor{ops: e.ops}
	for node, place := range e.place {
		if place != gone {
			f.rest = append(f.rest, int32(node))
		}
	}
	return f, nil
}

// gather collects the star of node, and returns the star's conductance.
func (e *elimination) gather(node int32) (total float64) {
	e.star = e.star[:0]
	for _, l := range e.links[node] {
		switch at := e.place[l.to]; at {
		case gone:
			continue
		case outside:
			e.place[l.to] = int32(len(e.star))
			e.star = append(e.star, l)
		default:
			e.star[at].w += l.w
			e.queue.change(l.to, -1)
		}
		total += l.w
	}
	return total
}

// joinToStar gives star[i] its edges to the rest of the star.
func (e *elimination) joinToStar(i int, total float64) {
	star, place := e.star, e.place
	node, share := star[i].to, star[i].w/total
	seen := slices.Grow(e.seen[:0], len(star))[:len(star)]
	clear(seen)
	e.seen, seen[i] = seen, true
	degree := e.queue.degree[node] - 1

	// Merging reads the whole list, which at a hub would be quadratic in all.
	if links := e.links[node]; len(links) <= 32+16*len(star) {
		kept := 0
		for _, l := range links {
			at := place[l.to]
			if at == gone {
				continue
			}
			if at >= 0 && !seen[at] {
				l.w += share * star[at].w
				seen[at] = true
			}
			links[kept] = l
			kept++
		}
		e.links[node], degree = links[:kept], int32(kept)
	}
	for j, l := range star {
		if !seen[j] {
			e.add(node, link{l.to, share * l.w})
			degree++
		}
	}
	e.queue.change(node, degree-e.queue.degree[node])
}

// add appends a link. Lists grow inside a few large allocations.
func (e *elimination) add(node int32, l link) {
	links := e.links[node]
	if len(links) == cap(links) {
		size := 2 * len(links)
		if len(e.arena) < size {
			e.arena = make([]link, max(size, min(1<<16, 4*len(e.links))))
		}
		links, e.arena = append(e.arena[:0:size], links...), e.arena[size:]
	}
	links = append(links, l)
	e.links[node] = links
}
