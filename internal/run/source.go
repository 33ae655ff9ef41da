// Package run is the one path from an INPUT and parameters to snapshots and a
// report. The screen, the headless commands and the server all take it.
package run

import (
	"context"
	"fmt"
	"slices"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/memo"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// A Source is an opened input. It is safe for concurrent use.
type Source struct {
	Spec     Spec
	Notes    []string // what was assumed in reading it
	Warnings []string // those of the notes that lose data, or rest on a doubtful guess
	Preview  *Preview // if it is a table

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
	in, preview, err := spec.Inspect(ctx)
	if err != nil {
		return nil, err
	}
	if in.Network != nil {
		connected(&in)
		in.Network = new(*in.Network) // the caller's own may change
	}
	s := &Source{Spec: spec, Notes: in.Notes, Warnings: in.Warnings, Preview: preview, measured: in.Measurements, included: in.Files}
	s.network, s.truth = in.Network, in.Network
	s.problems.Size = max(1, min(8, 100_000/max(1, s.Nodes())))
	if spec.TrueNetwork == nil && spec.Truth == "" {
		return s, nil
	}
	name, truth, err := spec.loadTruth(ctx)
	if err != nil {
		return nil, err
	}
	connected(&truth)
	s.truth, s.included = truth.Network, slices.Concat(s.included, truth.Files)
	s.note(name, truth)
	return s, nil
}

// Simulated reports whether the source is a network, whose measurements depend
// on the simulation parameters.
func (s *Source) Simulated() bool { return s.network != nil }

// Traits returns what decides which parameters apply to the source.
func (s *Source) Traits() model.Traits {
	currents := s.Spec.Read.Currents != loaders.NoCurrents && (s.Simulated() || s.measured.HasCurrents())
	return model.Traits{Simulated: s.Simulated(), Currents: currents}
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

// Protect refuses a path that is one of the files that were read, by any name.
func (s *Source) Protect(path string) error {
	return protect(path, slices.Concat(s.Spec.Files(), s.included)...)
}

// note adds what was assumed about another input, under its name.
func (s *Source) note(name string, in model.Input) {
	s.Notes, s.Warnings = slices.Concat(s.Notes, about(name, in.Notes)), slices.Concat(s.Warnings, about(name, in.Warnings))
}

// connected leaves only the largest piece of the input's network, and reports
// whether there were others.
func connected(in *model.Input) bool {
	nodes, pieces := topology.Largest(*in.Network)
	if pieces <= 1 {
		return false
	}
	warn(in, fmt.Sprintf("the network is in %d pieces; the largest is used, with %d of its %d nodes", pieces, len(nodes), in.Network.Nodes))
	in.Network = new(topology.Subgraph(*in.Network, nodes))
	return true
}

func warn(in *model.Input, warning string) {
	in.Notes, in.Warnings = append(slices.Clip(in.Notes), warning), append(slices.Clip(in.Warnings), warning)
}
