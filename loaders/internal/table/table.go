// Package table reads and writes delimited text and workbooks.
//
// Reading goes in stages, each with its own file: the dialect cuts the text
// into records, the layout finds the header and the data among them, the cells
// become numbers, and the columns get their roles, as measurements or as a list
// of edges.
package table

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/text"
	"github.com/sglab/sglab/model"
)

// Options settle what a table leaves open. Empty ones are detected.
type Options struct {
	Header, Index string // "yes" or "no"
	Decimal       string // "point" or "comma"
	Labels        string // a heading, a number from 1, or "last"
	Weights       string // likewise, in a list of edges
}

// A Table is a rectangle of cells, whose columns have no roles yet.
type Table struct {
	dialect
	options Options
	notes   *note.List

	rows         []record
	series       []Series // if not nil, the cells, and the rows have no text
	indent       int      // empty columns to the left
	header       []string // nil if there is none
	quotedHeader bool
	values       model.Matrix // a number or a mark for each cell
	columns      []tally
}

// Cells that hold no number are marked by NaNs with payloads of their own, so
// that one pass over the text is enough.
const (
	markBlank  = 0x7ff8_0000_0000_0010 + iota
	markWord   // any text but a sign for a gap
	markAbsent // the row ends before this column
)

func marked(v float64, mark uint64) bool { return math.Float64bits(v) == mark }

// A tally counts what a column holds.
type tally struct{ numbers, fractions, gaps, words, absent int }

func (c tally) empty() bool { return c.numbers+c.gaps+c.words == 0 }

// numeric reports whether the column is meant to hold numbers, so that a word
// in it is a mistake.
func (c tally) numeric() bool { return c.numbers >= c.words || c.fractions > 0 }

// whole reports whether every cell is a whole number.
func (c tally) whole(rows int) bool { return c.numbers == rows && c.fractions == 0 }

// ErrNoData is the error for text in which no table is found.
var ErrNoData = errors.New("there are no rows of numbers in it, nor a list of edges")

// Parse finds the table in decoded text.
func Parse(ctx context.Context, s string, o Options, notes *note.List) (*Table, error) {
	s, added := fromNetworkX(s)
	d := detect(s, o)
	d.addedLines = added
	notes.Add("cells are separated by %s", d.name())
	return parse(ctx, s, d, o, notes)
}

func parse(ctx context.Context, s string, d dialect, o Options, notes *note.List) (*Table, error) {
	t := &Table{dialect: d, options: o, notes: notes}
	comments, err := t.cut(ctx, s)
	if err != nil {
		return nil, err
	}
	width, err := t.layOut(comments)
	if err != nil {
		return nil, err
	}
	if err := array.CheckDense(len(t.rows), width); err != nil {
		return nil, err
	}
	if len(t.rows)*width > 1<<20+16*len(s) {
		return nil, fmt.Errorf("most of its %d × %d cells are missing, so it is not a table", len(t.rows), width)
	}
	style, err := t.numberStyle(s)
	if err != nil {
		return nil, err
	}
	if err := t.fill(ctx, width, style); err != nil {
		return nil, err
	}
	return t, t.count()
}

// fill reads the cells into the values.
func (t *Table) fill(ctx context.Context, width int, style style) error {
	t.values = array.New(len(t.rows), width)
	grain := 1 + 1<<16/width
	overlong := make([]error, parallel.Pieces(len(t.rows), grain))
	err := parallel.For(ctx, len(t.rows), grain, func(lo, hi int) {
		progress.Report(ctx, lo, len(t.rows))
		var cells []string
		for i := lo; i < hi; i++ {
			row := t.values.Row(i)
			if style[0] != t.separator && t.quickRow(row, t.rows[i].text, style) {
				continue
			}
			cells = t.cells(cells, t.rows[i])
			if used := usedWidth(cells); used > width {
				overlong[lo/grain] = t.ragged(i, used, width)
				return
			}
			for j := range row {
				row[j] = math.Float64frombits(markAbsent)
				if j < len(cells) {
					row[j] = style.value(cells[j])
				}
			}
		}
	})
	for _, overlong := range overlong {
		if overlong != nil {
			return overlong
		}
	}
	return err
}

// maxWordyColumns bounds the columns that each cost another pass over the text.
const maxWordyColumns = 1000

