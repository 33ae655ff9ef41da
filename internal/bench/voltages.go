package main

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"

	"github.com/sglab/sglab/model"
)

// voltages times refinement without currents. The baseline is dense, so it runs
// only on the smallest network, and it is told the model.
func (b *bench) voltages(ctx context.Context) error {
	header("From voltages alone. Scores are sglab / baseline.", "Network", "sglab, s", "Peak MB", "Baseline, s", "Times faster", "Precision", "Recall")
	for i, network := range b.networks("plate:36", "crack.graph", "G2_circuit.mat") {
		data := b.file("voltages.npz")
		if _, err := execute(ctx, b.ours("measure", network, "-o", data)...); err != nil {
			return err
		}
		commands := [][]string{b.ours("learn", data, "--currents", "none", "--refine", "full", "-o", b.file("ours.mtx"), "--json")}
		if i == 0 {
			commands = append(commands, b.theirs("learn", data, b.file("theirs.mtx"), "--refine", "likelihood"))
		}
		took, err := b.race(ctx, commands...)
		if err != nil {
			return err
		}
		var ours model.Report
		if err := json.Unmarshal(took[0].output, &ours); err != nil {
			return err
		}
		fmt.Printf("| `%s` | %.2f | %.0f ", filepath.Base(network), ours.Seconds.Total, took[0].megabytes)
		if i > 0 {
			s, err := b.score(ctx, "ours.mtx", network)
			if err != nil {
				return err
			}
			fmt.Printf("| | | %.3f | %.3f |\n", s.Precision, s.Recall)
			continue
		}
		var theirs struct{ Seconds float64 }
		if err := json.Unmarshal(took[1].output, &theirs); err != nil {
			return err
		}
		s, err := b.scores(ctx, network)
		if err != nil {
			return err
		}
		fmt.Printf("| %.2f | **%.1f** | %.3f / %.3f | %.3f / %.3f |\n", theirs.Seconds, theirs.Seconds/ours.Seconds.Total,
			s[0].Precision, s[1].Precision, s[0].Recall, s[1].Recall)
	}
	return nil
}
