// Package evidence holds measurements with currents as refinement uses them,
// along with what can be told of them before there is a network: their noise,
// their rank, and which nodes are driven.
package evidence

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/knn"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
)

// Evidence is the measurements that say something, and what can be told of
// their quality without a network.
type Evidence struct {
	Conditions
	// Given is the data as they came, corrected for their sign and their supply.
	// X and Y are those measurements unless Mixed is set: then they were selected,
	// rescaled or combined.
	Given  model.Measurements
	Mixed  bool
	X, Y   model.Matrix
	N, M   int
	Ground bool
	// Independent lists the measurements whose currents are no mix of earlier ones.
	Independent []int

	// Mean squares over the measurements: at each node, and over all nodes.
	Voltage, Current         []float64
	MeanVoltage, MeanCurrent float64
	// Noise is the variance of a voltage's error, as a share of meanVoltage.
	Noise float64
	// CurrentNoise is the same for the currents. Even data with all their digits carry
	// the residual of whatever solved for them.
	CurrentNoise float64
}

// New examines data, which must have currents.
func New(ctx context.Context, data model.Measurements) (*Evidence, error) {
	e := &Evidence{Conditions: Survey(data), Ground: data.Ground, CurrentNoise: 1e-10 * 1e-10}
	e.Given = e.corrected(data)
	x, y, changed := informative(e.Given)
	if x.Cols == 0 {
		return nil, errors.New("refinement needs a measurement that has both voltages and currents, and there is none; set refine to none")
	}
	e.Mixed = changed
	if err := e.examine(ctx, x, y); err != nil {
		return nil, err
	}
	return e, e.evenNoise(ctx)
}

// examine makes x and y the measurements to work with.
func (e *Evidence) examine(ctx context.Context, x, y model.Matrix) (err error) {
	if e.X, e.Y, e.Independent, err = mergeRepeats(ctx, x, y); err != nil {
		return err
	}
	e.N, e.M = e.X.Rows, e.X.Cols
	e.Mixed = e.Mixed || e.M < x.Cols
	e.Voltage, e.MeanVoltage = meanSquares(e.X)
	e.Current, e.MeanCurrent = meanSquares(e.Y)
	e.Noise = noiseVariance(e.asymmetries()) / e.MeanVoltage
	return nil
}

// HeldOut returns how many of the last of m measurements a fit leaves out. Loads
// that move together are a time series, whose neighbouring readings are nearly
// copies, so those lose a long block.
func (e *Evidence) HeldOut(m int) int {
	const enough = 16
	count := m / 5
	if !e.Correlated {
		count = min(count, enough)
	}
	return min(m-1, max(1, count))
}

func meanSquares(a model.Matrix) (rows []float64, all float64) {
	rows = make([]float64, a.Rows)
	for i := range rows {
		rows[i] = simd.SquaredLength(a.Row(i)) / float64(a.Cols)
		all += rows[i] / float64(a.Rows)
	}
	return rows, all
}

// RelativeNoise returns the size of the noise beside the differences between nodes.
func (e *Evidence) RelativeNoise() float64 {
	mean, spread := make([]float64, e.M), 0.0
	for i := range e.N {
		floats.AddScaled(mean, 1/float64(e.N), e.X.Row(i))
	}
	for i := range e.N {
		spread += simd.SquaredDistance(e.X.Row(i), mean)
	}
	return math.Sqrt(e.Noise * e.MeanVoltage * float64(e.N*e.M) / spread)
}

// Transposed reports whether reciprocity fails between the columns of the data
// but holds between its rows, as it does if the rows are the measurements.
func (e *Evidence) Transposed() bool {
	const noisy, symmetric = 1e-3, 1e-5 // shares of the mean square
	data := e.Given
	var odd, even float64
	rows := min(data.X.Rows, 8)
	for a := range rows {
		for b := range a {
			ab, ba := floats.Dot(data.X.Row(a), data.Y.Row(b)), floats.Dot(data.X.Row(b), data.Y.Row(a))
			odd, even = odd+(ab-ba)*(ab-ba), even+(ab+ba)*(ab+ba)
		}
	}
	return rows >= 4 && e.Noise > noisy && odd < symmetric*even
}

