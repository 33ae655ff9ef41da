package sgl

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sglab/sglab/internal/numeric/simd"
	"github.com/sglab/sglab/model"
)

// Prepared returns the learner that a run with the preparation how uses. It is
// always the measurements as they were given that are prepared.
func (l *Learner) Prepared(ctx context.Context, how model.Prepare) (*Learner, error) {
	l = l.origin
	if how == model.PrepareNone || how == "" {
		return l, nil
	}
	return l.prepared.Get(ctx, how, func() (*Learner, error) {
		data, err := prepare(l.given, how, l.given.X.Cols)
		if err != nil {
			return nil, err
		}
		prepared, err := NewLearner(data)
		if err != nil {
			return nil, fmt.Errorf("after prepare %s, %w", how, err)
		}
		prepared.origin = l
		return prepared, nil
	})
}

// prepare transforms each node's series of voltages, and of currents likewise.
// Means and deviations are those of the first fitted measurements.
func prepare(data model.Measurements, how model.Prepare, fitted int) (model.Measurements, error) {
	p := model.DefaultParams()
	p.Prepare = how
	if err := p.ValidateFor(model.Traits{Currents: data.HasCurrents()}); err != nil || how == model.PrepareNone {
		return data, err
	}
	if data.X.Cols < 2 {
		return data, fmt.Errorf("prepare %s needs at least 2 measurements, and there is 1", how)
	}
	if how == model.PrepareLogReturn {
		for at, v := range data.X.Data {
			if v <= 0 {
				return data, fmt.Errorf("prepare %s needs positive values, but node %q is %g in measurement %d; try difference",
					how, data.Name(at/data.X.Cols), v, at%data.X.Cols+1)
			}
		}
	}
	data.X = prepareRows(data.X, how, fitted)
	if data.HasCurrents() {
		data.Y = prepareRows(data.Y, how, fitted)
	}
	return data, nil
}

func prepareRows(a model.Matrix, how model.Prepare, fitted int) model.Matrix {
	out := model.NewMatrix(a.Rows, preparedCount(a.Cols, how))
	for i := range a.Rows {
		from, to := a.Row(i), out.Row(i)
		switch how {
		case model.PrepareDifference:
			floats.SubTo(to, from[1:], from[:len(to)])
		case model.PrepareLogReturn:
			for j := range to {
				to[j] = math.Log(from[j+1]) - math.Log(from[j])
			}
		default:
			copy(to, from)
			floats.AddConst(-from[0], to) // so that a constant series becomes exactly zero
			mean, deviation := stat.PopMeanStdDev(to[:fitted], nil)
			floats.AddConst(-mean, to)
			if how == model.PrepareStandardise && deviation > 0 {
				floats.Scale(1/deviation, to)
			}
		}
	}
	return out
}

// preparedCount returns how many of m measurements a preparation leaves.
func preparedCount(m int, how model.Prepare) int {
	if how == model.PrepareDifference || how == model.PrepareLogReturn {
		return m - 1
	}
	return m
}

// meanShare returns the share of the squared distances between nodes that is due
// to their means alone.
func meanShare(x model.Matrix) float64 {
	centre, means := columnSums(x), make([]float64, x.Rows)
	floats.Scale(1/float64(x.Rows), centre)
	var total float64
	for i := range means {
		means[i] = stat.Mean(x.Row(i), nil)
		total += simd.SquaredDistance(x.Row(i), centre)
	}
	return stat.PopVariance(means, nil) * float64(len(x.Data)) / total
}

// suggestCentre returns a note if the nodes' means would choose their neighbours.
func suggestCentre(data model.Measurements) []string {
	const minMeasurements, dominant = 10, 0.5 // with fewer, chance gives such means
	if data.HasCurrents() || data.X.Cols < minMeasurements {
		return nil
	}
	if share := meanShare(data.X); share > dominant {
		return []string{fmt.Sprintf("the nodes' means make up %.0f%% of the squared distances between them, so nodes are joined by level; to join those that vary together, try --prepare centre", math.Floor(100*share))}
	}
	return nil
}
