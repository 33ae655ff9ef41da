package cli

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

func TestIdlePipeIsNotWaitedFor(t *testing.T) {
	t.Parallel()
	idle, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer idle.Close()
	defer writer.Close()
	cmd := exec.CommandContext(t.Context(), "sglab", "inspect")
	cmd.Stdin = idle
	if out, _ := cmd.CombinedOutput(); !strings.Contains(string(out), "warning: standard input was silent") {
		t.Errorf("got %q", out)
	}
}

func TestSlowPipelineIsWaitedFor(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux can tell a pipeline")
	}
	t.Parallel()
	out, err := exec.CommandContext(t.Context(), "sh", "-c", `(sleep 2.5; printf 'a,1.5\nb,2.5\n') | sglab inspect`).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "a, b") {
		t.Errorf("got %q, %v", out, err)
	}
}
