package loaders

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// addCurrents reads the second file.
func (r *reader) addCurrents(s *signals) error {
	if s.HasCurrents() {
		r.notes.Add("the file's own currents are replaced")
	}
	if _, err := r.sourceRow(s); err != nil {
		return err
	}
	path, what := r.excitationFile(), "currents"
	if r.Power != "" {
		what = "power"
	}
	err := r.takeCurrents(s, what, func(second *reader) (content, error) {
		second.path = path
		return second.open()
	})
	if err != nil {
		return fileError{path, err}
	}
	r.files = append(r.files, path)
	return nil
}

// takeCurrents has a second reader read currents, and aligns them with s.
func (r *reader) takeCurrents(s *signals, where string, read func(*reader) (content, error)) error {
	second := &reader{Options: r.Options, ctx: r.ctx, voltages: s}
	second.As, second.Labels = AsMeasurements, ""
	c, err := read(second)
	if err != nil {
		return err
	}
	y := c.signals
	if y.HasCurrents() {
		y.X = y.Y
	}
	err = second.align(y, s)
	r.notes.Include(where, second.notes)
	s.Y, s.power = y.X, r.Power != ""
	return err
}

// align orders the currents y as the voltages x: by name where it can.
func (r *reader) align(y, x *signals) error {
	r.addSource(y, x)
	rows, missing := []int(nil), -1
	if x.Names != nil || y.Names != nil {
		rows, missing = matching(x.X.Rows, x.Name, y.X.Rows, y.Name)
	}
	switch named := x.Names != nil && y.Names != nil; {
	case named && missing >= 0:
		return fmt.Errorf("there are no currents for the node %s; both files must name the same nodes, with 0 where no current enters", note.Quote(x.Name(missing)))
	case named && y.X.Rows > x.X.Rows:
		_, extra := matching(y.X.Rows, y.Name, x.X.Rows, x.Name)
		return fmt.Errorf("the node %s has currents but no voltages; both files must name the same nodes", note.Quote(y.Name(extra)))
	case x.X.Rows != y.X.Rows || x.X.Cols != y.X.Cols:
		return model.Measurements{X: x.X, Y: y.X}.Validate()
	case x.Names == nil && y.Names == nil:
	case missing >= 0:
		r.notes.Add("only one file names its nodes, so they are matched by position")
	default:
		r.notes.Add("the nodes are matched by name")
	}
	var cols []int
	if x.measurements != nil && y.measurements != nil {
		name := func(s *signals) func(int) string { return func(j int) string { return s.measurements[j] } }
		cols, _ = matching(x.X.Cols, name(x), y.X.Cols, name(y))
		if !slices.IsSorted(cols) {
			r.notes.Add("the measurements are in another order, and are matched by name")
		} else if cols == nil && !slices.Equal(x.measurements, y.measurements) {
			r.notes.Add("the measurements have other names than those of the voltages, so they are matched by position")
		}
	}
	if !slices.IsSorted(rows) || !slices.IsSorted(cols) {
		y.X = array.Select(y.X, rows, cols, nil)
	}
	return nil
}

// addSource gives the currents y a row for the source, if they lack just that.
func (r *reader) addSource(y, x *signals) {
	row, _ := r.sourceRow(x) // the voltages' reader reports any error
	if row == noSource || y.X.Rows != x.X.Rows-1 {
		return
	}
	y.X.Data = slices.Insert(y.X.Data, row*y.X.Cols, make([]float64, y.X.Cols)...)
	y.X.Rows++
	if y.Names != nil {
		y.Names = slices.Insert(y.Names, row, x.Name(row))
	}
}

// matching finds each wanted name among the given ones, or returns the first
// that it cannot find. Letter case and the encoding of accents count only where
// they tell names apart.
func matching(wanted int, want func(int) string, given int, give func(int) string) (found []int, missing int) {
	for _, key := range []func(string) string{
		func(name string) string { return name },
		func(name string) string { return strings.ToLower(norm.NFC.String(name)) },
	} {
		places := make(map[string]int, given)
		for i := range given {
			places[key(give(i))] = i
		}
		for found = nil; len(found) < wanted; {
			name := key(want(len(found)))
			place, ok := places[name]
			if !ok {
				break
			}
			found = append(found, place)
			delete(places, name)
		}
		if len(found) == wanted {
			return found, -1
		}
		missing = max(missing, len(found))
	}
	return nil, missing
}
