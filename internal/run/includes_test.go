package run_test

import (
	"os"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/run"
)

func TestIncludedFilesAreNotOverwritten(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"input.sp": "input\n.include a.sp\n", "a.sp": "R1 p q 1\n",
		"truth.sp": "truth\n.include b.sp\n", "b.sp": "R1 p q 2\n",
		"other.sp": "R1 p q 3\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	s, err := run.Open(t.Context(), run.Spec{Input: "input.sp", Truth: "truth.sp"})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"a.sp", "b.sp"} {
		if err := s.CheckOutput(name); err == nil || !strings.Contains(err.Error(), "is an input") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if err := s.CheckOutput("other.sp"); err != nil {
		t.Error(err)
	}
}
