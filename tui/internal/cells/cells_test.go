package cells

import (
	"slices"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/sglab/sglab/tui/internal/theme"
)

func TestTextIsClippedAndStaysText(t *testing.T) {
	for _, test := range []struct {
		ascii      bool
		text, over string // the second is printed at column 1
		want       string
	}{
		{text: "far too long", want: "far t…"},
		{text: "\x1b[2J\n", want: "?[2J  "},
		{text: "電圧電圧", want: "電圧 …"},
		{text: "電圧", over: "ab", want: " ab   "},
		{text: "e\u0301!", want: "e!    "},
		{ascii: true, text: "β 電", want: "beta ?"},
	} {
		var grid Grid
		b := grid.Reset(theme.New(theme.Terminal{ASCII: test.ascii}), 6, 1)
		b.Write(0, 0, In(theme.Strong, test.text))
		b.Print(1, 0, theme.Text, test.over)
		if got := ansi.Strip(grid.String()); got != test.want {
			t.Errorf("%q is drawn as %q, want %q", test.text, got, test.want)
		}
	}
}

func TestWrapBreaksWordsOnlyIfItMust(t *testing.T) {
	got := new(Grid).Reset(theme.New(theme.Terminal{}), 8, 1).Wrap("tol is 1e-12 in a/very/long/path")
	if want := []string{"tol is", "1e-12 in", "a/very/l", "ong/path"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestALineIsClippedToItsCanvas(t *testing.T) {
	var grid Grid
	b, dots := grid.Reset(theme.New(theme.Terminal{}), 2, 1), NewDots(2, 1)
	dots.Line(-1e9, -1e9, 1e9, 1e9, theme.Text)
	dots.Line(-5, 9, 20, 9, theme.Text)
	b.Paint(dots)
	if grid.String() != "⠑⢄" {
		t.Errorf("got %q", grid.String())
	}
}
