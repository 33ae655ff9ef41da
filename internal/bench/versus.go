package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func timeHeader(title string) {
	header(title+" Each cell is sglab / baseline.", "Network", "Neighbours, s", "Loop, s", "Iterations", "Total, s", "Times faster",
		"With reading and writing", "Peak MB")
}

func (d *duel) printTimes() {
	ours, theirs := d.ours, d.theirs
	fmt.Printf("| `%s` | %.3f / %.2f | %.3f / %.2f | %d / %d | %.3f / %.2f | **%.1f** | %.1f | %.0f / %.0f |\n", d.name,
		ours.Seconds.Neighbours, theirs.Neighbours, ours.Seconds.Loop, theirs.Loop, ours.Iterations, theirs.Iterations,
		ours.Seconds.Total, theirs.Seconds, theirs.Seconds/ours.Seconds.Total, theirs.wall/ours.wall, ours.megabytes, theirs.megabytes)
}

// learn compares the two on the paper's networks.
func (b *bench) learn(ctx context.Context) error {
	timeHeader("Learning.")
	var quality strings.Builder
	for _, network := range b.networks("airfoil1.graph", "torus:100", "crack.graph", "fe_4elt2.graph", "grid:388", "G2_circuit.mat") {
		var theirFlags []string
		if filepath.Base(network) == "G2_circuit.mat" { // where an exact search takes the baseline minutes
			theirFlags = []string{"--hnsw"}
		}
		d, err := b.duel(ctx, network, "0", nil, theirFlags)
		if err != nil {
			return err
		}
		d.printTimes()
		if theirFlags != nil {
			b.later(d.checkNeighbours)
		}
		s, err := b.scores(ctx, network)
		if err != nil {
			return err
		}
		fmt.Fprintf(&quality, "| `%s` | %.3f / %.3f | %.2f / %.2f | %.3f / %.3f | %.2f / %.2f | %.2f / %.2f |\n", d.name,
			s[0].EdgesPerNode, s[1].EdgesPerNode, s[0].EigenvalueError, s[1].EigenvalueError, s[0].EigenvalueCorrelation, s[1].EigenvalueCorrelation,
			s[0].ResistanceCorrelation, s[1].ResistanceCorrelation, s[0].VoltageError, s[1].VoltageError)
	}
	header("Their scores.", "Network", "Edges per node", "Eigenvalue error", "Eigenvalue correlation", "Resistance correlation", "Voltage error")
	fmt.Print(quality.String())
	return nil
}

// large compares the two from 100,000 to 1,000,000 nodes.
func (b *bench) large(ctx context.Context) error {
	timeHeader("Large grids.")
	var iteration, memory []float64
	for _, network := range []string{"grid:316", "grid:1000"} {
		d, err := b.duel(ctx, network, "0", nil, nil)
		if err != nil {
			return err
		}
		d.printTimes()
		iteration, memory = append(iteration, d.ours.Seconds.Loop/float64(d.ours.Iterations)), append(memory, d.ours.megabytes)
	}
	fmt.Printf("\nTen times the nodes take sglab %.1f times as long for an iteration, and %.1f times the memory.\n",
		iteration[1]/iteration[0], memory[1]/memory[0])
	return nil
}

// avx2 compares the two on meshes, with sglab kept from using AVX-512.
func (b *bench) avx2(ctx context.Context) error {
	timeHeader("Learning with AVX2 alone.")
	defer os.Setenv("GODEBUG", os.Getenv("GODEBUG"))
	if err := os.Setenv("GODEBUG", "cpu.avx512f=off"); err != nil {
		return err
	}
	for _, network := range []string{"grid:316", "grid:388"} {
		d, err := b.duel(ctx, network, "0", nil, nil)
		if err != nil {
			return err
		}
		d.printTimes()
	}
	return nil
}

// measure compares the two at simulation, on networks whose factors fill in.
func (b *bench) measure(ctx context.Context) error {
	header("Simulating, with reading and writing.", "Network", "sglab, s", "Baseline, s", "Times faster")
	for _, network := range b.networks("G2_circuit.mat", "wing.graph", "grid:388") {
		name := filepath.Base(network)
		data := b.file("measured-" + strings.ReplaceAll(name, ":", "") + ".npz")
		took, err := b.race(ctx, b.ours("measure", network, "-o", data), b.theirs("measure", network, b.file("theirs.npz")))
		if err != nil {
			return err
		}
		fmt.Printf("| `%s` | %.2f | %.2f | **%.1f** |\n", name, took[0].wall, took[1].wall, took[1].wall/took[0].wall)
		b.later(func(ctx context.Context) error { return checkResidual(ctx, network, data) })
	}
	return nil
}

// refine compares --refine full with the baseline's sketch for the same case.
func (b *bench) refine(ctx context.Context) error {
	header("Refining. Scores are sglab / baseline.", "Network", "Noise", "sglab, s", "Baseline, s", "Times faster", "Recall", "Voltage error")
	for _, c := range [][3]string{
		{"fe_4elt2.graph", "0", "exact"}, {"grid:388", "0", "exact"},
		{"torus:100", "0.001", "noisy"}, {"torus:100", "0.01", "noisy"}, {"torus:100", "0.1", "noisy"}, {"torus:100", "0.5", "noisy"},
	} {
		for _, network := range b.networks(c[0]) {
			d, err := b.duel(ctx, network, c[1], []string{"--refine", "full"}, []string{"--refine", c[2]})
			if err != nil {
				return err
			}
			s, err := b.scores(ctx, network)
			if err != nil {
				return err
			}
			ours, theirs := d.ours.Seconds.Refine, d.theirs.Seconds
			fmt.Printf("| `%s` | %s | %.2f | %.2f | **%.1f** | %.3f / %.3f | %.2g / %.2g |\n", d.name, c[1], ours, theirs, theirs/ours,
				s[0].Recall, s[1].Recall, s[0].VoltageError, s[1].VoltageError)
		}
	}
	return nil
}
