package tui

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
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

// A camera turns a terminal's cells into pixels.
type camera struct {
	t             *testing.T
	cell          image.Point // in pixels
	regular, bold font.Face
}

func newCamera(t *testing.T, cellWidth int) camera {
	face := func(name string) font.Face {
		data, err := os.ReadFile(filepath.Join(*fonts, name))
		if err != nil {
			t.Fatal(err)
		}
		parsed, err := opentype.Parse(data)
		if err != nil {
			t.Fatal(err)
		}
		f, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: float64(cellWidth) * 5 / 3, DPI: 72})
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	return camera{t, image.Pt(cellWidth, 2*cellWidth), face("DejaVuSansMono.ttf"), face("DejaVuSansMono-Bold.ttf")}
}

var paper = color.RGBA{0x12, 0x14, 0x1b, 0xff}

func (cam camera) picture(columns, rows int, cellAt func(x, y int) *uv.Cell) *image.RGBA {
	margin := image.Pt(cam.cell.X*4/3, cam.cell.X*4/3)
	picture := image.NewRGBA(image.Rect(0, 0, columns*cam.cell.X+2*margin.X, rows*cam.cell.Y+2*margin.Y))
	draw.Draw(picture, picture.Rect, image.NewUniform(paper), image.Point{}, draw.Src)
	for y := range rows {
		for x := range columns {
			cam.drawCell(picture, image.Rectangle{Max: cam.cell}.Add(margin).Add(image.Pt(x*cam.cell.X, y*cam.cell.Y)), cellAt(x, y))
		}
	}
	return picture
}

func (cam camera) drawCell(picture *image.RGBA, area image.Rectangle, cell *uv.Cell) {
	ink := image.NewUniform(color.Gray{0xd8})
	if cell.Style.Fg != nil {
		ink = image.NewUniform(cell.Style.Fg)
	}
	if cell.Style.Attrs&uv.AttrReverse != 0 {
		draw.Draw(picture, area, ink, image.Point{}, draw.Src)
		ink = image.NewUniform(paper)
	}
	glyph := []rune(cell.Content + " ")[0]
	if glyph >= 0x2800 && glyph <= 0x28ff { // the font has no braille
		for bit, at := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if glyph>>bit&1 != 0 {
				dot := image.Rect(1, 1, 1+cam.cell.X/3, 1+cam.cell.X/3).Add(area.Min).Add(at.Mul(cam.cell.X).Div(2))
				draw.Draw(picture, dot, ink, image.Point{}, draw.Src)
			}
		}
		return
	}
	face := cam.regular
	if cell.Style.Attrs&uv.AttrBold != 0 && !strings.ContainsRune("╭╮╰╯", glyph) {
		face = cam.bold
	}
	// Four levels of ink are enough, and few enough for a GIF's palette.
	bounds, mask, corner, _, _ := face.Glyph(fixed.P(area.Min.X, area.Min.Y+cam.cell.Y*4/5), glyph)
	levels := image.NewAlpha(bounds)
	draw.Draw(levels, bounds, mask, corner, draw.Src)
	for i, alpha := range levels.Pix {
		levels.Pix[i] = uint8((int(alpha) + 42) / 85 * 85)
	}
	draw.DrawMask(picture, bounds, ink, image.Point{}, levels, bounds.Min, draw.Over)
}

func (cam camera) write(name string, data []byte, err error) {
	if err == nil {
		err = os.WriteFile(filepath.Join("..", "docs", "img", name), data, 0o666)
	}
	if err != nil {
		cam.t.Fatal(err)
	}
}

func (cam camera) take(c *console, name string) {
	c.settle()
	c.mu.Lock()
	defer c.mu.Unlock()
	var file bytes.Buffer
	err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&file, cam.picture(c.emulator.Width(), c.emulator.Height(), c.emulator.CellAt))
	cam.write(name+".png", file.Bytes(), err)
}

// A film is an animation, in which each frame holds only what has changed.
type film struct {
	camera
	gif.GIF
	last   *image.RGBA
	length time.Duration
}

func (f *film) add(frame string, lasts time.Duration) {
	const tick = 10 * time.Millisecond
	text := uv.NewStyledString(frame)
	screen := uv.NewScreenBuffer(text.Bounds().Dx(), text.Bounds().Dy())
	text.Draw(screen, screen.Bounds())
	now := f.picture(screen.Width(), screen.Height(), screen.CellAt)

	changes, indices := image.NewPaletted(now.Rect, color.Palette{color.Transparent}), map[color.RGBA]int{}
	for i := range changes.Pix {
		if f.last != nil && bytes.Equal(now.Pix[4*i:4*i+3], f.last.Pix[4*i:4*i+3]) {
			continue
		}
		pixel := now.RGBAAt(i%now.Rect.Dx(), i/now.Rect.Dx())
		if indices[pixel] == 0 {
			if len(changes.Palette) < 256 {
				changes.Palette = append(changes.Palette, pixel)
			}
			indices[pixel] = 1 + changes.Palette[1:].Index(pixel)
		}
		changes.Pix[i] = uint8(indices[pixel])
	}
	if len(indices) > 0 {
		f.Image, f.Delay, f.Disposal = append(f.Image, changes), append(f.Delay, 0), append(f.Disposal, gif.DisposalNone)
	}
	f.Delay[len(f.Delay)-1] += int((f.length+lasts)/tick - f.length/tick)
	f.last, f.length = now, f.length+lasts
}

func (f *film) save(name string, maxBytes int) {
	var file bytes.Buffer
	err := gif.EncodeAll(&file, &f.GIF)
	if file.Len() > maxBytes {
		f.t.Errorf("%s has %d bytes in %d frames, and may have %d", name, file.Len(), len(f.Image), maxBytes)
	}
	f.write(name, file.Bytes(), err)
}
