package figure

import (
	"cmp"
	"context"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/sglab/sglab/internal/numeric/drawing"
	"github.com/sglab/sglab/model"
)

// A Network is a panel with a drawing, which is spectral unless it was opened out.
type Network struct {
	Title, Note string
	Graph       model.Graph
	Drawing     *drawing.Drawing

	placement string // in words, if it is not spectral
}

// maxNamed is the most nodes whose names fit in a panel.
const maxNamed = 70

// OpenOut moves the nodes to their real positions, or else lays them out by
// stress, if the network is a tree, its spectral drawing has collapsed, or there
// are names to make room for.
func (n *Network) OpenOut(ctx context.Context) error {
	if !n.Drawing.Collapsed() && n.Graph.Nodes > maxNamed && len(n.Graph.Edges) >= n.Graph.Nodes {
		return nil
	}
	if positions := drawing.Positions(n.Graph.NodeInfo); positions != nil {
		n.Drawing, n.placement = n.Drawing.At(positions), "at the nodes' positions"
		return nil
	}
	points, err := drawing.Stress(ctx, n.Graph, n.Drawing.Points)
	if err == nil {
		n.Drawing, n.placement = n.Drawing.At(points), "laid out by the hops between nodes"
	}
	return err
}

// PlaceLike puts the nodes where they are in a panel of the same nodes, if that
// was opened out.
func (n *Network) PlaceLike(other Network) {
	if other.placement != "" {
		n.Drawing, n.placement = n.Drawing.At(other.Drawing.Points), other.placement
	}
}

// maxStrokes is the number of edges above which a network is drawn as an
// image, so that a file's size does not grow with the network's.
const maxStrokes = 15_000

func (n Network) ink(node int32) Ink { return Ink(int(n.Drawing.Groups[node]) % Inks) }

// heading names the labels, if each has an ink of its own.
func (n Network) heading() heading {
	h := heading{title: n.Title, note: n.Note}
	for node, label := range n.Graph.Labels {
		if int(n.Drawing.Groups[node]) < len(h.legend) {
			continue
		}
		if len(h.legend) == Inks {
			return heading{title: n.Title, note: n.Note + "; there are more labels than colours, so colours repeat"}
		}
		h.legend = append(h.legend, Series{Name: label, Ink: n.ink(int32(node)), Kind: Line})
	}
	return h
}

func (n Network) draw(c draw.Canvas) {
	axes := noteStyle()
	axes.XAlign = draw.XCenter
	c.FillText(axes, vg.Point{X: c.Center().X, Y: c.Min.Y + 10}, cmp.Or(n.placement, "in the plane of "+Sub("u", "2")+" and "+Sub("u", "3")))
	c = draw.Crop(c, 0, 0, 12, 0)
	named := n.placement != "" && n.Graph.Nodes <= maxNamed
	if named {
		c = draw.Crop(c, 10, -10, 0, -6)
	}
	extent, size := n.Drawing.Extent, c.Size().Sub(vg.Point{X: 5, Y: 5})
	scale := vg.Length(min(float64(size.X)/extent.X, float64(size.Y)/extent.Y) / 2)
	at := func(node int32) vg.Point {
		p := n.Drawing.Points[node]
		return c.Center().Add(vg.Point{X: vg.Length(p.X), Y: vg.Length(p.Y)}.Scale(scale))
	}
	var length float64
	for _, e := range n.Graph.Edges {
		gap := at(e.S).Sub(at(e.T))
		length += math.Sqrt(float64(gap.Dot(gap)))
	}
	// The pen is as wide as lets the lines cover a small share of the panel.
	width := vg.Length(min(0.7, max(0.2, 0.1*float64(size.Y*size.Y)/length)))
	if len(n.Graph.Edges) > maxStrokes {
		c.DrawImage(c.Rectangle, n.raster(c.Rectangle, at, width))
		return
	}

	var paths [Inks]vg.Path
	for _, e := range n.Graph.Edges {
		path := &paths[n.ink(e.S)]
		path.Move(at(e.S))
		path.Line(at(e.T))
	}
	for ink, path := range paths {
		if path != nil {
			c.SetLineStyle(Ink(ink).line(width))
			c.Stroke(path)
		}
	}
	const maxDots = 1000
	for node := int32(0); n.Graph.Nodes <= maxDots && int(node) < n.Graph.Nodes; node++ {
		c.SetColor(n.ink(node).colour())
		c.Fill(polygon(at(node), 1.5*width, 8, 0))
	}
	if named {
		n.drawNames(c, at)
	}
}

