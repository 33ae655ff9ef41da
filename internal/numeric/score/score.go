package score

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/numeric/laplacian"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/model"
)

// Compare scores learned against truth. Both have the same nodes, unless kept
// gives the node of truth behind each node of a reduced network: then only
// eigenvalues and resistances can be compared, each after fitting one scale.
// Scores that need a connected network are NaN for one in pieces.
func Compare(ctx context.Context, learned, truth *Profile, kept []int32) (model.Scores, error) {
	nan := model.Float(math.NaN())
	s := model.Scores{
		EdgesPerNode: model.Float(len(learned.Graph.Edges)) / model.Float(learned.Graph.Nodes),
		Precision:    nan, Recall: nan, LaplacianError: nan, VoltageError: nan,
		EigenvalueError: nan, EigenvalueCorrelation: nan, ResistanceError: nan, ResistanceCorrelation: nan,
	}
	// The true eigenvalues take about as long as all the rest, so the profiles
	// are filled in by tasks that share the cores, the longest first.
	quiet := progress.With(ctx, nil)
	tasks := []func() ([]float64, error){
		func() ([]float64, error) { return truth.Eigenvalues(ctx) },
		func() ([]float64, error) { return learned.Eigenvalues(quiet) },
		func() ([]float64, error) { return truth.resistancesAmong(quiet, kept) },
		func() ([]float64, error) { return learned.Resistances(quiet) },
	}
	if kept == nil {
		tasks = append(tasks,
			func() ([]float64, error) { return truth.response(quiet) },
			func() ([]float64, error) { return learned.response(quiet) },
			func() ([]float64, error) {
				s.Precision, s.Recall, s.LaplacianError = Edges(learned.Graph, truth.Graph)
				return nil, nil
			})
	}
	progress.Step(ctx, "comparing eigenvalues")
	err := parallel.Try(ctx, len(tasks), func(i int) error {
		_, err := tasks[i]()
		return err
	})
	if err == nil {
		err = compareElectrically(ctx, &s, learned, truth, kept)
	}
	if errors.Is(err, laplacian.ErrDisconnected) {
		err = nil
	}
	return s, err
}

func compareElectrically(ctx context.Context, s *model.Scores, learned, truth *Profile, kept []int32) error {
	a, err := Eigenvalues(ctx, learned, truth, kept)
	if err != nil {
		return err
	}
	s.EigenvalueError, s.EigenvalueCorrelation = a.Error, a.Correlation
	if a, err = Resistances(ctx, learned, truth, kept); err != nil {
		return err
	}
	s.ResistanceError, s.ResistanceCorrelation = a.Error, a.Correlation
	if kept != nil {
		return nil
	}

	progress.Step(ctx, "comparing voltages")
	got, want, err := both(ctx, learned.response, truth.response)
	if err == nil {
		s.VoltageError = model.Float(floats.Distance(got, want, 2) / floats.Norm(want, 2))
	}
	return err
}

// An Agreement sets values of a learned network beside the true ones. Those of
// a reduced network are fitted with one common scale.
type Agreement struct {
	Learned, True      []float64
	Error, Correlation model.Float
}

// Eigenvalues is the part of [Compare] that looks at eigenvalues.
func Eigenvalues(ctx context.Context, learned, truth *Profile, kept []int32) (Agreement, error) {
	progress.Step(ctx, "comparing eigenvalues")
	got, want, err := both(ctx, learned.Eigenvalues, truth.Eigenvalues)
	if err != nil {
		return Agreement{}, err
	}
	count := max(1, min(len(got), learned.Graph.Nodes-2))
	a := agree(got[:count], want[:count], kept != nil)
	a.Error = model.Float(stat.Mean(a.RelativeErrors(), nil))
	return a, nil
}

// Resistances is the part of [Compare] that looks at effective resistances.
func Resistances(ctx context.Context, learned, truth *Profile, kept []int32) (Agreement, error) {
	progress.Step(ctx, "comparing resistances")
	got, want, err := both(ctx, learned.Resistances, func(ctx context.Context) ([]float64, error) { return truth.resistancesAmong(ctx, kept) })
	if err != nil {
		return Agreement{}, err
	}
	a := agree(got, want, kept != nil)
	gaps := a.RelativeErrors()
	slices.Sort(gaps)
	a.Error = model.Float(gaps[pairs/2-1]+gaps[pairs/2]) / 2
	return a, nil
}

// resistancesAmong returns the resistances that answer to those of a network
// reduced to the nodes kept, a list that must never change. With kept nil, it
// is [Profile.Resistances].
func (p *Profile) resistancesAmong(ctx context.Context, kept []int32) ([]float64, error) {
	if kept == nil {
		return p.Resistances(ctx)
	}
	return p.among.Get(ctx, &kept[0], func() ([]float64, error) {
		c, err := p.Circuit(ctx)
		if err != nil {
			return nil, err
		}
		chosen := Pairs(len(kept))
		for i, pair := range chosen {
			chosen[i] = [2]int32{kept[pair[0]], kept[pair[1]]}
		}
		return c.Resistances(ctx, chosen)
	})
}

