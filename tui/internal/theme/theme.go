// Package theme decides how the screen looks on one terminal: what each style
// is, and which glyphs may be used.
package theme

import (
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
)

// A Style is a colour and weight, named for what it is used for.
type Style uint8

// The styles. The three graphs that are compared keep theirs on every page, and
// are blue, amber and violet so that no reading depends on red against green.
const (
	Text Style = iota
	Strong
	Muted
	Faint
	Border
	Focus
	Selected
	Badge
	Learned
	Truth
	KNN
	Tree
	Fresh // the newest edges
	Ghost // earlier runs
	Pinned
	Spurious
	Good
	Warn
	Bad

	ramps
	styles = ramps + Style(rampCount*Shades)
)

// A Ramp is a run of related styles.
type Ramp uint8

// The ramps. Heat goes from cold to hot, and the others from dim to bright.
const (
	Heat Ramp = iota
	Blue
	Amber
	Violet
	Teal
	Rose
	Lime
	Grey
	rampCount = iota
)

// Shades is the number of styles in a ramp.
const Shades = 6

// At returns the style at t, which runs from 0 to 1.
func (r Ramp) At(t float64) Style {
	return ramps + Style(r)*Shades + Style(max(0, min(Shades-1, int(t*Shades))))
}

// Clusters is the number of clusters after which their colours repeat.
const Clusters = 7

// Cluster returns the ramp for a cluster of nodes.
func Cluster(i int) Ramp {
	order := [Clusters]Ramp{Blue, Violet, Rose, Amber, Lime, Teal, Grey}
	return order[i%len(order)]
}

// A Terminal is what is known about the place where the screen is shown.
type Terminal struct {
	Profile colorprofile.Profile
	Light   bool
	ASCII   bool
}

// A Theme is the look of the screen on one terminal.
type Theme struct {
	Terminal
	Frame, FocusFrame lipgloss.Border

	sequences [styles]string
}

// New returns the theme for a terminal.
func New(term Terminal) *Theme {
	t := &Theme{Terminal: term, Frame: lipgloss.RoundedBorder(), FocusFrame: lipgloss.RoundedBorder()}
	switch {
	case term.ASCII:
		t.Frame, t.FocusFrame = lipgloss.ASCIIBorder(), lipgloss.ASCIIBorder()
		t.FocusFrame.Top, t.FocusFrame.Bottom = "=", "="
	case t.Colourless():
		t.FocusFrame = lipgloss.ThickBorder()
	}
	for style := range styles {
		opening, _, _ := strings.Cut(swatchOf(style).style(term).Render("x"), "x")
		t.sequences[style] = "\x1b[m" + opening
	}
	return t
}

// Colourless reports whether the terminal shows no colours, so that shapes
// alone must tell things apart.
func (t Terminal) Colourless() bool {
	return t.Profile == colorprofile.ASCII || t.Profile == colorprofile.NoTTY
}

// Sequence returns the escape sequence that switches to a style.
func (t *Theme) Sequence(style Style) string { return t.sequences[style] }
