package loaders

import (
	"cmp"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/model"
)

// signals are measurements as they were read, which may have gaps.
type signals struct {
	model.Measurements
	measurements []string // their names, or nil
	axis         Axis     // along which the file has the nodes
	power        bool     // whether the currents are still watts
	timed        bool     // whether the measurements' names are times or steps
	named        bool     // whether the file names the nodes, if only as 1, 2, 3
}

func (a Axis) other() Axis {
	if a == Columns {
		return Rows
	}
	return Columns
}

// arrayAxis decides where an array has its nodes. Currents are oriented as their
// voltages are.
func (r *reader) arrayAxis() Axis {
	if r.voltages != nil {
		return cmp.Or(r.NodesIn, r.voltages.axis)
	}
	return cmp.Or(r.NodesIn, Rows)
}

// orient puts the nodes in the rows, and says where they were if it is a guess.
func (r *reader) orient(s *signals, guessed bool) {
	if s.axis == Columns {
		s.X, s.Y = array.Transposed(s.X), array.Transposed(s.Y)
	}
	if guessed && r.NodesIn == "" {
		r.notes.Add("the nodes are the %d %s (--nodes-in %s if not)", s.X.Rows, s.axis, s.axis.other())
	}
}

// signalsFrom reads voltages from x, and currents from y if it is not nil.
func (r *reader) signalsFrom(a arrays, x array.Var, y *array.Var) (content, error) {
	s := &signals{axis: r.arrayAxis()}
	var loads errgroup.Group
	if y != nil {
		if numeric(x) && numeric(*y) && (x.Rows != y.Rows || x.Cols != y.Cols) {
			return content{}, shapeError(x, *y)
		}
		loads.Go(func() (err error) {
			s.Y, err = load(*y)
			return err
		})
	}
	var err error
	s.X, err = load(x)
	if failure := loads.Wait(); err != nil || failure != nil {
		return content{}, cmp.Or(err, failure)
	}
	r.orient(s, baseName(x) != "X" || s.X.Rows < s.X.Cols)
	var labels []string
	if _, isVariable := a.find(r.Labels); !isVariable && r.Labels != "" {
		labels = r.takeLabels(s)
	}
	s.NodeInfo, err = r.nodeInfo(a.where(func(v array.Var) bool { return v.Name != x.Name }), s.X.Rows)
	if labels != nil {
		s.Labels = labels
	}
	return content{signals: s}, err
}

func shapeError(x, y array.Var) error {
	advice := ""
	if y.Len() == x.Rows {
		advice = fmt.Sprintf(" (if %s holds classes, use --labels %[1]s)", baseName(y))
	}
	return fmt.Errorf("the voltages X are %d × %d but the currents Y are %d × %d; they must have the same shape%s", x.Rows, x.Cols, y.Rows, y.Cols, advice)
}

// takeLabels moves the column that the options pick, if they do, out of the data.
func (r *reader) takeLabels(s *signals) []string {
	j, ok := array.Column(r.Labels, s.X.Cols)
	if !ok || s.X.Cols == 1 {
		return nil
	}
	r.Labels = ""
	r.notes.Add("column %d holds the labels", j+1)
	labels := numerals(array.Select(s.X, nil, []int{j}, nil).Data)
	unwanted := make([]bool, s.X.Cols)
	unwanted[j] = true
	s.keep(others(unwanted))
	return labels
}
