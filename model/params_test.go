package model

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestStepsWalkTheTableInBothDirections(t *testing.T) {
	for _, param := range Parameters() {
		p, err := param.Set(DefaultParams(), param.Steps[0])
		if err != nil || param.Step(p, false) != p {
			t.Fatalf("%s at its first step: %v", param.Name, err)
		}
		for _, want := range param.Steps[1:] {
			next := param.Step(p, true)
			if param.Get(next) != want || param.Step(next, false) != p {
				t.Errorf("%s steps from %s to %s, want %s and back", param.Name, param.Get(p), param.Get(next), want)
			}
			p = next
		}
		if param.Step(p, true) != p {
			t.Errorf("%s steps past its end", param.Name)
		}
	}
}

func TestValidateNamesTheParameter(t *testing.T) {
	for name, spoil := range map[string]func(*Params){
		"k": func(p *Params) { p.K = 0 }, "r": func(p *Params) { p.R = 1 },
		"tol": func(p *Params) { p.Tol = math.NaN() }, "beta": func(p *Params) { p.Beta = 1.5 },
		"sigma2": func(p *Params) { p.Sigma2 = 0 }, "refine": func(p *Params) { p.Refine = "" },
		"noise": func(p *Params) { p.Noise = -1 }, "keep": func(p *Params) { p.Keep = 0 },
	} {
		p := DefaultParams()
		spoil(&p)
		if err := p.Validate(); err == nil || !strings.HasPrefix(err.Error(), name+" must be") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestJSONHasEachParameterUnderItsName(t *testing.T) {
	text, err := json.Marshal(DefaultParams())
	var fields map[string]any
	if err != nil || json.Unmarshal(text, &fields) != nil || len(fields) != len(Parameters()) {
		t.Fatalf("%s, error %v", text, err)
	}
	for _, param := range Parameters() {
		if value, ok := fields[param.Name]; !ok || (value == nil) != (param.Get(DefaultParams()) == "inf") {
			t.Errorf("%s is %v in %s", param.Name, value, text)
		}
	}
}

func TestParamsWrittenWithoutTheOptionalFieldsAreTheDefaults(t *testing.T) {
	p := Params{K: 5, R: 5, Tol: 1e-12, Beta: 1e-3, Sigma2: math.Inf(1), Refine: RefineNone, M: 50, Excitation: Gaussian, Seed: 1, Keep: 1}
	if err := p.Validate(); err != nil || p.Only(func(Parameter) bool { return true }) != DefaultParams() {
		t.Errorf("%+v: %v", p, err)
	}
	for _, param := range Parameters() {
		if _, err := param.Set(p, ""); err == nil {
			t.Errorf("%s may be empty", param.Name)
		}
	}
}
