package sgl

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// Values are kept within these sizes so that their fourth powers are finite.
const largest, smallest = 1e60, 1e-60

// check reports measurements from which nothing can be learned.
func check(data model.Measurements) error {
	if err := data.Validate(); err != nil {
		return err
	}
	x := data.X
	if x.Rows < 2 || x.Cols < 1 {
		return fmt.Errorf("the voltages are %d × %d, but learning needs at least 2 nodes and 1 measurement", x.Rows, x.Cols)
	}
	if err := checkValues(x, "voltage", data.NodeInfo); err != nil {
		return err
	}
	if err := checkValues(data.Y, "current", data.NodeInfo); err != nil {
		return err
	}
	for i := range x.Rows {
		if !slices.Equal(x.Row(i), x.Row(0)) {
			return nil
		}
	}
	return errors.New("all nodes have the same voltages, so nothing tells them apart")
}

func checkValues(a model.Matrix, what string, info model.NodeInfo) error {
	origin, longest := make([]float64, a.Cols), 0.0
	for i := range a.Rows {
		length := simd.SquaredDistance(a.Row(i), origin)
		longest = max(longest, length)
		if length <= largest*largest {
			continue
		}
		for j, v := range a.Row(i) {
			if !(math.Abs(v) <= largest) {
				return fmt.Errorf("the %s of node %q in measurement %d is %g; it must be a number no larger than %g", what, info.Name(i), j+1, v, largest)
			}
		}
	}
	if longest < smallest*smallest && slices.ContainsFunc(a.Data, func(v float64) bool { return v != 0 }) {
		return fmt.Errorf("every %s is smaller than %g; use smaller units", what, smallest)
	}
	return nil
}
