package table

import (
	"math"
	"strconv"
	"strings"
)

// quickRow fills a row from a line in one pass over its bytes. It reports false
// for a line that needs the general way: one with quotes, or of another length.
func (d dialect) quickRow(row []float64, line string, s style) bool {
	at := 0
	skip := func() {
		for at < len(line) && (line[at] == ' ' || line[at] == '\r' || line[at] == '\t' && d.separator != '\t') {
			at++
		}
	}
	for j := range row {
		skip()
		if at > len(line) || at == len(line) && d.separator == ' ' {
			return false
		}
		start := at
		v, size := plainNumber(line[at:], s.marks[0])
		at += size
		skip()
		switch {
		case size > 0 && d.separator == ' ' && at > start+size && line[start+size] != '\r':
			at-- // the spaces were the separator
		case size > 0 && (at == len(line) || line[at] == d.separator):
		default:
			at = start + d.nextSeparator(line[start:])
			if at > start && line[start] == '"' {
				return false
			}
			v = s.value(strings.TrimSpace(line[start:at]))
		}
		row[j] = v
		at++
	}
	skip()
	return at >= len(line)
}

// plainNumber reads the number such as -12.5e3 that s starts with, and returns
// its size, or 0 if there is none that it can read.
func plainNumber(s string, decimal byte) (v float64, size int) {
	var mantissa uint64
	digits, exponent := 0, 0
	if s != "" && s[0] == '-' {
		size++
	}
	for ; size < len(s) && s[size]-'0' <= 9; size, digits = size+1, digits+1 {
		mantissa = 10*mantissa + uint64(s[size]-'0')
	}
	if size < len(s) && s[size] == decimal {
		for size++; size < len(s) && s[size]-'0' <= 9; size, digits, exponent = size+1, digits+1, exponent-1 {
			mantissa = 10*mantissa + uint64(s[size]-'0')
		}
	}
	if digits == 0 {
		return 0, 0
	}
	if size+3 < len(s) && s[size]|0x20 == 'e' && (s[size+1] == '+' || s[size+1] == '-') && s[size+2]-'0' <= 9 && s[size+3]-'0' <= 9 {
		power := 10*int(s[size+2]-'0') + int(s[size+3]-'0')
		if s[size+1] == '-' {
			power = -power
		}
		size, exponent = size+4, exponent+power
	}
	// Where the digits and the power of ten are both exact, one multiplication or
	// division rounds correctly (Clinger, 1990).
	switch {
	case digits > 15 || exponent < -22 || exponent > 22:
		v, err := strconv.ParseFloat(s[:size], 64)
		if err != nil {
			return 0, 0
		}
		return v, size
	case exponent < 0:
		v = float64(mantissa) / math.Pow10(-exponent)
	default:
		v = float64(mantissa) * math.Pow10(exponent)
	}
	if s[0] == '-' {
		v = -v
	}
	return v, size
}
