package spice

import (
	"math"
	"strings"
	"unicode"

	"github.com/sglab/sglab/loaders/internal/text"
)

const digits = "0123456789"

// number reads the unsigned number that s starts with. It may have a scale
// suffix and then any letters, as in 2.2kOhm, or the suffix for its point: 4k7.
func number(s string) (value float64, rest string, ok bool) {
	rest = strings.TrimLeft(s, digits+".")
	if len(rest) == len(s) {
		return 0, s, false
	}
	if len(rest) > 1 && (rest[0]|0x20 == 'e' || rest[0]|0x20 == 'd') { // D is Fortran's E
		if power := strings.TrimLeft(rest[1:], "+-"); power != "" && strings.IndexByte(digits, power[0]) >= 0 {
			rest = strings.TrimLeft(power, digits)
		}
	}
	mantissa, afterUnit := s[:len(s)-len(rest)], strings.TrimLeftFunc(rest, unicode.IsLetter)
	unit := strings.ToLower(rest[:len(rest)-len(afterUnit)])
	rest = afterUnit
	if fraction := strings.TrimLeft(rest, digits); len(fraction) < len(rest) && (len(unit) == 1 || unit == "meg") {
		mantissa, rest = mantissa+"."+rest[:len(rest)-len(fraction)], fraction
	}
	value, ok = text.Float(mantissa)
	return value * scale(unit), rest, ok && !math.IsInf(value, 0)
}

func scale(unit string) float64 {
	if unit == "" {
		return 1
	}
	for _, suffix := range []struct {
		text  string
		scale float64
	}{
		{"meg", 1e6}, {"mil", 25.4e-6}, {"t", 1e12}, {"g", 1e9}, {"k", 1e3}, {"m", 1e-3},
		{"u", 1e-6}, {"µ", 1e-6}, {"μ", 1e-6}, {"n", 1e-9}, {"p", 1e-12}, {"f", 1e-15},
	} {
		if strings.HasPrefix(unit, suffix.text) {
			return suffix.scale
		}
	}
	return 1
}
