package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/figure"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/internal/sweep"
	"github.com/sglab/sglab/model"
)

func newSweep() *cobra.Command {
	var flags sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep INPUT... --vary NAME=V1,V2...",
		Short: "Learn once for each combination of values",
		Long: `Learn from INPUT once for each combination of the values given with --vary, and
print the runs that no other beats on both density and error.

A .csv gets a row for each run as soon as it finishes, with what "sglab learn"
gives for those parameters. A .png, .svg or .pdf gets a figure.`,
		Example: `  sglab sweep torus:40 --vary k=3,5,10 --vary beta=0.001,0.01 -o results.csv
  sglab sweep grid:40 --vary r=3,5,10,20 --vary seed=1..5 -o sweep.pdf`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeInput,
		RunE:              flags.run,
	}
	cmd.Flags().StringArrayVar(&flags.vary, "vary", nil, "give a parameter each of the values in `NAME=V1,V2`, where 1..5 is a range; may be repeated")
	flags.register(cmd)
	addValidateFlag(cmd, &flags.validate)
	cmd.Flags().StringVar(&flags.rankBy, "rank-by", "", "the `SCORE` to rank by (default: eigenvalue_error with a truth, fit_error with currents, or else log_likelihood)")
	cmd.Flags().StringArrayVarP(&flags.outputs, "output", "o", nil, "write the rows to a .csv `FILE`, or a figure to .png, .svg or .pdf; may be repeated")
	addJSONFlag(cmd, &flags.json)
	var variations []string
	for _, param := range model.Parameters() {
		variations = append(variations, param.Name+"="+strings.Join(param.Steps, ","))
	}
	completeWith(cmd, "vary", variations...)
	completeWith(cmd, "rank-by", sweep.Errors()...)
	return cmd
}

type sweepFlags struct {
	inputFlags
	vary, outputs  []string
	rankBy         string
	validate, json bool
}

func (f *sweepFlags) plan(cmd *cobra.Command) (sweep.Plan, error) {
	plan := sweep.Plan{Base: f.params, Validate: f.validate}
	if len(f.vary) == 0 {
		return plan, usagef("--vary NAME=V1,V2 is missing")
	}
	for _, text := range f.vary {
		if err := plan.Vary(text); err != nil {
			return plan, usagef("--vary: %w", err)
		}
		if name := plan.Varied[len(plan.Varied)-1].Name; cmd.Flags().Changed(name) {
			return plan, usagef("%s is both set and varied; leave out one of the two", name)
		}
	}
	if f.rankBy != "" && !slices.Contains(sweep.Errors(), f.rankBy) {
		return plan, usagef("--rank-by must be one of %s, not %q", strings.Join(sweep.Errors(), ", "), f.rankBy)
	}
	return plan, nil
}

// sortOutputs checks the outputs, and tells the tables from the figures.
func (f *sweepFlags) sortOutputs(spec run.Spec) (tables, figures []string, err error) {
	for _, path := range f.outputs {
		switch {
		case figure.Is(path):
			figures = append(figures, path)
		case strings.EqualFold(filepath.Ext(path), ".csv"):
			tables = append(tables, path)
		default:
			return nil, nil, fmt.Errorf("cannot write %s: its extension must be one of .csv %s", path, figure.Extensions)
		}
		if err := spec.Protect(path); err != nil {
			return nil, nil, err
		}
		if err := atomicfile.Check(path); err != nil {
			return nil, nil, err
		}
	}
	return tables, figures, nil
}

