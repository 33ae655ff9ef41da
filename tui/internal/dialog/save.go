package dialog

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// saver asks where to save something, and asks again before overwriting.
type saver struct {
	s     *session.Session
	title string
	about []cells.Line // what is saved, and how
	what  string       // the same in a few words
	save  func(ctx context.Context, path string, overwrite bool) error

	window widget.Window
	path   widget.Field

	confirming bool
	answer     widget.Field
	cancel     context.CancelFunc // of the write under way, if any
	problem    string
}

// Save opens the dialog that saves the current run's result, or says why not.
func Save(s *session.Session) {
	switch p := s.Player; {
	case !maySave(s):
	case p.Err != nil:
		s.Say(theme.Warn, "This run did not finish, so there is nothing to save.")
	case !p.Done:
		s.Say(theme.Warn, "The run is still being computed. Save it when it has finished.")
	default:
		engine, run := s.Engine, p.Run
		s.Dialog = &saver{
			s: s, title: "Save the result", what: chart.Counted(p.Report().Edges, "edge"), path: suggest(s.Job, "-learned.mtx"),
			save: func(ctx context.Context, path string, overwrite bool) error {
				return engine.Save(ctx, run, path, overwrite)
			},
			about: []cells.Line{
				cells.In(theme.Muted, "The run's final network is saved, wherever the cursor is."),
				cells.In(theme.Muted, "The extension picks the format."), nil,
				cells.In(theme.Muted, "network  ").In(theme.Text, ".mtx .csv .graphml .sp .npz .mat"),
				cells.In(theme.Muted, "figure   ").In(theme.Text, ".png .svg .pdf"),
			},
		}
	}
}

// SaveTable opens the dialog that saves some runs on one input, or says why not.
func SaveTable(s *session.Session, records []lab.Record) {
	records = slices.DeleteFunc(records, func(r lab.Record) bool { return r.Status != lab.Finished && r.Status != lab.Failed })
	switch engine := s.Engine; {
	case !maySave(s):
	case len(records) == 0:
		s.Say(theme.Warn, "No run on this input has finished, so there is no table to save.")
	default:
		runs := chart.Counted(len(records), "run")
		s.Dialog = &saver{
			s: s, title: "Save the table", what: runs, path: suggest(records[0].Job, "-runs.csv"),
			save: func(ctx context.Context, path string, overwrite bool) error {
				return engine.SaveTable(ctx, records, path, overwrite)
			},
			about: []cells.Line{
				cells.In(theme.Text, runs+" on "+filepath.Base(records[0].Job.Spec.Input)),
				cells.In(theme.Muted, "The file is the CSV that sglab sweep writes."), nil,
				cells.In(theme.Muted, "On the other pages, s saves the current run's network."),
			},
		}
	}
}

func maySave(s *session.Session) bool {
	if !s.Catalogue.Files {
		s.Say(theme.Warn, "Saving is not available here. On page 4, c copies the command that repeats a run.")
	}
	return s.Catalogue.Files
}

func suggest(job lab.Job, ending string) widget.Field {
	name, _, _ := strings.Cut(filepath.Base(job.Spec.Input), ".")
	return widget.Suggesting(cmp.Or(strings.TrimLeft(strings.ReplaceAll(name, ":", "-"), "-"), "sglab") + ending)
}

func (d *saver) Field() *widget.Field {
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
	d.cancel, d.problem, d.answer = cancel, "", widget.Holding("")
	d.s.Go(func() session.ResultMsg {
		defer cancel()
		d.s.Writing.Lock()
		defer d.s.Writing.Unlock()
		err := d.save(ctx, path, overwrite)
		return func() {
			switch d.cancel = nil; {
			case err == nil:
				d.s.Dialog = nil
				d.s.Say(theme.Good, "Saved "+d.what+" to "+path)
			case errors.Is(err, fs.ErrExist) && !overwrite:
				d.confirming, d.answer = true, widget.Holding("")
			case errors.Is(err, context.Canceled):
				d.problem = "Cancelled: nothing was written."
			default:
				d.problem = err.Error()
			}
		}
	})
}

func (d *saver) Draw(screen cells.Box) {
	b := d.window.Open(screen, d.title, 76, 9).Inset(1, 0)
	d.path.Prompt(b)
	b.Row(1).Fill(theme.Border, '╌')
	switch {
	case d.confirming:
		b.Paragraph(2, theme.Warn, "That file exists. Overwrite it? Press y for yes, or n for no.")
	case d.cancel != nil:
		b.Paragraph(2, theme.Text, "Writing…")
	case d.problem != "":
		b.Paragraph(2, theme.Bad, d.problem)
	default:
		for i, line := range d.about {
			b.Write(0, 2+i, line)
		}
	}
}
