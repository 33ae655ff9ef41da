package model

import (
	"encoding/json"
	"fmt"
	"math"
)

// Refine says how far a run goes past the paper's result.
type Refine string

// The kinds of refinement.
const (
	RefineNone    Refine = "none"    // the paper's result
	RefineWeights Refine = "weights" // the paper's edges, with refitted conductances
	RefineFull    Refine = "full"    // recovered edges and conductances
)

// Model is how voltages without currents are taken to have arisen.
type Model string

// The models of refinement without currents.
const (
	ModelAuto     Model = "auto"     // whichever better explains held-out measurements
	ModelCurrents Model = "currents" // independent random currents drove the network
	ModelGMRF     Model = "gmrf"     // a Gaussian Markov random field, as in the paper's objective F
)

// Prepare is what is done to each node's series of values before learning.
type Prepare string

// The preparations.
const (
	PrepareNone        Prepare = "none"
	PrepareCentre      Prepare = "centre"      // less its mean
	PrepareStandardise Prepare = "standardise" // centred, and over its standard deviation
	PrepareDifference  Prepare = "difference"  // each value less the one before
	PrepareLogReturn   Prepare = "log-return"  // the log of each value over the one before
)

// Excitation is the kind of currents that a simulation injects.
type Excitation string

// The kinds of currents.
const (
	Gaussian             Excitation = "gaussian" // normal, centred and of unit length
	JohnsonLindenstrauss Excitation = "jl"       // voltage distances estimate effective resistances
)

// Params are the settings of a run. Start from [DefaultParams]: the zero value
// is not valid, though in Model, Density, Prepare, Clusters and Driven it stands
// for the default. [Parameters] gives the range of each field.
type Params struct {
	// For learning.
	K      int     `json:"k"`      // nearest neighbours of each node
	R      int     `json:"r"`      // the embedding uses R − 1 eigenvectors
	Tol    float64 `json:"tol"`    // relative sensitivity at which the loop stops
	Beta   float64 `json:"beta"`   // each iteration adds up to ⌈N·β⌉ edges
	Sigma2 float64 `json:"sigma2"` // the prior variance σ², which may be infinite
	Refine Refine  `json:"refine"`

	// For making the measurements. Learning from given ones does not use these.
	M          int        `json:"m"`     // measurements to simulate
	Noise      float64    `json:"noise"` // ζ, relative to the length of each
	Excitation Excitation `json:"excitation"`
	Seed       int        `json:"seed"`
	Keep       float64    `json:"keep"`   // share of the nodes that the commands and the workbench learn from
	Driven     float64    `json:"driven"` // share of the nodes that draw current

	// Past the paper.
	Model    Model   `json:"model"`   // for refinement without currents
	Density  float64 `json:"density"` // the most edges a node, which may be infinite
	Prepare  Prepare `json:"prepare"`
	Clusters int     `json:"clusters"` // how many spectral clusters to find
}

// DefaultParams returns the settings of the paper's experiments.
func DefaultParams() Params {
	return Params{
		K: 5, R: 5, Tol: 1e-12, Beta: 1e-3, Sigma2: math.Inf(1), Refine: RefineNone,
		M: 50, Excitation: Gaussian, Seed: 1, Keep: 1, Driven: 1,
		Model: ModelAuto, Density: math.Inf(1), Prepare: PrepareNone, Clusters: 6,
	}
}

// Validate reports the first setting that is out of its range.
func (p Params) Validate() error {
	for _, param := range Parameters() {
		if _, err := param.Set(p, param.Get(p)); err != nil {
			return err
		}
	}
	return nil
}

// ValidateFor is [Params.Validate], and also reports settings that cannot run on
// such an input.
func (p Params) ValidateFor(in Traits) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if p.usesCurrents(in) && (p.Prepare == PrepareStandardise || p.Prepare == PrepareLogReturn) {
		return fmt.Errorf("prepare %s would break Ohm's law between the voltages and the currents; use centre or difference, or leave the currents out", p.Prepare)
	}
	return nil
}

// usesCurrents reports whether a run on such an input learns from currents.
func (p Params) usesCurrents(in Traits) bool { return in.Currents && p.Keep == 1 }

// Only returns the defaults, but for the parameters that wanted accepts, which
// keep their values in p if those are valid.
func (p Params) Only(wanted func(Parameter) bool) Params {
	only := DefaultParams()
	for _, param := range Parameters() {
		if wanted(param) {
			only, _ = param.Set(only, param.Get(p))
		}
	}
	return only
}

// MarshalJSON writes an infinite σ² or density as null.
func (p Params) MarshalJSON() ([]byte, error) {
	type plain Params
	return json.Marshal(struct {
		plain
		Sigma2  Float `json:"sigma2"`
		Density Float `json:"density"`
	}{plain(p), Float(p.Sigma2), Float(p.Density)})
}

// UnmarshalJSON reads a null σ² or density as infinite. Fields that the text lacks keep
// their values.
func (p *Params) UnmarshalJSON(text []byte) error {
	type plain Params
	fields := struct {
		*plain
		Sigma2  Float `json:"sigma2"`
		Density Float `json:"density"`
	}{(*plain)(p), Float(p.Sigma2), Float(p.Density)}
	if err := json.Unmarshal(text, &fields); err != nil {
		return err
	}
	p.Sigma2, p.Density = orInfinite(fields.Sigma2), orInfinite(fields.Density)
	return nil
}

func orInfinite(f Float) float64 {
	if f.Defined() {
		return float64(f)
	}
	return math.Inf(1)
}
