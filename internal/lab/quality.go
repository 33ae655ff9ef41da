package lab

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/numeric/score"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// A Scatter is pairs of what is known and what a learned graph gives for it.
type Scatter struct {
	Known, Learned []float64
	Correlation    model.Float // Pearson's
}

// Quality is how well a learned graph does. With a truth it has the scores,
// the eigenvalues and the resistances; without one, what the data can tell.
// A graph in pieces has only the scores that need no solve.
type Quality struct {
	Spectrum *Spectrum

	Scores                   *model.Scores
	Eigenvalues, Resistances Scatter

	// Voltages are a sample of those measured, centred, and their predictions.
	// Without currents, a prediction is the weighted mean of the node's neighbours.
	Voltages Scatter
	// Distances are z_data/M and z_emb for a sample of the candidate edges. The
	// loop ends when none that is left out lies above the diagonal. They have no
	// correlation.
	Distances Scatter
}

// samplePoints is about as many as a scatter plot in a terminal can tell apart.
const samplePoints = 1500

// Quality judges the learned graph at a step.
func (r *Run) Quality(ctx context.Context, of Subject) (*Quality, error) {
	spectrum, err := r.Spectrum(ctx, of)
	if err != nil {
		return nil, err
	}
	state, scale := r.State(), spectrum.Scale
	if spectrum.Arbitrary && spectrum.Pieces == 1 && state.Problem.Truth != nil && state.Problem.Kept == nil {
		// Errors at an arbitrary scale would say nothing. A reduced network's scores fit their own.
		truth, err := r.Spectrum(ctx, Truth)
		if err != nil {
			return nil, err
		}
		scale *= spectrum.Against(truth)[0] / spectrum.Values[0]
	}
	return cached(ctx, r, &r.qualities, of, func() (*Quality, error) {
		q, learned := &Quality{Spectrum: spectrum}, score.NewProfile(state.Graph(of).Scaled(scale))
		if state.Problem.Truth != nil {
			return q, q.againstTruth(ctx, state, learned)
		}
		if spectrum.Pieces > 1 {
			return q, nil
		}
		return q, q.againstData(ctx, state, learned, r.Job.Params)
	})
}

func (q *Quality) againstTruth(ctx context.Context, state State, learned *score.Profile) (err error) {
	if q.Scores, err = state.Problem.Scores(ctx, learned); err != nil || q.Spectrum.Pieces > 1 {
		return err
	}
	truth, err := state.Problem.TruthProfile(ctx)
	if err != nil {
		return err
	}
	a, err := score.Eigenvalues(ctx, learned, truth, state.Problem.Kept)
	if err != nil {
		return err
	}
	q.Eigenvalues = Scatter{a.True, q.Spectrum.Against(&Spectrum{Values: a.True})[:len(a.True)], a.Correlation}
	a, err = score.Resistances(ctx, learned, truth, state.Problem.Kept)
	q.Resistances = Scatter{a.True, a.Learned, a.Correlation}
	return err
}

func (q *Quality) againstData(ctx context.Context, state State, learned *score.Profile, p model.Params) error {
	c, err := learned.Circuit(ctx)
	if err != nil {
		return err
	}
	data, random := state.Problem.Data, rand.New(rand.NewPCG(3, 4))
	values, vectors, err := c.Eigenpairs(ctx, p.R-1)
	if err != nil {
		return err
	}
	candidates, scale := state.Graph(KNN).Edges, state.scaleOf(learned.Graph)
	for i := 0; i < len(candidates); i += 1 + len(candidates)/samplePoints {
		s, t := int(candidates[i].S), int(candidates[i].T)
		var embedded float64
		for j, value := range values { // equation 12, on the graph as the loop had it: unscaled
			gap := vectors.Row(s)[j] - vectors.Row(t)[j]
			embedded += gap * gap / (value/scale + 1/p.Sigma2)
		}
		q.Distances.Known = append(q.Distances.Known, simd.SquaredDistance(data.X.Row(s), data.X.Row(t))/float64(data.X.Cols))
		q.Distances.Learned = append(q.Distances.Learned, embedded)
	}

	const columns = 8
	measured := centredColumns(data.X, columns)
	var predicted model.Matrix
	if !data.HasCurrents() {
		predicted = neighbourMeans(learned.Graph, measured)
	} else if predicted, err = c.Voltages(ctx, someColumns(data.Y, columns)); err != nil {
		return err
	}
	for range samplePoints {
		i := random.IntN(len(measured.Data))
		q.Voltages.Known = append(q.Voltages.Known, measured.Data[i])
		q.Voltages.Learned = append(q.Voltages.Learned, predicted.Data[i])
	}
	q.Voltages.Correlation = model.Float(stat.Correlation(q.Voltages.Known, q.Voltages.Learned, nil))
	return nil
}

// scaleOf returns the factor between a scaled graph's conductances and the
// loop's. The loop gives every edge w = M/z_data, so that the mean of w·z_data/M
// is the factor; for a refined graph, that mean is the nearest thing to one.
func (s State) scaleOf(g model.Graph) float64 {
	if s.Problem.Data.HasCurrents() && len(g.Edges) > 0 {
		x, sum := s.Problem.Data.X, 0.0
		for _, e := range g.Edges {
			sum += e.W * simd.SquaredDistance(x.Row(int(e.S)), x.Row(int(e.T)))
		}
		return math.Max(sum/float64(x.Cols*len(g.Edges)), math.SmallestNonzeroFloat64)
	}
	return 1
}

// someColumns returns so many of a matrix's columns, evenly spaced.
func someColumns(a model.Matrix, count int) model.Matrix {
	part := model.NewMatrix(a.Rows, min(count, a.Cols))
	for i := range a.Rows {
		for j := range part.Cols {
			part.Row(i)[j] = a.Row(i)[j*a.Cols/part.Cols]
		}
	}
	return part
}

func centredColumns(a model.Matrix, count int) model.Matrix {
	part := someColumns(a, count)
	means := make([]float64, part.Cols)
	for i := range part.Rows {
		floats.AddScaled(means, 1/float64(part.Rows), part.Row(i))
	}
	for i := range part.Rows {
		floats.Sub(part.Row(i), means)
	}
	return part
}

// neighbourMeans returns the mean of each node's neighbours' rows, weighted by conductance.
func neighbourMeans(g model.Graph, x model.Matrix) model.Matrix {
	means, degrees := model.NewMatrix(x.Rows, x.Cols), make([]float64, x.Rows)
	for _, e := range g.Edges {
		floats.AddScaled(means.Row(int(e.S)), e.W, x.Row(int(e.T)))
		floats.AddScaled(means.Row(int(e.T)), e.W, x.Row(int(e.S)))
		degrees[e.S], degrees[e.T] = degrees[e.S]+e.W, degrees[e.T]+e.W
	}
	for i, degree := range degrees {
		floats.Scale(1/degree, means.Row(i))
	}
	return means
}

// Shared marks the edges of g that other has too, and counts them.
func Shared(g, other model.Graph) (shared []bool, count int) {
	has := make(map[uint64]bool, len(other.Edges))
	for _, e := range other.Edges {
		has[topology.Key(e)] = true
	}
	shared = make([]bool, len(g.Edges))
	for i, e := range g.Edges {
		shared[i] = has[topology.Key(e)]
		if shared[i] {
			count++
		}
	}
	return shared, count
}
