package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// An Axis fits itself to the values of a chart.
type Axis struct {
	Label string
	Log   bool // values that are not positive are left out
	Zero  bool // a linear axis reaches 0
	Whole bool // ticks stand only at whole numbers
	// Names, if given, are the labels of the positions 0, 1, 2 and so on.
	Names []string
}

func (a Axis) shows(v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (v > 0 || !a.Log)
}

// span returns the ends of an axis that holds the values, with a little room.
func (a Axis) span(values []float64) (low, high float64) {
	if a.Names != nil {
		return -0.5, float64(len(a.Names)) - 0.5
	}
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if a.shows(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	if low > high {
		low, high = 1, 1
	}
	if a.Log {
		room := math.Pow(high, 0.05) / math.Pow(low, 0.05)
		if room < 1+1e-6 {
			room = 2
		}
		return low / room, high * room
	}
	if a.Zero {
		low, high = min(low, 0), max(high, 0)
	}
	room := 0.05 * (high - low)
	if size := max(-low, high); room <= 1e-6*size { // the values differ only by rounding
		room = 0.1 * size
		if size == 0 || a.Whole {
			room = 1
		}
	}
	if a.Zero && low == 0 {
		return 0, high + room
	}
	return low - room, high + room
}

// set fits one of gonum's axes, which is so long, to a range. It returns the
// label to draw, with the unit of the ticks.
func (a Axis) set(axis *plot.Axis, low, high float64, length vg.Length) (label string) {
	axis.Min, axis.Max, axis.Padding, label = low, high, 0, a.Label
	ours := style(7, Black)
	ours.XAlign, ours.YAlign = axis.Tick.Label.XAlign, axis.Tick.Label.YAlign
	axis.Tick.Label = ours
	axis.LineStyle, axis.Tick.LineStyle, axis.Tick.Length = slate.line(0.6), slate.line(0.5), 3

	var ticks []plot.Tick
	switch {
	case a.Names != nil:
		ticks = namedTicks(a.Names, axis.Tick.Label, length)
	case a.Log && high/low > 6:
		ticks = logTicks(low, high)
	default:
		var power int
		ticks, power = linearTicks(low, high, a.Whole)
		if power != 0 {
			label += " (×" + powerOfTen(power) + ")"
		}
	}
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
	return label
}

// namedTicks labels as many positions as there is room for.
func namedTicks(names []string, s text.Style, length vg.Length) (ticks []plot.Tick) {
	var widest vg.Length
	for _, name := range names {
		widest = max(widest, s.Width(name)+2)
	}
	every := int(math.Ceil(float64(widest/length) * float64(len(names))))
	for i := 0; i < len(names); i += every {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: names[i]})
	}
	return ticks
}

// linearTicks steps by 1, 2 or 5 times a power of ten. Labels that would be long
// are given in units of the power returned.
func linearTicks(low, high float64, whole bool) (ticks []plot.Tick, power int) {
	const most = 6
	exponent := int(math.Floor(math.Log10((high - low) / most)))
	step := math.Pow10(exponent)
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(factor*step) <= most {
			step *= factor
			if factor == 10 {
				exponent++
			}
			break
		}
	}
	if whole && exponent < 0 {
		step, exponent = 1, 0
	}
	if size := int(math.Floor(math.Log10(max(-low, high)))); size < -2 || size > 4 {
		power = size
	}
	for i := math.Ceil(low / step); i*step <= high; i++ {
		value := i*step + 0 // adding 0 turns −0 into 0
		ticks = append(ticks, plot.Tick{Value: value, Label: decimal(value/math.Pow10(power), power-exponent)})
	}
	return ticks, power
}

// logTicks labels decades, and 2 and 5 times them on a short axis.
func logTicks(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Floor(math.Log10(low))), int(math.Floor(math.Log10(high)))
	decades := math.Log10(high) - math.Log10(low)
	every, short := int(math.Ceil(decades/6)), first >= -3 && last <= 3
	between := last-first < 2 || short && decades < 2.1
	for power := first; power <= last; power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			labelled := digit == 1 && power%every == 0 || between && (digit == 2 || digit == 5)
			switch {
			case tick.Value < low || tick.Value > high || digit > 1 && every > 1:
				continue
			case labelled && short:
				tick.Label = decimal(tick.Value, -power)
			case labelled && digit == 1:
				tick.Label = powerOfTen(power)
			case labelled:
				tick.Label = strconv.Itoa(digit) + "×" + powerOfTen(power)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

func decimal(v float64, places int) string {
	return strings.Replace(strconv.FormatFloat(v, 'f', max(0, places), 64), "-", "−", 1)
}

func powerOfTen(power int) string { return Sup("10", decimal(float64(power), 0)) }
