package loaders_test

import (
	"maps"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// The files in testdata/released were written by released versions of sglab, from
// the network and the measurements below. They are never changed or removed: a
// writer that changes adds a file beside them.

func releasedNodes() model.NodeInfo {
	return model.NodeInfo{Names: []string{"in", "=a b", "0", "é\x1b", "earth"}, Ground: true}
}

func releasedNetwork() model.Graph {
	return model.Graph{Nodes: 5, NodeInfo: releasedNodes(), Edges: []model.Edge{
		{S: 0, T: 1, W: 0.5}, {S: 1, T: 2, W: 4}, {S: 0, T: 3, W: 0.125}, {S: 2, T: 4, W: 1024}, {S: 3, T: 4, W: 1},
	}}
}

func releasedMeasurements() model.Measurements {
	m := model.Measurements{
		X:        model.Matrix{Rows: 5, Cols: 2, Data: []float64{1.5, -2, 0.1, 3e-9, 7, 8, -0.25, 1e12, 0, 0}},
		Y:        model.Matrix{Rows: 5, Cols: 2, Data: []float64{1, 0, 0, 1, 0.5, 0, 0, 0.25, -1.5, -1.25}},
		NodeInfo: releasedNodes(),
	}
	m.Labels = []string{"a", "a", "b", "b", "c"}
	return m
}

func TestFilesOfEarlierReleasesOpenWhole(t *testing.T) {
	paths, err := filepath.Glob("testdata/released/*")
	if err != nil || len(paths) < 9 {
		t.Fatalf("found %d files: %v", len(paths), err)
	}
	for _, path := range paths {
		if name := filepath.Base(path); strings.HasPrefix(name, "runs") || strings.HasPrefix(name, "nodes") {
			continue // no input: package lab opens the first, and the second is only written
		}
		in, err := loaders.Read(t.Context(), path, loaders.Options{})
		switch g, want := in.Network, releasedMeasurements(); {
		case err != nil:
			t.Error(err)
		case strings.HasPrefix(filepath.Base(path), "measurements"):
			if !reflect.DeepEqual(in.Measurements, &want) {
				t.Errorf("%s holds %+v", path, in.Measurements)
			}
		case g == nil || !maps.Equal(byNames(*g), byNames(releasedNetwork())):
			t.Errorf("%s holds %+v", path, g)
		case !g.Ground && filepath.Ext(path) != ".csv": // which has no mark for it
			t.Errorf("%s has lost its ground", path)
		}
	}
}
