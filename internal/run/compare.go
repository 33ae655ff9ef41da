package run

import (
	"context"
	"fmt"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// A Comparison is the scores of one network against another.
type Comparison struct {
	Scores   model.Scores
	Notes    []string // what was assumed
	Warnings []string // those of the notes that lose data, or rest on a doubtful guess
}

// Compare scores the network that is the spec's input against its truth.
func Compare(ctx context.Context, spec Spec) (Comparison, error) {
	learned, err := spec.loadNetwork(ctx)
	if err != nil {
		return Comparison{}, err
	}
	name, truth, err := spec.loadTruth(ctx)
	if err != nil {
		return Comparison{}, err
	}
	// A network learned from a truth in pieces has the nodes of its largest.
	if connected(&truth) {
		connected(&learned)
	} else if _, pieces := topology.Largest(*learned.Network); pieces > 1 {
		warn(&learned, "the network is in pieces, so only its edges are scored")
	}
	scores, err := sgl.Compare(ctx, *learned.Network, *truth.Network)
	if err != nil {
		return Comparison{}, fmt.Errorf("%s against %s: %w", spec.Input, name, err)
	}
	return Comparison{
		Scores:   scores,
		Notes:    append(about(spec.Input, learned.Notes), about(name, truth.Notes)...),
		Warnings: append(about(spec.Input, learned.Warnings), about(name, truth.Warnings)...),
	}, nil
}

// about returns notes with the name of the input that they are about.
func about(name string, notes []string) []string {
	named := make([]string, len(notes))
	for i, note := range notes {
		named[i] = name + ": " + note
	}
	return named
}