func (t *Table) count() error {
	t.columns = make([]tally, t.values.Cols)
	for i := range t.rows {
		for j, v := range t.values.Row(i) {
			switch c := &t.columns[j]; {
			case !math.IsNaN(v):
				c.numbers++
				if v != math.Trunc(v) {
					c.fractions++
				}
			case marked(v, markWord):
				c.words++
			case marked(v, markAbsent):
				c.absent++
			case !marked(v, markBlank):
				c.gaps++
			}
		}
	}
	wordy := 0
	for j := len(t.columns) - 1; j >= 0; j-- {
		if c := t.columns[j]; c.words > 0 || c.empty() && t.heading(j) != "" {
			wordy++
			if wordy > maxWordyColumns {
				return fmt.Errorf("more than %d columns hold text or nothing, so it is not a table of numbers", maxWordyColumns)
			}
		}
		if c := t.columns[j]; c.absent > 0 && !c.empty() {
			i := t.find(j, func(v float64) bool { return marked(v, markAbsent) })
			return t.ragged(i, len(t.cells(nil, t.rows[i])), j+1)
		}
	}
	return nil
}

func (t *Table) ragged(i, cells, width int) error {
	return fmt.Errorf("%s has %s, but the other rows have %d (separated by %s)", t.place(t.rows[i]), note.Count(cells, "cell"), width, t.name())
}

// find returns the first row whose value in column j passes the test, or -1.
func (t *Table) find(j int, test func(float64) bool) int {
	for i := range t.rows {
		if test(t.at(i, j)) {
			return i
		}
	}
	return -1
}

func (t *Table) at(i, j int) float64 { return t.values.Data[i*t.values.Cols+j] }

// cell returns the text of a cell.
func (t *Table) cell(i, j int) string {
	if t.series != nil {
		return t.series[j].cell(i)
	}
	if cells, _ := t.split(nil, t.rows[i].text, j+1); j < len(cells) {
		return cells[j]
	}
	return ""
}

// names returns the cells of a column as names. Whole numbers that were saved
// as 3.0 or 3e+00 lose that dress.
func (t *Table) names(j int) []string {
	names, whole := make([]string, len(t.rows)), t.columns[j].whole(len(t.rows))
	var cells []string
	for i, row := range t.rows {
		cells, _ = t.split(cells, row.text, j+1)
		if t.series != nil {
			names[i] = t.series[j].cell(i)
		} else if j < len(cells) {
			names[i] = readName(cells[j])
		}
		if whole && strings.ContainsAny(names[i], ".,+") {
			names[i] = fmt.Sprintf("%.0f", t.at(i, j))
		}
	}
	return names
}

// readName undoes [appendName], and frees the name from the file's text.
func readName(cell string) string {
	if strings.HasPrefix(cell, "'") && isFormula(cell) {
		cell = cell[1:]
	}
	return strings.Clone(text.Unescape(cell))
}

func (t *Table) heading(j int) string {
	if j < len(t.header) {
		return t.header[j]
	}
	return ""
}

// column names column j in a message.
func (t *Table) column(j int) string {
	if t.heading(j) == "" {
		return fmt.Sprint("column ", j+1)
	}
	return fmt.Sprintf("column %d (%s)", j+1, note.Quote(t.heading(j)))
}

func (t *Table) errorAt(i, j int, err error) error {
	return fmt.Errorf("%s, %s: %w", t.place(t.rows[i]), t.column(j), err)
}

// filled returns the columns that hold anything.
func (t *Table) filled() []int {
	var columns []int
	for j, c := range t.columns {
		if !c.empty() {
			columns = append(columns, j)
		}
	}
	return columns
}

// pick returns the column that a flag's value names: by its heading, by its
// number from 1, or as the last.
func (t *Table) pick(flag, value string) (int, error) {
	for j, heading := range t.header {
		if strings.EqualFold(heading, value) && j < len(t.columns) {
			return j, nil
		}
	}
	filled := t.filled()
	if j, ok := array.Column(value, filled[len(filled)-1]+1); ok {
		return j, nil
	}
	var headings []string
	for _, heading := range t.header {
		headings = append(headings, note.Quote(heading))
	}
	headings = append([]string{"last", fmt.Sprint("a number from 1 to ", filled[len(filled)-1]+1)}, headings...)
	return 0, fmt.Errorf("there is no column %s; %s takes %s", note.Quote(value), flag, note.Some(headings))
}
