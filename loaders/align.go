package loaders

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/model"
)

// alignNodes orders the rows of the currents y as those of the voltages x: by
// name where it can.
func (r *reader) alignNodes(y, x *signals) error {
	r.addSource(y, x)
	if x.Names == nil && y.Names == nil && (!y.named || y.X.Rows >= x.X.Rows) {
		return nil
	}
	rows, stray := matching(y.X.Rows, y.Name, x.X.Rows, x.Name)
	yNamed := y.named || y.Names != nil
	switch {
	case stray >= 0 && x.Names != nil && y.Names != nil:
		return fmt.Errorf("the node %s has currents but no voltages; the currents may name only nodes that the voltages do", note.Quote(y.Name(stray)))
	case stray >= 0 || !yNamed && y.X.Rows != x.X.Rows:
		r.notes.Add("only one file names its nodes, so they are matched by position")
		return nil
	case y.X.Rows < x.X.Rows && !x.named && x.Names == nil:
		r.notes.Warn("%d of the %d nodes are listed by number, which is taken to count from 1; no current enters at the others", y.X.Rows, x.X.Rows)
	case y.X.Rows < x.X.Rows:
		r.notes.Add("%d of the %d nodes are listed, so no current enters at the others", y.X.Rows, x.X.Rows)
	default:
		r.notes.Add("the nodes are matched by name")
	}
	if y.X.Rows < x.X.Rows || !slices.IsSorted(rows) {
		all := array.New(x.X.Rows, y.X.Cols)
		for i, row := range rows {
			copy(all.Row(row), y.X.Row(i))
		}
		y.X = all
	}
	return nil
}

// addSource gives currents without names a row for the source, if they lack one.
func (r *reader) addSource(y, x *signals) {
	row, _ := r.sourceRow(x) // the voltages' reader reports any error
	if row != noSource && y.X.Rows == x.X.Rows-1 && y.Names == nil && !y.named {
		y.X.Data = slices.Insert(y.X.Data, row*y.X.Cols, make([]float64, y.X.Cols)...)
		y.X.Rows++
	}
}

// alignMeasurements pairs the columns of the currents y with those of the
// voltages x: by time or by name where it can. It keeps only the pairs.
func (r *reader) alignMeasurements(y, x *signals) error {
	if x.measurements == nil || y.measurements == nil || slices.Equal(x.measurements, y.measurements) {
		return nil
	}
	m, n := x.X.Cols, y.X.Cols
	timed := x.timed && y.timed
	var inX, inY []int
	if timed {
		inX, inY = r.sharedTimes(x.measurements, y.measurements)
	} else if cols, _ := matching(m, func(j int) string { return x.measurements[j] }, n, func(j int) string { return y.measurements[j] }); cols != nil && m == n {
		inX, inY = others(make([]bool, m)), cols
	} else if m != n {
		inX, inY = shared(x.measurements, y.measurements)
	}
	switch {
	case len(inX) == 0 && m != n && timed:
		return fmt.Errorf("none of its %d times is among the %d of the voltages: it starts at %s, and they at %s", n, m, note.Quote(y.measurements[0]), note.Quote(x.measurements[0]))
	case len(inX) == 0 && timed:
		r.notes.Warn("it shares no time with the voltages, so the measurements are matched by position")
		return nil
	case len(inX) == 0:
		say := r.notes.Add
		if some, _ := shared(x.measurements, y.measurements); len(some) > 0 {
			say = r.notes.Warn
		}
		say("the measurements have other names than those of the voltages, so they are matched by position")
		return nil
	case len(inX) < max(m, n):
		r.notes.Warn("it has %d measurements and the voltages have %d; the %d that they share are kept", n, m, len(inX))
	case !slices.IsSorted(inY):
		r.notes.Add("the measurements are in another order, and are matched by name")
	}
	x.Y = model.Matrix{}
	x.keep(inX)
	y.X = array.Select(y.X, nil, inY, nil)
	return nil
}

// shared returns the places in a, and in b, of what both have. A value that
// recurs goes with its like in turn.
func shared[T comparable](a, b []T) (inA, inB []int) {
	places := make(map[T][]int, len(b))
	for j, v := range b {
		places[v] = append(places[v], j)
	}
	for i, v := range a {
		if queue := places[v]; len(queue) > 0 {
			inA, inB, places[v] = append(inA, i), append(inB, queue[0]), queue[1:]
		}
	}
	return inA, inB
}

// sharedTimes is [shared] for times, however they are written. Two loggers seldom
// agree exactly, so times that are near each other count if that pairs more.
func (r *reader) sharedTimes(a, b []string) (inA, inB []int) {
	inA, inB = shared(a, b)
	all := min(len(a), len(b))
	if len(inA) == all {
		return inA, inB
	}
	t := table.Instants(b, table.Instants(a)...)
	s := table.Instants(a, t...)
	if equalA, equalB := shared(s, t); len(equalA) > len(inA) {
		inA, inB = equalA, equalB
	}
	if nearA, nearB := nearest(s, t); len(nearA) > len(inA) {
		r.notes.Warn("its times differ a little from those of the voltages, so each is paired with the nearest")
		return nearA, nearB
	}
	return inA, inB
}

// nearest pairs the times that lie within a fraction of the shorter usual step.
func nearest(a, b []float64) (inA, inB []int) {
	const fraction = 0.25
	if len(a) < 2 || len(b) < 2 || !slices.IsSorted(a) || !slices.IsSorted(b) {
		return nil, nil
	}
	tolerance := fraction * min(medianStep(a), medianStep(b))
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case math.Abs(a[i]-b[j]) <= tolerance:
			inA, inB, i, j = append(inA, i), append(inB, j), i+1, j+1
		case cmp.Less(a[i], b[j]):
			i++
		default:
			j++
		}
	}
	return inA, inB
}

func medianStep(times []float64) float64 {
	steps := make([]float64, len(times)-1)
	for i := range steps {
		steps[i] = times[i+1] - times[i]
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}
