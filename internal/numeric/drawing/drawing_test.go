package drawing

import (
	"math"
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
