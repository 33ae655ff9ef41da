package tui

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
)

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestANodeIsFoundAndWalkedFromWithItsOhms(t *testing.T) {
	t.Parallel()
	netlist := writeFile(t, "bridge.sp", "bridge\nR1 in left 100\nR2 in right 4.7k\nR3 left right 22\nR4 left out 1meg\nR5 right out 0.5\n.end\n")
	simulate(t, lab.Host{}, Options{Input: netlist, Params: refined()}, func(_ *testing.T, r *rig) {
		r.keys("/", "nowhere", "enter").shows("No node has that")
		r.keys("esc", "/", "LEF", "enter").shows("╭ Node left", "cluster", "signal", `right +22 Ω.* 22 Ω`, `in +100 Ω.* 100 Ω`, `out +1 MΩ.* 1 MΩ`)
		r.keys("down", "right").shows("╭ Node in ", `right +4.7 kΩ`, `not out +\d`)
		r.keys("left").shows("╭ Node left", "2 of 3")
		r.keys("a").shows(`╭ Cluster \d`, `│ left +│`)
		r.keys("esc").shows("True graph", "not ╭ Cluster")
	})
}

func TestWrongEdgesAreListedAndLeadToTheirNodes(t *testing.T) {
	t.Parallel()
	p := with(func(p *model.Params) { p.M = 5 })
	simulate(t, lab.Host{}, Options{Input: small, Params: p}, func(t *testing.T, r *rig) {
		const trueEdges = 364
		report := headless(t, small, func(q *model.Params) { *q = p })
		found := int(float64(report.Scores.Recall)*trueEdges + 0.5)
		for _, list := range []struct {
			title, word string
			count       int
		}{{"Spurious", "spurious", report.Edges - found}, {"Missed", "missed", trueEdges - found}} {
			r.keys("2", "e", "down").shows(list.title+" edges", fmt.Sprintf("2 of %d ", list.count))
			ends := regexp.MustCompile(`(\d+) – (\d+)`).FindStringSubmatch(r.pane(2)[2])
			r.keys("enter").shows("╭ Node "+ends[1]+" ", "│ "+ends[2]+" .*"+list.word, "◆", "◇")
			r.keys("left").shows(list.title + " edges")
		}
	})
}

func TestAClickPicksANodeAndADragDoesNot(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: "grid:4"}, func(_ *testing.T, r *rig) {
		r.keys("2")
		var at tea.Mouse
		for y, line := range r.pane(0) {
			if before, _, ok := strings.Cut(strings.NewReplacer("●", "*").Replace(regexp.MustCompile(`[^●\d]`).ReplaceAllString(line, " ")), "* 7 "); ok {
				at = tea.Mouse{X: 1 + len(before), Y: 2 + y, Button: tea.MouseLeft}
			}
		}
		aside := tea.Mouse{X: at.X + 1, Y: at.Y, Button: tea.MouseLeft}
		for _, msg := range []tea.Msg{tea.MouseClickMsg(at), tea.MouseMotionMsg(aside), tea.MouseReleaseMsg(aside)} {
			r.send(msg)
		}
		r.keys("").shows("not ╭ Node")
		r.send(tea.MouseClickMsg(at))
		r.send(tea.MouseReleaseMsg(at))
		r.keys("").shows("╭ Node 7 ")
	})
}

func TestZoomLandsOnTheSameNodesOnBothSides(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: "torus:14"}, func(t *testing.T, r *rig) { // whose middle is a hole
		r.keys("2")
		for _, layout := range []string{"real", "spectral", "opened"} {
			r.keys(strings.Split("iiiiiiiiiiiiii", "")...).shows(layout)
			name := fmt.Sprint(r.graph.At.Camera.Node + 1)
			for side := range 2 {
				if !slices.Contains(regexp.MustCompile(`\d+`).FindAllString(strings.Join(r.pane(side), " "), -1), name) {
					t.Errorf("%s: side %d lacks node %s:\n%s", layout, side, name, r.screen())
				}
			}
			r.keys("0", "c")
		}
	})
}

