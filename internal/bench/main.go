// Bench times sglab and a baseline in turn on the same inputs, and prints the
// tables of docs/performance.md. The baseline is SciPy or the released commit.
//
//	go run ./internal/bench [-data DIR] [-runs N] [GROUP]...
//
// The groups are learn, large, avx2, measure, refine, voltages, reduce, release, stress,
// retune and huge. With none it runs all but huge, which needs 20 GB of memory.
// Run it from the root of a clone, on an idle machine.
package main

import (
	"context"
	"embed"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/sglab/sglab/sample"
)

//go:embed baseline/*.py
var baseline embed.FS

// A bench holds the two programs and a folder for their files.
type bench struct {
	data, python, scratch string
	runs                  int
	checks                []func(context.Context) error // see [bench.later]
}

func main() {
	var b bench
	flag.StringVar(&b.data, "data", "", "the folder of the paper's networks; without it only samples are run")
	flag.StringVar(&b.python, "python", "python3", "a Python with SciPy and hnswlib")
	flag.IntVar(&b.runs, "runs", 3, "runs of each program, of which the fastest counts; slow cases run once")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := b.run(ctx, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(ctx context.Context, wanted []string) (err error) {
	names := []string{"learn", "large", "avx2", "measure", "refine", "voltages", "reduce", "release", "stress", "retune", "huge"}
	groups := []func(context.Context) error{
		b.learn, b.large, b.avx2, b.measure, b.refine, b.voltages, b.reduce, b.release, b.stress, b.retune, b.huge,
	}
	if len(wanted) == 0 {
		wanted = names[:len(names)-1]
	}
	var steps []func(context.Context) error
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no group %q; the groups are %s", name, strings.Join(names, ", "))
		}
		steps = append(steps, groups[slices.Index(names, name)])
	}

	if b.scratch, err = os.MkdirTemp("", "sglab-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if err := os.CopyFS(b.scratch, baseline); err != nil {
		return err
	}
	if _, err := execute(ctx, "go", "build", "-o", b.file("sglab"), "."); err != nil {
		return err
	}
	fmt.Printf("%s on %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	if err := each(ctx, steps); err != nil {
		return err
	}
	fmt.Println()
	return each(ctx, b.checks)
}

func each(ctx context.Context, steps []func(context.Context) error) error {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// later puts off work that loads data into this process until the timings are
// done, because a child's peak memory starts from its parent's.
func (b *bench) later(check func(context.Context) error) { b.checks = append(b.checks, check) }

func (b *bench) file(name string) string { return filepath.Join(b.scratch, name) }

// networks returns the samples among names, and the paths of the others if
// there is a folder of data.
func (b *bench) networks(names ...string) (found []string) {
	for _, name := range names {
		if sample.Is(name) {
			found = append(found, name)
		} else if b.data != "" {
			found = append(found, filepath.Join(b.data, name))
		}
	}
	return found
}

// header starts a Markdown table.
func header(title string, columns ...string) {
	fmt.Printf("\n%s\n\n| %s |\n|%s\n", title, strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}
