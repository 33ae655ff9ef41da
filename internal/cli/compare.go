package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
)

// A compareReport is what `sglab compare --json` prints.
type compareReport struct {
	model.Scores
	remarks
}

func newCompare() *cobra.Command {
	var json bool
	cmd := &cobra.Command{
		Use:   "compare LEARNED TRUTH",
		Short: "Score one network against another",
		Long: `Score the network LEARNED against TRUTH. Each is a file or a sample. Nodes are
matched by name where both have names, and otherwise by position.`,
		Example: `  sglab learn torus:100 -o learned.mtx
  sglab compare learned.mtx torus:100`,
		Args:              arguments("LEARNED", "TRUTH"),
		ValidArgsFunction: completeInput,
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, err := resolveInput(cmd, run.Spec{Truth: args[1]}, args[:1])
			if err != nil {
				return err
			}
			var found run.Comparison
			err = withProgress(cmd, func(ctx context.Context) (err error) {
				found, err = run.Compare(ctx, spec)
				return err
			})
			if err != nil {
				return err
			}
			return printResult(cmd, found.Notes, found.Warnings, func() error {
				if json {
					return printJSON(cmd, compareReport{found.Scores, newRemarks(found.Notes, found.Warnings)})
				}
				return printTable(cmd.OutOrStdout(), scoreRows(found.Scores))
			})
		},
	}
	addJSONFlag(cmd, &json)
	return cmd
}
