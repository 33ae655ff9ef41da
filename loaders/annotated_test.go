package loaders_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func releasedAnnotations() loaders.Annotated {
	a := loaders.Annotated{
		Graph: releasedNetwork(), Clusters: []int{0, 0, 1, 0, 1},
		Eigenvectors: model.Matrix{Rows: 5, Cols: 1, Data: []float64{0.5, 0.25, -0.5, 0.125, -0.375}},
		Estimates: []model.Estimate{
			{StandardError: 0.01, Status: model.Certain}, {StandardError: 1, Status: model.Likely},
			{StandardError: 0.1, Status: model.Doubtful}, {StandardError: model.Float(math.Inf(1)), Status: model.Doubtful},
			{StandardError: 0, Status: model.Certain},
		},
	}
	a.Labels = []string{"a", "+b", "<c>", "a", "a"}
	return a
}

func TestAnnotationsAreWrittenAsTheyWereReleased(t *testing.T) {
	folder := t.TempDir()
	for name, write := range map[string]func(string, loaders.Annotated) error{
		"nodes-1.csv":       func(path string, a loaders.Annotated) error { return loaders.WriteNodeTable(t.Context(), path, a) },
		"edges-1.csv":       func(path string, a loaders.Annotated) error { return loaders.WriteEdgeTable(t.Context(), path, a) },
		"network-2.graphml": func(path string, a loaders.Annotated) error { return loaders.WriteAnnotated(t.Context(), path, a) },
	} {
		path, a := filepath.Join(folder, name), releasedAnnotations()
		if err := write(path, a); err != nil {
			t.Fatal(err)
		}
		got, _ := os.ReadFile(path)
		if want, err := os.ReadFile(filepath.Join("testdata/released", name)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s, with the error %v:\n%s", name, err, got)
		}
		a.Clusters = a.Clusters[:2]
		if write(path, a) == nil {
			t.Errorf("%s was written with too few clusters", name)
		}
	}
}
