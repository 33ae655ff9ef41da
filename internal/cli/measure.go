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
	Nodes        int `json:"nodes"`
	Measurements int `json:"measurements"`
	remarks
}

func (f *measureFlags) run(cmd *cobra.Command, args []string) error {
	if len(f.outputs) == 0 {
		return usagef("-o FILE is missing")
	}
	f.read.As = loaders.AsNetwork
	spec, err := resolveInput(cmd, run.Spec{Read: f.read}, args)
	if err != nil {
		return err
	}
	if err := spec.CheckMeasure(f.params); err != nil {
		return err
	}
	for _, path := range f.outputs {
		if err := errors.Join(spec.Protect(path), loaders.CheckMeasurementsPath(path)); err != nil {
			return err
		}
	}
	var report measureReport
	err = withProgress(cmd, func(ctx context.Context) (err error) {
		report, err = f.measure(ctx, spec)
		return err
	})
	if err != nil {
		return err
	}
	return printResult(cmd, report.Notes, report.Warnings, func() error {
		if f.json {
			return printJSON(cmd, report)
		}
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %d nodes × %d measurements\n", plain.Text(spec.Input), report.Nodes, report.Measurements)
		return err
	})
}

// measure simulates the network, and writes the outputs.
func (f *measureFlags) measure(ctx context.Context, spec run.Spec) (measureReport, error) {
	source, err := run.Open(ctx, spec)
	if err != nil {
		return measureReport{}, err
	}
	if !source.Simulated() {
		return measureReport{}, fmt.Errorf("%s holds measurements, but a network is needed here", spec.Input)
	}
	for _, path := range f.outputs {
		if err := source.Protect(path); err != nil {
			return measureReport{}, err
		}
	}
	g, _ := source.Network()
	data, err := sample.Measure(ctx, g, f.params)
	if err != nil {
		return measureReport{}, fmt.Errorf("%s: %w", spec.Input, err)
	}
	progress.Step(ctx, "writing")
	for _, path := range f.outputs {
		err = errors.Join(err, loaders.WriteMeasurements(ctx, path, data))
	}
	return measureReport{data.X.Rows, data.X.Cols, newRemarks(source.Notes, source.Warnings)}, err
}
