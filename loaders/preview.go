package loaders

import (
	"context"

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

// Inspect is [Read] that also returns the layout, if the file is a table. It
// does so even with an error, if it got that far.
func Inspect(ctx context.Context, path string, o Options) (model.Input, *Preview, error) {
	r := &reader{ctx: ctx, path: path, Options: o}
	in, err := r.input()
	return in, r.preview, err
}
