package sgl

import (
	"context"
	"errors"
	"math"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// scale is Step 5: one factor on all conductances makes the voltages that the
// currents cause as large as those measured (equations 21 to 23).
func (r *run) scale(ctx context.Context) error {
	defer r.lap(&r.report.Seconds.Scale)
	g := r.densifier
	r.densifier = nil
	if !r.data.HasCurrents() {
		r.note("there are no currents, so the scale of the conductances is arbitrary")
		return nil
	}
	progress.Step(ctx, "scaling")
	if len(g.pending) > 0 || len(r.report.History) == 0 {
		if err := g.factorise(ctx); err != nil {
			return err
		}
	}
	fit, err := circuit.FromTree(g.solver, g.place).Fit(ctx, r.data)
	switch {
	case err != nil:
		return err
	case math.IsNaN(fit.Scale):
		r.note("no measurement has both voltages and currents, so the scale of the conductances is arbitrary")
		return nil
	}
	factor := fit.Scale * r.knn.unit // the solver's conductances are relative
	r.graph = r.graph.Scaled(factor)
	r.report.Scale, r.report.FitError = model.Float(factor), model.Float(fit.Error)
	return nil
}

// Scale returns g after the edge scaling of Step 5, or as it is if there are no
// currents to scale by. Applied to a snapshot's Candidates, it gives the scaled
// kNN graph that the paper compares with. The measurements must have a row for
// each node, as [Learner.Measurements] do.
func Scale(ctx context.Context, g model.Graph, data model.Measurements) (model.Graph, error) {
	if err := checkPair(g, data); err != nil || !data.HasCurrents() {
		return g, err
	}
	c, err := circuit.New(ctx, g)
	if err != nil {
		return g, err
	}
	fit, err := c.Fit(ctx, data)
	if err != nil || math.IsNaN(fit.Scale) {
		return g, err
	}
	return g.Scaled(fit.Scale), nil
}

func checkPair(g model.Graph, data model.Measurements) error {
	if g.Nodes != data.X.Rows {
		return errors.New("the network and the measurements have different numbers of nodes")
	}
	return errors.Join(g.Validate(), data.Validate())
}
