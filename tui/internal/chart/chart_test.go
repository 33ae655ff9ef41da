package chart

import (
	"flag"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func drawn(width, height int, draw func(cells.Box)) string {
	var grid cells.Grid
	draw(grid.Reset(theme.New(theme.Terminal{}), width, height))
	return ansi.Strip(grid.String())
}

func TestFewValuesAreMarkedAndOneBeyondTheAxisIsAnArrow(t *testing.T) {
	got := drawn(20, 6, func(b cells.Box) {
		series := []float64{100, 100, 10, 1, 1, 1e-15}
		p := New(b, Axis{Whole: true}.With(0, 6), Axis{Log: true}.With(series[:5]...))
		p.Line(series, Solid(theme.Text))
	})
	got = regexp.MustCompile(`[\x{2800}-\x{28ff}]`).ReplaceAllString(got, " ")
	want := strings.Join([]string{
		"100┤  •  •          ",
		"   │                ",
		" 10┤       •        ",
		"   │                ",
		"  1┤         •  • ▼ ",
		"   ╰0──────3──────6 ",
	}, "\n")
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestASolidLineRestsOnlyOnItsValues(t *testing.T) {
	series := slices.Repeat([]float64{0, 0, 0, 8, 8, 8}, 4)
	lines := strings.Split(drawn(44, 10, func(b cells.Box) {
		New(b, Axis{Whole: true}.With(0, 24), Axis{}.With(series...)).Line(series, Solid(theme.Text))
	}), "\n")
	for row, line := range lines[:9] {
		if level := strings.ContainsAny(line, "─╭╮╰╯"); level != (row == 0 || row == 8) {
			t.Fatalf("row %d of\n%s", row, strings.Join(lines, "\n"))
		}
	}
}

func TestTwoTracesThatCoincideAreBothSeen(t *testing.T) {
	var grid cells.Grid
	level := slices.Repeat([]float64{1}, 20)
	p := New(grid.Reset(theme.New(theme.Terminal{ASCII: true}), 25, 4), Axis{Whole: true}.With(0, 20), Axis{}.With(0, 2))
	p.TraceTwo(level, level, theme.Learned, theme.Truth)
	if got := ansi.Strip(grid.String()); !strings.Contains(got, "..oo..oo..oo") {
		t.Errorf("got\n%s", got)
	}
}

func TestPointsOnTheDiagonalAreDrawnOnIt(t *testing.T) {
	var values []float64
	for i := range 50 {
		values = append(values, float64(i)/49)
	}
	var plot Plot
	lines := strings.Split(drawn(60, 24, func(b cells.Box) {
		plot = New(b, Axis{}.With(values...), Axis{}.With(values...))
		plot.Scatter(values, values, theme.Blue)
	}), "\n")
	count := 0
	for row, line := range lines[:plot.Area.H] {
		glyphs := []rune(line)
		for column, glyph := range glyphs[len(glyphs)-1-plot.Area.W:] {
			if glyph != ' ' && glyph&^0xff != 0x2800 {
				t.Fatalf("%c keeps to a whole cell", glyph)
			}
			for bit, at := range [8][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
				if glyph == ' ' || glyph>>bit&1 == 0 {
					continue
				}
				count++
				v := plot.x.value(float64(column) + (float64(at[0])-0.5)/cells.DotsAcross)
				if _, want := plot.dot(v, v); math.Abs(float64(row*cells.DotsDown+at[1])-want) > 2 {
					t.Errorf("a dot in row %d, column %d is off the diagonal", row, column)
				}
			}
		}
	}
	if count < 3*len(values) {
		t.Errorf("only %d dots in\n%s", count, strings.Join(lines, "\n"))
	}
}

func TestTheNameOfALevelCoversNoMark(t *testing.T) {
	got := drawn(40, 6, func(b cells.Box) {
		series := []float64{0, 2, 3, 4, 4, 4, 4}
		p := New(b, Axis{Whole: true}.With(0, 7), Axis{}.With(series...))
		p.Level(-50, theme.KNN)
		p.Line(series, Solid(theme.Learned))
		p.Name(-50, 7, theme.KNN, "kNN")
	})
	if strings.Count(got, "•") != 7 || !strings.Contains(got, " kNN ↓ ") {
		t.Errorf("got\n%s", got)
	}
}

func TestAMarkIsInTheRowOfItsLine(t *testing.T) {
	for i := range 200 {
		v := 0.001 + float64(i)/200
		got := drawn(30, 8, func(b cells.Box) {
			New(b, Axis{Whole: true}.With(0, 3), Axis{}.With(0, 1)).Line([]float64{v, v}, Solid(theme.Text))
		})
		if !regexp.MustCompile(`•[\x{2800}-\x{28ff}]+•`).MatchString(got) {
			t.Fatalf("at %g got\n%s", v, got)
		}
	}
}

func TestAnOutlierDoesNotFlattenTheRest(t *testing.T) {
	for _, test := range []struct {
		values    []float64
		low, high float64
	}{
		{[]float64{10, 12, 11, 13, 14, -9000}, 10, 14},
		{[]float64{1.01, 1.02, 2, 1.04}, 1.01, 1.04},
		{[]float64{1, 2, 3, 4, 9}, 1, 9},
		{[]float64{5, 5, 5, 5, 7}, 5, 7},
		{[]float64{1, 1000}, 1, 1000},
	} {
		if a := (Axis{}).WithMost(test.values...); a.low != test.low || a.high != test.high {
			t.Errorf("%v has an axis from %g to %g", test.values, a.low, a.high)
		}
	}
}

func TestALongSeriesKeepsItsSpike(t *testing.T) {
	series := make([]float64, 5000)
	series[3217] = 8
	got := drawn(30, 10, func(b cells.Box) {
		New(b, Axis{}.With(0, 5000), Axis{}.With(series...)).Line(series, Solid(theme.Text))
	})
	if top, _, _ := strings.Cut(got, "\n"); !strings.Contains(top, "╭╮") {
		t.Errorf("the spike is lost:\n%s", got)
	}
}

func TestAxesHoldTheirValuesAndHaveRoundTrueLabels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := math.Pow(10, float64(rapid.IntRange(-15, 15).Draw(t, "decade")))
		value, size := rapid.Float64Range(0.01, 1000).Draw(t, "value")*unit, rapid.IntRange(6, 200).Draw(t, "cells")
		s := Axis{Log: rapid.Bool().Draw(t, "log")}.With(0, unit, value).fit(size, 2)
		if at := s.cell(value); !(at > -1e-6 && at < float64(size-1)+1e-6) {
			t.Fatalf("%g falls at %g of %d cells", value, at, size)
		}
		for cell := 0; cell < size; cell += s.every {
			label := s.label(cell)
			read, err := strconv.ParseFloat(strings.Replace(label, "k", "e3", 1), 64)
			mantissa, _, _ := strings.Cut(strconv.FormatFloat(read, 'e', -1, 64), "e")
			if err != nil || math.Abs(s.cell(read)-float64(cell)) > 1e-6 || len(mantissa) > len("1.25") {
				t.Fatalf("cell %d is labelled %s", cell, label)
			}
		}
	})
}

