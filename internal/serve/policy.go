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
	c := &policy{maxNodes: maxNodes}
	for _, spec := range inputs {
		if err := c.add(ctx, spec, params); err != nil {
			return nil, err
		}
	}
	c.first = lab.Job{Spec: c.offers[0].spec, Params: params}
	for _, info := range sample.List() {
		if _, named := c.find(info.Name); !named && info.Nodes <= maxNodes {
			c.catalogue.Inputs = append(c.catalogue.Inputs, info)
		}
	}
	return c, nil
}

// add offers an input, once it has proved fit to learn from.
func (c *policy) add(ctx context.Context, spec run.Spec, params model.Params) error {
	info := sample.Info{Name: filepath.Base(spec.Input), Description: "from the teacher"}
	if known, err := sample.Lookup(spec.Input); err == nil {
		info, spec.Input = known, known.Name
	} else if _, taken := c.find(info.Name); taken || sample.Is(info.Name) {
		info.Name = spec.Input
	}
	if slices.ContainsFunc(c.offers, func(o offer) bool { return o.spec.Input == spec.Input }) {
		return nil
	}
	if _, taken := c.find(info.Name); taken {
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
	c.offers = append(c.offers, offer{info, spec, source.Simulated()})
	c.catalogue.Inputs = append(c.catalogue.Inputs, info)
	return nil
}

func (c *policy) find(name string) (offer, bool) {
	if i := slices.IndexFunc(c.offers, func(o offer) bool { return o.Name == name || o.spec.Input == name }); i >= 0 {
		return c.offers[i], true
	}
	return offer{}, false
}

// admit returns the job to run for one that a visitor asks for. Of the spec it
// uses only the name, and only to look up a spec of its own, so no path of the
// visitor's reaches the file system.
func (c *policy) admit(job lab.Job) (lab.Job, error) {
	if job == lab.LessonJob() {
		return job, nil
	}
	input, err := c.resolve(job.Spec.Input)
	if err != nil {
		return job, err
	}
	if err := c.bound(job.Params); err != nil {
		return job, err
	}
	most := max(c.first.Params.M, valuesPerNode*c.maxNodes/input.Nodes)
	if input.simulated && job.Params.M > most {
		return job, fmt.Errorf("in this class m is at most %d on %s", most, input.Name)
	}
	return lab.Job{Spec: input.spec, Params: job.Params}, nil
}

func (c *policy) resolve(name string) (offer, error) {
	if named, ok := c.find(name); ok {
		return named, nil
	}
	if !sample.Is(name) {
		return offer{}, fmt.Errorf("only the samples and the teacher's inputs can be opened here, not %.60q", name)
	}
	info, err := sample.Lookup(name)
	if err != nil {
		return offer{}, err
	}
	if named, ok := c.find(info.Name); ok {
		return named, nil
	}
	if info.Nodes > c.maxNodes {
		return offer{}, fmt.Errorf("%s has %d nodes, and the limit in this class is %d", info.Name, info.Nodes, c.maxNodes)
	}
	return offer{info, run.Spec{Input: info.Name}, true}, nil
}

// bound keeps the parameters that set the cost of a run within the values that
// the arrow keys reach, or the teacher's own if those go further.
func (c *policy) bound(p model.Params) error {
	for _, param := range model.Parameters() {
		if err := param.CheckCost(p, c.first.Params); err != nil {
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
	return errors.New("nothing can be saved on this server")
}
