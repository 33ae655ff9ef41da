// Package loaders reads networks and measurements from the files that people
// have, and writes them for the tools that they use.
//
// [Read] tells the format from the contents, and from the extension where text
// has no signature. Whatever it assumes goes into the notes of its result,
// and [Options] can overrule it. The formats and the rules are in docs/files.md.
package loaders

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/model"
)

// Read returns the network or the measurements in a file, which may be gzipped.
// Measurements are finite and have at least two nodes; a network has at least
// one edge, and may be in pieces. An error starts with the path of its file.
func Read(ctx context.Context, path string, o Options) (model.Input, error) {
	return (&reader{ctx: ctx, path: path, Options: o}).input()
}

// ReadFrom is like [Read] for all that src gives, which it holds in memory. The
// name stands in for a path: it gives the extension and starts each error. It
// may be empty, and is never opened. A netlist that includes a file is refused,
// so the only files that can be read are those that the options name. The context
// is checked between reads, and cannot interrupt one that blocks.
func ReadFrom(ctx context.Context, src io.Reader, name string, o Options) (model.Input, error) {
	in, _, err := InspectFrom(ctx, src, name, o)
	return in, err
}

// ReadAll is like [Read] for files of measurements, which it joins: the nodes by
// name, and the measurements by time or else one after another.
func ReadAll(ctx context.Context, paths []string, o Options) (model.Input, error) {
	in, _, err := Inspect(ctx, paths, o)
	return in, err
}

// input reads the file, and names it in any error.
func (r *reader) input() (model.Input, error) {
	if err := r.Validate(); err != nil {
		return model.Input{}, err
	}
	r.rules, _ = table.ParseRules(r.Columns) // they are valid
	in, err := r.read()
	// A misspelt name may well be the cause of any other error.
	if unused := r.checkRules(); unused != nil && (err == nil || r.preview != nil && r.excitationFile() == "" && len(r.more) == 0) {
		in, err = model.Input{}, unused
	}
	if r.ctx.Err() != nil {
		return model.Input{}, r.ctx.Err() // a reader that was cut short may report anything
	}
	if _, named := errors.AsType[fileError](err); err != nil && !named {
		err = fileError{r.path, err}
	}
	return in, err
}

// A reader reads one file.
type reader struct {
	Options
	ctx     context.Context
	path    string
	more    []string  // further files of measurements, to join to it
	stream  io.Reader // if not nil, the contents, and path is only their name
	rules   []*table.Rule
	notes   note.List
	files   []string // the other files that were read
	preview *Preview // of the table that was read, if any

	voltages *signals // if the file is read for the currents that go with them
}

// content is what a file holds: one of the two is set.
type content struct {
	network *model.Graph
	signals *signals

	terminals []string          // of a netlist: the nodes where its sources attach
	aliases   map[string]string // of a netlist: the names that shorts merged away
}

type fileError struct {
	path  string
	cause error
}

func (e fileError) Error() string {
	if e.path == "" {
		return e.cause.Error()
	}
	return fmt.Sprintf("%s: %v", e.path, e.cause)
}

func (e fileError) Unwrap() error { return e.cause }

func (r *reader) read() (model.Input, error) {
	if r.As == "" && (r.excitationFile() != "" || r.Source != "" || r.NodesIn != "") {
		r.As = AsMeasurements
	}
	open := r.open
	if len(r.more) > 0 {
		open = r.openSeveral
	}
	c, err := open()
	switch {
	case err != nil:
		return model.Input{}, err
	case c.network != nil && (r.excitationFile() != "" || r.Source != ""):
		return model.Input{}, errors.New("this is a network, so it takes no --currents, --power or --source; they go with a file of voltages")
	case c.network != nil && r.Labels != "" && c.network.Labels == nil:
		return model.Input{}, errors.New("this network has no columns or arrays for --labels to pick from")
	case c.network != nil:
		return r.described(model.Input{Network: c.network, Terminals: c.terminals, Aliases: c.aliases}), nil
	}
	if err := r.complete(c.signals); err != nil {
		return model.Input{}, err
	}
	return r.described(model.Input{Measurements: &c.signals.Measurements}), nil
}

// described adds what was learned in reading.
func (r *reader) described(in model.Input) model.Input {
	in.Notes, in.Warnings = r.notes.Split()
	in.Files = r.files
	return in
}

// complete turns signals as they were read into measurements to learn from.
func (r *reader) complete(s *signals) error {
	if r.Currents == NoCurrents {
		s.Y = model.Matrix{}
	}
	if r.excitationFile() != "" {
		if err := r.addCurrents(s); err != nil {
			return err
		}
	}
	if err := s.Validate(); err != nil {
		return err
	}
	source, err := r.clearSource(s)
	if err != nil {
		return err
	}
	if err := r.mendGaps(s); err != nil {
		return err
	}
	if s.X.Rows < 2 {
		return fmt.Errorf("there is only one node, with %s, and a network needs two; if the nodes are the %s, use --nodes-in %[2]s",
			note.Count(s.X.Cols, "measurement"), s.axis.other())
	}
	if err := r.powerToCurrents(s); err != nil {
		return err
	}
	return r.balanceAt(s, source)
}
