package table

import (
	"regexp"
	"slices"
	"strings"
)

// fromLabVIEW rewrites a LabVIEW measurement file (.lvm) as a plain table, with
// each line where it was. The settings of each segment become empty lines, and
// the column of comments goes. It reports false for any other text.
func fromLabVIEW(s string, o Options) (string, dialect, Options, bool) {
	rest, ok := strings.CutPrefix(s, "LabVIEW Measurement")
	if !ok {
		return s, dialect{}, o, false
	}
	separator := "\t"
	if strings.HasPrefix(rest, ",") {
		separator = ","
	}
	var b strings.Builder
	var header, unitLabels []string
	settings := true
	for line := range strings.Lines(s) {
		cells := strings.Split(strings.TrimRight(line, "\r\n"), separator)
		switch key := cells[0]; {
		case key == "Y_Unit_Label":
			unitLabels = cells
		case key == "Decimal_Separator" && o.Decimal == "" && len(cells) > 1:
			o.Decimal = map[string]string{".": "point", ",": "comma"}[cells[1]]
		case key == "X_Value" && header == nil:
			header, settings = labVIEWHeader(cells, unitLabels), false
			b.WriteString(strings.Join(header, "\t"))
		case key == "X_Value" || header != nil && strings.HasPrefix(key, "***End_"):
			settings = false
		case key == "Channels" || strings.HasPrefix(key, "***Start_Special"):
			settings = true
		case !settings && (key == "" || isNumber(key)):
			row := make([]string, len(header))
			copy(row, cells)
			if row[0] == "" && strings.Join(row, "") != "" {
				row[0] = "-" // the times were not saved
			}
			b.WriteString(strings.Join(row, "\t"))
		}
		b.WriteByte('\n')
	}
	o.Header = "yes"
	return b.String(), dialect{separator: '\t'}, o, header != nil
}

// labVIEWHeader adds to each channel its unit. The row of units has the label of
// the row where the header has the first X_Value.
func labVIEWHeader(cells, unitLabels []string) []string {
	cells = cells[:usedWidth(cells)]
	if cells[len(cells)-1] == "Comment" {
		cells = cells[:len(cells)-1]
	}
	for j := 1; j < min(len(cells), len(unitLabels)); j++ {
		if u, _ := parseUnit(unitLabels[j]); (u.role == Voltage || u.role == Current || u.role == Power) && !strings.HasSuffix(cells[j], ")") {
			cells[j] += " (" + u.Symbol + ")"
		}
	}
	return cells
}

var printHeader = regexp.MustCompile(`(?m)^-{10,}\r?\nIndex +\S.*\n-{10,}\r?\n0\t`)

// fromNgspicePrint rewrites the pages that ngspice's print command writes as one
// table. It reports false for any other text, and if the pages have other columns.
func fromNgspicePrint(s string) (string, bool) {
	if !printHeader.MatchString(s[:min(len(s), 1<<13)]) {
		return s, false
	}
	var b strings.Builder
	var header []string
	for line := range strings.Lines(s) {
		switch cells := strings.Fields(line); {
		case len(cells) < 2:
		case cells[0] == "Index" && header == nil:
			header = cells
			b.WriteString("step\t" + strings.Join(cells[1:], "\t"))
		case cells[0] == "Index" && !slices.Equal(cells, header):
			return s, false
		case header != nil && isNumber(cells[0]):
			b.WriteString(strings.Join(cells, "\t"))
		}
		b.WriteByte('\n')
	}
	return b.String(), true
}
