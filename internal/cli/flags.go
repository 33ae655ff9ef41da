package cli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// inputFlags say what to learn from, and with which parameters.
type inputFlags struct {
	params model.Params
	read   loaders.Options
	truth  string
}

func (f *inputFlags) register(cmd *cobra.Command) {
	addParamFlags(cmd, &f.params, func(model.Parameter) bool { return true })
	cmd.Flags().StringVar(&f.truth, "truth", "", "score against this `NETWORK`")
	addReadFlags(cmd, &f.read)
}

// spec names the first input in args, or the demo if there is none.
func (f *inputFlags) spec(args []string) run.Spec {
	spec := run.Spec{Input: sample.Demo, Truth: f.truth, Read: f.read}
	if len(args) > 0 {
		spec.Input = args[0]
	}
	return spec
}

// input is [resolveInput] with the flags.
func (f *inputFlags) input(cmd *cobra.Command, args []string) (run.Spec, error) {
	return resolveInput(cmd, f.spec(args), args)
}

// addParamFlags sets params to the defaults, and adds a flag for each parameter
// that the command wants.
func addParamFlags(cmd *cobra.Command, params *model.Params, wanted func(model.Parameter) bool) {
	*params = model.DefaultParams()
	cmd.Flags().SortFlags = false
	for _, param := range model.Parameters() {
		if !wanted(param) {
			continue
		}
		short := ""
		if len(param.Name) == 1 {
			short = param.Name
		}
		help := param.Help
		if isLongChoice(param) {
			help += ": " + param.Range
		}
		cmd.Flags().VarP(paramValue{param, params}, param.Name, short, help)
		completeWith(cmd, param.Name, param.Steps...)
	}
}

// A paramValue is the flag for one parameter.
type paramValue struct {
	param  model.Parameter
	params *model.Params
}

func (v paramValue) String() string { return v.param.Get(*v.params) }

func (v paramValue) Type() string {
	switch {
	case !v.param.Choice:
		return "N"
	case isLongChoice(v.param):
		return "HOW"
	}
	return strings.Join(v.param.Steps, "|")
}

// isLongChoice reports whether a parameter's words are too wide for the column of flags.
func isLongChoice(param model.Parameter) bool {
	const maxWidth = 20
	return param.Choice && len(strings.Join(param.Steps, "|")) > maxWidth
}

func (v paramValue) Set(text string) (err error) {
	*v.params, err = v.param.Set(*v.params, text)
	return err
}

// flagError drops pflag's preamble from a parameter's error, which names both
// the parameter and the value itself.
func flagError(_ *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if _, ours := invalid.GetFlag().Value.(paramValue); ours {
			return invalid.Unwrap()
		}
	}
	return err
}

// completeWith offers values for a flag to the shell.
func completeWith(cmd *cobra.Command, flag string, values ...string) {
	// It fails only for a flag that is missing or has its values already.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp|cobra.ShellCompDirectiveKeepOrder))
}

// completeInput offers the samples that begin with what was typed, or else files.
func completeInput(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	for _, info := range sample.List() {
		if len(typed) > 1 && strings.HasPrefix(info.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(info.Name, info.Description))
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