func TestAnySeriesCanBeDrawnInAnyBox(t *testing.T) {
	odd := rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, math.MaxFloat64, 5e-324})
	rapid.Check(t, func(t *rapid.T) {
		series := rapid.SliceOf(rapid.OneOf(rapid.Float64(), odd)).Draw(t, "series")
		width, height := rapid.IntRange(0, 40).Draw(t, "width"), rapid.IntRange(1, 12).Draw(t, "height")
		got := drawn(width, height, func(b cells.Box) {
			p := New(b, Axis{Whole: true}.With(0, float64(len(series))), Axis{Log: rapid.Bool().Draw(t, "log")}.With(series...))
			p.Bars(series, 0, theme.Blue.At)
			p.Trace(series, theme.Text)
			p.Diagonal()
			p.Scatter(series, series, theme.Blue)
			p.Line(series, theme.Heat.At)
			for _, v := range series {
				p.Level(v, theme.Text)
				p.Point(v, v, Number(v))
				Meter(b, v, theme.Blue)
			}
		})
		if strings.Contains(got, "NaN") || strings.Contains(got, "Inf") {
			t.Fatalf("drew\n%s", got)
		}
	})
}

func TestNumbers(t *testing.T) {
	for _, test := range [][2]string{
		{Number(0.012345), "0.0123"}, {Number(999.7), "1,000"}, {Number(-2.5e-9), "-2.5e-9"}, {Number(1e20), "1e20"}, {Number(math.NaN()), "–"},
		{Percent(0.456), "46%"}, {Percent(0.99999), "99.9%"}, {Percent(1.0), "100%"}, {Percent(0.0), "0%"}, {Percent(3e-15), "3e-15"}, {Percent(61234.0), "6.1e4"},
		{Ohms(0.0308), "30.8 mΩ"}, {Ohms(999.9), "1 kΩ"}, {Ohms(4.7e6), "4.7 MΩ"}, {Ohms(1), "1 Ω"}, {Ohms(2e-12), "2e-12 Ω"},
		{Count(1234005), "1,234,005"}, {Counted(1, "edge"), "1 edge"}, {Seconds(0.25), "250 ms"}, {Seconds(12.34), "12.3 s"},
	} {
		if test[0] != test[1] {
			t.Errorf("got %s, want %s", test[0], test[1])
		}
	}
}
