package prune

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A link is an edge, seen from one of its ends.
type link struct {
	to int32
	w  float64
}

// A mesh is a network from which inner nodes are eliminated by the star–mesh
// transform: the edges w_a around a node become the clique w_a·w_b / Σw.
type mesh struct {
	ports  int
	ground bool
	links  [][]link  // may hold repeats, and links to nodes that are gone
	total  []float64 // the conductance at each node
	gone   []bool
	place  []int32 // scratch: one more than a neighbour's index in a list
	random *rand.Rand
}

func newMesh(g Network) *mesh {
	m := &mesh{
		ports: g.Ports, ground: g.Ground, links: make([][]link, g.Nodes), total: make([]float64, g.Nodes),
		gone: make([]bool, g.Nodes), place: make([]int32, g.Nodes), random: rand.New(rand.NewPCG(1, 0x6d657368)),
	}
	for _, e := range g.Edges {
		m.join(e.S, e.T, e.W)
	}
	return m
}

func (m *mesh) join(a, b int32, w float64) {
	w = max(w, math.SmallestNonzeroFloat64)
	m.add(a, link{b, w})
	m.add(b, link{a, w})
}

// add appends a link, and tidies a full list rather than let it grow.
func (m *mesh) add(node int32, l link) {
	const short = 8
	if links := m.links[node]; len(links) == cap(links) && len(links) >= short {
		links = m.star(node)
		m.links[node] = slices.Grow(links, len(links)/2)
	}
	m.links[node] = append(m.links[node], l)
	m.total[node] += l.w
}

// star tidies a node's list, so that it has each neighbour once, and returns it.
func (m *mesh) star(node int32) []link {
	star, total := m.links[node][:0], 0.0
	for _, l := range m.links[node] {
		if m.gone[l.to] {
			continue
		}
		total += l.w
		if at := m.place[l.to]; at > 0 {
			star[at-1].w += l.w
		} else {
			star = append(star, l)
			m.place[l.to] = int32(len(star))
		}
	}
	for _, l := range star {
		m.place[l.to] = 0
	}
	m.links[node], m.total[node] = star, total
	return star
}

// eliminate removes a node, and returns its neighbours.
//
// A small star becomes its clique. In a large one, each neighbour shares out its
// conductance among a systematic sample of the heavier ones. That is right in
// expectation and keeps the star connected, as in Gao, Kyng and Spielman's
// approximate elimination, which takes one sample.
func (m *mesh) eliminate(node int32) []link {
	const (
		exactDegree = 12
		samples     = 64 // in all, besides one for each neighbour
	)
	star := m.star(node)
	total := m.total[node]
	m.gone[node], m.links[node] = true, nil
	slices.SortFunc(star, func(a, b link) int { return cmp.Or(cmp.Compare(a.w, b.w), cmp.Compare(a.to, b.to)) })
	below := make([]float64, len(star)+1) // the conductance of star[:i]
	for i, l := range star {
		below[i+1] = below[i] + l.w
		m.total[l.to] -= l.w
	}
	for i, a := range star {
		share := a.w / total
		end, count := len(star), math.Ceil(samples*share)
		// A neighbour that a sample could not miss gets its edge exactly.
		for ; end > i+1 && (len(star) <= exactDegree || star[end-1].w*count >= below[end]-below[i+1]); end, count = end-1, max(1, count-1) {
			m.join(a.to, star[end-1].to, share*star[end-1].w)
		}
		if end == i+1 {
			continue
		}
		step, offset := (below[end]-below[i+1])/count, m.random.Float64()
		for k := range int(count) {
			j, _ := slices.BinarySearch(below[i+2:end], below[i+1]+(float64(k)+offset)*step)
			m.join(a.to, star[i+1+j].to, share*step)
		}
	}
	return star
}

// simplify eliminates the inner nodes that have at most three neighbours, which
// is exact and never adds to the edges.
func (m *mesh) simplify(ctx context.Context) error {
	const maxDegree = 3
	queue, queued := m.inner(), slices.Repeat([]bool{true}, len(m.links))
	for step := 0; len(queue) > 0; step++ {
		if step%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		node := queue[0]
		queue, queued[node] = queue[1:], false
		if m.hasMore(node, maxDegree) {
			continue
		}
		for _, l := range m.eliminate(node) {
			if !queued[l.to] { // ports count as queued for good
				queue, queued[l.to] = append(queue, l.to), true
			}
		}
	}
	return nil
}

// checkEvery is the number of eliminations between looks at the context.
const checkEvery = 64

// hasMore reports whether a node has more than so many neighbours. It reads only
// as much of a hub's list as it must, from the newest links back.
func (m *mesh) hasMore(node int32, degree int) bool {
	links := m.links[node]
	var seen []int32
	for i := len(links) - 1; i >= 0 && len(seen) <= degree; i-- {
		if to := links[i].to; m.gone[to] {
			links[i], links = links[len(links)-1], links[:len(links)-1]
		} else if !slices.Contains(seen, to) {
			seen = append(seen, to)
		}
	}
	m.links[node] = links
	return len(seen) > degree
}

// dependants returns how many nodes' worth of conductance leads to this one. The
// mean over all nodes is 1. A node with far more is a hub, and no sparse network
// among its neighbours can take its place.
func (m *mesh) dependants(node int32) (count float64) {
	for _, l := range m.star(node) {
		count += l.w / max(l.w, m.total[l.to])
	}
	return count
}

// eliminateInner eliminates the inner nodes, those with few neighbours first,
// but for at most so many hubs.
func (m *mesh) eliminateInner(ctx context.Context, maxHubs int) error {
	minDependants := 3.0
	left := m.inner()
	for limit := 4; len(left) > 0; limit += 1 + limit/4 {
		var later []int32
		hubs := 0
		for step, node := range left {
			if step%checkEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			switch {
			case maxHubs > 0 && m.dependants(node) >= minDependants:
				later, hubs = append(later, node), hubs+1
			case len(m.star(node)) > limit:
				later = append(later, node)
			default:
				m.eliminate(node)
			}
		}
		if hubs == len(left) {
			if hubs <= maxHubs {
				return nil
			}
			minDependants *= 1.1
		}
		left, limit = later, min(limit, len(m.links))
	}
	return nil
}

func (m *mesh) inner() (nodes []int32) {
	for node := m.ports; node < len(m.links); node++ {
		if !m.gone[node] {
			nodes = append(nodes, int32(node))
		}
	}
	return nodes
}

// network returns what is left, and the old numbers of its inner nodes.
func (m *mesh) network() (g Network, inner []int32) {
	inner = m.inner()
	g = Network{Nodes: m.ports + len(inner), Ports: m.ports, Ground: m.ground}
	number := make([]int32, len(m.links))
	for node := range int32(m.ports) {
		number[node] = node
	}
	for i, node := range inner {
		number[node] = int32(m.ports + i)
	}
	for node := range int32(len(m.links)) {
		first := len(g.Edges)
		for _, l := range m.star(node) {
			if l.to > node {
				g.Edges = append(g.Edges, model.Edge{S: number[node], T: number[l.to], W: l.w})
			}
		}
		slices.SortFunc(g.Edges[first:], topology.ByEnds)
	}
	return g, inner
}
