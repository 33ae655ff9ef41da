package table

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
)

// A Workbook is an opened Excel file. Its sheets are turned into text, so that
// they follow the same rules as any other table.
type Workbook struct{ file *excelize.File }

// OpenWorkbook reads an .xlsx file of the given size.
func OpenWorkbook(r io.ReaderAt, size int64) (Workbook, error) {
	limit := 128<<20 + 250*size // equal limits keep it out of temporary files
	file, err := excelize.OpenReader(io.NewSectionReader(r, 0, size), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return Workbook{}, fmt.Errorf("the workbook is damaged: %w", err)
	}
	if styles := file.Styles; styles != nil && styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			if format != nil && isDateFormat(format.FormatCode) {
				format.FormatCode = "yyyy-mm-dd hh:mm:ss" // so that one shown as "May" or "2024" is still seen to be a date
			}
		}
	}
	return Workbook{file}, nil
}

// formatLiteral matches the parts of a number format that stand for no digits.
var formatLiteral = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

func isDateFormat(code string) bool {
	code = strings.ToLower(formatLiteral.ReplaceAllString(code, ""))
	return strings.ContainsAny(code, "ymdhs") && (!strings.ContainsAny(code, "0#?") || strings.Contains(code, "s.0"))
}

// Sheets returns the names of the sheets.
func (w Workbook) Sheets() []string { return w.file.GetSheetList() }

// Parse finds the table on a sheet.
func (w Workbook) Parse(ctx context.Context, sheet string, o Options, notes *note.List) (*Table, error) {
	// Dates are numbers with a format. Formatting is slow and rounds, so it is
	// done only for the first rows, to see where they are.
	var shown [][]string
	err := w.eachRow(ctx, sheet, false, func(cells []string) bool {
		shown = append(shown, cells)
		return len(shown) < preambleRows
	})
	if err != nil {
		return nil, err
	}
	properties, err := w.file.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	from1904 := properties.Date1904 != nil && *properties.Date1904
	var b strings.Builder
	unsaved, suspect := map[int][]int{}, w.hasUnsavedFormulas()
	dated, row, d := map[int]bool{}, 0, dialect{separator: '\t', sheetWidth: 1}
	err = w.eachRow(ctx, sheet, true, func(cells []string) bool {
		d.sheetWidth = max(d.sheetWidth, len(cells))
		for j, cell := range cells {
			if row < len(shown) && j < len(shown[row]) && cell != "" {
				dated[j] = shown[row][j] != cell && isMoment(shown[row][j])
			}
			if cell == "" && suspect && w.isUnsavedFormula(sheet, row+1, j) {
				unsaved[row+1], cell = append(unsaved[row+1], j), "0.5" // any number, so that the layout can be found
			} else if dated[j] {
				cell = date(cell, from1904)
			}
			cell = text.Escape(strings.TrimSpace(cell))
			// A sheet has no way to quote a name such as #1, so its numbers must show it.
			said, marked := comment(cell)
			if strings.Contains(cell, `"`) || marked && said != "" && said[0] != ' ' && slices.ContainsFunc(cells, isNumber) {
				cell = quote(cell)
			}
			b.WriteString(cell)
			b.WriteByte('\t')
		}
		row++
		b.WriteByte('\n')
		return b.Len() < maxSheetText
	})
	if err != nil {
		return nil, err
	}
	if b.Len() >= maxSheetText {
		return nil, fmt.Errorf("the sheet holds more than %d GiB of text; save it as .csv", maxSheetText>>30)
	}
	d.sheetWidth++ // each cell ends with a separator
	t, err := parse(ctx, b.String(), d, o, notes, func(line, j int) bool { return w.isText(sheet, line, j) })
	if err != nil {
		return nil, err
	}
	t.unsaved = unsaved
	return t, nil
}

const maxSheetText = 1 << 30

func (w Workbook) eachRow(ctx context.Context, sheet string, raw bool, more func(cells []string) bool) error {
	rows, err := w.file.Rows(sheet)
	if err != nil {
		return err
	}
	defer rows.Close()
	for ctx.Err() == nil && rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: raw})
		if err != nil || !more(cells) {
			return err
		}
	}
	return rows.Error()
}

func date(serial string, from1904 bool) string {
	days, err := strconv.ParseFloat(serial, 64)
	if err != nil {
		return serial
	}
	moment, err := excelize.ExcelDateToTime(days, from1904)
	if err != nil {
		return serial
	}
	return strings.TrimSuffix(moment.Round(time.Millisecond).Format(time.DateTime+".999"), " 00:00:00")
}
