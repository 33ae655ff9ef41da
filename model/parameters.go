package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Parameter describes one field of [Params]. The flags, the screen, the sweeps
// and a class's limits are all built from these.
type Parameter struct {
	Name       string   // the flag and the JSON field
	Symbol     string   // the name on the screen
	Help       string   // what it does, in a line
	Range      string   // the values that it accepts, in words
	Steps      []string // the values that matter, in order
	Simulation bool     // whether it applies only where sglab simulates the measurements
	Choice     bool     // whether Steps are words, and the only values
	Group      Group

	field field
	// applies, if set, says when the parameter has any effect.
	applies func(Params, Traits) bool
	// cost is +1 if a run takes longer as the value rises, and −1 if as it falls.
	cost float64
}

// A Group is what some parameters have in common.
type Group string

// The groups.
const (
	GroupPaper  Group = "paper"  // the four that Algorithm 1 is tuned by
	GroupMethod Group = "method" // the others that change what is learned from given data
	GroupData   Group = "data"   // those that make or select the data
)

// Traits are what decides which parameters apply to an input.
type Traits struct {
	Simulated bool // it is a network, whose measurements are simulated
	Currents  bool // it has currents, and they are to be used
}

// Parameters returns the table of all parameters, in the order they are shown.
func Parameters() []Parameter {
	return []Parameter{{
		Name: "k", Symbol: "k", Group: GroupPaper, cost: +1,
		Help:  "nearest neighbours of each node that may become its edges",
		Range: "a whole number, at least 1", Steps: strings.Fields("1 2 3 4 5 6 7 8 9 10 12 15 20 30 50"),
		field: whole(func(p *Params) *int { return &p.K }, 1, math.MaxInt),
	}, {
		Name: "r", Symbol: "r", Group: GroupPaper, cost: +1,
		Help:  "the embedding uses r-1 eigenvectors; more of them find more edges",
		Range: "a whole number, at least 2", Steps: strings.Fields("2 3 4 5 6 7 8 9 10 12 15 20 30 50"),
		field: whole(func(p *Params) *int { return &p.R }, 2, math.MaxInt),
	}, {
		Name: "tol", Symbol: "tol", Group: GroupPaper,
		Help:  "stop when no edge is more sensitive than this; higher is sparser",
		Range: "a number, at least 0", Steps: strings.Fields("1e-12 0.01 0.1 1 10 100"),
		field: number(func(p *Params) *float64 { return &p.Tol }, finiteFromZero),
	}, {
		Name: "beta", Symbol: "β", Group: GroupPaper, cost: -1,
		Help:  "edges added in each iteration, as a share of the nodes",
		Range: "above 0 and at most 1", Steps: strings.Fields("0.0001 0.0002 0.0005 0.001 0.002 0.005 0.01 0.02 0.05 0.1 0.2 0.5 1"),
		field: number(func(p *Params) *float64 { return &p.Beta }, share),
	}, {
		Name: "sigma2", Symbol: "σ²", Group: GroupMethod,
		Help:  "prior variance, in the data's units squared; lower damps the embedding",
		Range: "above 0, or inf", Steps: strings.Fields("0.0001 0.001 0.01 0.1 1 10 100 1000 inf"),
		field: number(func(p *Params) *float64 { return &p.Sigma2 }, positive),
	}, choice(Parameter{
		Name: "refine", Symbol: "refine", Group: GroupMethod,
		Help: "past the paper: weights refits the conductances, full recovers the edges too",
	}, func(p *Params) *Refine { return &p.Refine }, RefineNone, RefineWeights, RefineFull), optional(choice(Parameter{
		Name: "model", Symbol: "model", Group: GroupMethod,
		Help:    "what made the voltages, to refine without currents: random currents, or a gmrf",
		applies: func(p Params, in Traits) bool { return p.Refine != RefineNone && !p.usesCurrents(in) },
	}, func(p *Params) *Model { return &p.Model }, ModelAuto, ModelCurrents, ModelGMRF)), optional(Parameter{
		Name: "density", Symbol: "density", Group: GroupMethod,
		Help:  "the most edges a node that the result may have; 1 is about a tree",
		Range: "above 0, or inf", Steps: strings.Fields("1 1.03 1.1 1.25 1.5 2 3 4 8 inf"),
		field: number(func(p *Params) *float64 { return &p.Density }, positive),
	}), optional(Parameter{
		Name: "clusters", Symbol: "clusters", Group: GroupMethod, cost: +1,
		Help:  "spectral clusters to find in the learned network",
		Range: "a whole number from 1 to 250", Steps: strings.Fields("1 2 3 4 5 6 7 8 9 10 12 15 20"),
		field: whole(func(p *Params) *int { return &p.Clusters }, 1, 250),
	}), optional(choice(Parameter{
		Name: "prepare", Symbol: "prepare", Group: GroupData,
		Help: "what to do to each node's series first, such as taking off its mean",
	}, func(p *Params) *Prepare { return &p.Prepare }, PrepareNone, PrepareCentre, PrepareStandardise, PrepareDifference, PrepareLogReturn)), {
		Name: "m", Symbol: "M", Group: GroupData, cost: +1,
		Help: "number of measurements to simulate", Simulation: true,
		Range: "a whole number, at least 1", Steps: strings.Fields("1 2 5 10 15 25 50 100 200"),
		field: whole(func(p *Params) *int { return &p.M }, 1, math.MaxInt),
	}, {
		Name: "noise", Symbol: "noise", Group: GroupData,
		Help: "noise added to each measurement, relative to its voltages", Simulation: true,
		Range: "from 0 to 1000", Steps: strings.Fields("0 0.001 0.01 0.05 0.1 0.25 0.5 1"),
		field: number(func(p *Params) *float64 { return &p.Noise }, func(v float64) bool { return v >= 0 && v <= 1000 }),
	}, choice(Parameter{
		Name: "excitation", Symbol: "excitation", Group: GroupData,
		Help: "currents to inject: gaussian, or jl for Johnson-Lindenstrauss", Simulation: true,
	}, func(p *Params) *Excitation { return &p.Excitation }, Gaussian, JohnsonLindenstrauss), optional(Parameter{
		Name: "driven", Symbol: "driven", Group: GroupData,
		Help: "share of the nodes that draw current", Simulation: true,
		Range: "above 0 and at most 1", Steps: strings.Fields("0.1 0.25 0.5 0.75 0.9 1"),
		field: number(func(p *Params) *float64 { return &p.Driven }, share),
	}), {
		Name: "seed", Symbol: "seed", Group: GroupData,
		Help: "seed of the random currents, noise and kept nodes", Simulation: true,
		Range: "a whole number, at least 0", Steps: strings.Fields("0 1 2 3 4 5 6 7 8 9 10"),
		field:   whole(func(p *Params) *int { return &p.Seed }, 0, math.MaxInt),
		applies: func(p Params, in Traits) bool { return in.Simulated || p.Keep < 1 },
	}, {
		Name: "keep", Symbol: "keep", Group: GroupData,
		Help:  "share of the nodes to learn from; below 1 the currents are left out",
		Range: "above 0 and at most 1", Steps: strings.Fields("0.05 0.1 0.2 0.5 1"),
		field: number(func(p *Params) *float64 { return &p.Keep }, share),
	}}
}

