package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var instantPattern = regexp.MustCompile(`(?i)^(?:(\d{1,4})[-/. ](\d\d?|[a-z]{3})[a-z]*[-/. ](\d{1,4}))?[ ,t_]*` +
	`(?:(\d{1,3}):(\d\d)(?::(\d\d))?(?:[.,:](\d+))?)? ?([ap]m)? ?(?:z|utc|([-+]\d\d):?(\d\d)?)?$`)

// Instants returns names as numbers or as seconds since 1970, or nil unless every
// one is a number or a time. Where 3/5/2024 could be in March or in May, the
// reading wins that keeps the times closer together, and to any others.
func Instants(names []string, others ...float64) []float64 {
	var best []float64
	for _, dayFirst := range []bool{false, true} {
		all := make([]float64, 0, len(names))
		for _, name := range names {
			v := instant(name, dayFirst)
			if math.IsNaN(v) {
				break
			}
			all = append(all, v)
		}
		if len(all) == len(names) && len(all) > 0 && (best == nil || span(all, others) < span(best, others)) {
			best = all
		}
		if best != nil && !startsWithDayOrMonth(names[0]) {
			break
		}
	}
	return best
}

func span(a, b []float64) float64 {
	both := slices.Concat(a, b)
	return slices.Max(both) - slices.Min(both)
}

func startsWithDayOrMonth(name string) bool {
	at := strings.IndexAny(name, "-/")
	return at == 1 || at == 2
}

// instant returns NaN for a name that is no number and no time.
func instant(name string, dayFirst bool) float64 {
	if v := anyStyle.value(name); !math.IsNaN(v) {
		return v
	}
	match := instantPattern.FindStringSubmatch(name)
	if match == nil || match[1]+match[4] == "" {
		return math.NaN()
	}
	part := func(k int) int {
		n, _ := strconv.Atoi(match[k]) // 0 if it is left out
		return n
	}
	hour := part(4)
	if match[8] != "" {
		hour %= 12
		if strings.EqualFold(match[8], "pm") {
			hour += 12
		}
	}
	offset := 3600*part(9) + 60*part(10)
	if strings.HasPrefix(match[9], "-") {
		offset = 3600*part(9) - 60*part(10)
	}
	fraction, _ := strconv.ParseFloat("0."+match[7], 64) // only digits
	seconds := float64(3600*hour+60*part(5)+part(6)-offset) + fraction
	if match[1] == "" {
		return seconds
	}
	return seconds + midnight(match[1], match[2], match[3], dayFirst || strings.HasPrefix(name[len(match[1]):], "."))
}

// midnight returns the start of a day, from the three parts of its date.
func midnight(first, second, third string, dayFirst bool) float64 {
	year, _ := strconv.Atoi(first) // only digits
	day, _ := strconv.Atoi(third)
	month, err := strconv.Atoi(second)
	if named, notNamed := time.Parse("Jan", second); err != nil && notNamed == nil {
		month, dayFirst = int(named.Month()), true
	}
	if len(first) <= 2 {
		year, day = day, year
		if !dayFirst {
			month, day = day, month
		}
	}
	if year < 100 {
		year += 2000
	}
	if month < 1 || month > 12 || day < 1 || day > 31 {
		return math.NaN()
	}
	return float64(time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix())
}
