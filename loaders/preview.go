package loaders

import (
	"context"
	"errors"
	"io"

	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/model"
)

// A Preview is the top of a table, and how it is read. Its text is the file's
// own, and may hold any characters.
type Preview struct {
	Shape   string          `json:"shape"`              // wide, long, edges or matrix
	NodesIn Axis            `json:"nodes_in,omitempty"` // in a wide table
	Summary string          `json:"summary"`            // the two above, in a few words
	Columns []PreviewColumn `json:"columns"`
	Rows    [][]string      `json:"rows"` // the first few, with a cell for each column
}

// A PreviewColumn is what one column of a table is taken for.
type PreviewColumn struct {
	Heading string `json:"heading"`
	Role    string `json:"role"`           // as --column takes it
	Unit    string `json:"unit,omitempty"` // as the file states it
}

func newPreview(t *table.Table, layout table.Layout) *Preview {
	const rows = 5
	p := &Preview{Shape: string(layout.Shape)}
	switch {
	case layout.Shape == table.Edges:
		p.Summary = "a list of edges, one in each row"
	case layout.Shape == table.Long:
		p.Summary = "a long table: each row is one node in one measurement"
	case layout.NodesInColumns:
		p.Summary, p.NodesIn = "a wide table: each column is a node, and each row a measurement", Columns
	default:
		p.Summary, p.NodesIn = "a wide table: each row is a node, and each column a measurement", Rows
	}
	var header []string
	header, p.Rows = t.Top(rows)
	p.Columns = make([]PreviewColumn, 0, len(header))
	for j, column := range layout.Columns {
		p.Columns = append(p.Columns, PreviewColumn{Heading: header[j], Role: string(column.Role), Unit: column.Unit.Symbol})
	}
	return p
}

// showMatrix corrects the preview of a wide table whose values are a network's.
func (p *Preview) showMatrix() {
	p.Shape, p.NodesIn, p.Summary = "matrix", "", "the matrix of a network"
	for j, column := range p.Columns {
		if column.Role == string(table.Voltage) {
			p.Columns[j].Role = string(table.Conductance)
		}
	}
}

// Inspect is [ReadAll] that also returns the layout of the first file, if that is
// a table. It does so even with an error, if it got that far.
func Inspect(ctx context.Context, paths []string, o Options) (model.Input, *Preview, error) {
	if len(paths) == 0 {
		return model.Input{}, nil, errors.New("no file is named")
	}
	r := &reader{ctx: ctx, path: paths[0], more: paths[1:], Options: o}
	in, err := r.input()
	return in, r.preview, err
}

// InspectFrom is to [ReadFrom] as [Inspect] is to [ReadAll].
func InspectFrom(ctx context.Context, src io.Reader, name string, o Options) (model.Input, *Preview, error) {
	if src == nil {
		return model.Input{}, nil, errors.New("the reader is nil")
	}
	r := &reader{ctx: ctx, path: name, stream: src, Options: o}
	in, err := r.input()
	return in, r.preview, err
}
