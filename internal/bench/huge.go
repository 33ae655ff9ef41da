package main

import (
	"context"
	"fmt"
	"os"
)

// huge measures ten million nodes into a file of 8 GB and then learns them, and
// does the same with one million for comparison.
func (b *bench) huge(ctx context.Context) error {
	header("Measuring into a file, and learning from it.", "Network", "Command", "Process, s", "µs a node", "Against `grid:1000`", "Peak GB")
	data, first := b.file("huge.npz"), map[string]float64{}
	defer os.Remove(data)
	for _, side := range []int{1000, 3163} {
		network := fmt.Sprint("grid:", side)
		for _, args := range [][]string{{"measure", network, "-o", data}, {"learn", data}} {
			took, err := execute(ctx, b.ours(args...)...)
			if err != nil {
				return err
			}
			command, perNode := args[0], 1e6*took.wall/float64(side*side)
			if first[command] == 0 {
				first[command] = perNode
			}
			fmt.Printf("| `%s` | `%s` | %.1f | %.1f | **%.2f** | %.1f |\n", network, command, took.wall, perNode, perNode/first[command], took.megabytes/1000)
		}
	}
	return nil
}