// Applies reports whether the parameter has any effect on an input, when the
// others are as in p.
func (param Parameter) Applies(p Params, in Traits) bool {
	if param.applies != nil {
		return param.applies(p, in)
	}
	return in.Simulated || !param.Simulation
}

// MayApply reports whether the parameter applies to an input under some value
// of another parameter.
func (param Parameter) MayApply(in Traits) bool {
	for _, other := range Parameters() {
		for _, step := range other.Steps {
			if p, _ := other.Set(DefaultParams(), step); param.Applies(p, in) {
				return true
			}
		}
	}
	return false
}

// Flag returns the parameter's flag as it is typed, such as "-k" or "--tol".
func (param Parameter) Flag() string {
	if len(param.Name) == 1 {
		return "-" + param.Name
	}
	return "--" + param.Name
}

// CheckCost refuses a value in p that would make a run dearer than both the
// dearest of the Steps and the value in allowed.
func (param Parameter) CheckCost(p, allowed Params) error {
	if param.cost == 0 {
		return nil
	}
	price := func(text string) float64 {
		value, _ := strconv.ParseFloat(text, 64) // a parameter with a cost is a number
		return param.cost * value
	}
	limit := price(param.Get(allowed))
	for _, step := range param.Steps {
		limit = max(limit, price(step))
	}
	switch {
	case price(param.Get(p)) <= limit:
		return nil
	case param.cost > 0:
		return fmt.Errorf("%s is at most %g", param.Name, limit)
	}
	return fmt.Errorf("%s is at least %g", param.Name, -limit)
}

// Get returns the parameter's value in p, as text that [Parameter.Set] reads
// back exactly.
func (param Parameter) Get(p Params) string { return param.field.get(&p) }

// Set returns p with the parameter set from text, or p itself and an error
// that gives the range.
func (param Parameter) Set(p Params, text string) (Params, error) {
	changed := p
	if !param.field.set(&changed, strings.TrimSpace(text)) {
		return p, fmt.Errorf("%s must be %s, not %q", param.Name, param.Range, text)
	}
	return changed, nil
}

// Step returns p with the parameter moved to the next of its Steps above or
// below its value. Past either end it returns p.
func (param Parameter) Step(p Params, up bool) Params {
	steps := slices.Clone(param.Steps)
	if !up {
		slices.Reverse(steps)
	}
	now := param.Get(p)
	next := slices.Index(steps, now) + 1
	if value, err := strconv.ParseFloat(now, 64); err == nil {
		next = slices.IndexFunc(steps, func(text string) bool {
			step, _ := strconv.ParseFloat(text, 64)
			return step != value && step > value == up
		})
	}
	if next >= 0 && next < len(steps) {
		param.field.set(&p, steps[next])
	}
	return p
}
