package loaders

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/model"
)

// arrays are the variables of a NumPy or MATLAB file.
type arrays []array.Var

// baseName returns a variable's name without the structs that it is in.
func baseName(v array.Var) string { return v.Name[strings.LastIndexByte(v.Name, '.')+1:] }

func numeric(v array.Var) bool { return (v.Dense != nil || v.Sparse != nil) && v.Rows*v.Cols > 0 }

func (a arrays) where(test func(array.Var) bool) arrays {
	return slices.DeleteFunc(slices.Clone(a), func(v array.Var) bool { return !test(v) })
}

// find returns the variable with this name, or the only field of a struct that
// has it.
func (a arrays) find(name string) (array.Var, bool) {
	if at := slices.IndexFunc(a, func(v array.Var) bool { return v.Name == name }); at >= 0 {
		return a[at], true
	}
	if fields := a.where(func(v array.Var) bool { return baseName(v) == name }); len(fields) == 1 {
		return fields[0], true
	}
	return array.Var{}, false
}

// named returns the variables that have one of some names, in any letter case.
func (a arrays) named(names string) arrays {
	list := strings.Fields(names)
	return a.where(func(v array.Var) bool { return slices.Contains(list, strings.ToLower(baseName(v))) })
}

func (a arrays) String() string {
	var all []string
	for _, v := range a {
		all = append(all, describe(v))
	}
	return note.Some(all)
}

func describe(v array.Var) string {
	name := note.Quote(v.Name)
	switch {
	case v.Unusable != nil:
		return name + " (not readable)"
	case v.Text != nil:
		return name + " (text)"
	case v.Sparse != nil:
		return fmt.Sprintf("%s (%d × %d, sparse)", name, v.Rows, v.Cols)
	}
	return fmt.Sprintf("%s (%d × %d)", name, v.Rows, v.Cols)
}

// within says in which variable an error arose.
func within(v array.Var, err error) error {
	if err == nil || v.Name == "" {
		return err
	}
	return fmt.Errorf("variable %s: %w", note.Quote(v.Name), err)
}

// wanted returns the names of the arrays or sheets to read, given which exist.
// The first is empty if it is left to be detected, and the second if there are
// no currents.
func (r *reader) wanted(exists func(name string) bool) (main, currents string) {
	main, currents, _ = strings.Cut(r.Var, ",")
	if exists(r.Var) {
		main, currents = r.Var, ""
	}
	main, currents = strings.TrimSpace(main), strings.TrimSpace(currents)
	first := func(names ...string) string {
		if at := slices.IndexFunc(names, exists); at >= 0 {
			return names[at]
		}
		return ""
	}
	switch {
	case r.voltages != nil && r.Power != "":
		return cmp.Or(currents, first("P", "p", "power", "Power", "Y")), ""
	case r.voltages != nil:
		return cmp.Or(currents, first("Y", "I", "currents", "Currents")), ""
	case r.excitationFile() != "":
		return cmp.Or(main, first("X", "V", "v", "U", "voltages", "Voltages")), ""
	case r.Currents == NoCurrents:
		currents = ""
	case main == "" && r.As != AsNetwork && r.Labels != "Y" && exists("X") && exists("Y"):
		currents = "Y"
	}
	if main == "" && r.As != AsNetwork && exists("X") {
		main = "X"
	}
	return main, currents
}

// fromArrays chooses what to read from a file of named arrays.
func (r *reader) fromArrays(a arrays) (content, error) {
	main, currents := r.wanted(func(name string) bool { _, ok := a.find(name); return ok && name != "" })
	if main == "" {
		if edges, ok := a.edgeVectors(); ok && r.As != AsMeasurements {
			return r.fromEdgeVectors(a, edges)
		}
		v, err := r.onlyPlausible(a)
		if err != nil {
			return content{}, err
		}
		if len(a) > 1 && v.Name != "" {
			r.notes.Add("the variable %s is read; --var picks another", describe(v))
		}
		return r.fromArray(a, v, model.NodeInfo{})
	}
	x, err := r.lookUp(a, main)
	if err != nil {
		return content{}, err
	}
	if currents != "" {
		y, err := r.lookUp(a, currents)
		if err != nil {
			return content{}, err
		}
		return r.signalsFrom(a, x, &y)
	}
	// The Y beside a chosen X goes with it, if it can.
	y, ok := a.find(strings.TrimSuffix(x.Name, "X") + "Y")
	if ok && baseName(x) == "X" && r.excitationFile() == "" && r.voltages == nil && r.As != AsNetwork && numeric(y) && y.Rows == x.Rows && y.Cols == x.Cols {
		return r.signalsFrom(a, x, &y)
	}
	return r.fromArray(a, x, model.NodeInfo{})
}

