package tui

import (
	"flag"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

var fonts = flag.String("fonts", "", "remake the pictures in docs/img with the DejaVu fonts in this `folder`")

// TestPictures photographs the real program for the docs.
func TestPictures(t *testing.T) {
	if *fonts == "" {
		t.Skip("the pictures are remade only with -fonts")
	}
	camera := camera{t, face(t, "DejaVuSansMono.ttf"), face(t, "DejaVuSansMono-Bold.ttf")}
	c := launch(t, Options{})
	c.press(end)
	c.expect("Converged")
	c.press(home)
	for range 37 {
		c.press("]")
		c.settle()
	}
	camera.take(c, "live")
	c.press(end, "2")
	camera.take(c, "graph")
	c.press("3")
	camera.take(c, "quality")
	c.press("1", down, "4", "w")
	c.expect("14 runs. Press w")
	c.press(strings.Repeat(down, 6), "p", down, down, strings.Repeat(left, 4), "v") // by voltage error
	camera.take(c, "runs")
	c.press("5", strings.Repeat(right, 4))
	camera.take(c, "lesson")

	c = launch(t, Options{Input: "plate:24"})
	c.press(end, "2")
	camera.take(c, "marks")

	c = launch(t, Options{Input: "plate:50"})
	c.press(end)
	c.expect("Converged")
	c.press(strings.Repeat(down, 5), enter, "full", enter, end)
	c.expect("The exact network")
	c.press("[[[[")
	camera.take(c, "refine")
}

// settle waits until the screen has stopped changing.
func (c *console) settle() {
	for before := -1; before != len(c.written()); time.Sleep(500 * time.Millisecond) {
		before = len(c.written())
	}
}

// The size of a cell in a picture, and the margin around them, in pixels.
const cellWidth, cellHeight, margin = 12, 24, 16

type camera struct {
	t             *testing.T
	regular, bold font.Face
}

func face(t *testing.T, name string) font.Face {
	data, err := os.ReadFile(filepath.Join(*fonts, name))
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := opentype.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	f, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: 20, DPI: 72})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func (cam camera) take(c *console, name string) {
	c.settle()
	c.mu.Lock()
	defer c.mu.Unlock()
	columns, rows := c.emulator.Width(), c.emulator.Height()
	picture := image.NewRGBA(image.Rect(-margin, -margin, columns*cellWidth+margin, rows*cellHeight+margin))
	paper := color.RGBA{0x12, 0x14, 0x1b, 0xff}
	draw.Draw(picture, picture.Rect, image.NewUniform(paper), image.Point{}, draw.Src)
	for y := range rows {
		for x := range columns {
			area := image.Rect(x*cellWidth, y*cellHeight, (x+1)*cellWidth, (y+1)*cellHeight)
			cam.drawCell(picture, area, c.emulator.CellAt(x, y), paper)
		}
	}
	file, err := os.Create(filepath.Join("..", "docs", "img", name+".png"))
	if err != nil {
		cam.t.Fatal(err)
	}
	defer file.Close()
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(file, picture); err != nil {
		cam.t.Fatal(err)
	}
}

func (cam camera) drawCell(picture *image.RGBA, area image.Rectangle, cell *uv.Cell, paper color.Color) {
	style := image.NewUniform(color.Gray{0xd8})
	if cell.Style.Fg != nil {
		style = image.NewUniform(cell.Style.Fg)
	}
	if cell.Style.Attrs&uv.AttrReverse != 0 {
		draw.Draw(picture, area, style, image.Point{}, draw.Src)
		style = image.NewUniform(paper)
	}
	glyph := []rune(cell.Content + " ")[0]
	if glyph >= 0x2800 && glyph <= 0x28ff { // the font has no braille
		for bit, at := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			corner := area.Min.Add(at.Mul(cellWidth / 2))
			if glyph>>bit&1 != 0 {
				draw.Draw(picture, image.Rect(1, 2, 5, 4).Add(corner), style, image.Point{}, draw.Src)
				draw.Draw(picture, image.Rect(2, 1, 4, 5).Add(corner), style, image.Point{}, draw.Src)
			}
		}
		return
	}
	pen := font.Drawer{Dst: picture, Src: style, Face: cam.regular, Dot: fixed.P(area.Min.X, area.Min.Y+19)}
	if cell.Style.Attrs&uv.AttrBold != 0 && !strings.ContainsRune("╭╮╰╯", glyph) {
		pen.Face = cam.bold
	}
	pen.DrawString(string(glyph))
}
