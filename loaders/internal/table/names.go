package table

import (
	"fmt"
	"strings"

	"github.com/sglab/sglab/loaders/internal/text"
)

// names returns the cells of a column as names.
func (t *Table) names(j int) []string {
	names := t.namesInText(j)
	for i, name := range names {
		names[i] = strings.Clone(name)
	}
	return names
}

// namesInText is names without the copies, so what it returns holds on to the file's text.
func (t *Table) namesInText(j int) []string {
	names := make([]string, len(t.rows))
	var cells []string
	for i, row := range t.rows {
		cells, _ = t.split(cells, row.text, j+1)
		if t.series != nil {
			names[i] = t.series[j].cell(i)
		} else if j < len(cells) {
			names[i] = t.nameAt(i, j, cells[j])
		}
	}
	return names
}

// nameAt returns a cell as a name. Whole numbers that were saved as 3.0 or 3e+00
// lose that dress.
func (t *Table) nameAt(i, j int, cell string) string {
	switch {
	case !t.columns[j].whole(len(t.rows)):
		return unescapeName(cell)
	case strings.ContainsFunc(cell, func(r rune) bool { return r == '.' || r == ',' || r == '+' }):
		return fmt.Sprintf("%.0f", t.at(i, j))
	}
	return cell
}

// readName undoes [appendName], and frees the name from the file's text.
func readName(cell string) string { return strings.Clone(unescapeName(cell)) }

func unescapeName(cell string) string {
	if strings.HasPrefix(cell, "'") && isFormula(cell) {
		cell = cell[1:]
	}
	return text.Unescape(cell)
}
