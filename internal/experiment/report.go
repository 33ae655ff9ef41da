package experiment

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/model"
)

const reportName = "report.md"

// Report returns the path of the report.
func (s *Study) Report() string { return filepath.Join(s.folder, reportName) }

func (s *Study) writeReport(ctx context.Context, outcomes []Outcome) error {
	return atomicfile.Write(ctx, s.Report(), func(w io.Writer) error {
		fmt.Fprint(w, "# The SGL paper, reproduced\n\n",
			"Made by `sglab reproduce`, from an independent implementation of Zhuo Feng, \"SGL: Spectral Graph Learning from\n",
			"Measurements\", DAC 2021.\n\n")
		if left := len(s.experiments) - len(outcomes); left > 0 {
			fmt.Fprintf(w, "**Unfinished:** %d of the %d experiments had not run when this was written.\n\n", left, len(s.experiments))
		}
		s.writeClaims(w, outcomes)
		s.writeNetworks(w)
		for _, o := range outcomes {
			fmt.Fprintf(w, "\n## %s\n\n", o.Experiment)
			if o.Error != "" {
				fmt.Fprintf(w, "**Failed:** %s\n", markdown(o.Error))
				continue
			}
			fmt.Fprintf(w, "![%s](%s.png)\n\n%s The numbers are in [%[2]s.csv](%[2]s.csv).\n", markdown(o.title), o.Experiment, markdown(o.caption))
		}
		return nil
	})
}

func (s *Study) writeClaims(w io.Writer, outcomes []Outcome) {
	b := s.bench
	fmt.Fprintf(w, "## Claims\n\n"+
		"The settings are the paper's: M = %d, %s.\n"+
		"Numbers are medians over the seeds %d to %d. Networks of more than %s nodes, the bound on resistances, `scaling` and\n"+
		"`recovery` use seed %[3]d alone. Eigenvalue errors are mean relative errors over the first 50.\n\n"+
		"The claims are paraphrased, and the tests are our reading of their words. A claim holds if every case passes its test,\n"+
		"holds in part if some do, and does not hold if none does. ✗ marks a case that fails.\n\n"+
		"| Experiment | Claim | Test | Measured | Verdict |\n|---|---|---|---|---|\n",
		b.params.M, figure.Settings(b.params, func(p model.Parameter) bool { return p.Simulation }),
		b.params.Seed, b.params.Seed+b.seeds-1, figure.Thousands(maxRepeated))
	for _, o := range outcomes {
		if o.Error != "" {
			fmt.Fprintf(w, "| `%s` | | | the experiment failed | **%s** |\n", o.Experiment, NotTested)
		}
		for _, c := range o.Claims {
			fmt.Fprintf(w, "| `%s` | %s | %s | %s | **%s** |\n", o.Experiment, markdown(c.Says), markdown(c.Test), markdown(c.Measured()), c.Judgement())
		}
	}
}

// Measured returns the claim's cases in a line, and marks those that fail.
func (c *Claim) Measured() string {
	cases := make([]string, len(c.Cases))
	for i, one := range c.Cases {
		cases[i] = one.Measured
		if !one.Passes && c.Verdict != NotTested {
			cases[i] += " ✗"
		}
	}
	return strings.Join(cases, "; ")
}

func (s *Study) writeNetworks(w io.Writer) {
	fmt.Fprint(w, "\n## Networks\n\n| In the paper | Used here | Nodes | Edges | What it is |\n|---|---|--:|--:|---|\n")
	for _, n := range s.networks {
		g, _ := n.source.Network()
		fmt.Fprintf(w, "| %s | %s | %s | %s | %s |\n", n.name, filepath.Base(n.input), figure.Thousands(g.Nodes), figure.Thousands(len(g.Edges)), n.origin())
	}
	for _, note := range s.Notes {
		fmt.Fprintf(w, "\nNote: %s.\n", markdown(note))
	}
}

// markdown keeps text from being read as markup. An underscore inside a word is none.
func markdown(text string) string {
	return strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "[", `\[`, "<", "&lt;", "&", "&amp;", "|", `\|`).Replace(plain.Text(text))
}
