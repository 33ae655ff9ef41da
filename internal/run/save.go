package run

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// Protect refuses a path that is one of the spec's own files, by any name.
func (spec Spec) Protect(path string) error {
	return protect(path, spec.Files()...)
}

func protect(path string, inputs ...string) error {
	output, err := os.Stat(path)
	if err != nil {
		return nil // so it is no input; whether it can be written is checked apart
	}
	for _, name := range inputs {
		if input, err := os.Stat(name); err == nil && os.SameFile(input, output) {
			return fmt.Errorf("%s is an input, and inputs are never overwritten; choose another name", path)
		}
	}
	return nil
}

// CheckOutput reports why a result could not be saved to path.
func (spec Spec) CheckOutput(path string) error {
	if err := spec.Protect(path); err != nil {
		return err
	}
	if figure.Is(path) {
		return atomicfile.Check(path)
	}
	err := loaders.CheckNetworkPath(path)
	if err != nil && atomicfile.Check(path) == nil { // so it is the extension
		return fmt.Errorf("%w, or for a figure %s", err, figure.Extensions)
	}
	return err
}

// CheckOutput is [Spec.CheckOutput], and also protects the files that a netlist
// included.
func (s *Source) CheckOutput(path string) error {
	if err := s.Protect(path); err != nil {
		return err
	}
	return s.Spec.CheckOutput(path)
}

// An Output is a file to write.
type Output struct {
	Path  string
	Table Table // without one, the path's extension says what to write
}

// A Table is what the rows of a CSV file describe.
type Table string

// The tables.
const (
	Nodes Table = "nodes"
	Edges Table = "edges"
)

// CheckOutputs reports why some outputs could not all be written.
func (spec Spec) CheckOutputs(outputs []Output) error {
	tables := map[string]Table{}
	for _, o := range outputs {
		var err error
		if o.Table == "" {
			err = spec.CheckOutput(o.Path)
		} else {
			err = cmp.Or(spec.Protect(o.Path), loaders.CheckTablePath(o.Path))
		}
		if err != nil {
			return err
		}
		path, _ := filepath.Abs(o.Path) // it fails only without a working folder, and then so does writing
		if other, seen := tables[path]; seen && other != o.Table {
			return fmt.Errorf("%s is named for two outputs, and one would overwrite the other", o.Path)
		}
		tables[path] = o.Table
	}
	return nil
}

// Save is [Problem.Save] for a run with p, once the path has been checked.
func (s *Source) Save(ctx context.Context, path string, p model.Params, result model.Snapshot) error {
	if err := s.CheckOutput(path); err != nil {
		return err
	}
	problem, err := s.Problem(ctx, p)
	if err != nil {
		return err
	}
	return problem.Save(ctx, Output{Path: path}, result)
}

// Save writes the graph of a run's last snapshot, a table of it, or a figure of
// the run.
func (pr *Problem) Save(ctx context.Context, o Output, result model.Snapshot) (err error) {
	if figure.Is(o.Path) {
		f, err := pr.source.figures.Get(ctx, result.Report, func() (figure.Figure, error) { return pr.figure(ctx, result) })
		if err != nil {
			return fmt.Errorf("cannot draw %s: %w", o.Path, err)
		}
		progress.Step(ctx, "writing")
		return f.Write(ctx, o.Path)
	}
	a := loaders.Annotated{Graph: result.Graph, Estimates: result.Report.Estimates}
	if o.Table == Nodes || loaders.HoldsAnnotations(o.Path) {
		if a, err = pr.annotate(ctx, result); err != nil {
			return fmt.Errorf("cannot write %s: %w", o.Path, err)
		}
	}
	progress.Step(ctx, "writing")
	switch o.Table {
	case Nodes:
		return loaders.WriteNodeTable(ctx, o.Path, a)
	case Edges:
		return loaders.WriteEdgeTable(ctx, o.Path, a)
	}
	return loaders.WriteAnnotated(ctx, o.Path, a)
}
