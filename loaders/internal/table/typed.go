package table

import (
	"math"
	"strconv"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
)

// A Series is a column from a format that knows its types. It holds numbers or
// text, and a gap is NaN or empty. Dates are text, as in 2024-01-31 10:00:00.
type Series struct {
	Heading string
	Numbers []float64
	Text    []string
}

func (s Series) len() int { return max(len(s.Numbers), len(s.Text)) }

func (s Series) cell(i int) string {
	switch {
	case i < len(s.Text):
		return s.Text[i]
	case i >= len(s.Numbers) || math.IsNaN(s.Numbers[i]):
		return ""
	}
	return strconv.FormatFloat(s.Numbers[i], 'f', -1, 64)
}

// FromSeries returns the table with the given columns, which are of one length.
func FromSeries(columns []Series, o Options, notes *note.List) (*Table, error) {
	if len(columns) == 0 || columns[0].len() == 0 {
		return nil, ErrNoData
	}
	n := columns[0].len()
	if err := CheckSize(n, len(columns)); err != nil {
		return nil, err
	}
	t := &Table{dialect: dialect{separator: '\t', sheetWidth: len(columns)}, options: o, notes: notes, series: columns}
	t.rows, t.values = make([]record, n), array.New(n, len(columns))
	for _, column := range columns {
		t.header = append(t.header, column.Heading)
	}
	for i := range t.rows {
		t.rows[i].line = i + 1
		row := t.values.Row(i)
		for j, column := range columns {
			if i < len(column.Numbers) {
				row[j] = column.Numbers[i]
			} else {
				row[j] = pointStyle.value(column.cell(i))
			}
		}
	}
	t.readHeadings(len(columns))
	t.count()
	t.readAmounts(pointStyle)
	return t, t.checkColumns()
}
