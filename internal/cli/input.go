package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/sample"
)

// resolveInput completes spec with the input that args name: a sample, one file
// or several, or standard input. Without args it is whatever is piped in, or
// else the demo.
func resolveInput(cmd *cobra.Command, spec run.Spec, args []string) (_ run.Spec, err error) {
	piped := 0
	for _, path := range []*string{&spec.Truth, &spec.Read.Currents, &spec.Read.Power} {
		if *path == stdinArg {
			*path = run.StdinPath
			piped++
		}
	}
	spec = spec.WithInputs(args)
	switch named := slices.Contains(args, stdinArg); {
	case named && len(args) > 1:
		return spec, usagef("- cannot be one of several files")
	case named && piped > 0, piped > 1:
		return spec, usagef("standard input can be read only once")
	case named:
		spec.Stdin, err = openStdin(cmd.Context())
	case len(args) == 0 && piped == 0:
		spec.Stdin, err = pipedInput(cmd)
	}
	switch {
	case err != nil:
		return spec, err
	case spec.Stdin != nil:
		spec.Input = "standard input"
	case len(args) == 0:
		spec.Input = sample.Demo
		return spec, requireNoReadFlags(spec.Read)
	}
	return spec, nil
}

// requireNoReadFlags refuses the flags that describe an input, where there is none.
func requireNoReadFlags(o loaders.Options) error {
	if o.Currents == loaders.NoCurrents {
		o.Currents = "" // the demo has currents to leave out
	}
	switch flags := o.Flags(); {
	case len(flags) == 0:
		return nil
	case o.Currents != "" || o.Power != "":
		return usagef("there are no voltages to go with %s; name their file as the INPUT, or pipe it in", flags[0][0])
	default:
		return usagef("%s says how to read an INPUT, but there is none; name a file, or pipe one in", flags[0][0])
	}
}