// both computes the same thing of the two networks, side by side.
func both(ctx context.Context, learned, truth func(context.Context) ([]float64, error)) (got, want []float64, err error) {
	var errs [2]error
	err = parallel.For(ctx, 2, 1, func(i, _ int) {
		if i == 0 {
			want, errs[0] = truth(ctx)
		} else {
			got, errs[1] = learned(progress.With(ctx, nil))
		}
	})
	return got, want, cmp.Or(err, errs[0], errs[1])
}

// CommonScale returns the factor that brings got closest to want, on a log
// scale, over the values that both have.
func CommonScale(got, want []float64) float64 {
	count, sum := min(len(got), len(want)), 0.0
	for i := range count {
		sum += math.Log(want[i] / got[i])
	}
	return math.Exp(sum / float64(count))
}

func agree(got, want []float64, rescale bool) Agreement {
	a := Agreement{Learned: got, True: want, Correlation: correlation(got, want)}
	if rescale {
		a.Learned = floats.ScaleTo(make([]float64, len(got)), CommonScale(got, want), got)
	}
	return a
}

// RelativeErrors returns |learned/true − 1| for each value.
func (a Agreement) RelativeErrors() []float64 {
	gaps := make([]float64, len(a.Learned))
	for i := range gaps {
		gaps[i] = math.Abs(a.Learned[i]/a.True[i] - 1)
	}
	return gaps
}

// correlation is Pearson's, and NaN where either side is constant but for rounding.
func correlation(a, b []float64) model.Float {
	for _, v := range [][]float64{a, b} {
		if floats.Max(v) <= floats.Min(v)*(1+1e-9) {
			return model.Float(math.NaN())
		}
	}
	return model.Float(max(-1, min(1, stat.Correlation(a, b, nil))))
}

// Edges returns the scores that need no solve.
func Edges(learned, truth model.Graph) (precision, recall, laplacianError model.Float) {
	degree, degreeGap := make([]float64, truth.Nodes), make([]float64, truth.Nodes)
	var size, gap float64 // squared Frobenius norms of the off-diagonals
	for _, e := range truth.Edges {
		degree[e.S], degree[e.T], size = degree[e.S]+e.W, degree[e.T]+e.W, size+2*e.W*e.W
	}
	differ := func(e model.Edge, by float64) {
		degreeGap[e.S], degreeGap[e.T], gap = degreeGap[e.S]+by, degreeGap[e.T]+by, gap+2*by*by
	}
	found := make([]bool, len(truth.Edges))
	var hits model.Float
	for i, fellow := range fellows(learned, truth) {
		e := learned.Edges[i]
		if fellow >= 0 && !found[fellow] {
			found[fellow], hits, e.W = true, hits+1, e.W-truth.Edges[fellow].W
		}
		differ(e, e.W)
	}
	for i, e := range truth.Edges {
		if !found[i] {
			differ(e, -e.W)
		}
	}
	return hits / model.Float(len(learned.Edges)), hits / model.Float(len(truth.Edges)),
		model.Float(math.Sqrt((gap + floats.Dot(degreeGap, degreeGap)) / (size + floats.Dot(degree, degree))))
}

// fellows returns, for each learned edge, the true one with the same ends, or −1.
func fellows(learned, truth model.Graph) []int32 {
	fellow := make([]int32, len(learned.Edges))
	edgeTo := slices.Repeat([]int32{-1}, truth.Nodes) // from the node in hand
	trueEdges := topology.Incident(truth.Nodes, truth.Edges)
	for node, edges := range topology.Incident(truth.Nodes, learned.Edges) {
		for _, i := range trueEdges[node] {
			edgeTo[topology.FarEnd(truth.Edges[i], int32(node))] = i
		}
		for _, i := range edges {
			fellow[i] = edgeTo[topology.FarEnd(learned.Edges[i], int32(node))]
		}
		for _, i := range trueEdges[node] {
			edgeTo[topology.FarEnd(truth.Edges[i], int32(node))] = -1
		}
	}
	return fellow
}

// Objective returns F = log det Θ − Tr(XᵀΘX)/M for Θ = L + I/σ² (equation 2),
// with the determinant taken over the given eigenvalues of g.
func Objective(eigenvalues []float64, g model.Graph, data model.Measurements, sigma2 float64) float64 {
	var logDet, trace float64
	for _, value := range eigenvalues {
		logDet += math.Log(value + 1/sigma2)
	}
	for _, e := range g.Edges {
		trace += e.W * simd.SquaredDistance(data.X.Row(int(e.S)), data.X.Row(int(e.T)))
	}
	if !math.IsInf(sigma2, 1) {
		trace += floats.Dot(data.X.Data, data.X.Data) / sigma2
	}
	return logDet - trace/float64(data.X.Cols)
}
