package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

func newMeasure() *cobra.Command {
	var flags measureFlags
	cmd := &cobra.Command{
		Use:   "measure NETWORK -o FILE",
		Short: "Simulate voltages and currents",
		Long: `Inject random currents into NETWORK, a file or a sample, and write them as Y
with the voltages that they cause as X.`,
		Example: `  sglab measure torus:100 -o torus.npz
  sglab measure grid:50 -m 20 --noise 0.01 --seed 7 -o noisy.npz`,
		Args:              arguments("NETWORK"),
		ValidArgsFunction: completeInput,
		RunE:              flags.run,
	}
	addParamFlags(cmd, &flags.params, func(p model.Parameter) bool { return p.Simulation })
	cmd.Flags().StringVar(&flags.read.Var, "var", "", "read the network from the variable `NAME`")
	cmd.Flags().StringArrayVarP(&flags.outputs, "output", "o", nil, "write the measurements to `FILE`, in the format of its extension")
	addJSONFlag(cmd, &flags.json)
	return cmd
}

type measureFlags struct {
	params  model.Params
	read    loaders.Options
	outputs []string
	json    bool
}

// A measureReport is what `sglab measure --json` prints.
type measureReport struct {
	Nodes        int      `json:"nodes"`
	Measurements int      `json:"measurements"`
	Notes        []string `json:"notes"`
}

func (f *measureFlags) run(cmd *cobra.Command, args []string) error {
	if len(f.outputs) == 0 {
		return usagef("-o FILE is missing")
	}
	spec := run.Spec{Input: args[0]}
	if err := spec.CheckSize(f.params); err != nil {
		return err
	}
	for _, path := range f.outputs {
		if err := errors.Join(spec.Protect(path), loaders.CheckMeasurementsPath(path)); err != nil {
			return err
		}
	}
	var report measureReport
	err := withProgress(cmd, func(ctx context.Context) error {
		g, notes, err := run.Network(ctx, args[0], f.read)
		if err != nil {
			return err
		}
		data, err := sample.Measure(ctx, g, f.params)
		if err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		report = measureReport{data.X.Rows, data.X.Cols, append([]string{}, notes...)}
		progress.Step(ctx, "writing")
		for _, path := range f.outputs {
			err = errors.Join(err, loaders.WriteMeasurements(ctx, path, data))
		}
		return err
	})
	if err != nil {
		return err
	}
	printNotes(cmd, report.Notes)
	if f.json {
		return printJSON(cmd, report)
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %d nodes × %d measurements\n", plain.Text(args[0]), report.Nodes, report.Measurements)
	return err
}
