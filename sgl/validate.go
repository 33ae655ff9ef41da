package sgl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl/internal/refine/likelihood"
)

// ErrTooFewMeasurements is returned where none can be held out.
var ErrTooFewMeasurements = errors.New("too few measurements to validate")

// A holdOut is a learner for the first four fifths of the voltages x.
type holdOut struct {
	learner *Learner
	x       model.Matrix
}

// Validate gives the scores that need no truth. It learns again with p but
// without the last fifth of the measurements, and scores that network on the
// fifth. Only the label agreement is that of learned, the network from all of
// them, and it is set even with [ErrTooFewMeasurements].
func (l *Learner) Validate(ctx context.Context, p model.Params, learned model.Graph) (model.Validation, error) {
	undefined := model.Float(math.NaN())
	v := model.Validation{LogLikelihood: undefined, Independent: undefined, NeighbourError: undefined, LabelAgreement: undefined}
	if err := learned.Validate(); err != nil {
		return v, err
	}
	v.LabelAgreement = labelAgreement(learned)
	how := cmp.Or(p.Prepare, model.PrepareNone)
	h, err := l.origin.holdOuts.Get(ctx, how, func() (holdOut, error) { return newHoldOut(l.origin.given, how) })
	if err != nil {
		return v, err
	}
	p.Prepare = model.PrepareNone
	g, _, err := h.learner.result(ctx, p)
	if err != nil {
		return v, err
	}
	scores, err := likelihood.Validate(ctx, g, h.x, h.learner.data.X.Cols)
	if err != nil {
		return v, err
	}
	scores.LabelAgreement = v.LabelAgreement
	return scores, nil
}

// newHoldOut prepares the measurements without a look at the last fifth.
func newHoldOut(given model.Measurements, how model.Prepare) (holdOut, error) {
	m := preparedCount(given.X.Cols, how)
	if m < likelihood.MinMeasurements {
		return holdOut{}, fmt.Errorf("%w: there are %d, and holding out a fifth takes at least %d", ErrTooFewMeasurements, m, likelihood.MinMeasurements)
	}
	fitted := likelihood.Fitted(m)
	data, err := prepare(given, how, fitted)
	if err != nil {
		return holdOut{}, err
	}
	data, _ = balanced(data)
	part := data
	part.X = topology.Columns(data.X, 0, fitted)
	if data.HasCurrents() {
		part.Y = topology.Columns(data.Y, 0, fitted)
	}
	if err := check(part); err != nil {
		return holdOut{}, fmt.Errorf("%w: without the last fifth, %w", ErrTooFewMeasurements, err)
	}
	return holdOut{newLearner(part, part), data.X}, nil
}

func labelAgreement(g model.Graph) model.Float {
	if len(g.Labels) == 0 {
		return model.Float(math.NaN())
	}
	within := 0
	for _, e := range g.Edges {
		if g.Labels[e.S] == g.Labels[e.T] {
			within++
		}
	}
	return model.Float(within) / model.Float(len(g.Edges))
}
