package evidence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/panel"
	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// Conditions are the ways in which measurements from the field differ from those
// of the paper, where each node has its own random current and ground is at 0 V.
type Conditions struct {
	Supply     float64 // the voltage of the ground node, or 0 if it may be that
	Reversed   bool    // currents are positive out of the network
	Correlated bool    // the currents rise and fall together
}

// Survey finds the conditions of data, which must have currents. It reads only a
// few of the measurements of a large network.
func Survey(data model.Measurements) Conditions {
	xy, yy := products(data)
	c := Conditions{Correlated: correlated(data.Y)}
	balance := make([]float64, len(xy))
	if data.Ground {
		for a := range balance {
			balance[a] = data.Y.Row(data.Y.Rows - 1)[Spaced(a, len(xy), data.Y.Cols)]
		}
		// A ground that takes next to nothing, such as a feeder's losses, supplies nothing.
		const minShare = 0.1 * 0.1
		if simd.SquaredLength(balance) > minShare*floats.Sum(yy) {
			c.Supply = supplyVoltage(xy, yy, balance)
		}
	}
	// A resistor network absorbs power in every measurement.
	const clearly = 0.9
	var power, size float64
	for a := range xy {
		absorbed := xy[a][a] + c.Supply*balance[a]
		power, size = power+absorbed, size+math.Abs(absorbed)
	}
	c.Reversed = power < -clearly*size
	return c
}

// products returns XᵀY and the diagonal of YᵀY, for evenly spaced measurements.
func products(data model.Measurements) (xy [][]float64, yy []float64) {
	const maxColumns, maxValues = 64, 1 << 18
	n, count := data.X.Rows, min(data.X.Cols, maxColumns, max(panel.Width, maxValues/data.X.Rows))
	at := make([]int, count)
	for a := range at {
		at[a], xy = Spaced(a, count, data.X.Cols), append(xy, make([]float64, count))
	}
	yy = make([]float64, count)
	xs, ys := make([]panel.Panel, panel.Count(count)), make([]panel.Panel, panel.Count(count))
	for k := range xs {
		xs[k], ys[k] = make(panel.Panel, min(n, panel.Block)), make(panel.Panel, min(n, panel.Block))
	}
	// Voltages are taken against the last node, so that no offset common to all counts.
	last := data.X.Row(n - 1)
	for first := 0; first < n; first += panel.Block {
		rows := min(panel.Block, n-first)
		for i := range rows {
			x, y := data.X.Row(first+i), data.Y.Row(first+i)
			for a, j := range at {
				xs[a/panel.Width][i][a%panel.Width], ys[a/panel.Width][i][a%panel.Width] = x[j]-last[j], y[j]
				yy[a] += y[j] * y[j]
			}
		}
		for k, x := range xs {
			for l, y := range ys {
				gram := simd.Gram(x[:rows], y[:rows])
				for a, row := range xy[k*panel.Width : min(count, (k+1)*panel.Width)] {
					part := row[l*panel.Width : min(count, (l+1)*panel.Width)]
					floats.Add(part, gram[a][:len(part)])
				}
			}
		}
	}
	return xy, yy
}

// supplyVoltage returns the voltage v at the ground node that makes XᵀY most
// nearly symmetric, if it differs clearly from 0. With g the currents into that
// node, reciprocity says that xy[a][b] − xy[b][a] = v·(g[a] − g[b]).
func supplyVoltage(xy [][]float64, yy, g []float64) float64 {
	const minExplained, negligible = 0.9, 1e-9
	var gg, gd, dd, size float64
	for a := range xy {
		for b := range a {
			if weight := 1 / (yy[a] + yy[b]); !math.IsInf(weight, 0) {
				change, defect := g[a]-g[b], xy[a][b]-xy[b][a]
				gg, gd, dd = gg+weight*change*change, gd+weight*change*defect, dd+weight*defect*defect
				size += weight * xy[a][a] * xy[b][b]
			}
		}
	}
	pairs := float64(len(xy) * (len(xy) - 1) / 2)
	if pairs < 3 || gg == 0 || dd <= negligible*negligible*math.Abs(size) {
		return 0
	}
	// The share left unexplained must be too small for luck. The pairs share their
	// errors, so only as many count as there are measurements.
	const odds = 1e-6
	if left := 1 - gd/gg*gd/dd; left > min(1-minExplained, math.Pow(odds, 2/float64(len(xy)-1))) {
		return 0
	}
	return gd / gg
}

// correlated reports whether the currents have far fewer effective dimensions,
// (Σλ)²/Σλ² over the eigenvalues of their Gram matrix, than independent ones would.
func correlated(y model.Matrix) bool {
	const maxRows, maxColumns, fewer = 64, 256, 0.35
	columns, stride := min(y.Cols, maxColumns), max(1, y.Rows/(16*maxRows))
	var driven []int
	for i := 0; i < y.Rows; i += stride {
		if slices.ContainsFunc(y.Row(i), func(v float64) bool { return v != 0 }) {
			driven = append(driven, i)
		}
	}
	var rows [][]float64
	for k := range min(len(driven), maxRows) {
		all, row := y.Row(driven[Spaced(k, min(len(driven), maxRows), len(driven))]), make([]float64, columns)
		for a := range row {
			row[a] = all[Spaced(a, columns, y.Cols)]
		}
		if length := floats.Norm(row, 2); length > 0 {
			floats.Scale(1/length, row)
			rows = append(rows, row)
		}
	}
	var squares float64
	for _, a := range rows {
		for _, b := range rows {
			product := floats.Dot(a, b)
			squares += product * product
		}
	}
	n, m := float64(len(rows)), float64(columns)
	return n*n < fewer*squares*n*m/(n+m)
}

// corrected returns data that obey Y = LX: with the sign of the currents put
// right, and without each node's mean if the supply is not at 0 V.
func (c Conditions) corrected(data model.Measurements) model.Measurements {
	if c.Reversed {
		data.Y.Data = floats.ScaleTo(make([]float64, len(data.Y.Data)), -1, data.Y.Data)
	}
	if c.Supply != 0 {
		data.X, data.Y = withoutMeans(data.X), withoutMeans(data.Y)
	}
	return data
}

// withoutMeans reflects each row so that its mean comes to lie in the first
// column alone, and drops that. Unlike subtracting the mean, this leaves the
// measurements independent and their noise white.
func withoutMeans(a model.Matrix) model.Matrix {
	b, root := model.NewMatrix(a.Rows, a.Cols-1), math.Sqrt(float64(a.Cols))
	for i := range a.Rows {
		row := b.Row(i)
		copy(row, a.Row(i)[1:])
		floats.AddConst(-a.Row(i)[0], row)
		floats.AddConst(-floats.Sum(row)/(root*(root+1)), row)
	}
	return b
}
