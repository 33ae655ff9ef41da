package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/experiment"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/model"
)

func newReproduce() *cobra.Command {
	var flags reproduceFlags
	var list strings.Builder
	var names []cobra.Completion
	for _, e := range experiment.All() {
		fmt.Fprintf(&list, "\n  %-13s %s", e.Name, e.About)
		names = append(names, cobra.CompletionWithDesc(e.Name, e.About))
	}
	cmd := &cobra.Command{
		Use:   "reproduce [EXPERIMENT]... -o DIR",
		Short: "Rerun the paper's experiments",
		Long: `Rerun the paper's experiments, or those named. DIR gets a figure and a CSV file
for each, and report.md, which sets each claim beside what was measured.

--data names a folder with the paper's networks: airfoil1, crack, fe_4elt2 and
G2_circuit, each as .mtx, .mat or .graph. They are published at sparse.tamu.edu.
Without them, generated samples stand in and the results are labelled so.

Experiments:` + list.String(),
		Example: `  sglab reproduce convergence noise -o results
  sglab reproduce --data networks -o results`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp|cobra.ShellCompDirectiveKeepOrder),
		RunE:              flags.run,
	}
	cmd.Flags().StringVarP(&flags.folder, "output", "o", "", "write the results to the folder `DIR`, which is made if need be")
	cmd.Flags().StringVar(&flags.data, "data", "", "read the paper's networks from the folder `DIR`")
	addParamFlags(cmd, &flags.params, func(p model.Parameter) bool { return p.Name == "seed" })
	addJSONFlag(cmd, &flags.json)
	_, _ = cmd.MarkFlagDirname("output"), cmd.MarkFlagDirname("data") // they fail only for a missing flag
	return cmd
}

type reproduceFlags struct {
	folder, data string
	params       model.Params
	json         bool
}

// A reproduceReport is what `sglab reproduce --json` prints.
type reproduceReport struct {
	Experiments []experiment.Outcome `json:"experiments"`
	Report      string               `json:"report"`
	remarks
}

func (f *reproduceFlags) run(cmd *cobra.Command, args []string) error {
	experiments, err := experiment.Select(args)
	if err != nil {
		return usageError{err}
	}
	if f.folder == "" {
		return usagef("-o DIR is missing")
	}
	var study *experiment.Study
	err = withProgress(cmd, func(ctx context.Context) (err error) {
		study, err = experiment.Prepare(ctx, experiments, f.data, f.folder, f.params.Seed)
		return err
	})
	if err != nil {
		return err
	}
	printNotes(cmd, study.Notes)
	report := reproduceReport{Report: study.Report(), remarks: newRemarks(study.Notes, nil)}
	err = withProgress(cmd, func(ctx context.Context) (err error) {
		report.Experiments, err = study.Run(ctx)
		return err
	})
	switch {
	case report.Experiments == nil:
		return err
	case f.json:
		return errors.Join(err, printJSON(cmd, report))
	}
	return errors.Join(err, report.print(cmd.OutOrStdout()))
}

func (r reproduceReport) print(w io.Writer) error {
	for _, o := range r.Experiments {
		fmt.Fprintf(w, "%s (%.1f s)\n", o.Experiment, o.Seconds)
		if o.Error != "" {
			fmt.Fprintln(w, "  failed")
		}
		for _, c := range o.Claims {
			fmt.Fprintf(w, "  %s\n    %s: %s\n", c.Says, c.Judgement(), c.Measured())
		}
	}
	_, err := fmt.Fprintf(w, "\nThe report is %s\n", plain.Text(r.Report))
	return err
}
