package drawing

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A term asks for a node to lie as far from another as they are hops apart. It
// moves only the first.
type term struct {
	node, other  int32
	hops, weight float32
}

const (
	maxPivots  = 200
	minPivots  = 12
	termBudget = 600_000 // pivots × nodes, as far as those limits allow
	epochs     = 30
)

// Stress places the nodes of a connected graph so that distances in the plane
// follow those in hops. Unlike a spectral drawing, that opens out trees and
// parts that hang by a thread. It faces as the anchor does, if there is one.
//
// It is stochastic gradient descent (Zheng, Pawar and Goodman, "Graph drawing by
// stochastic gradient descent", 2018) on the sparse stress of Ortmann, Klimenta
// and Brandes ("A sparse stress model", 2016), in which a few pivots stand for
// the distant nodes.
func Stress(ctx context.Context, g model.Graph, anchor []model.Point) ([]model.Point, error) {
	near := topology.Adjacent(g.Nodes, g.Edges, g.Nodes)
	terms, err := pivotTerms(ctx, near, min(g.Nodes, max(minPivots, min(maxPivots, termBudget/g.Nodes))))
	if err != nil {
		return nil, err
	}
	terms = append(terms, localTerms(near)...)
	random := rand.New(rand.NewPCG(5, 6))
	random.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
	points, lightest := make([]model.Point, g.Nodes), float32(1)
	for i := range points {
		points[i] = model.Point{X: random.Float64(), Y: random.Float64()}
	}
	for _, t := range terms {
		lightest = min(lightest, t.weight)
	}

	// The step falls exponentially, from one that meets every term in full.
	const lastStep, chunk = 0.03, 1 << 14
	first := 1 / float64(lightest)
	chunks := slices.Collect(slices.Chunk(terms, chunk))
	for epoch := range epochs {
		step := first * math.Pow(lastStep/first, float64(epoch)/(epochs-1))
		for _, i := range random.Perm(len(chunks)) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			relax(points, chunks[i], step)
		}
	}
	if anchor != nil {
		points = aligned(points, anchor)
	}
	return points, nil
}

func relax(points []model.Point, terms []term, step float64) {
	for _, t := range terms {
		p, q := &points[t.node], points[t.other]
		dx, dy := p.X-q.X, p.Y-q.Y
		if length := math.Sqrt(dx*dx + dy*dy); length > 0 {
			share := min(1, float64(t.weight)*step) * (length - float64(t.hops)) / length / 2
			p.X, p.Y = p.X-share*dx, p.Y-share*dy
		}
	}
}

// localTerms ties each node to its neighbours, and to a few of theirs, which
// fans out the leaves of one parent.
func localTerms(near [][]int32) (terms []term) {
	const siblings = 3
	marks := topology.NewMarks(len(near))
	for node, neighbours := range near {
		marks.Reset()
		marks.Add(int32(node))
		for _, other := range neighbours {
			marks.Add(other)
			terms = append(terms, term{int32(node), other, 1, 1})
		}
		for _, via := range neighbours[:min(len(neighbours), siblings)] {
			for i := range min(len(near[via]), siblings) {
				if other := near[via][(node+i)%len(near[via])]; marks.Add(other) {
					terms = append(terms, term{int32(node), other, 2, 0.25})
				}
			}
		}
	}
	return terms
}

// pivotTerms picks each pivot as far as can be from those before, and ties every
// node to it. A pivot weighs as much as the nodes that are nearest to it, and
// within half the way.
func pivotTerms(ctx context.Context, near [][]int32, count int) (terms []term, err error) {
	pivots, hops := make([]int32, count), make([][]int32, count)
	nearest, region := slices.Repeat([]int32{math.MaxInt32}, len(near)), make([]int, len(near))
	for p := range pivots {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pivots[p] = int32(slices.Index(nearest, slices.Max(nearest)))
		hops[p] = hopsFrom(near, pivots[p])
		for node, h := range hops[p] {
			if h >= 0 && h < nearest[node] {
				nearest[node], region[node] = h, p
			}
		}
	}
	for p, pivot := range pivots {
		within := make([]float32, slices.Max(hops[p])+1)
		for node, h := range hops[p] {
			if region[node] == p && h >= 0 {
				within[h]++
			}
		}
		for h := 1; h < len(within); h++ {
			within[h] += within[h-1]
		}
		for node, h := range hops[p] {
			if h > 1 {
				terms = append(terms, term{int32(node), pivot, float32(h), within[h/2] / float32(h) / float32(h)})
			}
		}
	}
	return terms, nil
}

// hopsFrom is breadth-first search. A node that it cannot reach has −1.
func hopsFrom(near [][]int32, start int32) []int32 {
	hops, queue := slices.Repeat([]int32{-1}, len(near)), append(make([]int32, 0, len(near)), start)
	hops[start] = 0
	for i := 0; i < len(queue); i++ {
		for _, next := range near[queue[i]] {
			if hops[next] < 0 {
				hops[next], queue = hops[queue[i]]+1, append(queue, next)
			}
		}
	}
	return hops
}

// Collapsed reports whether a drawing covers too little of its frame to be read.
func (d *Drawing) Collapsed() bool {
	const minCoverage = 0.15
	return d.Coverage() < minCoverage
}

// Coverage says how well a drawing uses its frame: the share of the cells of a
// grid that hold a node. The grid has about two nodes to a cell, and at most
// 32 × 32 cells, which is about what a pane can tell apart.
func (d *Drawing) Coverage() float64 {
	side := max(2, min(32, int(math.Sqrt(float64(len(d.Points))/2))))
	cell := func(v, extent float64) int { return min(side-1, int((v/max(extent, 1e-9)+1)/2*float64(side))) }
	held, count := make([]bool, side*side), 0
	for _, p := range d.Points {
		if at := max(0, cell(p.Y, d.Extent.Y))*side + max(0, cell(p.X, d.Extent.X)); !held[at] {
			held[at] = true
			count++
		}
	}
	return float64(count) / float64(side*side)
}