func (f *sweepFlags) run(cmd *cobra.Command, args []string) error {
	plan, err := f.plan(cmd)
	if err != nil {
		return err
	}
	spec, err := f.input(cmd, args)
	if err != nil {
		return err
	}
	if len(args) == 0 && spec.Stdin == nil {
		return usagef("INPUT is missing")
	}
	tables, figures, err := f.sortOutputs(spec)
	if err != nil {
		return err
	}
	var results sweep.Results
	err = withProgress(cmd, func(ctx context.Context) error {
		source, err := run.Open(ctx, spec)
		if err != nil {
			return err
		}
		results, err = sweep.Run(ctx, source, plan, func(sofar sweep.Results) (err error) {
			for _, path := range tables {
				err = errors.Join(err, sweep.WriteCSV(context.WithoutCancel(ctx), path, sofar.Table()))
			}
			return err
		})
		if err != nil || !anyFinished(results) || len(figures) == 0 {
			return err
		}
		paper := results.PaperRows(ctx, source)
		for _, path := range figures {
			err = errors.Join(err, results.Figure(f.rankBy, paper...).Write(ctx, path))
		}
		return err
	})
	if len(results.Rows) == 0 {
		return err
	}
	said, failure := sweepNotes(results)
	printNotes(cmd, without(said.Notes, said.Warnings))
	defer printWarnings(cmd, said.Warnings)
	if err == nil {
		err = failure
	}
	if f.json {
		return errors.Join(err, printJSON(cmd, newSweepReport(results, f.rankBy, said)))
	}
	if !anyFinished(results) {
		return err
	}
	return errors.Join(err, f.print(cmd.OutOrStdout(), results, len(tables) == 0))
}

func anyFinished(results sweep.Results) bool {
	return slices.ContainsFunc(results.Rows, func(row sweep.Row) bool { return row.Err == nil })
}

// sweepNotes returns the runs' notes without repeats, and the first failure.
func sweepNotes(results sweep.Results) (said remarks, failure error) {
	const limit = 20
	var failed []sweep.Row
	said = newRemarks(nil, nil)
	for _, row := range results.Rows {
		if row.Err != nil {
			failed = append(failed, row)
			continue
		}
		for _, note := range row.Report.Notes {
			warning := slices.Contains(row.Report.Warnings, note)
			if slices.Contains(said.Notes, note) || len(said.Warnings) >= limit || len(said.Notes) >= limit && !warning {
				continue
			}
			said.Notes = append(said.Notes, note)
			if warning {
				said.Warnings = append(said.Warnings, note)
			}
		}
	}
	if failed != nil {
		failure = fmt.Errorf("%d of %d runs failed, the first with %s: %w", len(failed), len(results.Rows), results.Describe(failed[0].Params), failed[0].Err)
	}
	return said, failure
}

// print lists the unbeaten runs, after all of them if no file has those.
func (f *sweepFlags) print(w io.Writer, results sweep.Results, all bool) error {
	by, ranked := results.Ranking(f.rankBy)
	if all || !ranked {
		if err := printTable(w, results.Summary(f.rankBy)); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	if !ranked {
		_, err := fmt.Fprintf(w, "The runs are not ranked, since none has %s.\n", cmp.Or(f.rankBy, "a score, which needs currents, --truth or at least 5 measurements"))
		return err
	}
	front := results
	front.Rows = nil
	for _, i := range results.Front(by) {
		front.Rows = append(front.Rows, results.Rows[i])
	}
	other := "other"
	if slices.ContainsFunc(results.Varied, func(v sweep.Variation) bool { return v.Name == "prepare" }) {
		other = "other with the same prepare"
	}
	fmt.Fprintf(w, "Runs that no %s beats on both density and %s (%d of %d):\n", other, by.Name, len(front.Rows), len(results.Rows))
	return printTable(w, front.Summary(by.Name))
}

// A sweepReport is what `sglab sweep --json` prints.
type sweepReport struct {
	Runs   []map[string]any `json:"runs"`    // the rows of the CSV
	RankBy string           `json:"rank_by"` // empty if no run has an error
	Front  []int            `json:"front"`   // the unbeaten runs, counted from 0
	remarks
}

func newSweepReport(results sweep.Results, rankBy string, said remarks) sweepReport {
	report, table := sweepReport{Front: []int{}, remarks: said}, results.Table()
	if by, ranked := results.Ranking(rankBy); ranked {
		report.RankBy, report.Front = by.Name, results.Front(by)
	}
	for _, line := range table[1:] {
		fields := map[string]any{}
		for i, cell := range line {
			switch name := table[0][i]; {
			case cell == "" || cell == "inf":
				fields[name] = nil
			case json.Valid([]byte(cell)):
				fields[name] = json.Number(cell)
			default:
				fields[name] = cell
			}
		}
		report.Runs = append(report.Runs, fields)
	}
	return report
}
