package tui

import (
	"fmt"
	"image/color"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/charmbracelet/colorprofile"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/tui/internal/chart"
)

// titles are those of each page's panes.
var titles = [][]string{
	{"Parameters", "Sensitivity", "Graph", "Edges", "Eigenvalues"},
	{"Learned graph", "True graph"},
	{"Eigenvalues", "Resistances", "Scores", "Objective F", "Time"},
	{"Runs", "Error against density", "Run 1"},
	{"1. Measurements", "The hidden network"},
}

// framed reports whether the panes reach both sides of the window on every
// line between the header and the status. A line that was too wide or too
// narrow would have lost or moved its right border.
func framed(screen string, width int) bool {
	lines := strings.Split(screen, "\n")
	last := len(lines) - 1
	for last > 0 && !strings.HasPrefix(lines[last], "╰") {
		last--
	}
	for _, line := range lines[1 : last+1] {
		right, _ := utf8.DecodeLastRuneInString(line)
		if utf8.RuneCountInString(line) != width || !strings.ContainsRune("╮│╯", right) {
			return false
		}
	}
	return last > 0 && last >= len(lines)-4
}

func TestEveryPageFillsEverySize(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.press(end)
	for _, size := range [][2]int{{200, 55}, {120, 36}, {80, 24}, {79, 30}, {44, 14}} {
		c.resize(size[0], size[1])
		for page, panes := range titles {
			c.press(fmt.Sprint(page + 1))
			if onePane := size[0] < 80; !onePane {
				c.expect("╭ " + strings.Join(panes, " (?s:.*)╭ ") + " ")
				c.until("whole borders", func(screen string) bool { return framed(screen, size[0]) })
				continue
			}
			for _, title := range panes {
				c.until(title+" alone", func(screen string) bool {
					return strings.Contains(screen, "╭ "+title+" ") && strings.Count(screen, "\n╭") == 1 && framed(screen, size[0])
				})
				c.press(tab)
			}
		}
	}
}

func TestZoomGivesAPaneTheWindow(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.expect("Parameters")
	c.press(tab, "z")
	c.expectGone("Parameters")
	c.expect("(?m)^╭ Sensitivity")
	c.press("z")
	c.expect("Parameters")
}

func TestGraphMarksEdgesAsTheScoresCountThem(t *testing.T) {
	t.Parallel()
	const input, trueEdges = "plate:12", 264
	r := headless(t, input, nil)
	found := int(float64(r.Scores.Precision)*float64(r.Edges) + 0.5)
	if recall := float64(found) / trueEdges; recall != float64(r.Scores.Recall) {
		t.Fatalf("%d of %d edges is not a recall of %g", found, trueEdges, r.Scores.Recall)
	}
	c := launch(t, Options{Input: input})
	c.press(end, "2")
	whole := c.expect("■ converged", "real coordinates", fmt.Sprintf("found %d .*spurious %d .*missed %d ", found, r.Edges-found, trueEdges-found))
	drawing := func(screen string) string { return strings.Join(strings.Split(screen, "\n")[2:30], "\n") }
	for _, key := range []string{"i", "i", "i", "i", right, up} {
		c.press(key)
		whole = c.until("the picture move", func(screen string) bool { return drawing(screen) != drawing(whole) })
	}
	c.expect("Zoom 4×")
	c.press("g")
	c.expect("Spanning tree")
	c.press("g", "c", "m")
	c.expect("kNN graph", `spectral \(u₂, u₃\)`, "spectral clusters")
}

func TestASmallGraphShowsItsNamesAndLabelsAsText(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "probes.csv")
	table := "node,m1,m2\nnorth,0,0.1\nsouth,0.001,0.1\nwe\x1b[2Jst,0.002,0.1\noutlier,900,700\n"
	if err := os.WriteFile(path, []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	c := launch(t, Options{Input: path})
	c.press(end, "2")
	c.expect("Learned graph ─+ opened out", "edges  ■{4} spectral", "north", "south", `we.*\[2Jst`, "outlier")
	c.press("c")
	c.expect(`spectral \(u₂, u₃\)`)

	launch(t, Options{Input: "cloud:200"}).expect("■ A  ■ B  ■ C")
}

