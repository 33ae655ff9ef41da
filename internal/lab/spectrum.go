package lab

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/topology"
)

// A Spectrum is the first 50 nonzero eigenvalues of a graph, after the edge
// scaling of Step 5, and what follows from them.
type Spectrum struct {
	Values []float64 // nil for a graph in pieces
	Pieces int
	// Arbitrary says that there were no currents to set the scale.
	Arbitrary bool
	// Scale is the factor that Step 5 gives, or 1 for a graph that needs none.
	Scale float64
	// FitError is the scaled graph's error on the measured voltages; NaN without
	// currents, and for the true network.
	FitError float64
	// Objective is F on the scaled graph; NaN for the true network.
	Objective float64

	// scored is how many of the values count in an error: as in the scores, a
	// network with no more than these leaves out its last.
	scored int
}

// Spectrum returns the spectrum of one of the run's graphs.
func (r *Run) Spectrum(ctx context.Context, of Subject) (*Spectrum, error) {
	return cached(ctx, r, &r.spectra, of, func() (*Spectrum, error) {
		state := r.State()
		if of != Truth {
			return state.spectrum(ctx, of, r.Job.Params.Sigma2)
		}
		truth, err := state.Problem.TruthProfile(ctx)
		if err != nil {
			return nil, err
		}
		values, err := truth.Eigenvalues(ctx)
		return &Spectrum{Values: values, Pieces: 1, Scale: 1, FitError: math.NaN(), Objective: math.NaN()}, err
	})
}

func (s State) spectrum(ctx context.Context, of Subject, sigma2 float64) (*Spectrum, error) {
	g, data := s.Graph(of), s.Problem.Data
	out := &Spectrum{Pieces: 1, Arbitrary: !data.HasCurrents(), Scale: 1, FitError: math.NaN(), Objective: math.NaN()}
	if s.inPieces(of) {
		_, out.Pieces = topology.Largest(g)
		return out, nil
	}
	profile := score.NewProfile(g)
	values, err := profile.Eigenvalues(ctx)
	if err != nil {
		return nil, err
	}
	if data.HasCurrents() {
		c, err := profile.Circuit(ctx)
		if err != nil {
			return nil, err
		}
		fit, err := c.Fit(ctx, data)
		switch {
		case err != nil:
			return nil, err
		case math.IsNaN(fit.Scale):
			out.Arbitrary = true
		case s.unscaled(of):
			out.Scale, out.FitError = fit.Scale, fit.Error
		default:
			out.FitError = fit.Unscaled
		}
	}
	out.Values, out.scored = scaled(values, out.Scale), scoredOf(len(values), g.Nodes)
	out.Objective = score.Objective(out.Values, g.Scaled(out.Scale), data, sigma2)
	return out, nil
}

func scoredOf(values, nodes int) int { return max(1, min(values, nodes-2)) }

func scaled(values []float64, factor float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}

func (s *Spectrum) compared(reference *Spectrum) int { return min(s.scored, len(reference.Values)) }

// Against returns the eigenvalues to draw beside a reference's. Either may be
// nil. Where their scale is arbitrary, it is the one that fits the reference.
func (s *Spectrum) Against(reference *Spectrum) []float64 {
	if s == nil {
		return nil
	}
	if !s.Arbitrary || reference == nil || reference == s || len(s.Values) == 0 {
		return s.Values
	}
	return scaled(s.Values, score.CommonScale(s.Values[:s.compared(reference)], reference.Values))
}

// Error returns the mean relative error against a reference, as in the scores.
func (s *Spectrum) Error(reference *Spectrum) float64 {
	count, sum := s.compared(reference), 0.0
	for i, value := range s.Against(reference)[:count] {
		sum += math.Abs(value/reference.Values[i] - 1)
	}
	return sum / float64(count)
}
