package table

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

func (w Workbook) cellType(sheet string, line, j int) (name string, kind excelize.CellType) {
	// A cell that cannot be looked up has no type, and is taken as it was read.
	name, _ = excelize.CoordinatesToCellName(j+1, line)
	kind, _ = w.file.GetCellType(sheet, name)
	return name, kind
}

func (w Workbook) isText(sheet string, line, j int) bool {
	_, kind := w.cellType(sheet, line, j)
	return kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString
}

var pointedThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}\.\d{3}$`)

// readTypedThousands reads 1.000 as a thousand where it was typed as text, in a
// worksheet whose text has decimal commas.
func (t *Table) readTypedThousands(isText func(line, j int) bool) {
	for i, r := range t.rows {
		for j, cell := range t.row(i) {
			if pointedThousands.MatchString(cell) && isText(r.line, j) {
				t.values.Row(i)[j] = commaStyle.value(cell)
			}
		}
	}
}

// hasUnsavedFormulas looks through the sheets' XML, which is far quicker than
// asking about each empty cell.
func (w Workbook) hasUnsavedFormulas() (found bool) {
	w.file.Pkg.Range(func(name, part any) bool {
		path, _ := name.(string)
		xml, _ := part.([]byte)
		for _, empty := range []string{"</f><v/>", "</f><v />", "</f><v></v>", "</f></c>"} {
			found = found || strings.Contains(path, "worksheets/") && bytes.Contains(xml, []byte(empty))
		}
		return !found
	})
	return found
}

// isUnsavedFormula is asked of an empty cell. A formula that was worked out as
// empty text is a gap.
func (w Workbook) isUnsavedFormula(sheet string, line, j int) bool {
	name, kind := w.cellType(sheet, line, j)
	formula, _ := w.file.GetCellFormula(sheet, name)
	return formula != "" && (kind != excelize.CellTypeFormula || !strings.Contains(formula, `""`))
}

// checkFormulas refuses a formula without a value in a column that is read.
func (t *Table) checkFormulas(l Layout) error {
	if len(t.unsaved) == 0 {
		return nil
	}
	for i, r := range t.rows {
		for _, j := range t.unsaved[r.line] {
			if j < len(l.Columns) && l.Columns[j].Role != Ignored {
				return t.errorAt(i, j, errors.New("the formulas have no saved values; open the workbook in a spreadsheet program and save it again"))
			}
		}
	}
	return nil
}
