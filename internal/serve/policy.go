package serve

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// A policy is what visitors may compute. It never changes.
type policy struct {
	first     lab.Job
	offers    []offer
	catalogue lab.Catalogue
	maxNodes  int
}

// An offer is an input that the teacher named, which no size limit applies to.
type offer struct {
	sample.Info
	spec      run.Spec
	simulated bool
}

// valuesPerNode times the limit on nodes is the most voltages that a visitor
// may have simulated.
const valuesPerNode = 100

func newPolicy(ctx context.Context, inputs []run.Spec, params model.Params, maxNodes int) (*policy, error) {
	if len(inputs) == 0 {
		inputs = []run.Spec{{Input: sample.Demo}}
	}
	pol := &policy{maxNodes: maxNodes}
	for _, spec := range inputs {
		if err := pol.add(ctx, spec, params); err != nil {
			return nil, err
		}
	}
	pol.first = lab.Job{Spec: pol.offers[0].spec, Params: params}
	for _, info := range sample.List() {
		if _, named := pol.find(info.Name); !named && info.Nodes <= maxNodes {
			pol.catalogue.Inputs = append(pol.catalogue.Inputs, info)
		}
	}
	return pol, nil
}

// add offers an input, once it has proved fit to learn from.
func (pol *policy) add(ctx context.Context, spec run.Spec, params model.Params) error {
	info := sample.Info{Name: filepath.Base(spec.Input), Description: "from the teacher"}
	if known, err := sample.Lookup(spec.Input); err == nil {
		info, spec.Input = known, known.Name
	} else if _, taken := pol.find(info.Name); taken || sample.Is(info.Name) {
		info.Name = spec.Input
	}
	if slices.ContainsFunc(pol.offers, func(o offer) bool { return o.spec.Input == spec.Input }) {
		return nil
	}
	if _, taken := pol.find(info.Name); taken {
		info.Name = "." + string(filepath.Separator) + info.Name
		spec.Input = info.Name
	}
	source, err := run.Open(ctx, spec)
	if err != nil {
		return err
	}
	problem, err := source.Problem(ctx, params)
	if err != nil {
		return err
	}
	info.Nodes = problem.Data.X.Rows
	if problem.Truth != nil {
		info.Nodes = problem.Truth.Nodes
	}
	pol.offers = append(pol.offers, offer{info, spec, source.Simulated()})
	pol.catalogue.Inputs = append(pol.catalogue.Inputs, info)
	return nil
}

func (pol *policy) find(name string) (offer, bool) {
	if i := slices.IndexFunc(pol.offers, func(o offer) bool { return o.Name == name || o.spec.Input == name }); i >= 0 {
		return pol.offers[i], true
	}
	return offer{}, false
}

// admit returns the job to run for one that a visitor asks for. Of the spec it
// uses only the name, and only to look up a spec of its own, so no path of the
// visitor's reaches the file system.
func (pol *policy) admit(job lab.Job) (lab.Job, error) {
	if job == lab.LessonJob() {
		return job, nil
	}
	input, err := pol.resolve(job.Spec.Input)
	if err != nil {
		return job, err
	}
	if err := pol.bound(job.Params); err != nil {
		return job, err
	}
	maxM := max(pol.first.Params.M, valuesPerNode*pol.maxNodes/input.Nodes)
	if input.simulated && job.Params.M > maxM {
		return job, fmt.Errorf("in this class m is at most %d on %s", maxM, input.Name)
	}
	return lab.Job{Spec: input.spec, Params: job.Params}, nil
}

func (pol *policy) resolve(name string) (offer, error) {
	if named, ok := pol.find(name); ok {
		return named, nil
	}
	if !sample.Is(name) {
		return offer{}, fmt.Errorf("only the samples and the teacher's inputs can be opened here, not %.60q", name)
	}
	info, err := sample.Lookup(name)
	if err != nil {
		return offer{}, err
	}
	if named, ok := pol.find(info.Name); ok {
		return named, nil
	}
	if info.Nodes > pol.maxNodes {
		return offer{}, fmt.Errorf("%s has %d nodes, and the limit in this class is %d", info.Name, info.Nodes, pol.maxNodes)
	}
	return offer{info, run.Spec{Input: info.Name}, true}, nil
}

// bound keeps the parameters that set the cost of a run within the values that
// the arrow keys reach, or the teacher's own if those go further.
func (pol *policy) bound(p model.Params) error {
	for _, param := range model.Parameters() {
		if err := param.CheckCost(p, pol.first.Params); err != nil {
			return fmt.Errorf("in this class %w", err)
		}
	}
	return nil
}

// An engine is the [lab.Engine] of one visitor.
type engine struct {
	policy  *policy
	lab     *lab.Lab
	refused func(error)
	// learning pays for the visitor's runs. The views have an account of their
	// own, or each short step of a run would wait behind a long analysis.
	learning account
}

func (e *engine) Catalogue() lab.Catalogue { return e.policy.catalogue }

func (e *engine) Start(ctx context.Context, job lab.Job) (*lab.Run, error) {
	job, err := e.policy.admit(job)
	if err != nil {
		e.refused(err)
		return nil, err
	}
	return e.lab.Start(withAccount(ctx, &e.learning), job)
}

func (*engine) Save(context.Context, *lab.Run, string, bool) error {
	return errNoSaving
}

func (*engine) SaveTable(context.Context, []lab.Record, string, bool) error { return errNoSaving }

var errNoSaving = errors.New("nothing can be saved on this server")
