package nnls

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/order"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

// An Index finds nodes whose centred voltages point about the same way as a
// vector, by reading about √N of them. It is an inverted file (Sivic and
// Zisserman, 2003): some nodes are pivots, and each node is listed under the
// pivots nearest to it in angle. It may miss the best node, and another seed
// misses others.
type Index struct {
	x      model.Matrix
	middle int32 // the node nearest the centre
	centre []float64
	pivots directions
	lists  []directions
}

// Copies is how many lists hold each node of an [Index].
const Copies = 3

// directions are some nodes' centred voltages at unit length, laid out as in a
// [Dictionary].
type directions struct {
	nodes  []int32
	blocks []simd.Point
}

// NewIndex lists the first m voltages of the given rows of x.
func NewIndex(ctx context.Context, x model.Matrix, nodes []int32, m int, seed uint64) (*Index, error) {
	ix := &Index{x: x, centre: make([]float64, m)}
	for _, i := range nodes {
		floats.AddScaled(ix.centre, 1/float64(len(nodes)), x.Row(int(i))[:m])
	}
	distance := func(i int32) float64 { return simd.SquaredDistance(ix.centre, x.Row(int(i))) }
	ix.middle = slices.MinFunc(nodes, func(a, b int32) int { return cmp.Compare(distance(a), distance(b)) })
	pivots, random := make([]int32, 3*int(math.Sqrt(float64(len(nodes))))), rand.New(rand.NewPCG(seed, 0))
	for k := range pivots {
		pivots[k] = nodes[random.IntN(len(nodes))]
	}
	ix.pivots = ix.directionsOf(pivots)

	nearest, zero := make([][Copies]order.Item, len(nodes)), make([]float64, m)
	err := parallel.For(ctx, len(nodes), 256, func(lo, hi int) {
		own := make([]float64, m)
		for k := lo; k < hi; k++ {
			best := nearest[k][:]
			ix.pivots.rank(unranked(best), floats.SubTo(own, x.Row(int(nodes[k]))[:m], ix.centre), zero, func(at int) int32 { return int32(at) })
		}
	})
	if err != nil {
		return nil, err
	}
	members := make([][]int32, len(pivots))
	for k, best := range nearest {
		for _, pivot := range best {
			members[pivot.ID] = append(members[pivot.ID], nodes[k])
		}
	}
	ix.lists = make([]directions, len(pivots))
	return ix, parallel.For(ctx, len(pivots), 1, func(k, _ int) { ix.lists[k] = ix.directionsOf(members[k]) })
}

func (ix *Index) directionsOf(nodes []int32) directions {
	m := len(ix.centre)
	d := directions{nodes, make([]simd.Point, parallel.Pieces(len(nodes), simd.Axes)*m)}
	for k, i := range nodes {
		row := ix.x.Row(int(i))[:m]
		if length := math.Sqrt(simd.SquaredDistance(row, ix.centre)); length > 0 {
			for j, v := range row {
				d.blocks[k/simd.Axes*m+j][k%simd.Axes] = (v - ix.centre[j]) / length
			}
		}
	}
	return d
}

// unranked empties a list of the best items.
func unranked(best []order.Item) []order.Item {
	for k := range best {
		best[k] = order.Item{Key: math.Inf(-1)}
	}
	return best
}

// rank enters into best, which is in descending order, the directions that have
// the largest products with v. Each goes by the ID that id gives its place, and
// one whose ID is negative is passed over.
func (d directions) rank(best []order.Item, v, zero []float64, id func(at int) int32) {
	var products simd.Point
	for first := 0; first < len(d.nodes); first += simd.Axes {
		simd.Project(&products, v, zero, d.blocks[first/simd.Axes*len(v):])
		for k, product := range products[:min(simd.Axes, len(d.nodes)-first)] {
			if product <= best[len(best)-1].Key {
				continue
			}
			item := order.Item{Key: product, ID: id(first + k)}
			if item.ID >= 0 && !slices.Contains(best, item) {
				at := slices.IndexFunc(best, func(other order.Item) bool { return other.Key < product })
				copy(best[at+1:], best[at:])
				best[at] = item
			}
		}
	}
}

// Solve is like [Pursuit.Solve] for a few steps, each among the nodes that the
// index finds.
func (ix *Index) Solve(fit *Solver, excluded func(node int32) bool, limit int, allowed func() float64) bool {
	const steps, probes, tried = 7, 6, 8
	const ownShare = 0.5 // of the query: a neighbour's voltages are also like the node's own
	m := len(ix.centre)
	scratch := make([]float64, 3*m)
	own, query, zero := floats.SubTo(scratch[:m], fit.voltage, ix.centre), scratch[m:2*m], scratch[2*m:]
	if !excluded(ix.middle) && fit.RSS() > allowed() && fit.Include(ix.middle, ix.x.Row(int(ix.middle))) {
		fit.feasibleStep()
	}
	var pivots [probes]order.Item
	var found [tried]order.Item
	for step := 0; fit.RSS() > allowed(); step++ {
		if step == steps || fit.Used() >= limit {
			return false
		}
		floats.ScaleTo(query, -math.Sqrt(simd.SquaredLength(own)/fit.RSS()), fit.residual)
		floats.AddScaled(query, ownShare, own)
		ix.pivots.rank(unranked(pivots[:]), query, zero, func(at int) int32 { return int32(at) })
		unranked(found[:])
		for _, pivot := range pivots {
			list := ix.lists[pivot.ID]
			list.rank(found[:], query, zero, func(at int) int32 {
				if excluded(list.nodes[at]) {
					return -1
				}
				return list.nodes[at]
			})
		}
		best, gain := int32(-1), 0.0
		for _, item := range found {
			if math.IsInf(item.Key, -1) {
				break
			}
			if g := fit.gain(ix.x.Row(int(item.ID)), query); g > gain {
				best, gain = item.ID, g
			}
		}
		if best < 0 || !fit.Include(best, ix.x.Row(int(best))) {
			return false
		}
		fit.feasibleStep()
	}
	return true
}

// gain returns by how much an edge to a node with the given voltages would lower
// the RSS, or 0 if its conductance would not be positive.
func (s *Solver) gain(voltage, scratch []float64) float64 {
	drop := floats.SubTo(scratch, s.voltage, voltage[:s.m])
	slope, length := floats.Dot(drop, s.residual), simd.SquaredLength(drop)
	outside := length
	for _, q := range s.q[:len(s.used)] {
		part := floats.Dot(q, drop)
		outside -= part * part
	}
	if slope <= 0 || outside <= dependent*length {
		return 0
	}
	return slope * slope / outside
}
