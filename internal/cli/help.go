package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sglab/sglab/model"
)

// The purposes by which --help groups flags, in its order.
const (
	ownFlags        = "Flags"
	methodFlags     = "Method"
	simulationFlags = "Simulation"
	readingFlags    = "Reading"
	scoringFlags    = "Scoring"
	outputFlags     = "Output"
	screenFlagGroup = "Screen"
	otherFlags      = "Other"
)

var flagGroups = []string{ownFlags, methodFlags, simulationFlags, readingFlags, scoringFlags, outputFlags, screenFlagGroup, otherFlags}

// flagsByGroup names the flags that are not parameters. Any other is its
// command's own.
var flagsByGroup = map[string]string{
	readingFlags:    "currents power source var labels column nodes-in missing as header index decimal",
	scoringFlags:    "truth validate no-scores rank-by",
	outputFlags:     "output nodes-out edges-out json",
	screenFlagGroup: "ascii theme no-mouse no-history",
	otherFlags:      "help version",
}

func groupOf(flag *pflag.Flag) string {
	if value, ok := flag.Value.(paramValue); ok {
		return groupOfParameter(value.param)
	}
	for group, names := range flagsByGroup {
		if slices.Contains(strings.Fields(names), flag.Name) {
			return group
		}
	}
	return ownFlags
}

func groupOfParameter(param model.Parameter) string {
	if param.Simulation {
		return simulationFlags
	}
	return methodFlags
}

// printUsage is cobra's usage, but with the flags in groups where they are many.
func printUsage(cmd *cobra.Command) error {
	var b strings.Builder
	b.WriteString("Usage:\n")
	if cmd.Runnable() {
		fmt.Fprintf(&b, "  %s\n", cmd.UseLine())
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&b, "  %s [command]\n", cmd.CommandPath())
	}
	if cmd.HasExample() {
		fmt.Fprintf(&b, "\nExamples:\n%s\n", cmd.Example)
	}
	if cmd.HasAvailableSubCommands() {
		b.WriteString("\nAvailable Commands:\n")
	}
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() || sub.Name() == "help" {
			fmt.Fprintf(&b, "  %-*s %s\n", sub.NamePadding(), sub.Name(), sub.Short)
		}
	}
	sets := groupFlags(cmd.LocalFlags())
	for _, group := range flagGroups {
		if set := sets[group]; set != nil {
			fmt.Fprintf(&b, "\n%s:\n%s", group, set.FlagUsages())
		}
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&b, "\nUse \"%s [command] --help\" for more information about a command.\n", cmd.CommandPath())
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), b.String())
	return err
}

// groupFlags leaves a few flags in one group.
func groupFlags(flags *pflag.FlagSet) map[string]*pflag.FlagSet {
	const few = 12
	var all []*pflag.Flag
	flags.VisitAll(func(flag *pflag.Flag) { all = append(all, flag) })
	sets := map[string]*pflag.FlagSet{}
	for _, flag := range all {
		group := ownFlags
		if len(all) > few {
			group = groupOf(flag)
		}
		if sets[group] == nil {
			sets[group] = pflag.NewFlagSet(group, pflag.ContinueOnError)
			sets[group].SortFlags = false
		}
		sets[group].AddFlag(flag)
	}
	return sets
}