func TestALargeGraphIsDrawnByDensity(t *testing.T) {
	t.Parallel()
	c := launchIn(t, setup{width: 80, height: 24}, Options{Input: "grid:50"})
	c.press("2")
	if screen := c.expect("True graph.*by density"); strings.Contains(screen, "⣿") {
		t.Errorf("a blot:\n%s", screen)
	}
}

func TestQualityShowsTheHeadlessScores(t *testing.T) {
	t.Parallel()
	r := headless(t, small, nil)
	row := func(name string, v model.Float) string { return name + "[ ■]+" + regexp.QuoteMeta(chart.Percent(v)) }
	c := launch(t, Options{Input: small})
	c.press(end, "3")
	c.expect(row("recall", r.Scores.Recall), row("eigenvalue error", r.Scores.EigenvalueError), row("voltage error", r.Scores.VoltageError),
		row("fit error", r.FitError), fmt.Sprintf("Resistances.*%.3f", r.Scores.ResistanceCorrelation), "kNN graph -?[0-9]", "neighbours")
}

// measurementsFile writes the measurements of a sample, which then have no truth.
func measurementsFile(t *testing.T, name string) string {
	t.Helper()
	in, err := sample.Generate(small)
	if err != nil {
		t.Fatal(err)
	}
	data, err := sample.Measure(t.Context(), *in.Network, model.DefaultParams())
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), name)
	if err := loaders.WriteMeasurements(t.Context(), path, data); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestWithoutATruthThePagesShowWhatCanBeKnown(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: measurementsFile(t, "bench.npz")})
	c.press(end)
	if screen := c.expect("bench.npz", "the first 50"); strings.Contains(screen, "noise") {
		t.Errorf("measurements from a file cannot be simulated again:\n%s", screen)
	}
	c.press("2")
	c.expect("kNN graph", "No true network")
	c.press("3")
	c.expect("↑ predicted +→ measured", "↑ embedding +→ data", "--truth")

	c = launch(t, Options{Input: "cloud:200"})
	c.press(end, "3")
	c.expect("↑ neighbours' mean", "↑ embedding +→ data", "scale is arbitrary", "log-likelihood", "label agreement", "cluster NMI")
}

func TestAReducedNetworkSaysHowItIsCompared(t *testing.T) {
	t.Parallel()
	p := model.DefaultParams()
	p.Keep = 0.5
	c := launch(t, Options{Input: small, Params: p})
	c.press(end)
	c.expect(append(result(headless(t, small, func(p *model.Params) { p.Keep = 0.5 })), "after fitting one common scale")...)
	c.press("2", "m")
	c.expect("True graph", "cannot be marked: a reduced network")
}

func TestLessonWalksThroughTheRealRun(t *testing.T) {
	t.Parallel()
	job := lab.LessonJob()
	r := headless(t, job.Spec.Input, func(p *model.Params) { *p = job.Params })
	number := func(v model.Float) string { return regexp.QuoteMeta(chart.Number(v)) }
	c := launchIn(t, setup{width: 80, height: 24}, Options{Input: small})
	c.press("5")
	currents := regexp.MustCompile(`(\S+) A`).FindAllString(c.expect("Ohm's law", "sum through its resistors"), -1)
	if len(currents) != 2 || currents[0] != currents[1] {
		t.Errorf("the current into a node and the sum out of it are %q", currents)
	}
	for _, step := range []struct{ keys, shows string }{
		{down, "2 of 50"},
		{right, "candidates in all"},
		{right, fmt.Sprintf(`edges in the tree +%d`, r.Nodes-1)},
		{right, `eigenvectors used, r − 1 +9`},
		{right, `iteration 1 +nodes \d+ and \d+`},
		{down, `iteration 2 +nodes \d+ and \d+`},
		{right + end, fmt.Sprintf(`iteration +%d of %[1]d(?s:.*)converged`, r.Iterations)},
		{right, `conductance +` + number(r.Scale)},
		{right + end, `real resistors found +60 of 60(?s:.*)verdict +exact`},
		{right, `found by likelihood +[56]\d of 60(?s:.*)verdict +statistical`},
	} {
		c.press(step.keys)
		if screen := c.expect(step.shows); strings.Contains(screen, "for more") {
			t.Errorf("this step does not fit in 80 × 24:\n%s", screen)
		}
	}
}

