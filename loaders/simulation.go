package loaders

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sglab/sglab/loaders/internal/array"
	"github.com/sglab/sglab/loaders/internal/note"
	"github.com/sglab/sglab/loaders/internal/rawfile"
	"github.com/sglab/sglab/loaders/internal/source"
	"github.com/sglab/sglab/loaders/internal/table"
)

// fromRawfile reads the node voltages that ngspice computed, with each point of
// each analysis as a measurement.
func (r *reader) fromRawfile(f *source.File) (content, error) {
	raw, err := f.Bytes()
	if err != nil {
		return content{}, err
	}
	plots, err := rawfile.Read(r.ctx, raw)
	if err != nil {
		return content{}, err
	}
	if plots, err = r.choosePlots(plots); err != nil {
		return content{}, err
	}
	var columns []table.Series
	for _, plot := range plots {
		voltages := nodeVoltages(plot)
		switch {
		case columns == nil:
			columns = voltages
		case !slices.EqualFunc(columns, voltages, func(a, b table.Series) bool { return a.Heading == b.Heading }):
			return content{}, fmt.Errorf("the %d plots are not of the same nodes; choose one with --var NUMBER", len(plots))
		default:
			for i := range columns {
				columns[i].Numbers = append(columns[i].Numbers, voltages[i].Numbers...)
			}
		}
	}
	if len(columns) == 0 {
		return content{}, errors.New("the rawfile holds no node voltages")
	}
	r.notes.Add("the node voltages in %s of the rawfile are read, and no branch currents", note.Count(len(plots), "plot"))
	if len(plots) == 1 && plots[0].Variables[0].Type == "time" {
		columns = slices.Insert(columns, 0, table.Series{Heading: "time", Numbers: column(plots[0], 0)})
	}
	if r.As == AsNetwork {
		return content{}, errors.New("a rawfile holds measurements, but a network is needed here")
	}
	r.As, r.NodesIn, r.Var = AsMeasurements, Columns, ""
	return r.fromSeries(columns)
}

// choosePlots returns the plot that --var numbers, or else all that are real.
func (r *reader) choosePlots(plots []rawfile.Plot) ([]rawfile.Plot, error) {
	if r.Var != "" && r.voltages == nil {
		at, ok := array.Column(r.Var, len(plots))
		if !ok {
			return nil, fmt.Errorf("in this rawfile, --var takes the number of a plot, from 1 to %d", len(plots))
		}
		plots = plots[at : at+1]
	}
	listed := len(plots)
	plots = slices.DeleteFunc(plots, func(p rawfile.Plot) bool { return p.Complex })
	if len(plots) == 0 {
		return nil, array.Complex("a .op, .dc or .tran analysis")
	}
	if len(plots) < listed {
		r.notes.Warn("left out %s of complex values", note.Count(listed-len(plots), "plot"))
	}
	return plots, nil
}

// nodeVoltages leaves out what a sweep varies, and the inner nodes of devices.
func nodeVoltages(plot rawfile.Plot) []table.Series {
	var columns []table.Series
	for j, v := range plot.Variables {
		name := v.Name
		if strings.HasPrefix(strings.ToLower(name), "v(") {
			name = strings.TrimSuffix(name[len("v("):], ")")
		}
		if v.Type == "voltage" && !strings.HasSuffix(name, "-sweep") && !strings.ContainsAny(name, "#@") {
			columns = append(columns, table.Series{Heading: "v(" + name + ")", Numbers: column(plot, j)})
		}
	}
	return columns
}

func column(plot rawfile.Plot, j int) []float64 {
	return array.Select(plot.Values, nil, []int{j}, make([]float64, plot.Values.Rows)).Data
}

func (r *reader) fromSeries(columns []table.Series) (content, error) {
	t, err := table.FromSeries(columns, r.tableOptions(), &r.notes)
	if err != nil {
		return content{}, err
	}
	return r.fromTable(t)
}
