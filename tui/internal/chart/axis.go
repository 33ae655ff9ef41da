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

// Bridge returns a series with each run of NaN between two values replaced by
// a line that is straight on the axis.
func (a Axis) Bridge(series []float64) []float64 {
	series, last := slices.Clone(series), -1
	for i, v := range series {
		if math.IsNaN(v) {
			continue
		}
		for j := last + 1; last >= 0 && j < i; j++ {
			from := a.warp(series[last])
			series[j] = a.unwarp(from + (a.warp(v)-from)*float64(j-last)/float64(i-last))
		}
		last = i
	}
	return series
}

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

// cell returns where v lies, in cells from the start; NaN if it cannot be shown.
func (s scale) cell(v float64) float64 {
	v = s.warp(v)
	if !finite(v) {
		return math.NaN()
	}
	return (v - s.low) / s.step * float64(s.every)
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
func (s scale) label(cell int) string { return round(s.value(float64(cell))) }
