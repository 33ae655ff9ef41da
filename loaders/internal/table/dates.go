package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

const (
	month   = `(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)`
	weekday = `((mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?`
)

var moment = regexp.MustCompile(`(?i)^\[?` + weekday + `(` + strings.Join([]string{
	`\d{4}[-/.]\d\d?[-/.]\d\d?`,
	`\d\d?[-/.]\d\d?[-/.](\d\d|\d{4})`,
	`(19|20)\d\d([-/m]\d\d|[- ]?[qw]\d\d?|\d{4}[t_-]\d{4,6}z?|年.*)`,
	`\d{1,3}:\d\d(:\d\d)?([.,]\d+)?(z|[ap]m|[-+]\d\d:?\d\d)?`,
	`\d{1,4}\.?[-/ ]?` + month + `\.?([-/ ]?\d{1,4})?`,
	month + `\.?[-/ ]+\d{1,4}`,
}, "|") + `)($|[ ,t_\]])`)

// isMoment reports whether a cell is a date or a time of day, written out.
func isMoment(cell string) bool { return moment.MatchString(cell) }

// isStamp reports whether v could be a date as a number: 20240131, or the
// seconds, milliseconds, microseconds or nanoseconds from 1970 to this century.
func isStamp(v float64) bool {
	if v >= 19e6 && v < 21e6 && v == math.Trunc(v) {
		day := strconv.Itoa(int(v))[4:]
		return day[:2] >= "01" && day[:2] <= "12" && day[2:] >= "01" && day[2:] <= "31"
	}
	for _, unit := range []float64{1, 1e3, 1e6, 1e9} {
		if v >= 0.94e9*unit && v < 4.1e9*unit {
			return true
		}
	}
	return false
}
