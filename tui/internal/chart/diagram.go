package chart

import (
	"image"
	"math"
	"strconv"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A Diagram draws a network of a few dozen nodes, each in a cell of its own.
// What is drawn later covers what was drawn before.
type Diagram struct {
	box cells.Box
	at  [][2]int // each node's column and row
}

// NewDiagram lays points out in b. The extent is their half width and height.
func NewDiagram(b cells.Box, points []model.Point, extent model.Point) Diagram {
	// A square grid of nodes looks even only if its pitch is a whole number of
	// cells, so the size is a multiple of the gaps that such a grid would have.
	gaps := max(1, int(math.Round(math.Sqrt(float64(len(points)))))-1)
	even := func(room int) int {
		if room < gaps {
			return max(0, room)
		}
		return room / gaps * gaps
	}
	height := even(b.H - 1 - min(2, b.H/12))
	width := even(min(b.W-3-min(6, b.W/8), 3*height))
	height = min(height, even(width*2/3))
	return spread(b, points, extent, width, height)
}

// NewWideDiagram is like NewDiagram, for points that may be stretched to fill b.
func NewWideDiagram(b cells.Box, points []model.Point, extent model.Point) Diagram {
	height := max(0, b.H-2)
	return spread(b, points, extent, max(0, min(b.W-5, 6*height)), height)
}

func spread(b cells.Box, points []model.Point, extent model.Point, width, height int) Diagram {
	d := Diagram{box: b}
	for _, p := range points {
		across, down := 0.5+p.X/max(extent.X, 1e-9)/2, 0.5-p.Y/max(extent.Y, 1e-9)/2
		d.at = append(d.at, [2]int{
			max(0, b.W-width-3)/2 + int(math.Round(across*float64(width))), (b.H-height)/2 + int(math.Round(down*float64(height))),
		})
	}
	return d
}

// Edges draws solid lines: ruled where they are level or upright, else in dots.
func (d Diagram) Edges(edges []model.Edge, style theme.Role) {
	dots := cells.NewDots(d.box.W, d.box.H)
	var ruled []model.Edge
	for _, e := range edges {
		if from, to := d.at[e.S], d.at[e.T]; from[0] == to[0] || from[1] == to[1] {
			ruled = append(ruled, e)
		} else {
			dots.Line(d.x(e.S), d.y(e.S), d.x(e.T), d.y(e.T), style)
		}
	}
	d.box.Paint(dots)
	for _, e := range ruled {
		from, to, glyph := d.at[e.S], d.at[e.T], '─'
		inset := [2]int{1, 0} // leave the nodes' own cells
		if from[0] == to[0] {
			glyph, inset = '│', [2]int{0, 1}
		}
		x, y := min(from[0], to[0]), min(from[1], to[1])
		d.box.Sub(x, y, max(from[0], to[0])-x+1, max(from[1], to[1])-y+1).Inset(inset[0], inset[1]).Fill(style, glyph)
	}
}

// Traces draws sparsely dotted lines.
func (d Diagram) Traces(edges []model.Edge, style theme.Role) {
	dots := cells.NewDots(d.box.W, d.box.H)
	for _, e := range edges {
		count := 0
		for x, y := range dots.Path(d.x(e.S), d.y(e.S), d.x(e.T), d.y(e.T)) {
			count++
			if count%4 == 1 {
				dots.Set(x, y, style)
			}
		}
	}
	d.box.Paint(dots)
}

func (d Diagram) x(node int32) float64 { return float64(d.at[node][0]*cells.DotsAcross) + 0.49 }
func (d Diagram) y(node int32) float64 { return float64(d.at[node][1]*cells.DotsDown) + 1.5 }

// Nodes draws a dot for each node.
func (d Diagram) Nodes(style func(node int) theme.Role) {
	for node, at := range d.at {
		d.box.Set(at[0], at[1], style(node), '●')
	}
}

// Diamond picks out a node.
func (d Diagram) Diamond(node int) { d.box.Set(d.at[node][0], d.at[node][1], theme.Fresh, '◆') }

// Mark picks out some nodes, and writes each one's number, from 1, beside it.
func (d Diagram) Mark(nodes ...int) {
	names := labeller{box: d.box}
	for _, i := range nodes {
		names.mark(image.Pt(d.at[i][0], d.at[i][1]), theme.Fresh, '◆')
	}
	for _, i := range nodes {
		names.write(node{image.Pt(d.at[i][0], d.at[i][1]), theme.Badge, strconv.Itoa(i + 1)}, image.Pt(1, 1))
	}
}

// Labels writes beside each node, unless the nodes are too close for that.
func (d Diagram) Labels(style func(node int) theme.Role, text func(node int) string) {
	for node, at := range d.at {
		for _, other := range d.at {
			across, down := other[0]-at[0], other[1]-at[1]
			if other != at && across >= 0 && across <= len(text(node)) && down <= 0 && down >= -1 {
				return
			}
		}
	}
	for node, at := range d.at {
		d.box.Print(min(at[0]+1, d.box.W-len(text(node))), at[1]-1, style(node), text(node))
	}
}
