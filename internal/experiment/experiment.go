// Package experiment reruns the experiments of the SGL paper, and judges each
// of its claims by the numbers.
//
// Every run has the paper's settings and takes the path of `sglab learn`. The
// paper words its claims loosely, so each [Claim] states the test that it is
// put to.
package experiment

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/internal/support/progress"
	"github.com/sglab/sglab/internal/sweep"
	"github.com/sglab/sglab/sample"
)

// An Experiment answers to one or two of the paper's figures.
type Experiment struct {
	Name, About string

	needs []string // its networks, by the paper's names
	run   func(context.Context, *config, []*network) (finding, error)
}

// A finding is what an experiment found.
type finding struct {
	figure figure.Figure
	table  table
	claims []*Claim
}

// All returns the experiments, in the paper's order.
func All() []Experiment {
	five := []string{mesh, airfoil, crack, fe4elt2, g2Circuit}
	return []Experiment{
		{"convergence", "the largest sensitivity by iteration", []string{mesh}, convergence},
		{"knn", "the objective and the spectrum against the scaled 5NN graph", []string{fe4elt2, mesh, airfoil, crack, g2Circuit}, againstKNN},
		{"networks", "true and learned drawings, eigenvalues and density", []string{airfoil, crack, g2Circuit}, wholeNetworks},
		{"resistance", "effective resistances, true against learned", five, resistance},
		{"reduced", "networks from 20% and 10% of the nodes", []string{g2Circuit, crack}, reduced},
		{"noise", "noise levels up to 0.5", []string{mesh}, noise},
		{"measurements", "the effect of M, and the bound on resistances", []string{fe4elt2, airfoil}, measurements},
		{"scaling", "time against size", five, scaling},
		{"recovery", "not in the paper: its graph against --refine, as noise and M vary", []string{airfoil}, recovery},
		{"voltages", "not in the paper: precision and recall against M, from voltages alone", []string{airfoil}, voltages},
		{"density", "not in the paper: error against edges a node, with its graph as one point", []string{airfoil}, tradeOff},
	}
}

// Select returns the experiments named, in the paper's order, or all for no names.
func Select(names []string) ([]Experiment, error) {
	var known []string
	for _, e := range All() {
		known = append(known, e.Name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no experiment %q; the experiments are %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(All(), func(e Experiment) bool { return len(names) > 0 && !slices.Contains(names, e.Name) }), nil
}

// A Study is some experiments, ready to run.
type Study struct {
	// Notes say which networks are missing, and what stands in for them.
	Notes []string

	experiments []Experiment
	folder      string
	bench       config
	networks    []*network // those needed
}

// Prepare reads the networks that the experiments need from the folder data,
// which may be empty for generated ones, and checks that the results can be
// written to folder. The first of the seeds is given.
func Prepare(ctx context.Context, experiments []Experiment, data, folder string, seed int) (*Study, error) {
	s := &Study{experiments: experiments, folder: folder, bench: fullConfig(seed)}
	return s, s.prepare(ctx, data, catalogue())
}

func (s *Study) prepare(ctx context.Context, data string, known []*network) (err error) {
	s.networks = slices.DeleteFunc(known, func(n *network) bool {
		return !slices.ContainsFunc(s.experiments, func(e Experiment) bool { return slices.Contains(e.needs, n.name) })
	})
	if s.Notes, err = openAll(ctx, s.networks, data); err != nil {
		return err
	}
	if err := os.MkdirAll(s.folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", s.folder, errors.Unwrap(err))
	}
	outputs := []string{reportName}
	for _, e := range s.experiments {
		outputs = append(outputs, e.Name+".png", e.Name+".csv")
	}
	for _, name := range outputs {
		path := filepath.Join(s.folder, name)
		for _, n := range s.networks {
			if err := (run.Spec{Input: n.input}).Protect(path); err != nil {
				return err
			}
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// An Outcome is one experiment's part of the report.
type Outcome struct {
	Experiment string   `json:"experiment"`
	Claims     []*Claim `json:"claims"`
	Seconds    float64  `json:"seconds"`
	Error      string   `json:"error,omitempty"` // why it failed, if it did

	title, caption string
}

// Run does the experiments. After each it writes a figure, a table and the
// report so far, so neither a failure nor an interruption loses the others.
func (s *Study) Run(ctx context.Context) (outcomes []Outcome, failure error) {
	for i, e := range s.experiments {
		s.bench.announce = func(what string) {
			progress.Step(ctx, e.Name+": "+what)
			progress.Report(ctx, i, len(s.experiments))
		}
		start := time.Now()
		outcome, err := s.perform(progress.With(ctx, nil), e)
		if ctx.Err() != nil {
			return outcomes, ctx.Err()
		}
		outcome.Seconds = time.Since(start).Seconds()
		if err != nil {
			outcome.Error, failure = err.Error(), errors.Join(failure, fmt.Errorf("%s: %w", e.Name, err))
		}
		outcomes = append(outcomes, outcome)
		if err := s.writeReport(context.WithoutCancel(ctx), outcomes); err != nil {
			return outcomes, err
		}
	}
	return outcomes, failure
}

// needed returns an experiment's networks, in its order.
func (s *Study) needed(e Experiment) (networks []*network) {
	for _, name := range e.needs {
		networks = append(networks, s.networks[slices.IndexFunc(s.networks, func(n *network) bool { return n.name == name })])
	}
	return networks
}

func (s *Study) perform(ctx context.Context, e Experiment) (Outcome, error) {
	networks := s.needed(e)
	found, err := e.run(ctx, &s.bench, networks)
	if err != nil {
		return Outcome{Experiment: e.Name, Claims: []*Claim{}}, err
	}
	labelStandIns(&found.figure, networks)
	s.bench.announce("writing")
	path := filepath.Join(s.folder, e.Name)
	return Outcome{Experiment: e.Name, Claims: found.claims, title: found.figure.Title, caption: found.figure.Caption},
		errors.Join(sweep.WriteCSV(ctx, path+".csv", found.table), found.figure.Write(ctx, path+".png"))
}

// labelStandIns makes a figure say which of its networks are not the paper's.
func labelStandIns(f *figure.Figure, networks []*network) {
	var list []string
	kind := "generated samples"
	for _, n := range networks {
		if n.standIn {
			list = append(list, n.label()+" for "+n.name)
			if !sample.Is(n.input) {
				kind = "other networks"
			}
		}
	}
	if list != nil {
		f.Title += " (with " + kind + ")"
		f.Caption += " Here " + kind + " stand in for the paper's networks: " + strings.Join(list, ", ") + "."
	}
}
