package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func newInspect() *cobra.Command {
	var options loaders.Options
	var json bool
	cmd := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Say what a file holds and how it is read",
		Long: `Read FILE as the other commands would, and say what it holds and everything that
was assumed. For a table, show what each column is taken for, over its first
rows. The flags overrule each assumption.`,
		Example: `  sglab inspect prices.csv
  sglab inspect voltages.csv --currents currents.csv --json
  sglab inspect log.csv --column 'Temp*=ignored' --column 2=time
  sglab inspect results.mat --var V,I`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeInput,
		RunE: func(cmd *cobra.Command, args []string) error {
			spec, err := resolveInput(cmd, run.Spec{Read: options}, args)
			if err != nil {
				return err
			}
			if len(args) == 0 && spec.Stdin == nil {
				return usagef("FILE is missing")
			}
			return runInspect(cmd, spec, json)
		},
	}
	cmd.Flags().SortFlags = false
	addReadFlags(cmd, &options)
	addJSONFlag(cmd, &json)
	return cmd
}

func runInspect(cmd *cobra.Command, spec run.Spec, json bool) error {
	var in model.Input
	var layout *run.Preview
	err := withProgress(cmd, func(ctx context.Context) (err error) {
		in, layout, err = spec.Inspect(ctx)
		return err
	})
	if err != nil && layout != nil && !json { // it shows what to overrule
		return errors.Join(err, printLayout(cmd.ErrOrStderr(), layout))
	} else if err != nil {
		return err
	}
	found := inspect(in)
	found.Layout = layout
	if json {
		return printJSON(cmd, found)
	}
	if layout != nil {
		if err := printLayout(cmd.OutOrStdout(), layout); err != nil {
			return err
		}
	}
	return printTable(cmd.OutOrStdout(), found.rows())
}

// An inspection is what `sglab inspect --json` prints.
type inspection struct {
	Kind  loaders.Kind `json:"kind"`
	Nodes int          `json:"nodes"`

	Edges        *int  `json:"edges,omitempty"`
	Components   *int  `json:"components,omitempty"`
	Measurements *int  `json:"measurements,omitempty"`
	Currents     *bool `json:"currents,omitempty"`

	Least     float64 `json:"least"` // of the conductances or the voltages
	Greatest  float64 `json:"greatest"`
	Named     bool    `json:"named"`
	Classes   int     `json:"classes"`
	Positions bool    `json:"positions"`
	Ground    bool    `json:"ground"`

	Layout *run.Preview `json:"layout,omitempty"` // of a table
	remarks

	names []string
}

func inspect(in model.Input) inspection {
	found := inspection{remarks: newRemarks(in.Notes, in.Warnings)}
	var info model.NodeInfo
	var values []float64
	if g := in.Network; g != nil {
		_, pieces := topology.Largest(*g)
		found.Kind, found.Nodes, info = loaders.AsNetwork, g.Nodes, g.NodeInfo
		found.Edges, found.Components = new(len(g.Edges)), &pieces
		for _, e := range g.Edges {
			values = append(values, e.W)
		}
	} else {
		m := in.Measurements
		found.Kind, found.Nodes, info, values = loaders.AsMeasurements, m.X.Rows, m.NodeInfo, m.X.Data
		found.Measurements, found.Currents = &m.X.Cols, new(m.HasCurrents())
	}
	found.Least, found.Greatest = slices.Min(values), slices.Max(values)
	found.names, found.Named, found.Positions, found.Ground = info.Names, info.Names != nil, info.Positions != nil, info.Ground
	found.Classes = len(slices.Compact(slices.Sorted(slices.Values(info.Labels))))
	return found
}

func (found inspection) rows() [][]string {
	yesNo := map[bool]string{true: "yes", false: "no"}
	span := fmt.Sprintf("%.6g to %.6g", found.Least, found.Greatest)
	rows := [][]string{{"kind", string(found.Kind)}, {"nodes", strconv.Itoa(found.Nodes)}}
	if found.Edges != nil {
		rows = append(rows, []string{"edges", strconv.Itoa(*found.Edges)}, []string{"components", strconv.Itoa(*found.Components)}, []string{"conductances", span})
	} else {
		rows = append(rows, []string{"measurements", strconv.Itoa(*found.Measurements)}, []string{"currents", yesNo[*found.Currents]}, []string{"values", span})
	}
	if names := found.names; len(names) > 4 {
		rows = append(rows, []string{"names", strings.Join(names[:3], ", ") + " … " + names[len(names)-1]})
	} else if found.Named {
		rows = append(rows, []string{"names", strings.Join(names, ", ")})
	}
	if found.Classes > 0 {
		rows = append(rows, []string{"classes", strconv.Itoa(found.Classes)})
	}
	if found.Ground {
		rows = append(rows, []string{"ground", "the last node"})
	}
	for _, note := range without(found.Notes, found.Warnings) {
		rows = append(rows, []string{"note", note})
	}
	for _, warning := range found.Warnings {
		rows = append(rows, []string{"warning", warning})
	}
	return rows
}
