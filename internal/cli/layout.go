package cli

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/plain"
)

// printLayout prints the role and the unit of each column over a table's first
// rows. Of a long run of columns that are read alike, it shows the two ends.
func printLayout(w io.Writer, p *run.Preview) error {
	const maxCellWidth, maxWidth = 20, 100
	labels := append([]string{"column", "role", "heading"}, make([]string, len(p.Rows))...)
	var lines []string
	flush := func() {
		for _, line := range lines {
			line = strings.TrimRight(line, " ")
			if line != "" && line != "heading" {
				fmt.Fprintln(w, line)
			}
		}
		if lines != nil {
			fmt.Fprintln(w)
		}
		lines = sideBySide(make([]string, len(labels)), labels)
	}
	_, err := fmt.Fprintf(w, "%s\n\n", p.Summary)
	flush()
	for _, j := range shownColumns(p) {
		cells := slices.Repeat([]string{"…"}, len(labels))
		if j != elided {
			cells = columnCells(p, j)
		}
		for i, cell := range cells {
			cells[i] = ansi.Truncate(plain.Text(cell), maxCellWidth, "…")
		}
		if ansi.StringWidth(sideBySide(lines, cells)[0]) > maxWidth {
			flush()
		}
		lines = sideBySide(lines, cells)
	}
	flush()
	return err
}

func columnCells(p *run.Preview, j int) []string {
	column := p.Columns[j]
	if column.Unit != "" {
		column.Role += ":" + column.Unit
	}
	cells := []string{strconv.Itoa(j + 1), column.Role, column.Heading}
	for _, row := range p.Rows {
		cells = append(cells, row[j])
	}
	return cells
}

// sideBySide returns lines with one more column, padded to its width.
func sideBySide(lines, cells []string) []string {
	const gap = 2
	width := 0
	for _, cell := range cells {
		width = max(width, ansi.StringWidth(cell))
	}
	longer := make([]string, len(lines))
	for i, cell := range cells {
		longer[i] = lines[i] + cell + strings.Repeat(" ", width+gap-ansi.StringWidth(cell))
	}
	return longer
}

// elided stands for the columns that are left out of a layout.
const elided = -1

// shownColumns returns every column of a narrow table. Of a wide one it returns
// the first two and the last of each role and unit.
func shownColumns(p *run.Preview) []int {
	const narrow, leading = 8, 2
	type kind struct{ role, unit string }
	total, seen := map[kind]int{}, map[kind]int{}
	for _, column := range p.Columns {
		total[kind{column.Role, column.Unit}]++
	}
	var shown []int
	for j, column := range p.Columns {
		k := kind{column.Role, column.Unit}
		seen[k]++
		if len(p.Columns) <= narrow || seen[k] <= leading || seen[k] == total[k] {
			shown = append(shown, j)
		} else if shown[len(shown)-1] != elided {
			shown = append(shown, elided)
		}
	}
	return shown
}
