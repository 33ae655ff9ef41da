package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"github.com/sglab/sglab/sample"
)

func newRoot() *cobra.Command {
	var learning learnFlags
	var screen screenFlags
	root := &cobra.Command{
		Use:   "sglab [INPUT]...",
		Short: "Learn a resistor network from voltage and current measurements",
		Long: `sglab learns a resistor network from voltage and current measurements, and lets
you watch and steer the learning.

INPUT is a file of measurements, a network to measure by simulation, or a
sample. Several files of measurements are joined. With none, sglab opens a demo.
With piped input, without a terminal, or with -o or --json, it does what
"sglab learn" does.`,
		Example: `  sglab
  sglab torus:100 -r 10
  sglab voltages.csv --currents currents.csv`,
		Version:           version(),
		Args:              inputOrTypo,
		ValidArgsFunction: completeInput,
		SilenceErrors:     true,
		SilenceUsage:      true,

		SuggestionsMinimumDistance: 2,
		RunE: func(cmd *cobra.Command, args []string) error {
			if !isTerminal(cmd.OutOrStdout()) || !term.IsTerminal(os.Stdin.Fd()) || learning.headless() {
				return learning.run(cmd, args)
			}
			spec, err := learning.input(cmd, args)
			if err != nil {
				return err
			}
			return runWorkbench(cmd, spec, learning.params, screen)
		},
	}
	learning.register(root)
	screen.register(root)
	root.SetFlagErrorFunc(flagError)
	root.SetUsageFunc(printUsage)
	root.AddCommand(
		newLearn(),
		newMeasure(),
		newCompare(),
		newInspect(),
		newSamples(),
		newServe(),
		newReduce(),
		newSweep(),
		newReproduce(),
	)
	addBuiltIns(root)
	return root
}

// addBuiltIns adds cobra's own commands, with examples like the others.
func addBuiltIns(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	examples := map[string]string{
		"help":       "  sglab help learn",
		"completion": "  source <(sglab completion bash)",
		"bash":       "  source <(sglab completion bash)",
		"zsh":        "  source <(sglab completion zsh)",
		"fish":       "  sglab completion fish | source",
		"powershell": "  sglab completion powershell | Out-String | Invoke-Expression",
	}
	for _, cmd := range root.Commands() {
		for _, each := range append([]*cobra.Command{cmd}, cmd.Commands()...) {
			each.Example = cmp.Or(each.Example, examples[each.Name()])
		}
	}
}

// inputOrTypo accepts any INPUTs, unless the first looks like a misspelt command.
func inputOrTypo(cmd *cobra.Command, args []string) error {
	if len(args) > 0 && args[0] != "" && !sample.Is(args[0]) {
		_, err := os.Stat(args[0])
		if like := cmd.SuggestionsFor(args[0]); errors.Is(err, fs.ErrNotExist) && len(like) > 0 {
			return fmt.Errorf("%q is no file, sample or command; did you mean %q?", args[0], like[0])
		}
	}
	return nil
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(file.Fd())
}
