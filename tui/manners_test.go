package tui

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
)

func TestAKeyStraightAfterEscIsNotLost(t *testing.T) {
	t.Parallel()
	for _, keys := range [][2]string{{"", "\x1b" + ctrlC}, {"?", "\x1bq"}, {"o", "\x1bq"}, {"o", "\x1b" + ctrlC}} {
		c := launchUnder(t, stalled(), small)
		c.expect("working")
		c.press(keys[0], keys[1])
		if err := c.expectExit(); err != nil {
			t.Errorf("%q: %v", keys, err)
		}
	}
}

func TestOnlyAScreenThatOwnsItsProcessSuspends(t *testing.T) {
	t.Parallel()
	for _, suspends := range []bool{false, true} {
		simulate(t, lab.Host{Suspends: suspends}, Options{Input: "grid:3"}, func(t *testing.T, r *rig) {
			_, cmd := r.Update(tea.KeyPressMsg{Code: 'z', Mod: tea.ModCtrl})
			if got := cmd != nil && cmd() == (tea.SuspendMsg{}); got != suspends {
				t.Errorf("it may suspend: %t; it did: %t", suspends, got)
			}
		})
	}
}

func TestARunThatWouldNotFitLeavesTheWorkbenchOpen(t *testing.T) {
	t.Parallel()
	var full atomic.Bool
	full.Store(true)
	engine := lab.New(lab.Config{Acquire: func(context.Context) (func(), error) {
		if full.Load() {
			return nil, fmt.Errorf("it needs 9 TB: %w", run.ErrTooLarge)
		}
		return func() {}, nil
	}})
	simulate(t, lab.Host{Engine: engine}, Options{Input: small}, func(t *testing.T, r *rig) {
		for range 2 { // as the first run, and as a later one
			for _, page := range []string{"2", "3", "4", "1"} {
				r.keys(page).shows("✗ failed", "needs 9 TB")
			}
			full.Store(false)
			r.keys("left", "}").shows("■ converged")
			full.Store(true)
			r.keys("left")
		}
		if r.failure != nil {
			t.Error(r.failure)
		}
	})
}
