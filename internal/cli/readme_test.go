package cli

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestTheRecipesRunAsTyped(t *testing.T) {
	if testing.Short() {
		t.Skip("the transcripts cover these commands")
	}
	t.Parallel()
	text, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	folder, count, inCode := t.TempDir(), 0, false
	for line := range strings.Lines(string(text)) {
		inCode = inCode != strings.HasPrefix(line, "```")
		if args, ok := strings.CutPrefix(line, "sglab "); ok && inCode {
			cmd := exec.CommandContext(t.Context(), "sglab", strings.Fields(args)...) // TestMain puts it on the path
			cmd.Dir = folder
			if output, err := cmd.CombinedOutput(); err != nil || strings.Contains(string(output), "warning:") {
				t.Errorf("%s: %v\n%s", line, err, output)
			}
			count++
		}
	}
	if count < 5 {
		t.Errorf("found only %d commands", count)
	}
}
