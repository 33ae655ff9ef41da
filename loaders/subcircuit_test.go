package loaders_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/sglab/sglab/loaders"
)

func TestSubcircuitIsWrittenAsItWasReleased(t *testing.T) {
	path, g := filepath.Join(t.TempDir(), "block.sp"), releasedNetwork()
	if err := loaders.WriteSubcircuit(t.Context(), path, "block", g, 3); err != nil {
		t.Fatal(err)
	}
	got, _ := os.ReadFile(path)
	if want, err := os.ReadFile("testdata/released/subcircuit-1.sp"); err != nil || !bytes.Equal(got, want) {
		t.Errorf("with the error %v:\n%s", err, got)
	}
	for name, pins := range map[string]int{"": 1, "a b": 1, "x\n.include y": 1, "GND": 1, "ground_as_a_pin": 5, "negative": -1} {
		if loaders.WriteSubcircuit(t.Context(), path, name, g, pins) == nil {
			t.Errorf("%q was written with %d pins", name, pins)
		}
	}
}
