package loaders

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// dropIncomplete drops what is incomplete, as the options say, and refuses infinities.
func (r *reader) dropIncomplete(s *signals) error {
	if r.finite(s.X) && r.finite(s.Y) {
		return nil
	}
	nodes, measurements := make([]bool, s.X.Rows), make([]bool, s.X.Cols) // those with gaps
	first := ""
	for side, m := range []model.Matrix{s.X, s.Y} {
		for k, v := range m.Data {
			if model.Float(v).Defined() {
				continue
			}
			i, j := k/m.Cols, k%m.Cols
			if !math.IsNaN(v) {
				return fmt.Errorf("%s is infinite; correct it, or make it NaN to have it treated as a gap", s.place(side, i, j))
			}
			nodes[i], measurements[j] = true, true
			if first == "" {
				first = s.place(side, i, j)
			}
		}
	}
	whole := func(gaps []bool, noun string) string { return note.Count(len(others(gaps)), noun) }
	switch r.Missing {
	case Refuse:
		return fmt.Errorf("%s is missing or NaN; --missing %s would keep %s, and --missing %s %s",
			first, DropMeasurements, whole(measurements, "measurement"), DropNodes, whole(nodes, "node"))
	case DropNodes:
		if len(others(nodes)) < 2 {
			return fmt.Errorf("fewer than two nodes are free of gaps or NaN (the first: %s); --missing %s would keep %s", first, DropMeasurements, whole(measurements, "measurement"))
		}
		r.dropNodes(s, nodes)
	default:
		kept := others(measurements)
		if len(kept) == 0 {
			return fmt.Errorf("every measurement has a gap or NaN (the first: %s); --missing %s would keep %s", first, DropNodes, whole(nodes, "node"))
		}
		r.notes.Add("dropped %d of the %d measurements for gaps or NaN, leaving %d; --missing %s would keep them all, on %s",
			s.X.Cols-len(kept), s.X.Cols, len(kept), DropNodes, whole(nodes, "node"))
		s.keep(kept)
	}
	return nil
}

func (r *reader) finite(m model.Matrix) bool {
	const valuesPerTask = 1 << 18
	var flawed atomic.Bool
	_ = parallel.For(r.ctx, len(m.Data), valuesPerTask, func(lo, hi int) { // Read checks the context
		for _, v := range m.Data[lo:hi] {
			if !(math.Abs(v) <= math.MaxFloat64) {
				flawed.Store(true)
				return
			}
		}
	})
	return !flawed.Load()
}

func (r *reader) dropNodes(s *signals, dropped []bool) {
	var names []string
	driven := false
	for i, drop := range dropped {
		if drop {
			names = append(names, s.Name(i))
			driven = driven || s.HasCurrents() && slices.ContainsFunc(s.Y.Row(i), func(y float64) bool { return y != 0 })
		}
	}
	r.notes.Add("dropped %d of the %d nodes for gaps or NaN: %s", len(names), len(dropped), quoted(names))
	if driven {
		s.Y = model.Matrix{}
		r.notes.Add("currents enter at the dropped nodes, so those at the others cannot explain the voltages, and are left out")
	}
	var kept []int32
	for _, i := range others(dropped) {
		kept = append(kept, int32(i))
	}
	s.Measurements = topology.Subset(s.Measurements, kept)
}

// place names a voltage (side 0) or a current (side 1) in a message.
func (s *signals) place(side, i, j int) string {
	node, measurement := s.quotedName(i), fmt.Sprint(j+1)
	if s.measurements != nil && s.measurements[j] != "" {
		measurement = note.Quote(s.measurements[j])
	}
	return fmt.Sprintf("the %s of node %s in measurement %s", []string{"value", "current"}[side], node, measurement)
}

// quotedName names a node in a message.
func (s *signals) quotedName(i int) string {
	if s.Names == nil {
		return s.Name(i)
	}
	return note.Quote(s.Name(i))
}

// keep leaves only the given measurements, in place.
func (s *signals) keep(measurements []int) {
	s.X = array.Select(s.X, nil, measurements, s.X.Data)
	if s.HasCurrents() {
		s.Y = array.Select(s.Y, nil, measurements, s.Y.Data)
	}
}

// others returns the indices that are not marked.
func others(marked []bool) []int {
	var indices []int
	for i, is := range marked {
		if !is {
			indices = append(indices, i)
		}
	}
	return indices
}
