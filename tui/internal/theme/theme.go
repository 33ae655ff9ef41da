// Package theme decides how the screen looks on one terminal: the Lip Gloss
// style of each role, and which glyphs may be used.
package theme

import (
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	uv "github.com/charmbracelet/ultraviolet"
)

// A Role is what some text or ink is for. A theme gives each a style.
type Role uint8

// The roles. The three graphs that are compared keep theirs on every page, and
// are blue, amber and violet so that no reading depends on red against green.
const (
	Text Role = iota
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
	roles = ramps + Role(Ramps*Shades)
)

// A Ramp is a run of related roles.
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
	Gold
	Red
	Sand
	Silver
	Grey
	Ramps = iota // their number
)

// Shades is the number of roles in a ramp.
const Shades = 6

// At returns the role at t, which runs from 0 to 1.
func (r Ramp) At(t float64) Role {
	return ramps + Role(r)*Shades + Role(max(0, min(Shades-1, int(t*Shades))))
}

// Clusters is the number of clusters after which their colours repeat.
const Clusters = 10

// Cluster returns the ramp for a cluster of nodes.
func Cluster(i int) Ramp {
	order := [Clusters]Ramp{Blue, Violet, Rose, Amber, Lime, Teal, Silver, Red, Gold, Sand}
	return order[i%len(order)]
}

// A Terminal is what is known about the place where the screen is shown.
type Terminal struct {
	Profile colorprofile.Profile
	Light   bool
	ASCII   bool
}

// Colourless reports whether the terminal shows no colours, so that shapes
// alone must tell things apart.
func (t Terminal) Colourless() bool {
	return t.Profile == colorprofile.ASCII || t.Profile == colorprofile.NoTTY
}

// A Theme is the look of the screen on one terminal.
type Theme struct {
	Terminal
	Frame, FocusFrame lipgloss.Border

	sequences [roles]string
	byPen     map[uv.Style]Role
}

// New returns the theme for a terminal.
func New(term Terminal) *Theme {
	t := &Theme{Terminal: term, Frame: lipgloss.RoundedBorder(), FocusFrame: lipgloss.RoundedBorder(), byPen: map[uv.Style]Role{}}
	switch {
	case term.ASCII:
		t.Frame, t.FocusFrame = lipgloss.ASCIIBorder(), lipgloss.ASCIIBorder()
		t.FocusFrame.Top, t.FocusFrame.Bottom = "=", "="
	case t.Colourless():
		t.FocusFrame = lipgloss.ThickBorder()
	}
	for role := range roles {
		pen := penOf(t.Style(role))
		if _, taken := t.byPen[pen]; !taken {
			t.byPen[pen] = role
		}
		t.sequences[role] = "\x1b[m"
		if !pen.IsZero() {
			t.sequences[role] += pen.String()
		}
	}
	return t
}

// penOf returns what a style does to a single cell.
func penOf(style lipgloss.Style) (pen uv.Style) {
	if colour := style.GetForeground(); colour != (lipgloss.NoColor{}) {
		pen.Fg = colour
	}
	if style.GetBold() {
		pen.Attrs |= uv.AttrBold
	}
	if style.GetFaint() {
		pen.Attrs |= uv.AttrFaint
	}
	if style.GetReverse() {
		pen.Attrs |= uv.AttrReverse
	}
	return pen
}

// Sequence returns the escape sequence that switches the canvas to a role.
func (t *Theme) Sequence(role Role) string { return t.sequences[role] }

// RoleOf returns a role whose style gives a cell that pen, or else [Text].
func (t *Theme) RoleOf(pen uv.Style) Role { return t.byPen[pen] }
