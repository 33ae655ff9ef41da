package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
)

func newLearn() *cobra.Command {
	var flags learnFlags
	cmd := &cobra.Command{
		Use:   "learn [INPUT]...",
		Short: "Learn without a screen, and print a summary",
		Long: `Learn a network from INPUT and print a summary.

INPUT is a file of measurements, a network or a sample. A network or a sample is
measured by simulation, and then serves as the truth to score against.
Several files of measurements are joined. With - or no INPUT, whatever is piped
in is read.`,
		Example: `  sglab learn torus:100
  sglab learn signals.csv --prepare centre --refine full --validate --nodes-out nodes.csv
  sglab learn data.npz -k 10 -o learned.mtx --json
  sglab learn voltages.csv --currents currents.csv --refine full -o circuit.sp`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeInput,
		RunE:              flags.run,
	}
	flags.register(cmd)
	return cmd
}

type learnFlags struct {
	inputFlags
	outputs                  []string
	nodesOut, edgesOut       string
	validate, noScores, json bool
}

func (f *learnFlags) register(cmd *cobra.Command) {
	f.inputFlags.register(cmd)
	addValidateFlag(cmd, &f.validate)
	cmd.Flags().BoolVar(&f.noScores, "no-scores", false, "skip the scores against a truth or labels, which can take longer than the learning")
	cmd.Flags().StringArrayVarP(&f.outputs, "output", "o", nil, "write the result to `FILE`, in the format of its extension; may be repeated")
	cmd.Flags().StringVar(&f.nodesOut, "nodes-out", "", "write each node's label, cluster, degree and spectral coordinates to a .csv `FILE`")
	cmd.Flags().StringVar(&f.edgesOut, "edges-out", "", "write each edge's conductance, resistance, standard error and status to a .csv `FILE`")
	addJSONFlag(cmd, &f.json)
}

func addValidateFlag(cmd *cobra.Command, wanted *bool) {
	cmd.Flags().BoolVar(wanted, "validate", false, "learn again without the last fifth of the measurements, and score on that fifth")
}

// headless reports whether a flag asks for what only a run without a screen gives.
func (f *learnFlags) headless() bool { return f.json || f.validate || f.noScores || len(f.files()) > 0 }

func (f *learnFlags) files() (files []run.Output) {
	for _, path := range f.outputs {
		files = append(files, run.Output{Path: path})
	}
	for _, table := range []run.Output{{Path: f.nodesOut, Table: run.Nodes}, {Path: f.edgesOut, Table: run.Edges}} {
		if table.Path != "" {
			files = append(files, table)
		}
	}
	return files
}

func (f *learnFlags) run(cmd *cobra.Command, args []string) error {
	spec, err := f.input(cmd, args)
	if err != nil {
		return err
	}
	if err := spec.CheckRun(f.params); err != nil {
		return err
	}
	if err := spec.CheckOutputs(f.files()); err != nil {
		return err
	}
	var problem *run.Problem
	var result model.Snapshot
	err = withProgress(cmd, func(ctx context.Context) (err error) {
		problem, result, err = f.learn(ctx, spec)
		return err
	})
	report := result.Report
	if report == nil {
		return err
	}

	// The result is saved and printed first, since judging it can take longer.
	printNotes(cmd, without(report.Notes, report.Warnings))
	printed := len(report.Notes)
	summary := newSummary(cmd.OutOrStdout(), problem.Truth != nil && !f.noScores)
	if !f.json {
		summary.print(resultRows(spec.Name(), report))
	}
	if report.Stop != model.Cancelled && cmd.Context().Err() == nil {
		err = errors.Join(err, withProgress(cmd, func(ctx context.Context) error {
			return problem.Judge(ctx, f.params, result, run.Checks{Scores: !f.noScores, Validation: f.validate})
		}))
	}
	printNotes(cmd, without(report.Notes[printed:], report.Warnings))
	defer printWarnings(cmd, report.Warnings)
	if f.json {
		return errors.Join(err, printJSON(cmd, report))
	}
	summary.print(judgementRows(report, problem.Data.HasCurrents()))
	return errors.Join(err, summary.err)
}

// learn finishes the run, and saves its result.
func (f *learnFlags) learn(ctx context.Context, spec run.Spec) (problem *run.Problem, result model.Snapshot, err error) {
	source, err := run.Open(ctx, spec)
	if err != nil {
		return nil, result, err
	}
	for _, file := range f.files() { // only now is it known what a netlist includes
		if err := source.Protect(file.Path); err != nil {
			return nil, result, err
		}
	}
	if problem, err = source.Problem(ctx, f.params); err != nil {
		return nil, result, err
	}
	if result, err = problem.Finish(ctx, f.params); err != nil {
		return problem, result, err
	}
	for _, file := range f.files() {
		err = errors.Join(err, problem.Save(ctx, file, result))
	}
	return problem, result, err
}
