// Package cli holds sglab's commands and flags.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/support/memory"
	"github.com/sglab/sglab/internal/support/plain"
)

// Exit statuses.
const (
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

// Main runs the command in os.Args and returns its exit status.
func Main() int {
	memory.ShareArena()
	paceCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	root := newRoot()
	started := false // cobra's own errors, on flags and arguments, come before this is set
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmd.ValidateRequiredFlags()
		started = err == nil
		return err
	}
	cmd, err := execute(ctx, root)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "sglab: interrupted")
		return exitInterrupted
	case !started || errors.As(err, &usageError{}):
		fmt.Fprintf(os.Stderr, "sglab: %s (see %s --help)\n", plain.Text(err.Error()), cmd.CommandPath())
		return exitBadUsage
	}
	fmt.Fprintln(os.Stderr, "sglab:", plain.Text(err.Error()))
	return exitBadInput
}

// execute runs the command, and turns a panic into an error.
func execute(ctx context.Context, root *cobra.Command) (cmd *cobra.Command, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			cmd, err = root, memory.AsError(cause)
		}
	}()
	return root.ExecuteContextC(ctx)
}

// A usageError is a wrong command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// arguments accepts the named arguments. One in brackets may be left out.
func arguments(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) > len(names):
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
			return fmt.Errorf("%s is missing", names[len(args)])
		}
		return nil
	}
}

// version returns the module's version, as the build recorded it.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "" {
		return "(unknown)"
	}
	return info.Main.Version + " " + info.GoVersion
}