// drawNames puts each name on the first side of its node where it covers no node
// and no other name. A name with no such side is left out.
func (n Network) drawNames(c draw.Canvas, at func(int32) vg.Point) {
	const size, longest, gap = 5, 28, 1.6 // points
	font := style(size, Black)
	font.XAlign, font.YAlign = draw.XCenter, draw.YCenter
	var taken []vg.Rectangle
	around := func(centre, half vg.Point) vg.Rectangle {
		return vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
	}
	for node := range int32(n.Graph.Nodes) {
		taken = append(taken, around(at(node), vg.Point{X: 1, Y: 1}))
	}
	for node := range int32(n.Graph.Nodes) {
		name := shorten(font, n.Graph.Name(int(node)), longest)
		half := vg.Point{X: font.Width(name)/2 + 0.3, Y: 0.4 * size}
		for _, side := range []vg.Point{{Y: half.Y + gap}, {X: half.X + gap}, {Y: -half.Y - gap}, {X: -half.X - gap}} {
			centre := at(node).Add(side)
			box := around(centre, half)
			if !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
				return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
			}) {
				c.FillText(font, centre, name)
				taken = append(taken, box)
				break
			}
		}
	}
}

// raster lays ink along each edge, in steps of at most a pixel. A pixel takes
// the mean colour of its ink, and darkens with the amount.
func (n Network) raster(area vg.Rectangle, at func(int32) vg.Point, width vg.Length) image.Image {
	w, h := int(area.Size().X.Dots(dpi)), int(area.Size().Y.Dots(dpi))
	type deposit struct{ r, g, b, amount float64 }
	pixels := make([]deposit, w*h)
	reach := width.Dots(dpi)/2 + 0.5 // less than the margin around the drawing
	dab := func(p vg.Point, c color.RGBA, amount float64) {
		x, y := (p.X - area.Min.X).Dots(dpi), (area.Max.Y - p.Y).Dots(dpi)
		for row := int(y-reach) + 1; row <= int(y+reach); row++ {
			for column := int(x-reach) + 1; column <= int(x+reach); column++ {
				dx, dy := float64(column)-x, float64(row)-y
				p, a := &pixels[row*w+column], amount*max(0, reach-math.Sqrt(dx*dx+dy*dy))
				*p = deposit{p.r + a*float64(c.R), p.g + a*float64(c.G), p.b + a*float64(c.B), p.amount + a}
			}
		}
	}
	for _, e := range n.Graph.Edges {
		from, along := at(e.S), at(e.T).Sub(at(e.S))
		length, c := math.Hypot(along.X.Dots(dpi), along.Y.Dots(dpi)), n.ink(e.S).colour()
		steps := math.Floor(length) + 1
		for step := 0.5; step < steps; step++ {
			dab(from.Add(along.Scale(vg.Length(step/steps))), c, length/steps)
		}
	}
	picture := image.NewRGBA(image.Rect(0, 0, w, h))
	for i, p := range pixels {
		const shades = 16 // few enough to compress well
		cover := math.Round(shades*(1-math.Exp(-1.3*p.amount))) / shades
		blend := func(sum float64) uint8 { return uint8(math.Round(255 - cover*(255-sum/max(p.amount, 1e-9)))) }
		picture.SetRGBA(i%w, i/w, color.RGBA{R: blend(p.r), G: blend(p.g), B: blend(p.b), A: 255})
	}
	return picture
}
