package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Undefined stands for a number that could not be computed.
const Undefined = "–"

// Number writes v to three significant digits.
func Number[T ~float64](v T) string {
	switch size := math.Abs(float64(v)); {
	case !finite(size):
		return Undefined
	case size >= 999.5 && size < 1e6:
		return Count(int(math.Round(float64(v))))
	}
	return short(float64(v), 3)
}

// round writes the label of an axis.
func round(v float64) string {
	if size := math.Abs(v); size >= 1e3 && size < 1e6 && math.Mod(math.Round(size), 500) == 0 {
		return short(v/1e3, 6) + "k"
	}
	return short(v, 6)
}

func short(v float64, digits int) string {
	size, text := math.Abs(v), strconv.FormatFloat(v, 'g', digits, 64)
	if size == 0 || size >= 0.9999e-3 && size < 1e6 && !strings.Contains(text, "e") {
		return text
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent) // FormatFloat wrote it
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
}

// Count writes n with commas.
func Count(n int) string {
	switch {
	case n < 0:
		return "-" + Count(-n)
	case n < 1000:
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}

// Counted writes a number of things, such as "1 edge" or "2 edges".
func Counted(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return Count(n) + " " + thing
}

// Percent writes a share. It says 100% only of the whole, and gives a tiny
// share as a plain number.
func Percent[T ~float64](share T) string {
	switch v := float64(share); {
	case !finite(v):
		return Undefined
	case v > 0.999 && v < 1:
		return "99.9%"
	case v > 0 && v < 1e-4, v >= 100:
		return short(v, 2)
	case v < 0.01:
		return short(100*v, 2) + "%"
	case v < 0.0995, v > 0.99 && v < 1:
		return fmt.Sprintf("%.1f%%", 100*v)
	default:
		return fmt.Sprintf("%.0f%%", 100*v)
	}
}

// Seconds writes a time in the unit that suits it.
func Seconds(s float64) string {
	switch {
	case s < 0.00995:
		return fmt.Sprintf("%.1f ms", 1000*s)
	case s < 0.9995:
		return fmt.Sprintf("%.0f ms", 1000*s)
	}
	return Number(s) + " s"
}

// Ohms writes a resistance with an SI prefix.
func Ohms(r float64) string {
	const prefixes, unit = "nµm kMG", 3
	power := int(math.Floor(math.Log10(r*1.0005) / 3))
	if !finite(r) || r <= 0 || power < -unit || power > 3 {
		return Number(r) + " Ω"
	}
	prefix := strings.TrimSpace(string([]rune(prefixes)[unit+power]))
	return short(r/math.Pow(1000, float64(power)), 3) + " " + prefix + "Ω"
}

// Fixed writes v to three decimal places, for numbers that are compared by their differences.
func Fixed[T ~float64](v T) string {
	if math.Abs(float64(v)) < 1e4 {
		return strconv.FormatFloat(float64(v), 'f', 3, 64)
	}
	return Number(v)
}
