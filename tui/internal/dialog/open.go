package dialog

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/field"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
)

// Open chooses a sample or a file. The current run stays until the new input
// has been read, so a mistake loses nothing.
type Open struct {
	s         *session.Session
	catalogue lab.Catalogue
	text      field.Field
	typed     string // the text that the choice was made under
	choice    int    // among the matches; -1 for the text itself
	top       int

	folder  *string // that has been asked for
	listing []entry // its files

	opening *session.Player
	problem string
}

type entry struct{ name, size, description string }

// maxListed bounds the files of a folder that are offered.
const maxListed = 2000

// NewOpen returns the dialog.
func NewOpen(s *session.Session) *Open { return &Open{s: s, catalogue: s.Engine.Catalogue()} }

// Field implements [session.Dialog].
func (o *Open) Field() *field.Field { return &o.text }

// matches returns the samples and files whose names start with the text.
func (o *Open) matches() []entry {
	text := o.text.String()
	if text != o.typed {
		o.typed, o.choice, o.problem = text, -1, ""
	}
	var all []entry
	given, inMemory := o.s.InMemory()
	if inMemory {
		all = append(all, entry{name: given, description: "in memory"})
	}
	for _, info := range o.catalogue.Inputs {
		if inMemory && info.Name == given {
			continue
		}
		e := entry{name: info.Name, description: info.Description}
		if info.Nodes > 0 {
			e.size = chart.Counted(info.Nodes, "node")
		}
		all = append(all, e)
	}
	if folder, _ := filepath.Split(text); o.catalogue.Files && (o.folder == nil || *o.folder != folder) {
		o.list(folder)
	}
	return slices.DeleteFunc(append(all, o.listing...), func(e entry) bool {
		hidden := strings.HasPrefix(filepath.Base(e.name), ".") && !strings.HasPrefix(text[strings.LastIndexAny(text, `/\`)+1:], ".")
		return hidden || !strings.HasPrefix(e.name, text)
	})
}

// list reads a folder in the background, since a disk can be slow.
func (o *Open) list(folder string) {
	o.folder, o.listing = &folder, nil
	o.s.Go(func() session.ResultMsg {
		var listing []entry
		files, _ := os.ReadDir(cmp.Or(expanded(folder), ".")) // a folder half typed has no files
		for _, file := range files[:min(len(files), maxListed)] {
			switch info, err := os.Stat(expanded(folder) + file.Name()); {
			case err != nil:
			case info.IsDir():
				listing = append(listing, entry{name: folder + file.Name() + string(filepath.Separator), description: "folder"})
			default:
				listing = append(listing, entry{name: folder + file.Name(), size: chart.Count(int((info.Size()+999)/1000)) + " kB"})
			}
		}
		return func() {
			if *o.folder == folder {
				o.listing = listing
			}
		}
	})
}

// Do implements [session.Dialog].
func (o *Open) Do(action keys.Action) {
	matches := o.matches()
	move := func(by int) { o.choice = min(len(matches)-1, max(0, o.choice+by)) }
	switch action {
	case keys.Close:
		o.abandon()
		o.s.Dialog = nil
	case keys.Up:
		move(-1)
	case keys.Down:
		move(1)
	case keys.PageUp:
		move(-10)
	case keys.PageDown:
		move(10)
	case keys.Complete:
		move(0)
		if o.choice >= 0 {
			o.text = field.Holding(matches[o.choice].name)
		}
	case keys.Enter:
		name := strings.TrimSpace(o.text.String())
		isSample := func(e entry) bool { return strings.HasPrefix(e.name, name+":") }
		if o.choice >= 0 && o.choice < len(matches) {
			name = matches[o.choice].name
		} else if len(matches) == 1 && !strings.Contains(name, ":") || len(matches) > 0 && isSample(matches[0]) {
			name = matches[0].name
		}
		o.open(name)
	}
}

func (o *Open) abandon() {
	if o.opening != nil {
		o.opening.Stop()
		o.opening = nil
	}
}

func (o *Open) open(name string) {
	if name == "" || os.IsPathSeparator(name[len(name)-1]) {
		o.text = field.Holding(name)
		return
	}
	if o.catalogue.Files {
		name = expanded(name)
	}
	o.abandon()
	job := lab.Job{Spec: o.s.SpecOf(name), Params: o.s.Job.Params}
	player, err := o.s.Play(job)
	if err != nil {
		o.problem = err.Error()
		return
	}
	o.opening, o.problem = player, ""
	o.s.Go(func() session.ResultMsg {
		player.AwaitProblem()
		return func() { o.opened(player) }
	})
}

func (o *Open) opened(player *session.Player) {
	if o.opening != player {
		return
	}
	player.Refresh()
	if player.Problem == nil {
		o.problem = cmp.Or(player.Err, context.Canceled).Error()
		o.abandon()
		return
	}
	o.opening, o.s.Dialog = nil, nil
	o.s.Adopt(player)
}

// Draw implements [session.Dialog].
func (o *Open) Draw(screen cells.Box) {
	title, prompt := "Open a sample", "Choose one, or type a sample with another size."
	if o.catalogue.Files {
		title, prompt = "Open a sample or a file", "Choose one, or type a path, or a sample with another size."
	}
	pane := window(screen, title, 110, 24)
	b, matches := pane.Inset(1, 0), o.matches()
	o.text.Draw(b.Sub(b.Print(0, 0, theme.Focus, "› "), 0, b.W, 1))
	y := 2
	switch {
	case o.problem != "":
		y = b.Paragraph(1, theme.Bad, o.problem)
	case o.opening != nil:
		step, done := o.opening.Doing()
		x := b.Print(0, 1, theme.Text, step+"… ")
		if done > 0 {
			chart.Meter(b.Sub(x, 1, 24, 1), done, theme.Blue)
		}
	default:
		b.Write(0, 1, cells.In(theme.Faint, prompt))
	}
	b.Row(y).Fill(theme.Border, '╌')

	list, nameWidth := b.Below(y+1), 12
	o.top = max(0, min(o.top, o.choice, len(matches)-list.H), o.choice-list.H+1)
	shown := matches[min(o.top, len(matches)):min(o.top+list.H, len(matches))]
	for _, e := range shown {
		nameWidth = max(nameWidth, min(b.Width(e.name), b.W/2))
	}
	for i, e := range shown {
		row, style := list.Row(i), theme.Text
		if o.top+i == o.choice {
			style = theme.Focus
			row.Set(0, 0, style, '▸')
		}
		row.Print(2, 0, style, row.Tail(e.name, nameWidth))
		row.Sub(nameWidth+2, 0, 14, 1).Right(0, cells.In(theme.Muted, e.size))
		row.Write(nameWidth+18, 0, cells.In(theme.Muted, e.description))
		row.On(cells.Click, func(cells.Pointer) { o.open(e.name) })
	}
	pane.On(cells.Wheel, func(g cells.Pointer) { o.choice = min(len(matches)-1, max(0, o.choice+g.DY)) })
	if more := len(matches) - o.top - list.H; more > 0 {
		pane.Caption(cells.In(theme.Faint, "↓ "+chart.Count(more)+" more"))
	}
}
