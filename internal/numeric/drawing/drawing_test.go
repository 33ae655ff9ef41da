package drawing

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sglab/sglab/model"
)

func TestAlignmentUndoesATurnAndAMirror(t *testing.T) {
	target := []model.Point{{X: 2, Y: 0}, {X: -1, Y: 1}, {X: 0, Y: 2}, {X: -1, Y: -3}}
	for _, mirror := range []float64{1, -1} {
		sin, cos := math.Sincos(2.5)
		var points []model.Point
		for _, p := range target {
			points = append(points, model.Point{X: cos*p.X - sin*p.Y, Y: mirror * (sin*p.X + cos*p.Y)})
		}
		var fit alignment
		fit.pull(points, target, 1)
		fit.turn(points)
		for i, p := range points {
			if math.Hypot(p.X-target[i].X, p.Y-target[i].Y) > 1e-12 {
				t.Errorf("mirror %g: point %d is at %v, want %v", mirror, i, p, target[i])
			}
		}
	}
}

func TestPositionsComeOnlyFromAChipsNames(t *testing.T) {
	for names, want := range map[string][]model.Point{
		"n1_m1_4800_0 N2_30_60 _X_n2_0_30 0": {{X: 4800}, {X: 30, Y: 60}, {Y: 30}, {X: 1610, Y: 30}},
		"bus_1_2 bus_3_4 bus_5_7":            nil,
		"n1_5_1 n1_5_2 n1_5_3":               nil,
		"n1_1_1 n1_2_2 in out":               nil,
	} {
		got := Positions(model.NodeInfo{Names: strings.Fields(names)})
		if !slices.EqualFunc(got, want, func(p, q model.Point) bool { return squaredGap(p, q) < 1e-12 }) {
			t.Errorf("%s are at %v, want %v", names, got, want)
		}
	}
}

// A binary tree's spectral drawing puts whole branches on one point.
func TestStressOpensOutATree(t *testing.T) {
	tree := model.Graph{Nodes: 511}
	for node := int32(1); node < 511; node++ {
		tree.Edges = append(tree.Edges, model.Edge{S: (node - 1) / 2, T: node, W: 1})
	}
	points, err := Stress(t.Context(), tree, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range tree.Edges {
		if length := math.Sqrt(squaredGap(points[e.S], points[e.T])); length < 0.2 || length > 3 {
			t.Fatalf("the edge %v, of one hop, is %g long", e, length)
		}
	}
	if got := (Drawing{}).At(points).Coverage(); got < 0.5 {
		t.Errorf("it covers %g of its frame", got)
	}
}

func TestMatchedClustersTakeTheNumbersOfThoseTheyOverlap(t *testing.T) {
	if got, want := matched([]uint8{0, 0, 0, 1, 1, 2}, []uint8{2, 2, 0, 0, 0, 0}), []uint8{2, 2, 2, 0, 0, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
