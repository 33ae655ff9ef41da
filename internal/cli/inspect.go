package cli

import (
	"context"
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
		Use:   "inspect FILE",
		Short: "Say what a file holds and how it is read",
		Long: `Read FILE as the other commands would, and say what it holds and everything that
was assumed. The flags overrule each assumption.`,
		Example: `  sglab inspect prices.csv
  sglab inspect voltages.csv --currents currents.csv --json
  sglab inspect results.mat --var V,I`,
		Args:              arguments("FILE"),
		ValidArgsFunction: completeInput,
		RunE: func(cmd *cobra.Command, args []string) error {
			var in model.Input
			err := withProgress(cmd, func(ctx context.Context) (err error) {
				in, err = run.Load(ctx, args[0], options)
				return err
			})
			if err != nil {
				return err
			}
			if json {
				return printJSON(cmd, inspect(in))
			}
			return printTable(cmd.OutOrStdout(), inspect(in).rows())
		},
	}
	cmd.Flags().SortFlags = false
	addReadFlags(cmd, &options)
	addJSONFlag(cmd, &json)
	return cmd
}

// An inspection is what `sglab inspect --json` prints.
type inspection struct {
	Kind  loaders.Kind `json:"kind"`
	Nodes int          `json:"nodes"`

	Edges        *int  `json:"edges,omitempty"`
	Components   *int  `json:"components,omitempty"`
	Measurements *int  `json:"measurements,omitempty"`
	Currents     *bool `json:"currents,omitempty"`

	Least     float64  `json:"least"` // of the conductances or the voltages
	Greatest  float64  `json:"greatest"`
	Named     bool     `json:"named"`
	Classes   int      `json:"classes"`
	Positions bool     `json:"positions"`
	Ground    bool     `json:"ground"`
	Notes     []string `json:"notes"`

	names []string
}

func inspect(in model.Input) inspection {
	found := inspection{Notes: append([]string{}, in.Notes...)}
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
	for _, note := range found.Notes {
		rows = append(rows, []string{"note", note})
	}
	return rows
}
