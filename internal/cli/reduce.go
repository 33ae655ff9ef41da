package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func newReduce() *cobra.Command {
	var f reduceFlags
	cmd := &cobra.Command{
		Use:   "reduce NETWORK",
		Short: "Replace a known network with a small one",
		Long: `Replace NETWORK, a file or a sample, with a small one that behaves alike at its
ports. Choose them with --ports or --keep. Ground is always kept.

Every resistance is positive and in ohms, and the ports keep their names. The
network is given, so it is solved as often as needed. With neither --density nor
--max-error, the density is 4.`,
		Example: `  sglab reduce chip --keep 0.1 --density 3 -o small.sp
  sglab reduce grid.sp --ports sources --max-error 0.02 -o small.sp
  sglab reduce grid.sp --ports pads.txt --subckt grid -o small.sp`,
		Args:              arguments("NETWORK"),
		ValidArgsFunction: completeInput,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.job.Ports, "ports", "", "a `FILE` of names and patterns such as pad*, or \"sources\" for the nodes where a netlist's sources attach")
	flags.Float64Var(&f.job.Keep, "keep", 0, "take this `SHARE` of the nodes as ports, at random")
	flags.IntVar(&f.job.Seed, "seed", model.DefaultParams().Seed, "choose the nodes for --keep by this `N`")
	flags.Float64Var(&f.job.Density, "density", 0, "allow at most `D` resistors for each port")
	flags.Float64Var(&f.job.MaxError, "max-error", 0, "find the fewest resistors whose voltage error is at most `E`")
	flags.StringVar(&f.read.Var, "var", "", "read the network from the variable `NAME`")
	flags.StringArrayVarP(&f.job.Outputs, "output", "o", nil, "write the result to `FILE`, in the format of its extension; may be repeated")
	flags.StringVar(&f.job.Subcircuit, "subckt", "", "write the netlist as a .subckt of this `NAME`, with the ports as its pins")
	addJSONFlag(cmd, &f.json)
	return cmd
}

type reduceFlags struct {
	job  run.ReduceJob
	read loaders.Options
	json bool
}

func (f *reduceFlags) check(given func(flag string) bool) error {
	switch job := f.job; {
	case job.Ports == "" && !given("keep"):
		return usagef("say which nodes are ports, with --ports FILE, --ports sources or --keep SHARE")
	case given("ports") && given("keep"):
		return usagef("give --ports or --keep, not both")
	case given("density") && given("max-error"):
		return usagef("give --density or --max-error, not both")
	case given("keep") && !(job.Keep > 0 && job.Keep <= 1):
		return usagef("keep must be above 0 and at most 1, not %g", job.Keep)
	case given("density") && !(job.Density > 0):
		return usagef("density must be above 0, not %g", job.Density)
	case given("max-error") && !(job.MaxError > 0):
		return usagef("max-error must be above 0, not %g", job.MaxError)
	case given("subckt") && (job.Subcircuit == "" || len(job.Outputs) == 0):
		return usagef("--subckt needs a NAME, and a netlist to write with -o")
	}
	return nil
}

func (f *reduceFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.check(cmd.Flags().Changed); err != nil {
		return err
	}
	spec, err := resolveInput(cmd, run.Spec{Read: f.read}, args)
	if err != nil {
		return err
	}
	var report *run.ReduceReport
	err = withProgress(cmd, func(ctx context.Context) (err error) {
		report, err = run.Reduce(ctx, spec, f.job)
		return err
	})
	if report == nil {
		return err
	}
	return errors.Join(err, printResult(cmd, report.Notes, report.Warnings, func() error {
		if f.json {
			return printJSON(cmd, report)
		}
		return printReduction(cmd.OutOrStdout(), spec.Input, report)
	}))
}

func printReduction(w io.Writer, input string, r *run.ReduceReport) error {
	rows := [][]string{
		{"input", input},
		{"ports", fmt.Sprint(r.Ports)},
		{"nodes", fmt.Sprintf("%d before, %d after", r.Before.Nodes, r.After.Nodes)},
		{"resistors", fmt.Sprintf("%d before, %d after, %.3f per port", r.Before.Resistors, r.After.Resistors, r.Density)},
		{"voltage error", number(r.VoltageError) + " at the ports, under fresh random currents"},
	}
	if r.LoadError.Defined() {
		rows = append(rows, []string{"load error", number(r.LoadError) + " against ground, with a load on every port"})
	}
	return printTable(w, append(rows,
		[]string{"resistance error", number(r.ResistanceError) + " between two ports, as a median"},
		[]string{"seconds", fmt.Sprintf("%.3f", r.Seconds)}))
}
