package tui

import (
	"math"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
)

// The panes of the Live page that are read here.
const sensitivityPane, eigenvaluesPane = 1, 4

// A reading is a chart as a person would read it: by the labels on its axes.
type reading struct {
	lines [][]rune
	x, y  [][2]float64 // each label's column or row, and its value
	left  int          // the first column inside the axes
}

func read(t *testing.T, lines []string) (r reading) {
	number := func(label string) float64 {
		text := strings.NewReplacer("×", "", "k", "e3", "%", "e-2").Replace(strings.TrimSpace(label))
		v, err := strconv.ParseFloat(text, 64)
		if err != nil {
			t.Fatalf("the label %q in\n%s", label, strings.Join(lines, "\n"))
		}
		return v
	}
	for row, line := range lines {
		r.lines = append(r.lines, []rune(line))
		if label, _, ok := strings.Cut(line, "┤"); ok {
			r.y, r.left = append(r.y, [2]float64{float64(row), number(label)}), len([]rune(label))+1
		} else if len(r.y) > 0 && r.lines[row][r.left-1] == '╰' {
			axis := strings.NewReplacer("─", "-", "╰", "-").Replace(line)
			for _, at := range regexp.MustCompile(`\d+`).FindAllStringIndex(axis, -1) {
				r.x = append(r.x, [2]float64{float64(at[0] + (at[1]-at[0])/2), number(axis[at[0]:at[1]])})
			}
			r.lines = r.lines[:row]
			break
		}
	}
	return r
}

// column returns where a value of x lies.
func (r reading) column(x float64) float64 {
	first, last := r.x[0], r.x[len(r.x)-1]
	return first[0] + (x-first[1])/(last[1]-first[1])*(last[0]-first[0])
}

// row returns where a value of y lies on a log axis.
func (r reading) row(y float64) float64 {
	first, last := r.y[0], r.y[len(r.y)-1]
	return first[0] + math.Log(y/first[1])/math.Log(last[1]/first[1])*(last[0]-first[0])
}

// dots returns the rows, in fractions of a cell, of the braille dots in a column.
func (r reading) dots(column float64) (rows []float64) {
	cell := int(math.Round(column))
	bits := [4]rune{0x01, 0x02, 0x04, 0x40}
	if column > float64(cell) {
		bits = [4]rune{0x08, 0x10, 0x20, 0x80}
	}
	for row, line := range r.lines {
		for i, bit := range bits {
			if line[cell]&^0xff == 0x2800 && line[cell]&bit != 0 {
				rows = append(rows, float64(row)+(float64(i)-1.5)/4)
			}
		}
	}
	return rows
}

func TestEachEigenvaluesBarEndsAtItsRatio(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: small}, func(t *testing.T, r *rig) {
		r.send(tea.WindowSizeMsg{Width: 160, Height: 36})
		r.rest()
		learned, _ := r.Player.Run.Spectrum(t.Context(), lab.Subject(r.Player.Cursor()))
		truth, _ := r.Player.Run.Spectrum(t.Context(), lab.Truth)
		chart, checked := read(t, r.pane(eigenvaluesPane)), 0
		for i, value := range learned.Values {
			want := chart.row(value / truth.Values[i])
			if want < 1 || want > float64(len(chart.lines)-2) || math.Abs(want-chart.row(1)) < 0.5 {
				continue // beyond the axis, or too short to read
			}
			if !slices.ContainsFunc(chart.dots(chart.column(float64(i+1))), func(row float64) bool { return math.Abs(row-want) <= 0.25 }) {
				t.Errorf("eigenvalue %d has no dot at row %.2f of\n%s", i+1, want, strings.Join(r.pane(eigenvaluesPane), "\n"))
			}
			checked++
		}
		if checked < 20 {
			t.Errorf("only %d bars could be read", checked)
		}
	})
}

func TestAnExactSpectrumIsOneFlatLineAndOnlyItHasATick(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: small}, func(_ *testing.T, r *rig) {
		r.shows("not ✓", "not ━{40}.*│")
		r.keys("down", "down", "down", "down", "down", "enter", "full", "enter", "}")
		r.shows("✓ exact", " 1┤╌?━{40}", `\de-1\d ▼`)
	})
}

func TestEachIterationHasOneMarkAtItsSensitivity(t *testing.T) {
	t.Parallel()
	p := with(func(p *model.Params) { p.Beta = 0.02 })
	simulate(t, lab.Host{}, Options{Input: small, Params: p}, func(t *testing.T, r *rig) {
		chart, values := read(t, r.pane(sensitivityPane)), r.Player.SMax
		marks := regexp.MustCompile("[•●▼]").FindAllString(strings.Join(r.pane(sensitivityPane), ""), -1)
		if len(values) < 3 || len(marks) != len(values) {
			t.Fatalf("%d marks for %d iterations in\n%s", len(marks), len(values), r.screen())
		}
		for i, v := range values[:len(values)-1] {
			if glyph := chart.lines[int(math.Round(chart.row(v)))][int(math.Round(chart.column(float64(i+1))))]; glyph != '•' {
				t.Errorf("iteration %d, at %g, is drawn as %c in\n%s", i+1, v, glyph, r.screen())
			}
		}
	})
}

func TestANearTreeNeverLooksAsDenseAsTheMeshBesideIt(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: "torus:40"}, func(t *testing.T, r *rig) {
		r.keys("2")
		for _, size := range []tea.WindowSizeMsg{{Width: 80, Height: 24}, {Width: 120, Height: 36}, {Width: 150, Height: 44}, {Width: 200, Height: 55}} {
			r.send(size)
			r.rest()
			var lit [2]int
			for side := range lit {
				for _, glyph := range strings.Join(r.pane(side), "") {
					if glyph&^0xff == 0x2800 {
						lit[side] += bits.OnesCount8(uint8(glyph))
					}
				}
			}
			if lit[0] == 0 || lit[0] > lit[1] {
				t.Errorf("%d dots beside the truth's %d in\n%s", lit[0], lit[1], r.screen())
			}
		}
	})
}

func TestTheLessonOffersOnlyAnEdgeThatIsAdded(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: small}, func(_ *testing.T, r *rig) {
		r.keys("5", "right", "right", "right", "right", "}")
		r.shows("The edge to add", `sensitivity s +\d`, "◆")
	})
}

func TestASCIILegendsShowWhatTheChartsDo(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: small, ASCII: true}, func(t *testing.T, r *rig) {
		r.shows("## learned / true")
		for _, line := range r.pane(eigenvaluesPane)[1:8] {
			if drawn := line[strings.IndexAny(line, "|+")+1:]; strings.Trim(drawn, " #=.-^v") != "" {
				t.Errorf("%q has glyphs that are in no legend", drawn)
			}
		}
	})
}

func TestTheHeaderKeepsItsPartsApart(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: measurementsFile(t, "a file with a long name.npz")}, func(_ *testing.T, r *rig) {
		for width := 80; width < 125; width += 4 {
			r.send(tea.WindowSizeMsg{Width: width, Height: 24})
			for _, page := range []string{"1", "3", "4"} {
				r.keys(page).shows(`^ sglab  a file.* 1 Live +2 Graph +3 Quality +4 Runs +5 Lesson +■ converged`)
			}
		}
	})
}
