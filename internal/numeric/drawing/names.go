package drawing

import (
	"strconv"
	"strings"

	"github.com/sglab/sglab/model"
)

// Positions returns the nodes' real coordinates, or nil. Where none are given it
// takes them from the names that power-grid benchmarks use, if nine in ten of
// the nodes have one. The others, such as ground, go in the middle.
func Positions(info model.NodeInfo) []model.Point {
	if info.Positions != nil || info.Names == nil {
		return info.Positions
	}
	points := make([]model.Point, len(info.Names))
	var placed []model.Point
	var unplaced []int
	var variesX, variesY bool
	for i, name := range info.Names {
		p, ok := chipPosition(name)
		if !ok {
			unplaced = append(unplaced, i)
			if 10*(len(unplaced)-1) > len(points) { // one may always be ground
				return nil
			}
			continue
		}
		points[i], placed = p, append(placed, p)
		variesX, variesY = variesX || p.X != placed[0].X, variesY || p.Y != placed[0].Y
	}
	if !variesX || !variesY {
		return nil
	}
	middle := centroid(placed)
	for _, i := range unplaced {
		points[i] = middle
	}
	return points
}

// chipPosition reads a name that ends in nNET_X_Y or nNET_mLAYER_X_Y.
func chipPosition(name string) (p model.Point, ok bool) {
	fields := strings.Split(strings.ToLower(name), "_")
	last := len(fields) - 1
	numbered := func(i int, prefix string) (float64, bool) {
		if i < 0 || !strings.HasPrefix(fields[i], prefix) {
			return 0, false
		}
		v, err := strconv.ParseInt(fields[i][len(prefix):], 10, 64)
		return float64(v), err == nil
	}
	x, okX := numbered(last-1, "")
	y, okY := numbered(last, "")
	net := last - 2
	if _, layered := numbered(net, "m"); layered {
		net--
	}
	_, okNet := numbered(net, "n")
	return model.Point{X: x, Y: y}, okX && okY && okNet
}