func TestIdenticalNetworksAreDrawnAlike(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: "torus:12", Params: refined()}, func(t *testing.T, r *rig) {
		r.keys("2", "c").shows("✓ exact", "spectral")
		if !slices.Equal(r.pane(0), r.pane(1)) {
			t.Errorf("the two sides differ:\n%s", r.screen())
		}
	})
}

func TestTenLabelsHaveALegendAndTheirNamesOnThePicture(t *testing.T) {
	t.Parallel()
	table := "x,y,z,label\n"
	for i := range 400 {
		table += fmt.Sprintf("%d,%d,%d,%c\n", i%10*100+i%7, i/10, i*i%13, 'A'+i%10)
	}
	simulate(t, lab.Host{}, Options{Input: writeFile(t, "classes.csv", table)}, func(t *testing.T, r *rig) {
		r.send(tea.WindowSizeMsg{Width: 80, Height: 24})
		r.keys("2").shows("■A ■B ■C ■D ■E ■F ■G ■H ■I ■J")
		if picture := strings.Join(r.pane(0), ""); len(regexp.MustCompile("[A-J]").FindAllString(picture, -1)) < 8 {
			t.Errorf("few classes are named in\n%s", r.screen())
		}
	})
}

func TestATableShowsHowItIsReadAndCanBeSwapped(t *testing.T) {
	t.Parallel()
	table := ""
	for i := range 12 {
		table += fmt.Sprintf("%d.5,%d.25,%d.125,%d.75,%d\n", i, i*i, i%5, 7-i, i*7%11)
	}
	path := writeFile(t, "readings.csv", table)
	simulate(t, lab.Host{}, Options{Input: small}, func(_ *testing.T, r *rig) {
		r.keys("o", path, "enter").shows("How it is read", "voltage", `1\.5 .* 1\.25 .* 1\.125`, "12 nodes and 5 measurements")
		r.keys("t").shows("5 nodes and 12 measurements")
		r.keys("enter").shows("readings.csv · 5 nodes", "not How it is read")
		r.keys("4").shows("--nodes-in")
	})
}

func TestWarningsAreOnTheFirstPage(t *testing.T) {
	t.Parallel()
	x := model.Matrix{Rows: 4, Cols: 2, Data: []float64{1, 2, 3, 5, 8, 13, 21, 34}}
	warnings := []string{"dropped half the \x1b[2Jrows", "guessed the units"}
	in := &model.Input{Measurements: &model.Measurements{X: x}, Notes: append([]string{"cells have commas"}, warnings...), Warnings: warnings}
	simulate(t, lab.Host{}, Options{Data: in}, func(_ *testing.T, r *rig) {
		r.shows(`!  dropped half the \?\[2Jrows`, "!  guessed the units", "not commas")
		r.send(tea.WindowSizeMsg{Width: 80, Height: 24})
		r.shows("dropped half.*n 1 more", `β +0\.001`)
		r.keys("n").shows("(?s)Warnings.*guessed the units.*Notes.*cells have commas")
	})
}

func TestDoubtfulEdgesAreListedAsTheReportHasThem(t *testing.T) {
	t.Parallel()
	p := with(func(p *model.Params) { p.Refine, p.Noise = model.RefineFull, 0.2 })
	simulate(t, lab.Host{}, Options{Input: "plate:12", Params: p}, func(_ *testing.T, r *rig) {
		doubtful := slices.DeleteFunc(slices.Clone(r.Player.Report().Estimates), func(e model.Estimate) bool { return e.Status != model.Doubtful })
		r.keys("2", "e", "e", "e").shows("Doubtful edges", fmt.Sprintf("1 of %d ", len(doubtful)))
		r.keys("enter").shows("╭ Node", "Ω .* doubtful", "± one standard error")
	})
}
