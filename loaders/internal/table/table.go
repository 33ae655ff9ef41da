// Package table reads and writes delimited text and workbooks.
//
// Reading has three steps. [Parse] cuts the text into cells, and finds the header
// and the data among them. [Table.Layout] works out what each column is for, with
// the help of one vocabulary. [Table.Sheet] and [Table.Network] apply that layout.
package table

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// Options settle what a table leaves open. Empty ones are detected.
type Options struct {
	Header, Index string // "yes" or "no"
	Decimal       string // "point" or "comma"
	NodesIn       string // "rows" or "columns"
	Labels        string // a heading, a number from 1, or "last"
	Var           string // likewise: the weights of edges, or a long table's voltages and currents
	Rules         []*Rule

	Holds        Role      // Current or Power, if the table is read for those alone
	Voltages     *Voltages // that those go with
	OneOfSeveral bool      // whether other files hold more measurements
}

// Voltages describes the table that a table of currents goes with.
type Voltages struct {
	Names          []string
	NodesInColumns bool
}

// A Table is a rectangle of cells, whose columns have no roles yet.
type Table struct {
	dialect
	options Options
	notes   *note.List
	holds   string // "network" or "measurements", if that is known

	rows    []record
	series  []Series     // if not nil, the cells, and the rows have no text
	values  model.Matrix // a number or a mark for each cell
	columns []tally
	indent  int // empty columns to the left

	header       []string   // nil if there is none
	qualifiers   [][]string // further rows of the header, with quantities or units
	headings     []heading  // what those say, for each column
	headerRow    record
	titles       []record // the lines and the comments above the data
	quotedHeader bool
	headedByIDs  bool
	konect       bool // whether a comment marks it as one of KONECT's lists of edges

	unsaved   map[int][]int // for a row of a worksheet, the columns whose formulas have no values
	groupings map[string]grouping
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
	if plain, d, o, ok := fromLabVIEW(s, o); ok {
		notes.Add("the file is read as LabVIEW's measurements")
		return parse(ctx, plain, d, o, notes, nil)
	}
	if plain, ok := fromNgspicePrint(s); ok {
		notes.Add("the file is read as what ngspice prints")
		return parse(ctx, plain, dialect{separator: '\t'}, o, notes, nil)
	}
	s, added := fromNetworkX(s, notes)
	d := detect(s, o)
	d.addedLines = added
	notes.Add("cells are separated by %s", d.name())
	return parse(ctx, s, d, o, notes, nil)
}

// parse reads text in a known dialect. For a worksheet, isText reports whether a
// cell was typed as text.
func parse(ctx context.Context, s string, d dialect, o Options, notes *note.List, isText func(line, j int) bool) (*Table, error) {
	t := &Table{dialect: d, options: o, notes: notes}
	comments, err := t.cut(ctx, s)
	if err != nil {
		return nil, err
	}
	t.konect = len(comments) > 0 && konectComment.MatchString(comments[0].text)
	b, err := t.frame(comments)
	if err != nil {
		return nil, err
	}
	width := max(t.indent+b.width, len(t.header))
	if len(t.rows)*width > 1<<20+16*len(s) {
		return nil, fmt.Errorf("most of its %d × %d cells are missing, so it is not a table", len(t.rows), width)
	}
	if err := CheckSize(len(t.rows), width); err != nil {
		return nil, err
	}
	t.readHeadings(width)
	style, err := t.numberStyle(s, b)
	if err != nil {
		return nil, err
	}
	style.stored = isText != nil
	if err := t.fill(ctx, width, style); err != nil {
		return nil, err
	}
	if style.stored && style.marks == commaStyle.marks {
		t.readTypedThousands(isText)
	}
	t.count()
	t.readAmounts(style)
	return t, t.checkColumns()
}

// CheckSize refuses so many values if they are past the limits, or if they and one
// copy, in which they are turned or paired, would not fit in memory.
func CheckSize(rows, columns int) error {
	const bytesPerValue = 2 * 8
	if err := array.CheckDense(rows, columns); err != nil {
		return err
	}
	return memory.Check(bytesPerValue*float64(rows)*float64(columns), fmt.Sprintf("a table of %d × %d values", rows, columns), "save fewer of them, or save them as .npz")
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
			if style.marks[0] != t.separator && t.quickRow(row, t.rows[i].text, style) {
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

func (t *Table) count() {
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
}

func (t *Table) checkColumns() error {
	wordy := 0
	for j := len(t.columns) - 1; j >= 0; j-- {
		if c := t.columns[j]; c.words > 0 || c.empty() && t.heading(j) != "" {
			wordy++
			if wordy > maxWordyColumns {
				return fmt.Errorf("more than %d columns hold text or nothing, so it is not a table of numbers", maxWordyColumns)
			}
		}
		if c := t.columns[j]; c.absent > 0 && !c.empty() && !t.says(j, aboutRemarks) {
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

// row returns the cells of row i.
func (t *Table) row(i int) []string {
	if t.series == nil {
		return t.cells(nil, t.rows[i])
	}
	cells := make([]string, len(t.series))
	for j, column := range t.series {
		cells[j] = column.cell(i)
	}
	return cells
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