func (r *reader) lookUp(a arrays, name string) (array.Var, error) {
	if v, ok := a.find(name); ok {
		return v, nil
	}
	if fields := a.where(func(v array.Var) bool { return strings.HasPrefix(v.Name, name+".") }); len(fields) > 0 {
		if x, ok := fields.find(name + ".X"); ok {
			return x, nil
		}
		return r.onlyPlausible(fields)
	}
	if len(a) == 1 && a[0].Name == "" {
		return array.Var{}, errors.New("the file holds one array without a name, so --var does not apply")
	}
	return array.Var{}, fmt.Errorf("there is no variable %s; --var takes one of %v", note.Quote(name), a)
}

// onlyPlausible returns the one array that could be the data. Vectors count
// only where there are no matrices, and coordinates only if they go with none.
func (r *reader) onlyPlausible(a arrays) (array.Var, error) {
	if v, ok := a.find("Problem.A"); ok { // SuiteSparse keeps other matrices beside it
		return v, nil
	}
	if len(a) == 1 {
		return a[0], nil
	}
	matrices := a.where(func(v array.Var) bool { return v.Text == nil && min(v.Rows, v.Cols) > 1 })
	others := matrices.where(func(v array.Var) bool { return !isCoordinates(v) })
	found := matrices.where(func(v array.Var) bool {
		return numeric(v) && (!isCoordinates(v) || !slices.ContainsFunc(others, func(o array.Var) bool { return o.Rows == v.Rows || o.Cols == v.Rows }))
	})
	refused := matrices.where(func(v array.Var) bool { return v.Unusable != nil })
	suited := found.where(func(v array.Var) bool {
		return r.As == AsNetwork && v.Rows == v.Cols || r.As == AsMeasurements && v.Dense != nil
	})
	if len(suited) > 0 {
		found = suited
	} else if x, ok := found.find("X"); ok && r.As == AsNetwork {
		return x, nil // to be refused as the measurements that it is
	}
	if len(found) == 0 && len(refused) > 0 {
		return refused[0], nil // the times or coordinates beside it are not the data
	} else if len(refused) > 0 {
		r.notes.Add("passed over %v", within(refused[0], refused[0].Unusable))
	}
	if len(found) == 0 {
		found = a.where(func(v array.Var) bool { return numeric(v) && v.Len() > 1 && v.Name != r.Labels })
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return array.Var{}, fmt.Errorf("several arrays could be the data: %v; choose one with --var NAME, or voltages and currents with --var NAME,NAME", found)
	case len(a) == 0:
		return array.Var{}, errors.New("the file holds no variables")
	}
	refused = a.where(func(v array.Var) bool { return v.Unusable != nil })
	if len(refused) > 0 {
		return refused[0], nil
	}
	return array.Var{}, fmt.Errorf("the file holds no matrix, only scalars, text or empty arrays: %v", a)
}

func usable(v array.Var) error {
	switch {
	case v.Text != nil:
		return within(v, errors.New("it holds text, not numbers"))
	case v.Unusable == nil && !numeric(v):
		return within(v, fmt.Errorf("the matrix is empty (%d × %d)", v.Rows, v.Cols))
	}
	return within(v, v.Unusable)
}

// load returns the values of a numeric variable.
func load(v array.Var) (m model.Matrix, err error) {
	if err := usable(v); err != nil {
		return m, err
	}
	if v.Dense != nil {
		m, err = v.Dense()
		return m, within(v, err)
	}
	s, err := v.Sparse()
	if err == nil {
		m, err = s.Dense()
	}
	return m, within(v, err)
}

// fromArray reads one array as a network or as voltages. What the format itself
// says of the nodes is in info.
func (r *reader) fromArray(a arrays, v array.Var, info model.NodeInfo) (content, error) {
	if err := usable(v); err != nil {
		return content{}, err
	}
	if r.As == "" && baseName(v) == "X" || r.As == AsMeasurements {
		return r.signalsFrom(a, v, nil)
	}
	g, m, err := r.networkOrMatrix(v)
	if err != nil {
		return content{}, within(v, err)
	}
	if g == nil {
		v.Dense = func() (model.Matrix, error) { return m, nil }
		return r.signalsFrom(a, v, nil)
	}
	g.NodeInfo, err = r.nodeInfo(a, g.Nodes)
	g.Ground = g.Ground || info.Ground
	if info.Names != nil {
		g.Names = r.distinctNames(info.Names)
	}
	return content{network: g}, err
}
