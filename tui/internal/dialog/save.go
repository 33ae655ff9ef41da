package dialog

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/field"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// saver asks where to save a run's result, and asks again before overwriting.
type saver struct {
	s    *session.Session
	run  *lab.Run
	path field.Field

	confirming bool
	answer     field.Field
	cancel     context.CancelFunc // of the write under way, if any
	problem    string
}

// Save opens the dialog that saves the current run's result, or says why not.
func Save(s *session.Session) {
	switch p := s.Player; {
	case !s.Engine.Catalogue().Files:
		s.Say(theme.Warn, "Saving is not available here. On page 4, c copies the command that repeats a run.")
	case p.Err != nil:
		s.Say(theme.Warn, "This run did not finish, so there is nothing to save.")
	case !p.Done:
		s.Say(theme.Warn, "The run is still being computed. Save it when it has finished.")
	default:
		name, _, _ := strings.Cut(filepath.Base(s.Job.Spec.Input), ".")
		s.Dialog = &saver{s: s, run: p.Run, path: field.Suggesting(strings.ReplaceAll(name, ":", "-") + "-learned.mtx")}
	}
}

func (d *saver) Field() *field.Field {
	if d.confirming || d.cancel != nil {
		return &d.answer
	}
	return &d.path
}

func (d *saver) Do(action keys.Action) {
	switch {
	case action == keys.Close && d.cancel != nil:
		d.cancel()
	case (action == keys.Close || action == keys.Enter) && d.confirming:
		d.confirming = false
	case action == keys.Close:
		d.s.Dialog = nil
	case action == keys.Enter && d.cancel == nil:
		d.write(false)
	case action == keys.Typed && d.confirming:
		d.confirming = false
		if strings.EqualFold(d.answer.String(), "y") {
			d.write(true)
		}
	}
}

func (d *saver) write(overwrite bool) {
	path := expanded(strings.TrimSpace(d.path.String()))
	if path == "" {
		return
	}
	ctx, cancel := context.WithCancel(d.s.Context())
	d.cancel, d.problem = cancel, ""
	engine := d.s.Engine
	d.s.Go(func() session.ResultMsg {
		defer cancel()
		d.s.Writing.Lock()
		defer d.s.Writing.Unlock()
		err := engine.Save(ctx, d.run, path, overwrite)
		return func() {
			switch d.cancel = nil; {
			case err == nil:
				d.s.Dialog = nil
				d.s.Say(theme.Good, "Saved "+chart.Counted(d.run.State().Report().Edges, "edge")+" to "+path)
			case errors.Is(err, fs.ErrExist) && !overwrite:
				d.confirming, d.answer = true, field.Field{}
			case errors.Is(err, context.Canceled):
				d.problem = "Cancelled: nothing was written."
			default:
				d.problem = err.Error()
			}
		}
	})
}

func (d *saver) Draw(screen cells.Box) {
	b := window(screen, "Save the result", 76, 9).Inset(1, 0)
	d.path.Draw(b.Sub(b.Print(0, 0, theme.Focus, "› "), 0, b.W, 1))
	b.Row(1).Fill(theme.Border, '╌')
	switch {
	case d.confirming:
		b.Paragraph(2, theme.Warn, "That file exists. Overwrite it? Press y for yes, or n for no.")
	case d.cancel != nil:
		b.Paragraph(2, theme.Text, "Writing…")
	case d.problem != "":
		b.Paragraph(2, theme.Bad, d.problem)
	default:
		y := b.Paragraph(2, theme.Muted, "The run's final network is saved, wherever the cursor is. The extension picks the format.")
		b.Write(0, y+1, cells.In(theme.Muted, "network  ").In(theme.Text, ".mtx .csv .graphml .sp .npz .mat"))
		b.Write(0, y+2, cells.In(theme.Muted, "figure   ").In(theme.Text, ".png .svg .pdf"))
	}
}
