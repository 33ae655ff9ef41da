// Package tui is the workbench: a full-screen terminal program for watching,
// tuning and teaching SGL. It keeps nothing in globals, so one process can
// draw for many terminals.
package tui

import (
	"context"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/model"
)

// A Theme is the kind of background that the colours are chosen for.
type Theme string

// The themes. With none, the terminal is asked.
const (
	Dark  Theme = "dark"
	Light Theme = "light"
)

// Options say what a workbench opens with. The zero value plays the demo.
type Options struct {
	Input   string       // a sample or a file; with Data, only the name to show
	Params  model.Params // the zero value means [model.DefaultParams]
	Theme   Theme
	ASCII   bool // draw with ASCII alone, even if the terminal can do more
	NoMouse bool // leave the mouse to the terminal

	// Data, if set, is the network or the measurements to learn from, and Truth
	// the network to score the first input against. Neither is copied, so they
	// must not change while the workbench is open.
	Data  *model.Input
	Truth *model.Graph

	// RunsFolder, if set, keeps the Runs page's table from one session to the
	// next. Without it nothing is read or written but what the user asks for.
	RunsFolder string
}

// A Result is what a finished run learned.
type Result struct {
	Graph  model.Graph
	Report model.Report
}

// Run shows the workbench until the user quits or ctx ends. If the input
// cannot be learned at all, it restores the terminal and returns the reason.
func Run(ctx context.Context, options Options, program ...tea.ProgramOption) error {
	_, err := RunResult(ctx, options, program...)
	return err
}

// RunResult is [Run], and also returns the result of the last run that finished
// as the current one, on whichever input the user had open. It is nil if there
// was none, and may come with an error, as when ctx ends.
func RunResult(ctx context.Context, options Options, program ...tea.ProgramOption) (*Result, error) {
	return RunHosted(ctx, localHost(), options, program...)
}

// New returns the workbench as a model, for a caller that runs the Bubble Tea
// program itself. The first run starts at once. End ctx when the program has
// ended: that stops all of the model's goroutines.
func New(ctx context.Context, options Options) (tea.Model, error) {
	return NewHosted(ctx, localHost(), options)
}

// ResultOf returns what [RunResult] would for a model from [New], or nil for
// any other model. It must not be called while the model is being updated.
func ResultOf(workbench tea.Model) *Result {
	m, ok := workbench.(*root)
	if !ok {
		return nil
	}
	m.Refresh()
	if m.Last.Report == nil {
		return nil
	}
	return &Result{Graph: m.Last.Graph, Report: *m.Last.Report}
}
