// Package outlier finds the values that cannot be readings: the codes by which
// instruments and archives mark an overload or a gap, and values that lie far
// from all the others.
package outlier

import (
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/loaders/internal/note"
)

const (
	// MaxWild is the most values that can be found to lie far from the rest.
	MaxWild = 3
	kept    = MaxWild + 1 // values at each end of a Range
)

// A Range describes some values, leaving out those that could be codes.
type Range struct {
	Undefined bool // whether any is NaN or infinite

	suspects  bool          // whether any could be a code
	count     int           // of the values, whatever they are
	low, high [kept]float64 // the most extreme first
}

func empty() Range {
	var r Range
	for k := range kept {
		r.low[k], r.high[k] = math.Inf(1), math.Inf(-1)
	}
	return r
}

// Measure returns the range of some values.
func Measure(values []float64) Range {
	r := empty()
	r.count = len(values)
	low, high := r.low[kept-1], r.high[kept-1]
	for _, v := range values {
		switch {
		case v >= low && v <= high:
		case math.IsNaN(v) || math.IsInf(v, 0):
			r.Undefined = true
		case isOverload(v) || isSentinel(v):
			r.suspects = true
		default:
			r.addLow(v)
			r.addHigh(v)
			low, high = r.low[kept-1], r.high[kept-1]
		}
	}
	return r
}

func (r *Range) addLow(v float64) {
	for k := range kept {
		if v < r.low[k] {
			v, r.low[k] = r.low[k], v
		}
	}
}

func (r *Range) addHigh(v float64) {
	for k := range kept {
		if v > r.high[k] {
			v, r.high[k] = r.high[k], v
		}
	}
}

// Merge returns the range of the values of all the parts.
func Merge(parts []Range) Range {
	r := empty()
	for _, part := range parts {
		r.Undefined, r.suspects, r.count = r.Undefined || part.Undefined, r.suspects || part.suspects, r.count+part.count
		for k := range kept {
			r.addLow(part.low[k])
			r.addHigh(part.high[k])
		}
	}
	return r
}

// isOverload knows SCPI's 9.9E+37 and 9.91E+37, netCDF's 9.97E+36 and the largest
// float32.
func isOverload(v float64) bool { return math.Abs(v) >= 9.9e36 && math.Abs(v) <= 3.5e38 }

var sentinels = []float64{999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999, 32767, 32768, 65535, 2147483647, 2147483648}

func isSentinel(v float64) bool {
	return math.Abs(v) >= sentinels[0] && slices.Contains(sentinels, math.Abs(v))
}

// isCode reports whether v has the value of a code, and lies well outside the range.
func (r Range) isCode(v float64) bool {
	const spans, times = 3, 2
	low, high := r.low[0], r.high[0]
	beyond := max(low-v, v-high) > spans*(high-low) && (v*low < 0 && v*high < 0 || math.Abs(v) > times*max(-low, high))
	return isOverload(v) && (low > high || beyond) || low < high && beyond && isSentinel(v)
}

// Codes are the values that were blanked.
type Codes struct {
	Count int
	First float64
	At    int // the index of the first
}

func (c Codes) String() string {
	return fmt.Sprintf("%g is taken for an instrument's mark of an overload or a gap, and not for a reading (%s)", c.First, note.Count(c.Count, "value"))
}

// BlankCodes replaces each code among values, whose range is r, by NaN.
func BlankCodes(values []float64, r Range) (c Codes) {
	if !r.suspects {
		return c
	}
	for k, v := range values {
		if r.isCode(v) {
			if c.Count == 0 {
				c.First, c.At = v, k
			}
			values[k] = math.NaN()
			c.Count++
		}
	}
	return c
}

// Wild returns a value that, alone or with a few like it, lies far from the rest,
// and the bounds of the rest.
func (r Range) Wild() (v, low, high float64, ok bool) {
	const minValues, spans = 5 * kept, 20
	low, high = r.low[kept-1], r.high[kept-1]
	if r.count < minValues || !(low < high) {
		return 0, 0, 0, false
	}
	for k := range MaxWild {
		if r.high[k]-r.high[k+1] > spans*(r.high[k+1]-low) {
			return r.high[0], low, r.high[k+1], true
		}
		if r.low[k+1]-r.low[k] > spans*(high-r.low[k+1]) {
			return r.low[0], r.low[k+1], high, true
		}
	}
	return 0, 0, 0, false
}
