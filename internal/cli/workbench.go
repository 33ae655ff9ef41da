package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui"
)

// screenFlags say how to draw the workbench.
type screenFlags struct {
	ascii, noMouse bool
	theme          tui.Theme
}

func (f *screenFlags) register(cmd *cobra.Command) {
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
	host := lab.Host{Engine: lab.New(lab.Config{}), Spec: spec}
	_, err := tui.RunHosted(cmd.Context(), host, tui.Options{
		Params: params, Theme: screen.theme, ASCII: screen.ascii, NoMouse: screen.noMouse,
	})
	return err
}
