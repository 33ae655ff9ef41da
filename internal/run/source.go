// Package run is the one path from an INPUT and parameters to snapshots and a
// report. The screen, the headless commands and the server all take it.
package run

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/memo"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// A Spec names an input and says how to read it.
type Spec struct {
	Input string // a sample or a file; empty for the demo
	Truth string // a network to score against, if any
	Read  loaders.Options

	// Data and TrueNetwork, where set, stand in for the files: Input and Truth
	// are then only names to show.
	Data        *model.Input
	TrueNetwork *model.Graph
}

// CheckSize refuses a sample that is too large to measure with p, without
// generating it.
func (spec Spec) CheckSize(p model.Params) error {
	if info, err := sample.Lookup(spec.Input); err == nil && spec.Data == nil {
		if err := circuit.CheckCount(info.Nodes, p.M); err != nil {
			return fmt.Errorf("%s: %w", spec.Input, err)
		}
	}
	return nil
}

// A Source is an opened input. It is safe for concurrent use.
type Source struct {
	Spec     Spec
	Notes    []string // what was assumed in reading it
	Warnings []string // those of the notes that lose data, or rest on a doubtful guess

	network  *model.Graph        // to simulate, or else nil
	measured *model.Measurements // as read, or else nil
	truth    *model.Graph
	included []string // the files that its netlists include

	problems memo.Cache[model.Params, *Problem]
	profile  memo.Cache[struct{}, *score.Profile]     // of the truth
	figures  memo.Cache[*model.Report, figure.Figure] // the latest, to save in several formats
}

// Open reads or generates the input that spec names.
func Open(ctx context.Context, spec Spec) (*Source, error) {
	if spec.Input == "" && spec.Data != nil {
		spec.Input = "data"
	} else if spec.Input == "" {
		spec.Input = sample.Demo
	}
	in, err := spec.load(ctx)
	if err != nil {
		return nil, err
	}
	s := &Source{Spec: spec, Notes: in.Notes, Warnings: in.Warnings, measured: in.Measurements, included: in.Files}
	if in.Network != nil {
		g, notes := connected(*in.Network)
		s.network, s.truth, s.Notes = &g, &g, append(s.Notes, notes...)
	}
	s.problems.Size = max(1, min(8, 100_000/max(1, s.Nodes())))
	if spec.TrueNetwork != nil {
		if err := spec.TrueNetwork.Validate(); err != nil {
			return nil, fmt.Errorf("the true network: %w", err)
		}
		g, notes := connected(*spec.TrueNetwork)
		s.truth, s.Notes = &g, append(s.Notes, about("the true network", notes)...)
	} else if spec.Truth != "" {
		truth, err := loadNetwork(ctx, spec.Truth, loaders.Options{})
		if err != nil {
			return nil, err
		}
		g, cut := connected(*truth.Network)
		s.truth, s.Notes = &g, append(s.Notes, about(spec.Truth, append(truth.Notes, cut...))...)
		s.included = slices.Concat(s.included, truth.Files)
	}
	return s, nil
}

// load returns the spec's data, from memory or by its name.
func (spec Spec) load(ctx context.Context) (model.Input, error) {
	if spec.Data == nil {
		return Load(ctx, spec.Input, spec.Read)
	}
	in := *spec.Data
	in.Notes = slices.Clip(in.Notes)
	switch {
	case (in.Network == nil) == (in.Measurements == nil):
		return in, errors.New("the data must hold either a network or measurements")
	case in.Network != nil:
		return in, in.Network.Validate()
	}
	return in, in.Measurements.Validate()
}

// Simulated reports whether the source is a network, whose measurements depend
// on the simulation parameters.
func (s *Source) Simulated() bool { return s.network != nil }

// Traits returns what decides which parameters apply to the source.
func (s *Source) Traits() model.Traits {
	return model.Traits{Simulated: s.Simulated(), Currents: s.Simulated() || s.measured.HasCurrents()}
}

// Network returns the network that is simulated, if the source is one.
func (s *Source) Network() (model.Graph, bool) {
	if !s.Simulated() {
		return model.Graph{}, false
	}
	return *s.network, true
}

// Nodes returns the number of nodes in the input.
func (s *Source) Nodes() int {
	if s.Simulated() {
		return s.network.Nodes
	}
	return s.measured.X.Rows
}

// Load returns what a sample or a file holds.
func Load(ctx context.Context, name string, options loaders.Options) (model.Input, error) {
	in, _, err := Inspect(ctx, name, options)
	return in, err
}

// A Preview is the top of a table, and how it is read.
type Preview = loaders.Preview

// Inspect is [Load] that also returns the layout of a table, or else nil. It
// does so even with an error, if it got that far.
func Inspect(ctx context.Context, name string, options loaders.Options) (model.Input, *Preview, error) {
	if sample.Is(name) {
		progress.Step(ctx, "generating the sample")
		in, err := sample.Generate(name)
		return in, nil, err
	}
	progress.Step(ctx, "reading")
	return loaders.Inspect(ctx, name, options)
}

// Network returns the largest piece of the network in a sample or a file, with
// notes on what was assumed.
func Network(ctx context.Context, name string, options loaders.Options) (model.Graph, []string, error) {
	g, notes, err := wholeNetwork(ctx, name, options)
	g, cut := connected(g)
	return g, append(notes, cut...), err
}

func wholeNetwork(ctx context.Context, name string, options loaders.Options) (model.Graph, []string, error) {
	in, err := loadNetwork(ctx, name, options)
	if err != nil {
		return model.Graph{}, nil, err
	}
	return *in.Network, in.Notes, nil
}

// loadNetwork is [Load] for an input that must be a network.
func loadNetwork(ctx context.Context, name string, options loaders.Options) (model.Input, error) {
	options.As = loaders.AsNetwork
	in, err := Load(ctx, name, options)
	if err == nil && in.Network == nil {
		return model.Input{}, fmt.Errorf("%s holds measurements, but a network is needed here", name)
	}
	return in, err
}

func connected(g model.Graph) (model.Graph, []string) {
	nodes, pieces := topology.Largest(g)
	if pieces <= 1 {
		return g, nil
	}
	note := fmt.Sprintf("the network is in %d pieces; the largest is used, with %d of its %d nodes", pieces, len(nodes), g.Nodes)
	return topology.Subgraph(g, nodes), []string{note}
}
