package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/internal/support/plain"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui"
)

// screenFlags say how to draw the workbench.
type screenFlags struct {
	ascii, noMouse, noHistory bool
	theme                     tui.Theme
}

func (f *screenFlags) register(cmd *cobra.Command) {
	f.registerLooks(cmd)
	cmd.Flags().BoolVar(&f.noHistory, "no-history", false, "neither bring back earlier runs on the input, nor keep these")
}

func (f *screenFlags) registerLooks(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.ascii, "ascii", false, "draw with plain ASCII")
	cmd.Flags().Func("theme", "colours for a `dark|light` background (default: ask the terminal)", func(text string) error {
		f.theme = tui.Theme(text)
		if f.theme != tui.Dark && f.theme != tui.Light {
			return errors.New("it must be dark or light")
		}
		return nil
	})
	cmd.Flags().BoolVar(&f.noMouse, "no-mouse", false, "leave the mouse to the terminal")
	completeWith(cmd, "theme", "dark", "light")
}

func runWorkbench(cmd *cobra.Command, spec run.Spec, params model.Params, screen screenFlags) error {
	parallel.StayResponsive()
	options := tui.Options{Params: params, Theme: screen.theme, ASCII: screen.ascii, NoMouse: screen.noMouse}
	if folder, ok := stateFolder(runtime.GOOS, os.Getenv); ok && !screen.noHistory {
		options.RunsFolder = filepath.Join(folder, "sglab")
	}
	var printErr error
	host := lab.Host{
		Engine: lab.New(lab.Config{}), Spec: spec, Suspends: underJobControl(),
		Parting: func(last lab.Record) { printErr = printParting(cmd.OutOrStdout(), last) },
	}
	ctx, stop := endOnHangUp(cmd.Context())
	defer stop()
	_, err := tui.RunHosted(ctx, host, options)
	return cmp.Or(err, printErr)
}

// printParting leaves the last run in the terminal's scrollback.
func printParting(w io.Writer, last lab.Record) error {
	report := last.Scored()
	summary := newSummary(w, report.Scores != nil)
	summary.print(resultRows(last.Job.Spec.Name(), report))
	summary.print(judgementRows(report, report.FitError.Defined()))
	_, err := fmt.Fprintf(w, "\n%s\n", plain.Text(last.Job.Command()))
	return cmp.Or(summary.err, err)
}

// stateFolder returns where programs keep what outlasts a session, such as
// history: $XDG_STATE_HOME, or else the system's usual place.
func stateFolder(system string, getenv func(string) string) (folder string, ok bool) {
	switch folder = getenv("XDG_STATE_HOME"); {
	case filepath.IsAbs(folder):
		return folder, true
	case system == "windows":
		return getenv("LocalAppData"), getenv("LocalAppData") != ""
	case system == "darwin":
		return filepath.Join(getenv("HOME"), "Library", "Application Support"), getenv("HOME") != ""
	}
	return filepath.Join(getenv("HOME"), ".local", "state"), getenv("HOME") != ""
}

// endOnHangUp ends a context when the terminal closes, except under nohup, so
// that screens are restored and runs are kept.
func endOnHangUp(ctx context.Context) (context.Context, context.CancelFunc) {
	if signal.Ignored(syscall.SIGHUP) {
		return context.WithCancel(ctx)
	}
	return signal.NotifyContext(ctx, syscall.SIGHUP)
}
