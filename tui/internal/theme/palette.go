package theme

import (
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// A swatch gives a role's colour on each kind of terminal. The richest are
// from the 256-colour cube, whose sequences are half as long as those of true
// colour, which matters over SSH. The 16-colour ones are chosen, not rounded:
// rounding turns dim styles black.
type swatch struct {
	dark, light     int
	dark16, light16 int
	weight          weight
}

type weight uint8

const (
	regular weight = iota
	bold
	dim      // faint where there is no colour
	reversed // the colour is the background
)

const plain = -1 // the terminal's own text colour

func swatchOf(role Role) swatch {
	if role >= ramps {
		return shade(Ramp((role-ramps)/Shades), int((role-ramps)%Shades))
	}
	return [...]swatch{
		Text:     {plain, plain, plain, plain, regular},
		Strong:   {231, 16, 15, 0, bold},
		Muted:    {247, 241, 7, 8, regular},
		Faint:    {243, 244, 8, 8, dim},
		Border:   {239, 250, 8, 8, dim},
		Focus:    {75, 26, 12, 4, bold},
		Selected: {75, 26, 12, 4, reversed},
		Badge:    {221, 130, 11, 5, reversed},
		Learned:  {81, 26, 14, 4, bold},
		Truth:    {215, 166, 11, 3, regular},
		KNN:      {141, 92, 13, 5, regular},
		Tree:     {109, 66, 7, 8, regular},
		Fresh:    {231, 16, 15, 0, bold},
		Ghost:    {243, 246, 8, 8, dim},
		Pinned:   {175, 132, 5, 6, regular},
		Spurious: {205, 162, 13, 1, bold},
		Good:     {79, 29, 10, 2, bold},
		Warn:     {221, 130, 11, 3, regular},
		Bad:      {204, 160, 9, 1, bold},
	}[role]
}

func shade(r Ramp, i int) swatch {
	type row = [Shades]int
	ramp := [...]struct{ dark, light, dark16, light16 row }{
		Heat:   {row{33, 39, 80, 186, 215, 204}, row{20, 26, 31, 136, 166, 161}, row{12, 12, 14, 11, 11, 9}, row{4, 4, 6, 3, 3, 1}},
		Blue:   {row{24, 25, 32, 33, 39, 81}, row{111, 75, 33, 32, 26, 20}, row{4, 4, 4, 12, 12, 12}, row{12, 12, 12, 4, 4, 4}},
		Amber:  {row{94, 130, 172, 208, 215, 222}, row{216, 215, 208, 172, 166, 130}, row{3, 3, 3, 11, 11, 11}, row{3, 3, 3, 3, 3, 3}},
		Violet: {row{60, 61, 98, 135, 141, 183}, row{183, 141, 135, 99, 92, 55}, row{5, 5, 5, 13, 13, 13}, row{13, 13, 13, 5, 5, 5}},
		Teal:   {row{23, 30, 36, 43, 50, 122}, row{116, 73, 37, 36, 30, 23}, row{6, 6, 6, 14, 14, 14}, row{6, 6, 6, 6, 6, 6}},
		Rose:   {row{89, 125, 168, 205, 211, 218}, row{218, 211, 204, 198, 161, 125}, row{1, 1, 1, 9, 9, 9}, row{9, 9, 9, 1, 1, 1}},
		Lime:   {row{58, 64, 70, 112, 149, 192}, row{150, 107, 70, 70, 64, 22}, row{2, 2, 2, 10, 10, 10}, row{2, 2, 2, 2, 2, 2}},
		Gold:   {row{100, 142, 184, 226, 227, 229}, row{186, 185, 184, 178, 142, 100}, row{3, 3, 3, 3, 3, 3}, row{11, 11, 11, 11, 11, 11}},
		Red:    {row{52, 88, 160, 196, 196, 203}, row{217, 210, 124, 88, 88, 52}, row{1, 1, 1, 1, 1, 1}, row{9, 9, 9, 9, 9, 9}},
		Sand:   {row{95, 95, 137, 137, 138, 180}, row{181, 180, 138, 137, 95, 95}, row{2, 2, 2, 2, 2, 2}, row{10, 10, 10, 10, 10, 10}},
		Silver: {row{243, 246, 250, 253, 254, 255}, row{248, 245, 240, 236, 235, 233}, row{7, 7, 7, 15, 15, 15}, row{8, 8, 8, 0, 0, 0}},
		Grey:   {row{237, 239, 242, 245, 248, 252}, row{253, 251, 248, 245, 242, 238}, row{8, 8, 8, 7, 7, 7}, row{7, 7, 8, 8, 8, 8}},
	}[r]
	s := swatch{ramp.dark[i], ramp.light[i], ramp.dark16[i], ramp.light16[i], regular}
	if r != Heat && i < Shades/2 {
		s.weight = dim
	}
	return s
}

// Style returns the style of a role on this terminal.
func (t Terminal) Style(role Role) lipgloss.Style {
	s, pick := swatchOf(role), lipgloss.LightDark(!t.Light)
	style := lipgloss.NewStyle().Bold(s.weight == bold || s.weight == reversed).Reverse(s.weight == reversed)
	switch {
	case t.Colourless():
		return style.Faint(s.weight == dim)
	case s.dark == plain:
		return style
	case t.Profile == colorprofile.ANSI:
		return style.Foreground(pick(ansi.BasicColor(s.light16), ansi.BasicColor(s.dark16)))
	}
	return style.Foreground(pick(lipgloss.ANSIColor(s.light), lipgloss.ANSIColor(s.dark)))
}
