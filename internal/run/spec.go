package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// StdinPath is the path of standard input, on the systems that have one.
const StdinPath = "/dev/stdin"

// A Spec names an input and says how to read it.
type Spec struct {
	Input string // a sample or a file; empty for the demo
	Truth string // a network to score against, if any
	Read  loaders.Options

	// Data and TrueNetwork, where set, stand in for the files: Input and Truth
	// are then only names to show.
	Data        *model.Input
	TrueNetwork *model.Graph
	// Stdin, where set, is read in place of Input, which is then only a name.
	Stdin io.Reader

	more string // further files of measurements, each after a NUL, so that a Spec is comparable
}

// WithInputs returns spec for a sample or a file, or for several files of
// measurements that are to be joined.
func (spec Spec) WithInputs(names []string) Spec {
	spec.Input, spec.more = "", ""
	for i, name := range names {
		if i == 0 {
			spec.Input = name
		} else {
			spec.more += "\x00" + name
		}
	}
	return spec
}

// Inputs returns Input, and any files that are joined to it.
func (spec Spec) Inputs() []string {
	return append([]string{spec.Input}, strings.Split(spec.more, "\x00")[1:]...)
}

// Name returns the input's name in a summary.
func (spec Spec) Name() string {
	if more := len(spec.Inputs()) - 1; more > 0 {
		return fmt.Sprintf("%s and %d more", spec.Input, more)
	}
	return spec.Input
}

// Files returns every name in the spec that may be that of a file.
func (spec Spec) Files() []string {
	files := append(spec.Inputs(), spec.Truth, spec.Read.Currents, spec.Read.Power)
	if spec.Stdin != nil {
		files[0] = StdinPath
	}
	return slices.DeleteFunc(files, func(name string) bool { return name == "" })
}

// A Preview is the top of a table, and how it is read.
type Preview = loaders.Preview

// Inspect returns what the input holds, and the layout of a table or else nil.
// It returns the layout even with an error, if it got that far.
func (spec Spec) Inspect(ctx context.Context) (model.Input, *Preview, error) {
	switch inputs := spec.Inputs(); {
	case spec.Data != nil:
		return *spec.Data, nil, validate(*spec.Data)
	case spec.Stdin != nil:
		progress.Step(ctx, "reading")
		return loaders.InspectFrom(ctx, spec.Stdin, spec.Input, spec.Read)
	case len(inputs) > 1 && slices.ContainsFunc(inputs, sample.Is):
		return model.Input{}, nil, fmt.Errorf("%s is a sample, and only files of measurements can be joined", inputs[slices.IndexFunc(inputs, sample.Is)])
	case sample.Is(spec.Input):
		progress.Step(ctx, "generating the sample")
		in, err := sample.Generate(spec.Input)
		flags := slices.DeleteFunc(spec.Read.Flags(), func(flag [2]string) bool {
			return flag == [2]string{"--as", string(loaders.AsNetwork)} || flag == [2]string{"--currents", loaders.NoCurrents}
		})
		if len(flags) > 0 {
			warn(&in, fmt.Sprintf("%s is a sample and not a file, so %s is ignored", spec.Input, flags[0][0]))
		}
		return in, nil, err
	default:
		progress.Step(ctx, "reading")
		return loaders.Inspect(ctx, inputs, spec.Read)
	}
}

func validate(in model.Input) error {
	switch {
	case (in.Network == nil) == (in.Measurements == nil):
		return errors.New("the data must hold either a network or measurements")
	case in.Network != nil:
		return in.Network.Validate()
	}
	return in.Measurements.Validate()
}

// loadNetwork reads an input that must be a network.
func (spec Spec) loadNetwork(ctx context.Context) (model.Input, error) {
	spec.Read.As = loaders.AsNetwork
	in, _, err := spec.Inspect(ctx)
	if err == nil && in.Network == nil {
		return model.Input{}, fmt.Errorf("%s holds measurements, but a network is needed here", spec.Input)
	}
	return in, err
}

// loadTruth returns the true network, and a name for it.
func (spec Spec) loadTruth(ctx context.Context) (string, model.Input, error) {
	if spec.TrueNetwork == nil {
		in, err := Spec{Input: spec.Truth}.loadNetwork(ctx)
		return spec.Truth, in, err
	}
	const name = "the true network"
	if err := spec.TrueNetwork.Validate(); err != nil {
		return name, model.Input{}, fmt.Errorf("%s: %w", name, err)
	}
	return name, model.Input{Network: new(*spec.TrueNetwork)}, nil
}

// Inspect is [Spec.Inspect] for a sample or a file.
func Inspect(ctx context.Context, name string, options loaders.Options) (model.Input, *Preview, error) {
	return Spec{Input: name, Read: options}.Inspect(ctx)
}

// Load returns what a sample or a file holds.
func Load(ctx context.Context, name string, options loaders.Options) (model.Input, error) {
	in, _, err := Inspect(ctx, name, options)
	return in, err
}

// Network returns the largest piece of the network in a sample or a file, with
// notes on what was assumed.
func Network(ctx context.Context, name string, options loaders.Options) (model.Graph, []string, error) {
	in, err := Spec{Input: name, Read: options}.loadNetwork(ctx)
	if err != nil {
		return model.Graph{}, nil, err
	}
	connected(&in)
	return *in.Network, in.Notes, nil
}