// tour visits every page and dialog.
func tour(c *console) {
	c.press(end)
	c.expect("Converged")
	c.press(right, end)
	c.expect("earlier")
	for _, stop := range [][2]string{
		{"2", "missed"}, {"3", "precision"}, {"4", "unbeaten"}, {"5", "hidden resistors"},
		{strings.Repeat(right, 3), "z_emb"}, {strings.Repeat(right, 3), `\.\. scaled  oo before`},
		{"?", "Playback"}, {escape + "o", "triangulated"}, {escape + "s", "extension"},
	} {
		c.press(stop[0])
		c.expect(stop[1])
	}
}

func TestASCIIMeansEveryByte(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]*console{
		"asked for": launch(t, Options{Input: small, ASCII: true}),
		"detected":  launchIn(t, setup{width: 120, height: 36, environment: []string{"LANG=en_GB.ISO-8859-1"}}, Options{Input: small}),
	} {
		tour(c)
		written := c.written()
		if i := strings.IndexFunc(written, func(r rune) bool { return r >= utf8.RuneSelf }); i >= 0 {
			t.Errorf("%s: wrote %q", name, written[max(0, i-20):min(len(written), i+20)])
		}
	}
}

func TestColoursSuitTheTerminal(t *testing.T) {
	t.Parallel()
	const basic, indexed, onDark, onLight = `\x1b\[([\d;]*;)?[39][0-7][;m]`, `38;[25];`, `38;5;81[;m]`, `38;5;26[;m]`
	for name, test := range map[string]struct {
		setup
		theme        Theme
		want, refuse string
	}{
		"no colour":  {setup: setup{profile: colorprofile.ASCII}, want: "┏", refuse: basic + "|" + indexed},
		"16 colours": {setup: setup{profile: colorprofile.ANSI}, want: basic, refuse: indexed},
		"dark":       {setup: setup{background: color.Black}, want: onDark, refuse: onLight},
		"light":      {setup: setup{background: color.White}, want: onLight, refuse: `^$`},
		"forced":     {setup: setup{background: color.Black}, theme: Light, want: onLight, refuse: onDark},
	} {
		test.width, test.height = 80, 24
		c := launchIn(t, test.setup, Options{Input: small, Theme: test.theme})
		c.press(end)
		c.expect("Converged")
		c.until(name+" colours", func(string) bool { return regexp.MustCompile(test.want).MatchString(c.written()) })
		if found := regexp.MustCompile(test.refuse).FindString(c.written()); found != "" {
			t.Errorf("%s: wrote %q", name, found)
		}
	}
}

// click sends a press and a release of the left button on some text.
func (c *console) click(text string, offset int) {
	c.t.Helper()
	for y, line := range strings.Split(c.expect(regexp.QuoteMeta(text)), "\n") {
		if before, _, ok := strings.Cut(line, text); ok {
			x := utf8.RuneCountInString(before) + offset
			c.press(fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", x+1, y+1))
			return
		}
	}
}

func TestTheMouseSelectsScrollsAndMovesTheCursor(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.press(end)
	c.expect("Converged")
	c.click("noise", 0)
	c.expect("▸ noise")
	c.press("\x1b[<65;5;5M") // the wheel, down, over the parameters
	c.expect("▸ excitation")
	c.press("\x1b[<0;2;34M\x1b[<0;2;34m") // the start of the timeline
	c.expect(`paused · iteration 1\b`)
	c.click("4 Runs", 2)
	c.expect("Error against density")

	c = launch(t, Options{Input: small, NoMouse: true})
	c.expect("Parameters")
	if strings.Contains(c.written(), "\x1b[?1002h") {
		t.Error("the mouse was taken from the terminal")
	}
}
