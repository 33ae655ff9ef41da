package loaders

import (
	"context"
	"errors"
	"io"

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
