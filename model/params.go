package model

import (
	"encoding/json"
	"errors"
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

// Excitation is the kind of currents that a simulation injects.
type Excitation string

// The kinds of currents.
const (
	Gaussian             Excitation = "gaussian" // normal, centred and of unit length
	JohnsonLindenstrauss Excitation = "jl"       // voltage distances estimate effective resistances
)

// Params are the settings of a run. Start from [DefaultParams]: the zero value
// is not valid. [Parameters] gives the range of each field.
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
	Keep       float64    `json:"keep"` // share of the nodes that the commands and the workbench learn from
}

// DefaultParams returns the settings of the paper's experiments.
func DefaultParams() Params {
	return Params{
		K: 5, R: 5, Tol: 1e-12, Beta: 1e-3, Sigma2: math.Inf(1), Refine: RefineNone,
		M: 50, Excitation: Gaussian, Seed: 1, Keep: 1,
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
	if err := p.Validate(); err != nil || p.Refine == RefineNone {
		return err
	}
	switch {
	case p.Keep < 1:
		return errors.New("refinement needs the currents at every node, and a reduced network has none; set keep to 1 or refine to none")
	case !in.Currents:
		return errors.New("refinement needs the currents that caused the voltages, and there are none; give the currents or set refine to none")
	}
	return nil
}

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

// MarshalJSON writes an infinite σ² as null.
func (p Params) MarshalJSON() ([]byte, error) {
	type plain Params
	return json.Marshal(struct {
		plain
		Sigma2 Float `json:"sigma2"`
	}{plain(p), Float(p.Sigma2)})
}

// UnmarshalJSON reads a null σ² as infinite. Fields that the text lacks keep
// their values.
func (p *Params) UnmarshalJSON(text []byte) error {
	type plain Params
	fields := struct {
		*plain
		Sigma2 Float `json:"sigma2"`
	}{(*plain)(p), Float(p.Sigma2)}
	if err := json.Unmarshal(text, &fields); err != nil {
		return err
	}
	p.Sigma2 = float64(fields.Sigma2)
	if math.IsNaN(p.Sigma2) {
		p.Sigma2 = math.Inf(1)
	}
	return nil
}
