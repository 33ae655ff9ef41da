package loaders

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// openSeveral reads the file and the further ones, and joins their measurements.
func (r *reader) openSeveral() (content, error) {
	paths := append([]string{r.path}, r.more...)
	parts := make([]*signals, len(paths))
	for k, path := range paths {
		part, err := r.openPart(path)
		if err == nil && k > 0 {
			err = part.fits(parts[0], r.path)
		}
		if err != nil {
			return content{}, fileError{path, err}
		}
		parts[k] = part
	}
	r.files = append(r.files, r.more...)
	stems := distinctStems(paths)
	if !slices.ContainsFunc(parts, func(s *signals) bool { return !s.timed || s.X.Rows > 1 || s.Name(0) != parts[0].Name(0) }) {
		r.notes.Add("each file holds one node, which has the name of the file")
		for k, name := range stems {
			parts[k].Names = []string{name}
		}
	}
	s, err := join(parts, stems)
	if err != nil {
		return content{}, err
	}
	r.notes.Add("%d files are joined, into %s × %s", len(paths), note.Count(s.X.Rows, "node"), note.Count(s.X.Cols, "measurement"))
	if a, b := parts[0], parts[1]; len(parts) == 2 && !a.HasCurrents() && r.excitationFile() == "" && a.X.Rows == s.X.Rows && b.X.Cols == a.X.Cols && s.X.Cols > a.X.Cols {
		r.notes.Warn("both files are taken for voltages; if one holds the currents, give it with --currents")
	}
	return content{signals: s}, nil
}

// openPart reads one of several files. Only the first gives its notes, and the
// others their warnings.
func (r *reader) openPart(path string) (*signals, error) {
	part := &reader{Options: r.Options, ctx: r.ctx, path: path, more: r.more, rules: r.rules}
	c, err := part.open()
	r.preview = cmp.Or(r.preview, part.preview)
	if path == r.path {
		r.notes = append(r.notes, part.notes...)
	} else {
		r.notes.Include(path, part.notes.Warnings())
	}
	switch {
	case err != nil:
		return nil, err
	case c.signals == nil:
		return nil, errors.New("this looks like a network, and only files of measurements can be joined; if it holds those, use --as measurements")
	}
	if s := c.signals; s.X.Rows == 1 && !s.timed && r.NodesIn == "" { // a row of readings
		s.X, s.Y, s.Names, s.measurements = array.Transposed(s.X), array.Transposed(s.Y), r.distinctNames(s.measurements), nil
	}
	return c.signals, c.signals.Validate()
}

// fits reports why s cannot be joined to the signals in another file.
func (s *signals) fits(first *signals, path string) error {
	switch {
	case s.HasCurrents() != first.HasCurrents() || s.power != first.power:
		return fmt.Errorf("either this file or %s has currents or power, and the other does not", path)
	case s.X.Rows != first.X.Rows && (s.Names == nil && !s.named || first.Names == nil && !first.named):
		return fmt.Errorf("it has %s and %s has %d, and there are no names to match them by", note.Count(s.X.Rows, "node"), path, first.X.Rows)
	}
	return nil
}

// distinctStems returns the names of files without their extensions, and without
// their folders unless those tell them apart.
func distinctStems(paths []string) []string {
	stems := make([]string, len(paths))
	for k, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".gz")
		stems[k] = strings.TrimSuffix(name, filepath.Ext(name))
	}
	if _, repeats := wiring.Distinct(stems); repeats > 0 {
		stems, _ = wiring.Distinct(paths)
	}
	return stems
}

// join merges signals. Nodes are matched by name, and measurements by time unless
// that would give a node two values. What no part has is a gap.
func join(parts []*signals, stems []string) (*signals, error) {
	s := &signals{axis: parts[0].axis, power: parts[0].power, named: parts[0].named, timed: parts[0].timed}
	var nodes wiring.NameIndex
	rows, columns := make([][]int32, len(parts)), make([][]int, len(parts))
	for k, part := range parts {
		for i := range part.X.Rows {
			name := part.Name(i)
			if k > 0 && part.Names == nil && !part.named {
				name = nodes.Names[i]
			}
			rows[k] = append(rows[k], nodes.Number(name))
		}
		s.timed = s.timed && part.timed
	}
	disjoint := len(nodes.Names) == len(slices.Concat(rows...))
	if disjoint && !s.timed && parts[0].X.Cols == 1 {
		return nil, errors.New("no node is in more than one of the files, so they cannot be joined")
	}
	for k, part := range parts {
		columns[k] = s.addMeasurements(part, stems[k], disjoint)
	}
	if err := table.CheckSize(len(nodes.Names), len(s.measurements)); err != nil {
		return nil, err
	}
	gather := func(of func(*signals) model.Matrix) model.Matrix {
		m := model.Matrix{Rows: len(nodes.Names), Cols: len(s.measurements)}
		m.Data = slices.Repeat([]float64{math.NaN()}, m.Rows*m.Cols)
		for k, part := range parts {
			for i, row := range rows[k] {
				for j, v := range of(part).Row(i) {
					m.Row(int(row))[columns[k][j]] = v
				}
			}
		}
		return m
	}
	s.X = gather(func(part *signals) model.Matrix { return part.X })
	if parts[0].HasCurrents() {
		s.Y = gather(func(part *signals) model.Matrix { return part.Y })
	}
	if len(nodes.Names) == parts[0].X.Rows {
		s.NodeInfo = parts[0].NodeInfo
	}
	s.Names = wiring.NilIfDefault(nodes.Names)
	return s, nil
}

// addMeasurements returns the column of each of the part's measurements. If its
// nodes are new, it shares the columns that have the same time or name.
func (s *signals) addMeasurements(part *signals, stem string, newNodes bool) []int {
	names := part.measurements
	if names == nil || !s.timed && !newNodes {
		names = make([]string, part.X.Cols)
		for j := range names {
			switch {
			case newNodes:
				names[j] = fmt.Sprint(j + 1)
			case len(names) == 1:
				names[j] = stem
			default:
				names[j] = fmt.Sprint(stem, " ", j+1)
			}
		}
	}
	columns := slices.Repeat([]int{-1}, len(names))
	if newNodes {
		own, old := shared(names, s.measurements)
		for k, j := range own {
			columns[j] = old[k]
		}
	}
	for j, name := range names {
		if columns[j] < 0 {
			columns[j], s.measurements = len(s.measurements), append(s.measurements, name)
		}
	}
	return columns
}