// VoltageVariance bounds the variance of the error in node i's voltage, whether errors
// are the same everywhere or, as from rounding, in proportion to the value.
func (e *Evidence) VoltageVariance(i int32) float64 {
	return e.Noise * max(e.Voltage[i], e.MeanVoltage)
}

// A Star sums up the edges at a node, to tell what errors in the voltages do to
// Kirchhoff's law there.
type Star struct {
	conductance     float64 // Σw
	variance        float64 // Σw² times the variance of the voltage at the far ends
	CurrentVariance float64 // the variance of the currents, from that of the conductances
}

// Add counts an edge of conductance w to a node whose voltage has that variance.
func (l *Star) Add(w, variance float64) {
	l.conductance += w
	l.variance += w * w * variance
}

// ExpectedImbalance returns the mean square by which the currents at node i would fail to
// balance in the true network.
func (e *Evidence) ExpectedImbalance(i int32, l Star) float64 {
	const rounding = 1e-14 * 1e-14
	own := e.VoltageVariance(i) + rounding*max(e.Voltage[i], e.MeanVoltage)
	return l.conductance*l.conductance*own + l.variance + l.CurrentVariance +
		e.Noise*e.Current[i] + e.CurrentNoise*e.CurrentScale(i)
}

// CurrentScale returns the mean square of the currents against which an imbalance at
// node i is large or small.
func (e *Evidence) CurrentScale(i int32) float64 { return max(e.Current[i], 0.01*e.MeanCurrent) }

// Spaced returns the kth of so many evenly spaced numbers below n.
func Spaced(k, count, n int) int { return int(int64(k) * int64(n) / int64(count)) }

// Neighbours returns the connected graph that joins each row of z to its k nearest,
// with the inverse squared distances for conductances, in no particular unit.
func Neighbours(ctx context.Context, z model.Matrix, k int) ([]model.Edge, error) {
	index, err := knn.NewIndex(ctx, z)
	if err != nil {
		return nil, err
	}
	near, err := index.Search(ctx, min(k, z.Rows-1))
	if err != nil {
		return nil, err
	}
	pairs, _, err := index.Graph(ctx, near)
	edges := make([]model.Edge, len(pairs))
	for at, pair := range pairs {
		edges[at] = model.Edge{S: pair.S, T: pair.T, W: 1 / (pair.Distance + 1e-300)}
	}
	return edges, err
}

// SpanningTree returns the tree of the largest conductances in a connected graph.
func SpanningTree(n int, edges []model.Edge) []model.Edge {
	edges = slices.Clone(edges)
	slices.SortStableFunc(edges, func(a, b model.Edge) int { return cmp.Compare(b.W, a.W) })
	return topology.Connect(n, nil, edges)
}

// NearestAmong returns, for each of the nodes, the k others of them whose
// voltages are nearest. Other nodes get none.
func (e *Evidence) NearestAmong(ctx context.Context, nodes []int32, k int) ([][]int32, error) {
	index, err := knn.NewIndex(ctx, topology.Rows(e.X, nodes))
	if err != nil {
		return nil, err
	}
	found, err := index.Search(ctx, min(k, len(nodes)-1))
	if err != nil {
		return nil, err
	}
	near := make([][]int32, e.N)
	for row, i := range nodes {
		near[i] = found.Of(int32(row))
		for at, other := range near[i] {
			near[i][at] = nodes[other]
		}
	}
	return near, nil
}

// Quantile returns the value below which the given share of the values lie.
func Quantile(values []float64, share float64) float64 {
	count := min(len(values), 4096)
	sample := make([]float64, count)
	for k := range sample {
		sample[k] = values[Spaced(k, count, len(values))]
	}
	slices.Sort(sample)
	return sample[int(share*float64(count))]
}
