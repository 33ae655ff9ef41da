package tui

import (
	"cmp"
	"context"
	"errors"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
)

// localHost computes in this process, and may read and write the user's files.
func localHost() lab.Host { return lab.Host{Engine: lab.New(lab.Config{})} }

// RunHosted is [RunResult] on the host's engine. It is for sglab's own commands:
// its host is an internal type, and it may change in any release.
func RunHosted(ctx context.Context, host lab.Host, options Options, program ...tea.ProgramOption) (*Result, error) {
	work, stop := context.WithCancel(ctx)
	defer stop()
	m, err := newRoot(work, host, options)
	if err != nil {
		return nil, err
	}
	m.first, m.uninformed = m.Player, true
	_, err = tea.NewProgram(m, append([]tea.ProgramOption{tea.WithContext(ctx)}, program...)...).Run()
	stop()
	m.Close()
	m.Writing.Lock() // a save that was cut short has a temporary file to remove
	defer m.Writing.Unlock()
	switch {
	case ctx.Err() != nil:
		err = ctx.Err()
	case errors.Is(err, tea.ErrInterrupted):
		err = context.Canceled
	default:
		err = cmp.Or(m.failure, err)
	}
	result := ResultOf(m)
	if last := m.LastRecord(); err == nil && last != nil && host.Parting != nil {
		host.Parting(*last)
	}
	return result, err
}

// NewHosted is [New] on the host's engine. It is for sglab's own server: its
// host is an internal type, and it may change in any release.
func NewHosted(ctx context.Context, host lab.Host, options Options) (tea.Model, error) {
	m, err := newRoot(ctx, host, options)
	if err != nil {
		return nil, err
	}
	return m, nil
}
