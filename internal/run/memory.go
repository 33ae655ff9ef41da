package run

import (
	"fmt"

	"github.com/sglab/sglab/internal/numeric/circuit"
	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// ErrTooLarge is behind the refusal of a step that would not fit in memory.
var ErrTooLarge = memory.ErrTooLarge

// A footprint is the memory of a step, in bytes for each node: what it leaves in
// use, and what more it takes while it runs. The figures are those of meshes.
// What depends on the data, such as the fill of a factor, is checked where it is
// allocated.
type footprint struct{ kept, passing float64 }

// then returns the footprint of two steps, one after the other.
func (f footprint) then(next footprint) footprint {
	return footprint{f.kept + next.kept, max(f.passing-next.kept, next.passing)}
}

func generating() footprint { return footprint{kept: 50} }

func simulating(p model.Params) footprint { return footprint{kept: 16 * float64(p.M), passing: 850} }

func learning(nodes int, p model.Params) footprint {
	k, r := float64(min(p.K, nodes, 100_000_000/nodes)), float64(min(p.R, nodes, 1000, 200_000_000/nodes)) // as a run reduces them
	return footprint{kept: 50 + 24*k, passing: max(200+30*k, 300+30*r)}
}

func scoring() footprint { return footprint{passing: 1300} }

// check refuses a step on so many nodes that would not fit.
func (f footprint) check(nodes int, what, advice string) error {
	return memory.Check(float64(nodes)*(f.kept+f.passing), fmt.Sprintf("%s %d nodes", what, nodes), advice)
}

const (
	simulatingAdvice = "lower m, or use fewer nodes"
	learningAdvice   = "lower k or r, or use fewer nodes"
	runAdvice        = "lower m, k or r, or use fewer nodes"
)

// CheckMeasure refuses a sample that is too large to measure with p, without
// generating it.
func (spec Spec) CheckMeasure(p model.Params) error {
	return spec.checkSample(p, func(nodes int) error {
		return generating().then(simulating(p)).check(nodes, "measuring", simulatingAdvice)
	})
}

// CheckRun is like [Spec.CheckMeasure], for a run that learns it too.
func (spec Spec) CheckRun(p model.Params) error {
	return spec.checkSample(p, func(nodes int) error {
		return generating().then(simulating(p)).then(learning(nodes, p)).check(nodes, "measuring and learning", runAdvice)
	})
}

func (spec Spec) checkSample(p model.Params, check func(nodes int) error) error {
	info, err := sample.Lookup(spec.Input)
	if err != nil || spec.Data != nil {
		return nil // it is no sample, or opening it will say what is wrong
	}
	if err = circuit.CheckCount(info.Nodes, p.M); err == nil {
		err = check(info.Nodes)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", spec.Input, err)
	}
	return nil
}
