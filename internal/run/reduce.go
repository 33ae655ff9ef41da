package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sgl"
)

// A ReduceJob says how to reduce a network, and where to save the result.
type ReduceJob struct {
	// Ports is a file of names, the names themselves, or [SourcePorts]. If it is
	// empty, the ports are the share Keep of the nodes, chosen by Seed.
	Ports string
	Keep  float64
	Seed  int

	Density, MaxError float64 // as in [sgl.ReduceOptions]

	Outputs    []string
	Subcircuit string // if not empty, the outputs define a .subckt of this name
}

// A ReduceReport is what `sglab reduce --json` prints. [sgl.Reduction] defines
// its errors.
type ReduceReport struct {
	Before          Size        `json:"before"`
	After           Size        `json:"after"`
	Ports           int         `json:"ports"` // with ground
	Density         model.Float `json:"density"`
	VoltageError    model.Float `json:"voltage_error"`
	LoadError       model.Float `json:"load_error"`
	ResistanceError model.Float `json:"resistance_error"`
	Seconds         float64     `json:"seconds"`
	Notes           []string    `json:"notes"`
	Warnings        []string    `json:"warnings"` // those of the notes that lose data, or rest on a doubtful guess
}

// A Size is that of a network.
type Size struct {
	Nodes     int `json:"nodes"`
	Resistors int `json:"resistors"`
}

// Reduce reduces the network that spec names, and saves it. There is a report
// even if saving fails.
func Reduce(ctx context.Context, spec Spec, job ReduceJob) (*ReduceReport, error) {
	if err := job.checkOutputs(append(spec.Files(), job.Ports)); err != nil {
		return nil, err
	}
	in, err := spec.loadNetwork(ctx)
	if err != nil {
		return nil, err
	}
	if err := job.checkOutputs(in.Files); err != nil {
		return nil, err
	}
	g, ports, err := job.choosePorts(&in, spec.Input)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	r, err := sgl.Reduce(ctx, g, ports, sgl.ReduceOptions{Density: job.Density, MaxError: job.MaxError})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", spec.Input, err)
	}
	report := &ReduceReport{
		Before: Size{g.Nodes, len(g.Edges)}, After: Size{r.Graph.Nodes, len(r.Graph.Edges)}, Ports: r.Ports,
		VoltageError: model.Float(r.VoltageError), LoadError: model.Float(r.LoadError), ResistanceError: model.Float(r.ResistanceError),
		Seconds: time.Since(start).Seconds(),
		Notes:   append(append([]string{}, in.Notes...), r.Notes...), Warnings: append([]string{}, in.Warnings...),
	}
	if g.Ground {
		report.Ports++
	}
	report.Density = model.Float(report.After.Resistors) / model.Float(report.Ports)
	if job.MaxError > 0 && r.VoltageError > job.MaxError {
		report.warn("the error %g was not met: the reduction is exact, but rounding leaves %.2g", job.MaxError, r.VoltageError)
	}
	const maxPins = 1000
	if job.Subcircuit != "" && r.Ports > maxPins {
		report.warn("the subcircuit has %d pins, and ngspice 39 takes about %d at most; without --subckt, the netlist can be included as it is", r.Ports, maxPins)
	}
	return report, job.save(ctx, r)
}

func (r *ReduceReport) warn(format string, args ...any) {
	warning := fmt.Sprintf(format, args...)
	r.Notes, r.Warnings = append(r.Notes, warning), append(r.Warnings, warning)
}

func (job ReduceJob) checkOutputs(inputs []string) error {
	for _, path := range job.Outputs {
		if err := cmp.Or(protect(path, inputs...), loaders.CheckCircuitPath(path, job.Subcircuit)); err != nil {
			return err
		}
	}
	return nil
}

// choosePorts returns the input's network, with the ports under their own names.
func (job ReduceJob) choosePorts(in *model.Input, name string) (model.Graph, []int32, error) {
	if job.Ports == "" {
		return *in.Network, randomNodes(in.Network.Nodes, job.Keep, job.Seed), nil
	}
	list := newPortList(*in)
	switch {
	case job.Ports != SourcePorts:
		if err := list.read(job.Ports); err != nil {
			return model.Graph{}, nil, err
		}
	case len(in.Terminals) > 0:
		list.add(in.Terminals)
	default:
		return model.Graph{}, nil, fmt.Errorf("%s has no sources at nodes other than ground; name the ports with --ports FILE, or use --keep", name)
	}
	if merged := slices.Sorted(maps.Keys(list.merged)); len(merged) > 0 {
		warn(in, fmt.Sprintf("shorts join %d of the ports to another, which stands for them: %q is %q, for one",
			len(merged), merged[0], list.chosen[list.node[merged[0]]]))
	}
	return list.renamed(), list.ports, nil
}

func (job ReduceJob) save(ctx context.Context, r sgl.Reduction) (err error) {
	progress.Step(ctx, "writing")
	for _, path := range job.Outputs {
		err = errors.Join(err, loaders.WriteCircuit(ctx, path, loaders.Circuit{Graph: r.Graph, Ports: r.Ports, Subcircuit: job.Subcircuit}))
	}
	return err
}
