package dialog

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
	"github.com/sglab/sglab/tui/internal/keys"
	"github.com/sglab/sglab/tui/internal/session"
	"github.com/sglab/sglab/tui/internal/theme"
	"github.com/sglab/sglab/tui/internal/widget"
)

// Open chooses a sample or a file.
type Open struct {
	opener
	text    widget.Field
	typed   string // the text that the choice was made under
	window  widget.Window
	entries list

	folder  *string // that has been asked for
	listing []entry // its files
}

type entry struct{ name, size, description string }

// maxListed bounds the files of a folder that are offered.
const maxListed = 2000

// NewOpen returns the dialog.
func NewOpen(s *session.Session) *Open {
	return &Open{opener: opener{s: s}, text: widget.Holding("")}
}

// Field implements [session.Dialog].
func (o *Open) Field() *widget.Field { return &o.text }

// matches returns the samples and files whose names start with the text.
func (o *Open) matches() []entry {
	text := o.text.String()
	if text != o.typed {
		o.typed, o.entries.choice, o.problem = text, -1, ""
	}
	var all []entry
	given, inMemory := o.s.InMemory()
	if inMemory {
		all = append(all, entry{name: given, description: "in memory"})
	}
	for _, info := range o.s.Catalogue.Inputs {
		if inMemory && info.Name == given {
			continue
		}
		e := entry{name: info.Name, description: info.Description}
		if info.Nodes > 0 {
			e.size = chart.Counted(info.Nodes, "node")
		}
		all = append(all, e)
	}
	if folder, _ := filepath.Split(text); o.s.Catalogue.Files && (o.folder == nil || *o.folder != folder) {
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
	o.entries.do(action, len(matches))
	switch action {
	case keys.Close:
		o.abandon()
		o.s.Dialog = nil
	case keys.Complete:
		o.entries.move(0, len(matches))
		if o.entries.choice >= 0 {
			o.text = widget.Holding(matches[o.entries.choice].name)
		}
	case keys.Enter:
		name := strings.TrimSpace(o.text.String())
		isSample := func(e entry) bool { return strings.HasPrefix(e.name, name+":") }
		if o.entries.choice >= 0 && o.entries.choice < len(matches) {
			name = matches[o.entries.choice].name
		} else if len(matches) == 1 && !strings.Contains(name, ":") || len(matches) > 0 && isSample(matches[0]) {
			name = matches[0].name
		}
		o.choose(name)
	}
}

func (o *Open) choose(name string) {
	if name == "" || os.IsPathSeparator(name[len(name)-1]) {
		o.text = widget.Holding(name)
		return
	}
	if o.s.Catalogue.Files {
		name = expanded(name)
	}
	o.open(o.s.SpecOf(name), func() {
		o.s.Dialog = nil
		if o.s.Player.Preview() != nil {
			o.s.Dialog = NewNotes(o.s)
		}
	})
}

// Draw implements [session.Dialog].
func (o *Open) Draw(screen cells.Box) {
	title, prompt := "Open a sample", "Choose one, or type a sample with another size."
	if o.s.Catalogue.Files {
		title, prompt = "Open a sample or a file", "Choose one, or type a path, or a sample with another size."
	}
	pane := o.window.Open(screen, title, 110, 24)
	b, matches := pane.Inset(1, 0), o.matches()
	o.text.Prompt(b)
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

	o.entries.draw(pane, b.Below(y+1), len(matches), func(i int) []widget.Cell {
		e := matches[i]
		return []widget.Cell{{Text: b.Tail(e.name, b.W/2)}, {Text: e.size + "  ", Style: theme.Muted}, {Text: e.description, Style: theme.Muted}}
	}, func(rows [][]widget.Cell) []widget.Column {
		const sizes = 16
		names := 12
		for _, row := range rows {
			names = max(names, b.Width(row[0].Text))
		}
		for _, row := range rows {
			row[2].Text = b.Head(row[2].Text, b.W-2-names-sizes)
		}
		return []widget.Column{{Width: names, Left: true}, {Width: sizes}, {Left: true}}
	}, func(i int) { o.choose(matches[i].name) })
}
