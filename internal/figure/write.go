package figure

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/sglab/sglab/internal/support/atomicfile"
)

// Extensions lists the formats of figures.
const Extensions = ".png .svg .pdf"

// dpi is the resolution of a PNG, and of a large network in any format.
const dpi = 300

// Is reports whether the path's extension is that of a figure.
func Is(path string) bool { return slices.Contains(strings.Fields(Extensions), extension(path)) }

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Write saves the figure in the format that the path's extension names. If it
// fails or ctx ends, an older file at path stays whole.
func (f Figure) Write(ctx context.Context, path string) error {
	p := f.layout()
	var canvas vg.CanvasWriterTo
	switch extension(path) {
	case ".png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(p.width, p.height), vgimg.UseDPI(dpi))}
	case ".svg":
		canvas = svgCanvas{vgsvg.New(p.width, p.height)}
	case ".pdf":
		canvas = newPDF(p.width, p.height)
	default:
		return fmt.Errorf("cannot write %s: its extension must be one of %s", path, Extensions)
	}
	if err := p.draw(ctx, draw.New(canvas)); err != nil {
		return err
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

// An svgCanvas mends two things in gonum's SVG: it names a font that only Linux
// has, and it calls its PNG images JPEG. Text cannot match, as its quotation
// marks are escaped.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var svg strings.Builder
	if _, err := c.Canvas.WriteTo(&svg); err != nil {
		return 0, err
	}
	n, err := strings.NewReplacer(
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
		`"data:image/jpg;`, `"data:image/png;`,
	).WriteString(w, svg.String())
	return int64(n), err
}
