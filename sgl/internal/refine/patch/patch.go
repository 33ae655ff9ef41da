// Package patch estimates conductances, with their standard errors, from
// Kirchhoff's law on small overlapping patches of a network.
//
// White noise E on the voltages leaves the imbalance Y − LX = −LE, whose covariance
// is σ²L². So each patch is a generalised least-squares problem in the conductances
// of the edges that touch it. The regressors are the drops that the network
// predicts, since the measured ones share the noise. On a patch that is the whole
// network this is a Gauss–Newton step on ‖L⁺Y − X‖², and smaller patches come close.
package patch

import (
	"context"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// A Problem is a network that roughly fits some measurements.
type Problem struct {
	X, Y  model.Matrix // of which as many columns count as V has
	V     model.Matrix // the voltages that the network predicts
	Edges []model.Edge // those with no conductance are candidates
	Fixed int          // so many of the first edges are known
	Kept  []bool       // the edges that may not be dropped; nil for none
}

// WithCandidates returns the edges, and then the other pairs of more, with no conductance.
func WithCandidates(edges, more []model.Edge) []model.Edge {
	edges, has := slices.Clone(edges), map[uint64]bool{}
	for _, e := range edges {
		has[topology.Key(e)] = true
	}
	for _, e := range more {
		if key := topology.Key(e); !has[key] {
			edges, has[key] = append(edges, model.Edge{S: e.S, T: e.T}), true
		}
	}
	return edges
}

// An Estimate is what its patch says of one edge.
type Estimate struct {
	W             float64 // 0 if the edge was dropped
	StandardError float64 // infinite if no patch holds the edge
	Variance      float64 // of a voltage's error, to explain the imbalance left on the patch
}

// Regress estimates each edge. Within a patch it drops, weakest first, the edges
// that are less than bar standard errors above zero, so −∞ keeps all.
func Regress(ctx context.Context, p Problem, bar float64) ([]Estimate, error) {
	estimates := make([]Estimate, len(p.Edges))
	for k, e := range p.Edges {
		estimates[k] = Estimate{W: e.W, StandardError: math.Inf(1), Variance: math.Inf(1)}
	}
	c := newCover(p)
	return estimates, parallel.Workers(ctx, len(c.cores), 8, func() func(lo, hi int) {
		r := &regression{cover: c, inPatch: topology.NewMarks(p.X.Rows), listed: topology.NewMarks(len(p.Edges)), row: make([]int32, p.X.Rows)}
		return func(lo, hi int) {
			for k := lo; k < hi && ctx.Err() == nil; k++ {
				r.gather(int32(k))
				r.solve(bar, estimates)
			}
		}
	})
}

// Sizes of patches, in edges.
const (
	coreEdges  = 56  // summed over the nodes of a core
	patchEdges = 220 // more nodes join a patch only up to this
	wholeEdges = 300 // a network with no more is one patch
	hubEdges   = 60  // a node with more is in no patch, though its edges are
)

// A cover divides the nodes into compact cores. A patch is a core with its
// neighbours, and speaks for the edges of its core.
type cover struct {
	Problem
	incident [][]int32
	total    []float64 // the conductance at each node
	degree   []int     // not counting candidates
	cores    [][]int32
	core     []int32 // each node's, or −1
}

func newCover(p Problem) *cover {
	n := p.X.Rows
	c := &cover{Problem: p, incident: topology.Incident(n, p.Edges), total: make([]float64, n), degree: make([]int, n), core: make([]int32, n)}
	unknown := make([]bool, n)
	for k, e := range p.Edges {
		c.total[e.S] += e.W
		c.total[e.T] += e.W
		if e.W > 0 {
			c.degree[e.S]++
			c.degree[e.T]++
		}
		if k >= p.Fixed {
			unknown[e.S], unknown[e.T] = true, true
		}
	}
	for i := range c.core {
		c.core[i] = -1
	}
	free := func(i int32) bool { return c.core[i] < 0 && unknown[i] && !c.isHub(i) }
	for seed := range int32(n) {
		if !free(seed) {
			continue
		}
		nodes, size := []int32{seed}, c.degree[seed]
		c.core[seed] = int32(len(c.cores))
		for k := 0; k < len(nodes); k++ {
			for _, at := range c.incident[nodes[k]] {
				if j := topology.FarEnd(p.Edges[at], nodes[k]); free(j) && p.Edges[at].W > 0 && (size < coreEdges || c.isSmall()) {
					nodes, size, c.core[j] = append(nodes, j), size+c.degree[j], c.core[seed]
				}
			}
		}
		c.cores = append(c.cores, nodes)
	}
	return c
}

func (c *cover) isSmall() bool { return len(c.Edges) <= wholeEdges }

func (c *cover) isHub(i int32) bool { return len(c.incident[i]) > hubEdges && !c.isSmall() }

// owner returns the core that speaks for an edge: the earlier, and so fuller, one.
func (c *cover) owner(e model.Edge) int32 {
	if a, b := c.core[e.S], c.core[e.T]; a >= 0 && b >= 0 {
		return min(a, b)
	}
	return max(c.core[e.S], c.core[e.T])
}
