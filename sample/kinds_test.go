package sample

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

func TestEveryKindIsValidAtItsStatedSize(t *testing.T) {
	for _, k := range kinds() {
		for _, size := range []int{k.least, k.least + 1, k.least + 2, k.least + 3, k.least + 7, k.usual} {
			name := fmt.Sprintf("%s:%d", k.name, size)
			in, nodes := k.generate(size), int(k.nodes(float64(size)))
			if !reflect.DeepEqual(in, k.generate(size)) {
				t.Errorf("%s differs from one time to the next", name)
			}
			if m := in.Measurements; m != nil {
				if err := m.Validate(); err != nil || m.X.Rows != nodes {
					t.Errorf("%s has %d rows for %d nodes: %v", name, m.X.Rows, nodes, err)
				}
				continue
			}
			g, pairs := *in.Network, map[uint64]bool{}
			for _, e := range g.Edges {
				pairs[topology.Key(e)] = true
			}
			if _, pieces := topology.Largest(g); g.Validate() != nil || g.Nodes != nodes || pieces != 1 || len(pairs) != len(g.Edges) {
				t.Errorf("%s: %d nodes of %d, in %d pieces, with %d edges on %d pairs: %v", name, g.Nodes, nodes, pieces, len(g.Edges), len(pairs), g.Validate())
			}
		}
	}
}

// By Euler's formula, a mesh of triangles with h holes has V − E + F = 1 − h.
func TestThePlateIsTrianglesAroundOneHole(t *testing.T) {
	for width := 6; width < 24; width++ {
		g := plate(width).Network
		higher, joined := make([][]int32, g.Nodes), map[uint64]bool{}
		for _, e := range g.Edges {
			higher[e.S], joined[topology.Key(e)] = append(higher[e.S], e.T), true
		}
		triangles := 0
		for _, others := range higher {
			for i, a := range others {
				for _, b := range others[:i] {
					if joined[topology.Key(model.Edge{S: a, T: b})] {
						triangles++
					}
				}
			}
		}
		if holes := 1 - (g.Nodes - len(g.Edges) + triangles); holes != 1 {
			t.Errorf("plate:%d has %d holes", width, holes)
		}
	}
}

func TestTheDemoTakesAtLeastTwentyIterations(t *testing.T) {
	in, err := Generate(Demo)
	if err != nil {
		t.Fatal(err)
	}
	data, err := Measure(t.Context(), *in.Network, model.DefaultParams())
	if err != nil {
		t.Fatal(err)
	}
	if _, report, err := sgl.Learn(t.Context(), data, model.DefaultParams()); err != nil || report.Iterations < 20 {
		t.Errorf("%d iterations: %v", report.Iterations, err)
	}
}
