package loaders

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

func isCoordinates(v array.Var) bool {
	return v.Dense != nil && (v.Cols == 2 || v.Cols == 3) &&
		len(arrays{v}.named(array.PositionsVar+" xyz coord coords coordinates pos position positions location locations")) > 0
}

// coordinates returns one matrix of coordinates, or the vectors x and y, or
// nothing.
func (a arrays) coordinates() arrays {
	if matrices := a.where(isCoordinates); len(matrices) > 0 {
		return matrices[:1]
	}
	x, _ := a.find("x")
	if y, _ := a.find("y"); x.Dense != nil && y.Dense != nil && x.Len() > 1 && x.Len() == y.Len() {
		return arrays{x, y}
	}
	return nil
}

// nodeInfo collects what the other arrays of a file say about so many nodes.
func (r *reader) nodeInfo(a arrays, nodes int) (info model.NodeInfo, err error) {
	perNode := a.where(func(v array.Var) bool { return v.Len() == nodes && v.Unusable == nil })
	const namesVars = array.NamesVar + " name nodes node_names nodenames"
	if unread := a.named(namesVars).where(func(v array.Var) bool { return v.Unusable != nil }); len(unread) > 0 {
		r.notes.Add("the variable %s cannot be read, so it names no nodes; save it with astype(str) in NumPy, or cellstr in MATLAB", note.Quote(unread[0].Name))
	}
	if names := perNode.named(namesVars); len(names) > 0 {
		if info.Names, err = words(names[0]); err != nil {
			return info, err
		}
		info.Names = r.distinctNames(info.Names)
		r.notes.Add("the variable %s names the nodes", note.Quote(names[0].Name))
	}
	labels, ok := perNode.find(array.LabelsVar)
	if r.Labels != "" {
		labels, ok = perNode.find(r.Labels)
		if !ok {
			return info, fmt.Errorf("--labels takes a column's number, last, or a variable with an entry for each of the %d nodes, not %s; the file has %v", nodes, note.Quote(r.Labels), a)
		}
	}
	if ok {
		if info.Labels, err = words(labels); err != nil {
			return info, err
		}
		r.notes.Add("the variable %s holds the labels", note.Quote(labels.Name))
	}
	if flag, ok := a.find(array.GroundVar); ok {
		m, err := load(flag)
		if err != nil {
			return info, err
		}
		info.Ground = m.Data[0] != 0
	}
	info.Positions, err = r.positions(a.coordinates(), nodes)
	return info, err
}

// words returns a vector of text or of numbers as text.
func words(v array.Var) ([]string, error) {
	if v.Text == nil {
		m, err := load(v)
		return numerals(m.Data), err
	}
	all, err := v.Text()
	if err == nil && len(all) != v.Len() {
		err = array.ErrShort
	}
	return all, within(v, err)
}

func numerals(values []float64) []string {
	all := make([]string, len(values))
	for i, v := range values {
		all[i] = strconv.FormatFloat(v, 'f', -1, 64)
	}
	return all
}

// positions returns nil unless the coordinates are finite and fit the nodes.
func (r *reader) positions(coordinates arrays, nodes int) ([]model.Point, error) {
	var axes []float64 // all of x, and then all of y
	for _, v := range coordinates {
		if max(v.Rows, v.Len()) != nodes {
			return nil, nil
		}
		m, err := load(v)
		if err != nil {
			return nil, err
		}
		axes = append(axes, array.Transposed(m).Data...)
	}
	if len(axes) < 2*nodes || slices.ContainsFunc(axes, func(v float64) bool { return !model.Float(v).Defined() }) {
		return nil, nil
	}
	points := make([]model.Point, nodes)
	for i := range points {
		points[i] = model.Point{X: axes[i], Y: axes[nodes+i]}
	}
	r.notes.Add("the nodes' positions are in %v", coordinates)
	return points, nil
}
