package table

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// detect returns the dialect that finds the most numbers in the text, and then
// leaves the least of it unexplained. Spaces win only by leaving fewer cells
// that are not numbers, since names have them.
func detect(s string, o Options) dialect {
	if match := separatorLine.FindStringSubmatch(s); match != nil {
		return dialect{separator: match[1][0]}
	}
	lines, separators := sampleLines(s), []byte("\t;|,")
	maybe, sure := isCommaColumn(s, lines)
	if o.Decimal == "" && sure || o.Decimal == "comma" && !strings.Contains(s, `"`) {
		separators = separators[:3]
	}
	best := fit{dialect: dialect{separator: ' '}}
	for _, separator := range separators {
		f := try(dialect{separator: separator}, lines)
		if f.divides && (!best.divides || f.numbers > best.numbers || f.numbers == best.numbers && f.letters < best.letters) {
			best = f
		}
	}
	spaces := try(dialect{separator: ' '}, lines)
	if spaces.divides && spaces.regular && spaces.words == 0 && best.words > 0 {
		return spaces.dialect // commas find more numbers in "1,5 234,5", by reading 5 234 as one
	}
	if spaces.divides && spaces.numbers >= best.numbers && (spaces.words < best.words || spaces.words == best.words && spaces.regular && !best.regular) {
		return spaces.dialect
	}
	best.maybeDecimal = maybe && o.Decimal == "" && best.separator == ','
	return best.dialect
}

var (
	commaNumber = regexp.MustCompile(`^\s*[-+]?\d+(,\d+)?([eE][-+]?\d+)?\s*$`)
	// Nobody writes a whole number as -0 or 125e-3, nor as 05 unless all are padded.
	surelyFraction = regexp.MustCompile(`-0,|,0\d|,\d{3,}[eE]`)
	padded         = regexp.MustCompile(`(?m)^0\d+,`)
)

// isCommaColumn tells one column of numbers with decimal commas from two
// columns of whole numbers.
func isCommaColumn(s string, lines []string) (maybe, sure bool) {
	maybe = !slices.ContainsFunc(lines, func(line string) bool { return !commaNumber.MatchString(line) })
	return maybe, maybe && slices.ContainsFunc(lines, surelyFraction.MatchString) && !padded.MatchString(s[:min(len(s), 1<<16)])
}

// sampleLines returns lines from past any title and header, cut to a length.
func sampleLines(s string) []string {
	var lines []string
	for line := range strings.Lines(s) {
		if _, ok := comment(line); !ok && !strings.HasPrefix(line, stepLine) && strings.Trim(line, " \t\r\n,;|\"") != "" {
			lines = append(lines, strings.TrimRight(line[:min(len(line), 2000)], "\r\n"))
			if len(lines) == preambleRows {
				break
			}
		}
	}
	return lines[len(lines)/2:]
}

// A fit says how well a dialect suits some lines.
type fit struct {
	dialect
	numbers, words int
	letters        int  // the bytes in the words
	divides        bool // whether half of the lines or more have several cells
	regular        bool // whether all have the same number of cells
}

const maxMomentSize = len("Wednesday, 25 September 2024")

// isOnlyMoment reports whether a cell is a date such as "Jan 1 2000", which spaces
// would cut into numbers, and has no data after it.
func isOnlyMoment(cell string) bool {
	return isMoment(cell) && len(strings.Fields(cell)) <= 3 && strings.ContainsFunc(cell, unicode.IsLetter) && !strings.ContainsAny(cell, ".,;:\t")
}

func try(d dialect, lines []string) fit {
	f, divided := fit{dialect: d}, 0
	var cells []string
	var widths []int
	for _, line := range lines {
		cells = d.cells(cells, record{text: line})
		if usedWidth(cells) > 1 || len(cells) > 1 && isNumber(cells[0]) {
			divided++
		}
		widths = append(widths, len(cells))
		for _, cell := range cells {
			if v := anyStyle.value(cell); !math.IsNaN(v) || d.separator != ' ' && isAmount(cell) {
				f.numbers++
			} else if marked(v, markWord) && (d.separator == ' ' || !strings.Contains(cell, " ") || len(cell) > maxMomentSize || !isOnlyMoment(cell)) {
				f.words, f.letters = f.words+1, f.letters+len(cell)
			}
		}
	}
	f.divides, f.regular = divided > 0 && 2*divided >= len(lines), len(slices.Compact(widths)) == 1
	return f
}
