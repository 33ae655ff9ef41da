package figure

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/numeric/drawing"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

func single(p Panel) Figure { return Figure{Title: "Title", Rows: [][]Panel{{p}}} }

func line(y ...float64) Chart {
	return Chart{Series: []Series{{Name: "line", X: Count(1, len(y)), Y: y, Kind: Joined}}}
}

// written saves f, and returns the file's path and contents.
func written(t *testing.T, f Figure, extension string) (string, []byte) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "figure"+extension)
	if err := f.Write(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, data
}

// parseSVG returns the kinds of element in an SVG file, and its text.
func parseSVG(t *testing.T, svg []byte) (elements []string, text string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			slices.Sort(elements)
			return slices.Compact(elements), text
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements = append(elements, token.Name.Local)
		case xml.CharData:
			text += string(token)
		}
	}
}

func TestUserTextStaysText(t *testing.T) {
	const name = `</text><script>a&b</script>"`
	chart := line(1, 2)
	chart.Title, chart.Series[0].Name = name, "\x1b[2J\x00\xff 日本 😀"
	f := single(chart)
	f.Caption = strings.Repeat("long", 5000)

	_, svg := written(t, f, ".svg")
	elements, text := parseSVG(t, svg)
	if !slices.Equal(elements, []string{"g", "path", "svg", "text"}) || !strings.Contains(text, name) {
		t.Errorf("the SVG has the elements %v and the text %q", elements, text)
	}
	if !strings.Contains(text, "?[2J?? ?? ?") || len(text) > 1000 {
		t.Errorf("what cannot be drawn was kept: %q", text)
	}
	written(t, f, ".pdf")
	written(t, f, ".png")
}

func TestPDFHasGreekText(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("needs pdftotext")
	}
	chart := line(-1, 2)
	chart.X.Label, chart.Y.Label = "β = 0.001 (share)", "eigenvalue λ"
	path, _ := written(t, single(chart), ".pdf")
	text, err := exec.Command("pdftotext", path, "-").CombinedOutput()
	for _, want := range []string{"Title", chart.X.Label, chart.Y.Label, "−1"} {
		if err != nil || !bytes.Contains(text, []byte(want)) || bytes.Contains(text, []byte("Error")) {
			t.Errorf("%q is not in the PDF (%v):\n%s", want, err, text)
		}
	}
}

func TestAwkwardValuesAreLeftOut(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, y := range [][]float64{{}, {0}, {nan}, {5, 5, 5}, {1, nan, inf, -1, 2}, {1e-120, 1e120}, {1, 1 + 1e-15}, {-3e-9, -2e-9}} {
		for _, log := range []bool{false, true} {
			chart := line(y...)
			chart.Y.Log = log
			_, svg := written(t, single(chart), ".svg")
			if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
				t.Errorf("%v (log %v) put a number that is not finite in the SVG", y, log)
			}
		}
	}
}

func TestMarksStandAtTheirValues(t *testing.T) {
	// On a log axis, 10 lies halfway between 1 and 100.
	chart := Chart{Y: Axis{Log: true}}
	inks := []Ink{Blue, Vermilion, Orange}
	for i, y := range []float64{1, 10, 100} {
		chart.Series = append(chart.Series, Series{X: []float64{float64(i * i)}, Y: []float64{y}, Ink: inks[i], Kind: Marks})
	}
	_, data := written(t, single(chart), ".png")
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	var xs, ys [3][]float64
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if i := slices.IndexFunc(inks, func(ink Ink) bool { return picture.At(x, y) == ink.colour() }); i >= 0 {
				xs[i], ys[i] = append(xs[i], float64(x)), append(ys[i], float64(y))
			}
		}
	}
	share := func(v [3][]float64) float64 { return (Median(v[1]) - Median(v[0])) / (Median(v[2]) - Median(v[0])) }
	if !(math.Abs(share(xs)-0.25) < 0.01 && math.Abs(share(ys)-0.5) < 0.01 && Median(ys[2]) < Median(ys[0])) {
		t.Errorf("the middle mark is %.3f of the way across and %.3f up, want 0.25 and 0.5", share(xs), share(ys))
	}
}

func TestLargeNetworksStaySmall(t *testing.T) {
	in, err := sample.Generate("grid:388")
	if err != nil {
		t.Fatal(err)
	}
	d := drawing.Drawing{Groups: make([]uint8, in.Network.Nodes)}
	for i := range d.Groups {
		d.Groups[i] = uint8(i / 10_000)
	}
	f := single(Network{Graph: *in.Network, Drawing: d.At(in.Network.Positions)})
	for extension := range strings.FieldsSeq(Extensions) {
		if _, data := written(t, f, extension); len(data) > 500_000 {
			t.Errorf("150,000 nodes take %d bytes as %s", len(data), extension)
		}
	}
}

func TestLabelsAreNamedOnlyIfEachHasAnInk(t *testing.T) {
	legend := func(labels ...string) (names []string) {
		d, distinct := &drawing.Drawing{}, []string{}
		for _, label := range labels {
			if !slices.Contains(distinct, label) {
				distinct = append(distinct, label)
			}
			d.Groups = append(d.Groups, uint8(slices.Index(distinct, label)))
		}
		for _, s := range (Network{Graph: model.Graph{NodeInfo: model.NodeInfo{Labels: labels}}, Drawing: d}).heading().legend {
			names = append(names, s.Name)
		}
		return names
	}
	if got := legend("b", "b", "a", "b", "c"); !slices.Equal(got, []string{"b", "a", "c"}) {
		t.Errorf("the legend is %v", got)
	}
	if got := legend(strings.Split("abcdefgh", "")...); got != nil {
		t.Errorf("eight labels share seven inks, but the legend is %v", got)
	}
}

func TestCancelledWriteKeepsTheOldFile(t *testing.T) {
	path, old := written(t, single(line(1, 2)), ".svg")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := single(line(3, 4, 5)).Write(ctx, path)
	if now, _ := os.ReadFile(path); !errors.Is(err, context.Canceled) || !bytes.Equal(now, old) {
		t.Errorf("the error is %v, and the file changed: %v", err, !bytes.Equal(now, old))
	}
}

func TestNumbersInWords(t *testing.T) {
	for got, want := range map[string]string{
		Percent(0): "0%", Percent(1e-13): "< 0.001%", Percent(0.00046): "0.046%", Percent(0.0999): "10%", Percent(2.9): "290%",
		Thousands(999): "999", Thousands(150102): "150,102", Thousands(1_000_000): "1,000,000",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
