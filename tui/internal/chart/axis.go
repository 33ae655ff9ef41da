// Package chart draws numbers: curves and scatter plots on round axes, bars,
// and networks.
package chart

import (
	"math"
	"slices"
)

// An Axis is a range of values. The zero value holds nothing yet.
type Axis struct {
	Log   bool // whether it is logarithmic, and so ignores values that are not positive
	Whole bool // whether it counts things, and so has no fractional labels
	Share bool // whether it is labelled in per cent

	centred   bool    // whether it has just three labels: at its ends and in the middle
	low, high float64 // as logarithms, on a log axis
	used      bool
}

// With returns the axis widened to hold the values that it can show.
func (a Axis) With(values ...float64) Axis {
	for _, v := range values {
		v = a.warp(v)
		if !finite(v) || a.Log && math.Abs(v) > 150 { // a round label beyond it might overflow
			continue
		}
		if !a.used {
			a.low, a.high, a.used = v, v, true
		}
		a.low, a.high = min(a.low, v), max(a.high, v)
	}
	return a
}

// Near reports whether the axis could hold v without growing more than fourfold.
func (a Axis) Near(v float64) bool {
	wider := a.With(v)
	return wider.high-wider.low <= 4*(a.high-a.low) || a.high == a.low
}

// Spanning returns a log axis cut at the bottom to at most so many decades.
func (a Axis) Spanning(decades float64) Axis {
	a.low = max(a.low, a.high-decades)
	return a
}

// WithMost is like With, but leaves out a few values if they would flatten the
// rest: those further from an axis for the densest three quarters than
// outlierReach times its length.
func (a Axis) WithMost(values ...float64) Axis {
	const outlierReach, fewest = 4, 4
	var sorted []float64
	for _, v := range values {
		if finite(a.warp(v)) {
			sorted = append(sorted, a.warp(v))
		}
	}
	if len(sorted) < fewest {
		return a.With(values...)
	}
	slices.Sort(sorted)
	most := (3*len(sorted) + 3) / 4
	low, high := sorted[0], sorted[len(sorted)-1]
	for i, v := range sorted[most-1:] {
		if v-sorted[i] < high-low {
			low, high = sorted[i], v
		}
	}
	if a.used {
		low, high = min(low, a.low), max(high, a.high)
	}
	reach := outlierReach * (high - low)
	if reach <= 1e-6*math.Abs(high) { // they are as good as equal, so there is nothing to flatten
		return a.With(values...)
	}
	for _, v := range sorted {
		if v >= low-reach && v <= high+reach {
			a = a.With(a.unwarp(v))
		}
	}
	return a
}

// Ratio returns a log axis with 1 in the middle, from 1/limit to limit.
func Ratio(limit float64) Axis {
	return Axis{Log: true, centred: true}.With(1/limit, limit)
}

// Shares returns an axis for shares, from none to all.
func Shares() Axis { return Axis{Share: true, centred: true}.With(0, 1) }

func (a Axis) unwarp(v float64) float64 {
	if a.Log {
		return math.Pow(10, v)
	}
	return v
}

func finite(v float64) bool { return math.Abs(v) < 1e300 }

func (a Axis) warp(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

// A scale is an axis laid along a number of cells, with a round label on
// every so many. Labels fall exactly on their cells, so they are evenly spaced
// and true; the range grows to make that so.
type scale struct {
	Axis
	step  float64 // between labels
	every int     // cells between labels
	cells int
}

// fit lays the axis along cells, with labels at least gap cells apart.
func (a Axis) fit(cells, gap int) scale {
	if span := a.high - a.low; !(span > 1e-9*max(math.Abs(a.low), math.Abs(a.high))) || span < 1e-300 {
		a.high = a.low + max(1, math.Abs(a.low)/10)
	}
	last := max(1, cells-1)
	if a.centred {
		return scale{Axis: a, step: (a.high - a.low) / 2, every: max(1, last/2), cells: cells}
	}
	gap = min(gap, last)
	best, bestCost := scale{Axis: a, step: a.high - a.low, every: last, cells: cells}, math.Inf(1)
	decade := math.Pow(10, math.Floor(math.Log10((a.high-a.low)*float64(gap)/float64(last))))
	if a.Log || a.Whole {
		decade = max(1, decade)
	}
	// Each step has a cost for being less round.
	for _, choice := range [...][2]float64{{1}, {2}, {2.5, 0.1}, {3, 0.2}, {4, 0.15}, {5}, {10}, {20}, {25, 0.1}, {50}} {
		step := choice[0] * decade
		if (a.Log || a.Whole) && step != math.Trunc(step) {
			continue
		}
		low := math.Floor(a.low/step+1e-9) * step
		if choice[1] > 0 && low != 0 && !a.Log {
			continue // 0, 3, 6 is round enough, but 99, 102, 105 is not
		}
		every := min(last, int(float64(last)*step/(a.high-low)+1e-9))
		if every < gap {
			continue
		}
		high := low + step*float64(last)/float64(every)
		// Waste little room, and prefer a few labels to two.
		if cost := (high-low)/(a.high-a.low) + 1.2/float64(last/every) + choice[1]; cost < bestCost {
			best.low, best.high, best.step, best.every, bestCost = low, high, step, every, cost
		}
	}
	return best
}

// cell returns where v lies, in cells from the start; NaN for no value. On a
// log axis, what is not positive lies far below.
func (s scale) cell(v float64) float64 {
	const far = 1e9
	if s.Log && v <= 0 {
		return -far
	}
	return max(-far, min(far, (s.warp(v)-s.low)/s.step*float64(s.every)))
}

// value is the inverse of cell.
func (s scale) value(cell float64) float64 {
	v := s.low + cell/float64(s.every)*s.step
	if math.Abs(v) < 1e-9*s.step {
		v = 0
	}
	return s.unwarp(v)
}

// label returns the text for a cell, which must be a multiple of s.every.
func (s scale) label(cell int) string {
	switch v := s.value(float64(cell)); {
	case s.centred && s.Log && v < 0.999:
		return "×" + short(v, 2)
	case s.centred && s.Log && v > 1.001:
		return "×" + round(v)
	case s.Share && (v >= 0.9999e-4 || v == 0) && v < 100:
		return round(100*v) + "%"
	default:
		return round(v)
	}
}
