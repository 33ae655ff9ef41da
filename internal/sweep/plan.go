// Package sweep learns once for each combination of some parameters' values,
// and tabulates, ranks and draws the results.
package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sglab/sglab/model"
)

// maxRuns guards against a slip of the hand, such as seed=1..1000000000.
const maxRuns = 100_000

// A Plan is the runs of a sweep.
type Plan struct {
	Base   model.Params // for the parameters that do not vary
	Varied []Variation
	// Validate asks for validation even where there is a truth or there are currents.
	Validate bool
}

// A Variation is a parameter with the values that it takes.
type Variation struct {
	model.Parameter
	Values []string // as [model.Parameter.Get] spells them
}

// Vary adds a variation written NAME=V1,V2, where a value may be a range of
// whole numbers such as 1..5. Repeated values count once.
func (p *Plan) Vary(text string) error {
	name, list, ok := strings.Cut(text, "=")
	if !ok {
		return fmt.Errorf("write NAME=V1,V2, such as k=3,5,10, not %q", text)
	}
	param, err := parameter(strings.TrimSpace(name))
	if err != nil {
		return err
	}
	if p.Varies(param) {
		return fmt.Errorf("%s is varied twice; give all its values in one list", param.Name)
	}
	v, seen, before := Variation{Parameter: param}, map[string]bool{}, p.count()
	for item := range strings.SplitSeq(list, ",") {
		for _, value := range expand(item) {
			params, err := param.Set(model.DefaultParams(), value)
			if err != nil {
				return err
			}
			value = param.Get(params)
			if !seen[value] {
				v.Values, seen[value] = append(v.Values, value), true
			}
			if before*len(v.Values) > maxRuns {
				return fmt.Errorf("varying %s makes more than %d runs, which is the limit", param.Name, maxRuns)
			}
		}
	}
	p.Varied = append(p.Varied, v)
	return nil
}

func parameter(name string) (model.Parameter, error) {
	var names []string
	for _, param := range model.Parameters() {
		if strings.EqualFold(name, param.Name) || name == param.Symbol {
			return param, nil
		}
		names = append(names, param.Name)
	}
	return model.Parameter{}, fmt.Errorf("there is no parameter %q; the parameters are %s", name, strings.Join(names, ", "))
}

// expand returns the numbers in a range, up to one more than a sweep may have,
// or else the item itself.
func expand(item string) (values []string) {
	from, to, _ := strings.Cut(strings.TrimSpace(item), "..")
	first, err1 := strconv.Atoi(from)
	last, err2 := strconv.Atoi(to)
	if err1 != nil || err2 != nil || first < 0 || first > last {
		return []string{item}
	}
	for i := range min(last-first, maxRuns) + 1 {
		values = append(values, strconv.Itoa(first+i))
	}
	return values
}

// Varies reports whether the plan varies a parameter.
func (p Plan) Varies(param model.Parameter) bool {
	return slices.ContainsFunc(p.Varied, func(v Variation) bool { return v.Name == param.Name })
}

func (p Plan) count() int {
	count := 1
	for _, v := range p.Varied {
		count *= len(v.Values)
	}
	return count
}

// combinations returns every run's parameters. The last variation changes fastest.
func (p Plan) combinations() []model.Params {
	all := []model.Params{p.Base}
	for _, v := range p.Varied {
		var next []model.Params
		for _, params := range all {
			for _, value := range v.Values {
				params, _ = v.Set(params, value) // Vary has checked it
				next = append(next, params)
			}
		}
		all = next
	}
	return all
}

// Describe returns the values that a run gives to the varied parameters.
func (p Plan) Describe(params model.Params) string {
	words := make([]string, len(p.Varied))
	for i, v := range p.Varied {
		words[i] = v.Name + "=" + v.Get(params)
	}
	return strings.Join(words, " ")
}
