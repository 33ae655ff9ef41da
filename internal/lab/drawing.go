package lab

import (
	"context"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/numeric/drawing"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A Drawing places and colours the nodes of a graph.
type Drawing = drawing.Drawing

// Drawing returns the spectral drawing (u₂, u₃) of a graph. If laidOut is set,
// the nodes keep its colours but are at their real positions or, without any,
// spread out by rank. A graph in pieces has no spectral drawing, so it borrows
// that of the step before.
func (r *Run) Drawing(ctx context.Context, of Subject, laidOut bool) (*Drawing, error) {
	state := r.State()
	for of > 0 && state.inPieces(of) {
		of--
	}
	d, err := cached(ctx, r, &r.drawings, of, func() (*Drawing, error) { return r.draw(ctx, state, of) })
	if err != nil || !laidOut {
		return d, err
	}
	if positions := state.Graph(of).Positions; positions != nil {
		return d.At(positions), nil
	}
	return d.Ranked(), nil
}

func (s State) inPieces(of Subject) bool {
	if of < 0 || s.Steps[of].Phase == model.PhaseLoop {
		return false
	}
	_, pieces := topology.Largest(s.Graph(of))
	return pieces > 1
}

// draw lines a learned graph up with the last one drawn, which is the one that
// it replaces on the screen.
func (r *Run) draw(ctx context.Context, state State, of Subject) (*Drawing, error) {
	g := state.Graph(of)
	c, err := circuit.New(ctx, g)
	if err != nil {
		return nil, err
	}
	var guide drawing.Guide
	guide.Anchor, err = r.anchor.Get(ctx, struct{}{}, func() ([]model.Point, error) { return drawing.Anchor(state.Problem.Data), nil })
	if err != nil {
		return nil, err
	}
	if of == Truth {
		guide.Kept = state.Problem.Kept
	} else if of != KNN {
		guide.Previous = r.latest.Load()
	}
	d, err := drawing.Spectral(ctx, c, g.Labels, guide)
	if err == nil && of >= 0 {
		r.latest.Store(d)
	}
	return d, err
}
