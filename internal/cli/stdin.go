package cli

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"
)

const (
	// stdinArg stands for standard input on the command line.
	stdinArg = "-"
	// idleWait is how long a pipe may be silent before it counts as idle.
	idleWait = 2 * time.Second
)

// openStdin returns standard input, whose reads end with ctx.
func openStdin(ctx context.Context) (*bufio.Reader, error) {
	if term.IsTerminal(os.Stdin.Fd()) {
		return nil, usagef("- stands for standard input, but nothing is piped in")
	}
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(w, os.Stdin)
		w.CloseWithError(err)
	}()
	return bufio.NewReader(r), nil
}

// pipedInput returns standard input if it brings any data, or else nil. A pipe
// that a script has passed on may stay open and silent for ever, so only one
// that is part of a pipeline is waited for without a limit.
func pipedInput(cmd *cobra.Command) (io.Reader, error) {
	info, err := os.Stdin.Stat()
	if err != nil || info.Mode()&(fs.ModeDevice|fs.ModeDir) != 0 {
		return nil, nil // closed, a terminal or /dev/null
	}
	stdin, err := openStdin(cmd.Context())
	if err != nil {
		return nil, err
	}
	arrived := make(chan error, 1)
	go func() {
		_, err := stdin.Peek(1)
		arrived <- err
	}()
	for {
		select {
		case err := <-arrived:
			if err != nil {
				return nil, cmd.Context().Err()
			}
			return stdin, nil
		case <-time.After(idleWait):
			if !info.Mode().IsRegular() && !inPipeline() {
				printWarnings(cmd, []string{fmt.Sprintf("standard input was silent for %v, so it is not read; to wait for it, give - as the INPUT", idleWait)})
				return nil, nil
			}
		}
	}
}

// inPipeline reports whether another child of this process's parent writes its
// output to standard input, as in "a | sglab". Only Linux can tell.
func inPipeline() bool {
	pipe, err := os.Readlink("/proc/self/fd/0")
	if err != nil {
		return false
	}
	outputs, _ := filepath.Glob("/proc/[0-9]*/fd/1") // the pattern is sound
	for _, output := range outputs {
		if target, _ := os.Readlink(output); target != pipe {
			continue
		}
		status, _ := os.ReadFile(filepath.Join(output, "../../status")) // empty, if it has ended
		if strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", os.Getppid())) {
			return true
		}
	}
	return false
}
