package tui

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/tui/internal/theme"
)

// terminal is what this program has been told, or has found out, about the
// terminal that it draws on.
type terminal struct {
	options       Options
	width, height int
	theme         *theme.Theme
	answered      bool // whether the terminal has said what its background is
	// uninformed holds back the first frame until the environment has said
	// whether it may use Unicode.
	uninformed bool
	suspends   bool // whether Ctrl-Z may stop the process
}

func newTerminal(o Options) terminal {
	return terminal{options: o, theme: theme.New(theme.Terminal{Light: o.Theme == Light, ASCII: o.ASCII})}
}

func (t *terminal) query() tea.Cmd {
	if t.options.Theme != "" {
		return nil
	}
	return tea.RequestBackgroundColor
}

func (t *terminal) observe(msg tea.Msg) {
	known := t.theme.Terminal
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		t.width, t.height = max(0, msg.Width), max(0, msg.Height)
	case tea.ColorProfileMsg:
		known.Profile = msg.Profile
	case tea.BackgroundColorMsg:
		known.Light, t.answered = !msg.IsDark(), true
	case tea.EnvMsg:
		t.uninformed = false
		known.ASCII = known.ASCII || lacksUnicode(msg.Getenv)
		colours := msg.Getenv("COLORFGBG")
		if !t.answered {
			known.Light = strings.HasSuffix(colours, ";7") || strings.HasSuffix(colours, ";15")
		}
	}
	if t.options.Theme != "" {
		known.Light = t.options.Theme == Light
	}
	if known != t.theme.Terminal {
		t.theme = theme.New(known)
	}
}

// lacksUnicode reports a terminal without braille, or a locale that names
// another encoding. Having no locale is common in containers and over SSH, and
// says nothing about the terminal.
func lacksUnicode(getenv func(string) string) bool {
	locale := strings.ToUpper(cmp.Or(getenv("LC_ALL"), getenv("LC_CTYPE"), getenv("LANG")))
	_, encoding, named := strings.Cut(locale, ".")
	return locale == "C" || locale == "POSIX" || named && !strings.HasPrefix(encoding, "UTF") ||
		slices.Contains([]string{"linux", "dumb", "vt100", "vt102", "vt220"}, getenv("TERM"))
}
