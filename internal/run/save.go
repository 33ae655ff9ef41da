package run

import (
	"context"
	"fmt"
	"os"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// Protect refuses a path that is one of the spec's own files, by any name.
func (spec Spec) Protect(path string) error {
	return protect(path, spec.Input, spec.Truth, spec.Read.Currents)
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
	if err := protect(path, s.included...); err != nil {
		return err
	}
	return s.Spec.CheckOutput(path)
}

// Save writes the graph of a run's last snapshot to path, or a figure of the
// run, as the extension says. The parameters are those of the run.
func (s *Source) Save(ctx context.Context, path string, p model.Params, result model.Snapshot) error {
	if err := s.CheckOutput(path); err != nil {
		return err
	}
	if !figure.Is(path) {
		progress.Step(ctx, "writing")
		return loaders.WriteNetwork(ctx, path, result.Graph)
	}
	f, err := s.figures.Get(ctx, result.Report, func() (figure.Figure, error) {
		problem, err := s.Problem(ctx, p)
		if err != nil {
			return figure.Figure{}, err
		}
		return problem.figure(ctx, result)
	})
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	progress.Step(ctx, "writing")
	return f.Write(ctx, path)
}
