package loaders_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func smallNetwork() model.Graph {
	g := model.Graph{Nodes: 3, Edges: []model.Edge{{S: 0, T: 1, W: 0.5}, {S: 1, T: 2, W: 4}}}
	g.Names = []string{"in", "mid", "out"}
	return g
}

// readBack checks that a stream has the bytes of the file at path, and returns
// what it reads as with its name and without.
func readBack(t *testing.T, written []byte, path string) []model.Input {
	t.Helper()
	if saved, err := os.ReadFile(path); err != nil || !bytes.Equal(saved, written) {
		t.Fatalf("%s differs from the stream (%v)", path, err)
	}
	var inputs []model.Input
	for _, name := range []string{filepath.Base(path), ""} {
		in, err := loaders.ReadFrom(t.Context(), iotest.OneByteReader(bytes.NewReader(written)), name, loaders.Options{})
		if err != nil {
			t.Fatalf("%s, named %q: %v", path, name, err)
		}
		inputs = append(inputs, in)
	}
	return inputs
}

func TestNetworksReadBackFromStreams(t *testing.T) {
	g := smallNetwork()
	for _, ext := range []string{"mtx", "csv", "graphml", "npz", "mat", "sp", "spice", "cir"} {
		for _, format := range []string{ext, "." + ext + ".gz"} {
			var b bytes.Buffer
			path := filepath.Join(t.TempDir(), "g."+format)
			if err := errors.Join(loaders.WriteNetworkTo(t.Context(), &b, format, g), loaders.WriteNetwork(t.Context(), path, g)); err != nil {
				t.Fatal(err)
			}
			for _, in := range readBack(t, b.Bytes(), path) {
				if in.Network == nil || !reflect.DeepEqual(byNames(*in.Network), byNames(g)) {
					t.Errorf("%s: got %+v", format, in.Network)
				}
			}
		}
	}
}

func TestMeasurementsReadBackFromStreams(t *testing.T) {
	m := model.Measurements{
		X: model.Matrix{Rows: 3, Cols: 2, Data: []float64{0.1, 2, -3, 4, 5, 6e-9}},
		Y: model.Matrix{Rows: 3, Cols: 2, Data: []float64{1, 0, -1, 1, 0, -1}},
	}
	m.Names = smallNetwork().Names
	for _, format := range []string{"csv", "npz", "mat", "csv.gz", "npz.gz", "MAT.GZ"} {
		var b bytes.Buffer
		path := filepath.Join(t.TempDir(), "m."+format)
		if err := errors.Join(loaders.WriteMeasurementsTo(t.Context(), &b, format, m), loaders.WriteMeasurements(t.Context(), path, m)); err != nil {
			t.Fatal(err)
		}
		for _, in := range readBack(t, b.Bytes(), path) {
			if !reflect.DeepEqual(in.Measurements, &m) {
				t.Errorf("%s: got %+v", format, in.Measurements)
			}
		}
	}
}

func TestOnlyAFileMayInclude(t *testing.T) {
	part := create(t, "part.inc", "R1 a b 2\n")
	netlist := "top\n.include \"" + part + "\"\n.inc \"" + part + "\"\n.end\n"
	path := create(t, "top.sp", netlist)
	if in, err := loaders.Read(t.Context(), path, loaders.Options{}); err != nil || !slices.Equal(in.Files, []string{part}) {
		t.Errorf("the file gave %q and %v", in.Files, err)
	}
	for _, name := range []string{path, ""} {
		_, err := loaders.ReadFrom(t.Context(), strings.NewReader(netlist), name, loaders.Options{})
		if err == nil || !strings.Contains(err.Error(), "line 2: cannot include") || !strings.Contains(err.Error(), "may not open files") {
			t.Errorf("the stream named %q gave %v", name, err)
		}
	}
}

func TestStreamErrors(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	broken := errors.New("broken")
	pipeEnd, closedPipe := io.Pipe()
	pipeEnd.CloseWithError(broken)
	read := func(ctx context.Context, r io.Reader, name string) error {
		_, err := loaders.ReadFrom(ctx, r, name, loaders.Options{})
		return err
	}
	for _, c := range []struct {
		err  error
		want string // how it starts
	}{
		{read(t.Context(), strings.NewReader(""), ""), "the file is empty"},
		{read(t.Context(), nil, ""), "the reader is nil"},
		{read(t.Context(), strings.NewReader("1 2\n"), "x.npz"), "x.npz: this is not a .npz file"},
		{read(t.Context(), strings.NewReader("\x1f\x8b\x08\x00"), "x"), "x: the gzip data is cut short"},
		{read(t.Context(), iotest.ErrReader(broken), "x"), "x: broken"},
		{read(cancelled, strings.NewReader("1 2\n"), "x"), "context canceled"},
		{loaders.WriteNetworkTo(t.Context(), io.Discard, "pdf", smallNetwork()), `cannot write the format "pdf"`},
		{loaders.WriteMeasurementsTo(t.Context(), io.Discard, "csv", model.Measurements{X: model.Matrix{Rows: 2, Cols: 2}}), "cannot write csv: "},
		{loaders.WriteNetworkTo(t.Context(), closedPipe, "graphml", smallNetwork()), "broken"},
		{loaders.WriteNetworkTo(cancelled, io.Discard, "mtx", smallNetwork()), "context canceled"},
	} {
		if c.err == nil || !strings.HasPrefix(c.err.Error(), c.want) {
			t.Errorf("got %v, want %s", c.err, c.want)
		}
	}
}
