package loaders

import (
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/outlier"
	"github.com/sglab/sglab/model"
)

// gaps counts the places where a voltage or a current is missing.
type gaps struct {
	inNode, inMeasurement []int
	count                 int
	first                 string // its place
}

// findGaps refuses an infinity.
func (s *signals) findGaps() (gaps, error) {
	g := gaps{inNode: make([]int, s.X.Rows), inMeasurement: make([]int, s.X.Cols)}
	for side, m := range []model.Matrix{s.X, s.Y} {
		for k, v := range m.Data {
			if model.Float(v).Defined() {
				continue
			}
			i, j := k/m.Cols, k%m.Cols
			if !math.IsNaN(v) {
				return g, fmt.Errorf("%s is infinite; correct it, or make it NaN to have it treated as a gap", s.place(side, i, j))
			}
			if g.count == 0 {
				g.first = s.place(side, i, j)
			}
			if side == 0 || !math.IsNaN(s.X.Data[k]) {
				g.inNode[i], g.inMeasurement[j], g.count = g.inNode[i]+1, g.inMeasurement[j]+1, g.count+1
			}
		}
	}
	return g, nil
}

// flawed marks the counts of gaps that are not 0.
func flawed(counts []int) []bool { return sparse(counts, 0) }

// advice recommends whichever other way of dealing with the gaps keeps the most.
func (g gaps) advice() string {
	const (
		scattered = 0.2 // the largest share of gaps that is worth filling
		nearlyAll = 0.9 // of the nodes, past which the rest are better dropped than filled
	)
	n, m := len(g.inNode), len(g.inMeasurement)
	whole := len(others(flawed(g.inNode)))
	fillable := float64(g.count) <= scattered*float64(n*m) && !slices.Contains(sparse(g.inNode, m), true)
	switch {
	case fillable && float64(whole) < nearlyAll*float64(n):
		return fmt.Sprintf("--missing %s would keep them all, by estimating %d of the %d values", Fill, g.count, n*m)
	case whole >= 2:
		return fmt.Sprintf("--missing %s would keep them all, on %d of the %d nodes", DropNodes, whole, n)
	}
	return fmt.Sprintf("--missing %s would estimate the gaps of the %s with at least half of their values", Fill, note.Count(len(others(sparse(g.inNode, m))), "node"))
}

// mendGaps drops or fills what is incomplete, as the options say.
func (r *reader) mendGaps(s *signals) error {
	voltages, currents := r.screen(s, 0, s.X), r.screen(s, 1, s.Y)
	if voltages && currents {
		return nil
	}
	g, err := s.findGaps()
	if err != nil {
		return err
	}
	kept := others(flawed(g.inMeasurement))
	switch r.Missing {
	case Refuse:
		return fmt.Errorf("%s is missing or NaN; --missing %s would keep %d of the %d measurements, and %s", g.first, DropMeasurements, len(kept), s.X.Cols, g.advice())
	case Fill:
		return r.fillGaps(s, g)
	case DropNodes:
		if len(others(flawed(g.inNode))) < 2 {
			return fmt.Errorf("fewer than two nodes are free of gaps or NaN (the first: %s); --missing %s would keep %d of the %d measurements, and %s", g.first, DropMeasurements, len(kept), s.X.Cols, g.advice())
		}
		r.dropNodes(s, flawed(g.inNode))
	default:
		if len(kept) == 0 {
			return fmt.Errorf("every measurement has a gap or NaN (the first: %s); %s", g.first, g.advice())
		}
		r.notes.Warn("dropped %d of the %d measurements for gaps or NaN, leaving %d; %s", s.X.Cols-len(kept), s.X.Cols, len(kept), g.advice())
		s.keep(kept)
	}
	return nil
}

// screen turns overload codes into gaps, and warns of a value that is far from
// the rest. It reports whether every value is then finite.
func (r *reader) screen(s *signals, side int, m model.Matrix) bool {
	const valuesPerTask = 1 << 18
	parts := make([]outlier.Range, parallel.Pieces(len(m.Data), valuesPerTask))
	if parallel.For(r.ctx, len(m.Data), valuesPerTask, func(lo, hi int) { parts[lo/valuesPerTask] = outlier.Measure(m.Data[lo:hi]) }) != nil {
		return true // Read checks the context
	}
	all := outlier.Merge(parts)
	codes := outlier.BlankCodes(m.Data, all)
	if codes.Count > 0 {
		r.notes.Warn("%v, first as %s", codes, s.place(side, codes.At/m.Cols, codes.At%m.Cols))
	}
	// One node may well supply what all the others draw, but seldom only once.
	if v, low, high, wild := all.Wild(); wild && (side == 0 || m.Cols > outlier.MaxWild) {
		k := slices.Index(m.Data, v)
		r.notes.Warn("%s is %g, far outside the rest, which lie from %.4g to %.4g; if it is a mistake, correct it or make it a gap", s.place(side, k/m.Cols, k%m.Cols), v, low, high)
	}
	return !all.Undefined && codes.Count == 0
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
	r.notes.Warn("dropped %d of the %d nodes for gaps or NaN: %s", len(names), len(dropped), quoted(names))
	if driven {
		s.Y = model.Matrix{}
		r.notes.Warn("currents enter at the dropped nodes, so those at the others cannot explain the voltages, and are left out")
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
	if s.measurements != nil {
		for k, j := range measurements {
			s.measurements[k] = s.measurements[j]
		}
		s.measurements = s.measurements[:len(measurements)]
	}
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
