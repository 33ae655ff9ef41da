package main

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/sglab/sglab/internal/run"
)

// reduce times sglab reduce, and gives the errors that it reports.
func (b *bench) reduce(ctx context.Context) error {
	header("Reducing a known network.", "Network", "Keep", "Density", "Nodes", "Resistors", "Voltage error", "Resistance error", "Seconds", "Peak MB")
	for _, c := range []struct{ network, keep, density string }{
		{"grid:100", "0.1", "4"},
		{"crack.graph", "0.1", "2"}, {"crack.graph", "0.1", "4"}, {"crack.graph", "0.1", "8"},
		{"ibmpg1.spice", "0.05", "4"},
		{"G2_circuit.mat", "0.1", "4"},
	} {
		for _, network := range b.networks(c.network) {
			took, err := b.race(ctx, b.ours("reduce", network, "--keep", c.keep, "--density", c.density, "-o", b.file("small.sp"), "--json"))
			if err != nil {
				return err
			}
			var r run.ReduceReport
			if err := json.Unmarshal(took[0].output, &r); err != nil {
				return err
			}
			fmt.Printf("| `%s` | %s | %s | %d → %d | %d → %d | %.4f | %.4f | %.1f | %.0f |\n", filepath.Base(network), c.keep, c.density,
				r.Before.Nodes, r.After.Nodes, r.Before.Resistors, r.After.Resistors, r.VoltageError, r.ResistanceError, took[0].wall, took[0].megabytes)
		}
	}
	return nil
}
