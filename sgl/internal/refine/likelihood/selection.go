package likelihood

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// How far a fit is taken before edges are dropped: the steps from a cold start
// and from a warm one, and the gain at which they stop, in nats a node.
const (
	firstSteps, stageSteps = 12, 4
	stageTol               = 0.5
)

// A state is what is kept of a fit.
type state struct {
	hypothesis
	edges []model.Edge
	gain  float64 // on the held-out measurements
}

func (l *learner) stateOf(f *fit) state { return state{f.hypothesis, f.conducting(), l.gain(f)} }

// chooseModel fits the candidates under each hypothesis that the task allows,
// and returns the fit that best explains the held-out measurements.
func (l *learner) chooseModel(ctx context.Context, start *fit) (best *fit, err error) {
	// Margins, in nats a value. Variances of their own let the conductances drift
	// from one region to the next, so they have to earn their place.
	// So does the gmrf, which tells fewer edges apart.
	const unevenMargin, gmrfMargin, outOfReach = 0.03, 0.02, 0.2
	try := func(f *fit, doing string, margin float64) error {
		if best != nil { // a first step shows whether more are worth taking
			if _, err := f.step(ctx); err != nil || l.gain(f) < l.gain(best)-outOfReach {
				return err
			}
		}
		if err := f.optimise(ctx, firstSteps, stageTol); err != nil {
			return err
		}
		if best != nil && !(l.gain(f) > l.gain(best)+margin) {
			return nil
		}
		best = f
		return l.show(f, doing)
	}
	if l.Model != model.ModelGMRF {
		even := hypothesis{model: model.ModelCurrents, precision: slices.Repeat([]float64{1}, start.x.n)}
		if err := try(start.under(even), "fitting random currents", 0); err != nil || !l.holdsOut() {
			return best, err
		}
		uneven := best.under(best.hypothesis)
		uneven.uneven = true
		uneven.updatePrecision()
		if l.gain(uneven) > l.gain(best)+unevenMargin/6 { // most of the gain comes with refitting
			err = try(uneven, "fitting currents of uneven size", unevenMargin)
		}
	}
	if l.Model != model.ModelCurrents && err == nil {
		err = try(start.under(start.hypothesis), "fitting a Gaussian Markov random field", gmrfMargin)
	}
	return best, err
}

// thresholds are the stages, in standard errors. Edges that stand in for each
// other all look weak until the weakest go, so the steps are small. The later
// ones are for readings that repeat, whose standard errors are too small.
var thresholds = []float64{1, 1.75, 2.5, 3, 4, 5.5, 8, 12, 18, 27, 40, 60}

// chooseThreshold drops edges in stages, and returns the sparsest network that
// explains the held-out measurements about as well as any.
func (l *learner) chooseThreshold(ctx context.Context, f *fit) (chosen state, threshold float64, err error) {
	// Under the currents model a false edge predicts nearly as well as the true
	// ones that it stands in for, so held-out measurements would keep too many.
	// With few measurements, though, few true edges would reach the usual threshold.
	usual := min(2.5, 0.36*math.Sqrt(float64(l.X.Cols)))
	const past = 0.02 // nats a value below the best, at which the search ends
	// Networks tie if they differ by about what a false edge on every few nodes would cost.
	tie := 0.3 / f.information()
	progress.Step(ctx, "choosing edges")
	var best float64
	for stage, t := range thresholds {
		progress.Report(ctx, stage, len(thresholds))
		if err := f.dropBelow(ctx, t); err != nil {
			return state{}, 0, err
		}
		now := l.stateOf(f)
		if stage == 0 || now.gain > best || t <= usual && (f.model == model.ModelCurrents || !l.holdsOut()) {
			best = now.gain
		}
		if !(now.gain < best-tie) {
			chosen, threshold = now, t
		}
		if err := l.show(f, dropping(t)); err != nil {
			return state{}, 0, err
		}
		if t >= usual && !(now.gain > best-past) || len(now.edges) < f.x.n {
			break
		}
	}
	return chosen, threshold, nil
}

func dropping(threshold float64) string {
	return fmt.Sprintf("dropping edges below %g standard errors", threshold)
}

// dropBelow drops the edges that are fewer than so many standard errors above
// zero, but for a spanning tree, and refits the rest.
func (f *fit) dropBelow(ctx context.Context, threshold float64) error {
	scores, err := f.significances(ctx)
	if err != nil {
		return err
	}
	inTree := topology.BestTree(f.x.n, f.edges, scores)
	if err := f.setEdges(ctx, f.network(func(k int) bool { return inTree[k] || scores[k] > threshold })); err != nil {
		return err
	}
	return f.optimise(ctx, stageSteps, stageTol)
}
