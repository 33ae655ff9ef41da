// Package dialog holds what opens over a page: the help, the notes, and the
// dialogs that find a node, open an input and save a result.
package dialog

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/tui/internal/session"
)

// An opener reads another input. The current run stays until that has been
// read, so a mistake loses nothing.
type opener struct {
	s       *session.Session
	opening *session.Player
	problem string // why the last input was not opened
}

func (o *opener) abandon() {
	if o.opening != nil {
		o.opening.Stop()
		o.opening = nil
	}
}

// open calls then once the input is the current one.
func (o *opener) open(spec run.Spec, then func()) {
	o.abandon()
	player, err := o.s.Play(lab.Job{Spec: spec, Params: o.s.Job.Params})
	if err != nil {
		o.problem = err.Error()
		return
	}
	o.opening, o.problem = player, ""
	o.s.Go(func() session.ResultMsg {
		player.AwaitProblem()
		return func() {
			if o.opening != player {
				return
			}
			player.Refresh()
			if player.Problem == nil {
				o.problem = cmp.Or(player.Err, context.Canceled).Error()
				o.abandon()
				return
			}
			o.opening = nil
			o.s.Adopt(player)
			then()
		}
	})
}

// expanded returns a path with a leading ~ replaced, as a shell would.
func expanded(path string) string {
	if rest, ok := strings.CutPrefix(filepath.ToSlash(path), "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return home + string(filepath.Separator) + filepath.FromSlash(rest)
		}
	}
	return path
}
