package main

import (
	"archive/tar"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// releasedCommit is the second baseline.
const releasedCommit = "bac3604"

// release compares whole processes with those of the released commit.
func (b *bench) release(ctx context.Context) error {
	return each(ctx, []func(context.Context) error{b.buildRelease, b.wholeRuns, b.neighbours, b.noisyRefinement, b.scaleFreeRefinement})
}

func (b *bench) buildRelease(ctx context.Context) error {
	archive, folder := b.file("release.tar"), b.file("release")
	if _, err := execute(ctx, "git", "archive", "-o", archive, releasedCommit); err != nil {
		return err
	}
	if err := unpack(archive, folder); err != nil {
		return err
	}
	_, err := execute(ctx, "go", "build", "-C", folder, "-o", b.file("sglab-released"), ".")
	return err
}

// unpack writes out the plain files of a tar archive.
func unpack(archive, folder string) error {
	packed, err := os.ReadFile(archive)
	if err != nil {
		return err
	}
	for r := tar.NewReader(bytes.NewReader(packed)); ; {
		entry, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if entry.Typeflag != tar.TypeReg || !filepath.IsLocal(entry.Name) {
			continue
		}
		path := filepath.Join(folder, filepath.Clean(entry.Name))
		content, err := io.ReadAll(r)
		if err := errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o750), os.WriteFile(path, content, 0o600)); err != nil {
			return err
		}
	}
}

// A learning is one run of `sglab learn`.
type learning struct {
	usage
	model.Report
}

// learnBoth has this sglab and the released one learn with the same arguments.
func (b *bench) learnBoth(ctx context.Context, args ...string) (ours, released learning, err error) {
	args = append([]string{"learn", "--json"}, args...)
	took, err := b.race(ctx, b.ours(args...), append([]string{b.file("sglab-released")}, args...))
	if err != nil {
		return ours, released, err
	}
	ours.usage, released.usage = took[0], took[1]
	return ours, released, errors.Join(json.Unmarshal(ours.output, &ours.Report), json.Unmarshal(released.output, &released.Report))
}

func releaseHeader(title, first string, more ...string) {
	header(title+" Each cell is sglab / "+releasedCommit+".", append([]string{first, "Process, s", "Times faster", "Peak MB"}, more...)...)
}

// printProcesses prints the first cells under a [releaseHeader].
func printProcesses(name string, ours, released learning) {
	fmt.Printf("| %s | %.2f / %.2f | **%.1f** | %.0f / %.0f |", name, ours.wall, released.wall, released.wall/ours.wall, ours.megabytes, released.megabytes)
}

// wholeRuns simulates, learns and scores.
func (b *bench) wholeRuns(ctx context.Context) error {
	releaseHeader("Simulating, learning and scoring.", "Network", "Learning, s", "Eigenvalue error", "Resistance error", "Voltage error")
	for _, network := range b.networks("cube:40", "G2_circuit.mat", "grid:1000") {
		ours, released, err := b.learnBoth(ctx, network)
		if err != nil {
			return err
		}
		printProcesses("`"+filepath.Base(network)+"`", ours, released)
		s, r := ours.Scores, released.Scores
		fmt.Printf(" %.2f / %.2f | %.4f / %.4f | %.4f / %.4f | %.4f / %.4f |\n", ours.Seconds.Total, released.Seconds.Total,
			s.EigenvalueError, r.EigenvalueError, s.ResistanceError, r.ResistanceError, s.VoltageError, r.VoltageError)
	}
	return nil
}

// measured simulates a network, and returns the file of measurements.
func (b *bench) measured(ctx context.Context, network string) (string, error) {
	data := b.file("measured.npz")
	_, err := execute(ctx, b.ours("measure", network, "-o", data)...)
	return data, err
}

// neighbours learns circuits and hubs, where the search is most of the work.
func (b *bench) neighbours(ctx context.Context) error {
	releaseHeader("Neighbours on circuits and hubs.", "Network", "Neighbours, s", "Times faster", "Search")
	search := func(l learning) string {
		if strings.Contains(strings.Join(l.Notes, "\n"), "are approximate") {
			return "approximate"
		}
		return "exact"
	}
	for _, network := range b.networks("G2_circuit.mat", "ibmpg1.spice", "memplus.graph", "iccad23_testcase11.sp") {
		data, err := b.measured(ctx, network)
		if err != nil {
			return err
		}
		ours, released, err := b.learnBoth(ctx, data)
		if err != nil {
			return err
		}
		printProcesses("`"+filepath.Base(network)+"`", ours, released)
		fmt.Printf(" %.3f / %.3f | **%.1f** | %s / %s |\n", ours.Seconds.Neighbours, released.Seconds.Neighbours,
			released.Seconds.Neighbours/ours.Seconds.Neighbours, search(ours), search(released))
	}
	return nil
}

func (b *bench) noisyRefinement(ctx context.Context) error {
	releaseHeader("Refining, with noise 0.01.", "Network", "Refining, s", "Precision", "Recall", "Laplacian error", "Voltage error")
	ours, released, err := b.learnBoth(ctx, "grid:200", "--noise", "0.01", "--refine", "full")
	if err != nil {
		return err
	}
	printProcesses("`grid:200`", ours, released)
	s, r := ours.Scores, released.Scores
	fmt.Printf(" %.2f / %.2f | %.4f / %.4f | %.4f / %.4f | %.3g / %.3g | %.3g / %.3g |\n", ours.Seconds.Refine, released.Seconds.Refine,
		s.Precision, r.Precision, s.Recall, r.Recall, s.LaplacianError, r.LaplacianError, s.VoltageError, r.VoltageError)
	return nil
}

// scaleFreeRefinement shows how clean refinement grows with the nodes.
func (b *bench) scaleFreeRefinement(ctx context.Context) error {
	releaseHeader("Refining clean scale-free networks.", "Nodes", "Refining, s", "Fit error")
	var seconds [][2]float64
	for _, nodes := range []int32{2000, 20_000} {
		network := b.file("scalefree.mtx")
		if err := loaders.WriteNetwork(ctx, network, *scaleFree(nodes)); err != nil {
			return err
		}
		data, err := b.measured(ctx, network)
		if err != nil {
			return err
		}
		ours, released, err := b.learnBoth(ctx, data, "--refine", "full")
		if err != nil {
			return err
		}
		printProcesses(fmt.Sprint(nodes), ours, released)
		fmt.Printf(" %.3f / %.3f | %.1e / %.1e |\n", ours.Seconds.Refine, released.Seconds.Refine, ours.FitError, released.FitError)
		seconds = append(seconds, [2]float64{ours.Seconds.Refine, released.Seconds.Refine})
	}
	fmt.Printf("\nTen times the nodes take sglab %.0f times as long to refine, and %s %.0f times.\n",
		seconds[1][0]/seconds[0][0], releasedCommit, seconds[1][1]/seconds[0][1])
	return nil
}
