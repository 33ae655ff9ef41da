package loaders

import (
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/support/atomicfile"
	"github.com/sglab/sglab/loaders/internal/graphml"
	"github.com/sglab/sglab/loaders/internal/mat"
	"github.com/sglab/sglab/loaders/internal/mtx"
	"github.com/sglab/sglab/loaders/internal/npy"
	"github.com/sglab/sglab/loaders/internal/spice"
	"github.com/sglab/sglab/loaders/internal/table"
	"github.com/sglab/sglab/loaders/internal/wiring"
	"github.com/sglab/sglab/model"
)

// WriteNetwork saves g in the format that the path's extension names: .mtx,
// .csv, .graphml, .npz, .mat, or .sp for a SPICE netlist. A further .gz
// compresses it. If it fails or ctx ends, an older file at path stays whole.
func WriteNetwork(ctx context.Context, path string, g model.Graph) error {
	return networkFormats().write(ctx, path, g)
}

// WriteMeasurements is like [WriteNetwork], for .npz, .mat and .csv.
func WriteMeasurements(ctx context.Context, path string, m model.Measurements) error {
	return measurementFormats().write(ctx, path, m)
}

// WriteNetworkTo writes to w what [WriteNetwork] would save. The format is an
// extension, with or without its dot, such as "mtx" or ".csv.gz". It does not
// close w, and a failure may leave part of the output there.
func WriteNetworkTo(ctx context.Context, w io.Writer, format string, g model.Graph) error {
	return networkFormats().writeTo(ctx, w, format, g)
}

// WriteMeasurementsTo is like [WriteNetworkTo], for "npz", "mat" and "csv".
func WriteMeasurementsTo(ctx context.Context, w io.Writer, format string, m model.Measurements) error {
	return measurementFormats().writeTo(ctx, w, format, m)
}

// CheckNetworkPath reports why [WriteNetwork] would fail on path: an unknown
// extension, or a place that cannot be written. It changes nothing.
func CheckNetworkPath(path string) error { return networkFormats().check(path) }

// CheckMeasurementsPath is like [CheckNetworkPath], for [WriteMeasurements].
func CheckMeasurementsPath(path string) error { return measurementFormats().check(path) }

// formats holds the writer for each extension.
type formats[T interface{ Validate() error }] map[string]func(io.Writer, T) error

func networkFormats() formats[model.Graph] {
	return formats[model.Graph]{
		".mtx": mtx.Write, ".npz": npy.WriteNetwork, ".mat": mat.WriteNetwork,
		".csv": byName(table.WriteEdges), ".graphml": byName(graphml.Write),
		".sp": spice.Write, ".spice": spice.Write, ".cir": spice.Write,
	}
}

// byName makes the names distinct, for a format that identifies nodes by name
// and would merge two that have the same.
func byName(write func(io.Writer, model.Graph) error) func(io.Writer, model.Graph) error {
	return func(w io.Writer, g model.Graph) error {
		g.Names, _ = wiring.Distinct(g.Names)
		return write(w, g)
	}
}

func measurementFormats() formats[model.Measurements] {
	return formats[model.Measurements]{".npz": npy.WriteMeasurements, ".mat": mat.WriteMeasurements, ".csv": table.WriteMeasurements}
}

func (f formats[T]) writer(path string) (func(io.Writer, T) error, error) {
	name, gzipped := strings.CutSuffix(strings.ToLower(path), ".gz")
	write := f[filepath.Ext(name)]
	if write == nil {
		return nil, fmt.Errorf("cannot write %s: its extension must be one of %s", path, f.extensions())
	}
	if !gzipped {
		return write, nil
	}
	return func(w io.Writer, value T) error {
		packed := gzip.NewWriter(w)
		if err := write(packed, value); err != nil {
			return err
		}
		return packed.Close()
	}, nil
}

func (f formats[T]) check(path string) error {
	if _, err := f.writer(path); err != nil {
		return err
	}
	return atomicfile.Check(path)
}

func (f formats[T]) write(ctx context.Context, path string, value T) error {
	write, err := f.writer(path)
	if err != nil {
		return err
	}
	if err := value.Validate(); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return write(w, value) })
}

func (f formats[T]) writeTo(ctx context.Context, w io.Writer, format string, value T) error {
	write, err := f.writer("." + strings.TrimPrefix(format, "."))
	if err != nil {
		return fmt.Errorf("cannot write the format %q: it must be one of %s", format, f.extensions())
	}
	if err := value.Validate(); err != nil {
		return fmt.Errorf("cannot write %s: %w", format, err)
	}
	return atomicfile.Buffered(ctx, w, func(w io.Writer) error { return write(w, value) })
}

func (f formats[T]) extensions() string { return strings.Join(slices.Sorted(maps.Keys(f)), " ") }
