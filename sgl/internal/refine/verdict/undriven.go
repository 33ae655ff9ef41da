package verdict

import (
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/evidence"
)

// markUndriven lowers the status of the edges that other networks could do without,
// and names the places.
//
// The star at an undriven node can be traded, wholly or in part, for edges among all
// its neighbours. Recovery trades the other way until one of those edges is gone,
// so a star that lacks only one may have had it, and in a mesh of triangles so may
// any star of three. A node in series is such a star too, but seldom has a bypass.
// A node that is joined to all of a star's ends may be one of them, whose edge to the
// undriven node was traded away. Noise adds false edges to a star, so it is also
// tried without its doubtful ones.
func (r *Result) markUndriven(e *evidence.Evidence) {
	const maxStar, meshShare = 12, 0.5
	at := make(map[uint64]int, len(r.Edges))
	for k, edge := range r.Edges {
		at[topology.Key(edge)] = k
	}
	near := topology.Adjacent(e.N, r.Edges, maxStar+1)
	before := slices.Clone(r.Estimates)
	// supported returns the neighbours of node i whose edges to it were not doubtful.
	supported := func(i int32) []int32 {
		return slices.DeleteFunc(slices.Clone(near[i]), func(j int32) bool {
			return before[at[topology.Key(model.Edge{S: i, T: j})]].Status == model.Doubtful
		})
	}
	// star returns the edges from node i to its ends and among those, and how many pairs have none.
	star := func(i int32, ends []int32) (edges []int, missing int) {
		for a, j := range ends {
			edges = append(edges, at[topology.Key(model.Edge{S: i, T: j})])
			for _, other := range ends[:a] {
				if k, ok := at[topology.Key(model.Edge{S: j, T: other})]; ok {
					edges = append(edges, k)
				} else {
					missing++
				}
			}
		}
		return edges, missing
	}
	// bypass returns the edges from a node that is no neighbour of node i to all that are.
	bypass := func(i int32) (edges []int) {
		for _, other := range near[near[i][0]] {
			if other == i || slices.Contains(near[i], other) {
				continue
			}
			edges = edges[:0]
			for _, j := range near[i] {
				if k, ok := at[topology.Key(model.Edge{S: j, T: other})]; ok {
					edges = append(edges, k)
				}
			}
			if len(edges) == len(near[i]) {
				return edges
			}
		}
		return nil
	}
	inTriangles := 0
	for i := range int32(e.N) {
		if edges, _ := star(i, near[i]); len(edges) > len(near[i]) {
			inTriangles++
		}
	}
	triangular := float64(inTriangles) > meshShare*float64(e.N)
	var deadEnds, stars []int32
	for i := range int32(e.N) {
		degree := len(near[i])
		if !e.Idle(i) || degree > maxStar {
			continue
		}
		edges, missing := star(i, near[i])
		if ends := supported(i); len(ends) > 2 {
			_, missing = star(i, ends)
		}
		var bypassing []int
		if degree > 2 {
			bypassing = bypass(i)
		}
		switch {
		case degree == 1:
			deadEnds = append(deadEnds, i)
			r.mark(edges, model.Doubtful)
		case degree == 2 && missing == 1 && !triangular:
			r.mark(edges, model.Likely)
		case missing <= 1 || triangular && degree <= 3 || bypassing != nil:
			stars = append(stars, i)
			r.mark(append(edges, bypassing...), model.Doubtful)
			for _, j := range near[i] { // one trade can open the way for the next
				if e.Idle(j) {
					around, _ := star(j, near[j])
					r.mark(around, model.Likely)
				}
			}
		}
	}
	if deadEnds != nil {
		r.note("no current reaches the undriven dead ends at %s, so their resistances are unknown", names(e, deadEnds))
	}
	if stars != nil {
		r.note("other networks fit as well around the undriven nodes %s, whose edges can be traded for edges among their neighbours", names(e, stars))
	}
}

// mark lowers the status of some edges. The data do not bound those that become doubtful.
func (r *Result) mark(edges []int, status model.Status) {
	for _, k := range edges {
		r.Estimates[k].Status = evidence.AtMost(r.Estimates[k].Status, status)
		if status == model.Doubtful {
			r.Estimates[k].StandardError = model.Float(math.NaN())
		}
	}
}
