package chart

import (
	"math"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// A Camera chooses the part of a drawing to show. The zero value shows all.
type Camera struct {
	Centre model.Point // in the drawing's coordinates, which lie within ±1
	Zoom   int         // each step magnifies by √2
}

// Magnification returns a zoom as a factor.
func Magnification(zoom int) float64 { return math.Pow(2, float64(zoom)/2) }

// A View is a camera's picture of a drawing on so many cells.
type View struct {
	Camera
	Columns, Rows int
	Extent        model.Point // the drawing's half width and half height
	Stretch       bool        // whether the drawing may be distorted to fill the view
}

// Scale returns the number of dots to a unit of the drawing, across and down.
func (v View) Scale() (x, y float64) {
	x = float64(max(1, v.Columns*cells.DotsAcross-3)) / 2 / max(v.Extent.X, 1e-3)
	y = float64(max(1, v.Rows*cells.DotsDown-3)) / 2 / max(v.Extent.Y, 1e-3)
	limit := min(x, y)
	if v.Stretch {
		limit *= 2
	}
	zoom := Magnification(v.Zoom)
	return zoom * min(x, limit), zoom * min(y, limit)
}

// Projection returns the function that places a point among the view's dots.
func (v View) Projection() func(model.Point) (x, y float64) {
	across, down := v.Scale()
	midX, midY := float64(v.Columns*cells.DotsAcross-1)/2, float64(v.Rows*cells.DotsDown-1)/2
	return func(p model.Point) (x, y float64) {
		return midX + (p.X-v.Centre.X)*across, midY - (p.Y-v.Centre.Y)*down
	}
}

// Confined returns the view moved as little as it takes to waste no room on
// what is beyond the drawing.
func (v View) Confined() View {
	const margin = 0.9 // of half the view, which leaves room for the names of the outermost nodes
	across, down := v.Scale()
	x := max(0, v.Extent.X-margin*float64(v.Columns*cells.DotsAcross)/2/across)
	y := max(0, v.Extent.Y-margin*float64(v.Rows*cells.DotsDown)/2/down)
	if v.Zoom == 0 {
		x, y = 0, 0
	}
	v.Centre = model.Point{X: max(-x, min(x, v.Centre.X)), Y: max(-y, min(y, v.Centre.Y))}
	return v
}

// PointAt returns the point of the drawing that is in the middle of a cell.
func (v View) PointAt(column, row int) model.Point {
	across, down := v.Scale()
	return model.Point{
		X: v.Centre.X + (float64(column)-float64(v.Columns-1)/2)*cells.DotsAcross/across,
		Y: v.Centre.Y - (float64(row)-float64(v.Rows-1)/2)*cells.DotsDown/down,
	}
}

// A Network is edges to draw between points.
type Network struct {
	Points []model.Point
	Edges  []model.Edge
	Ramp   func(edge int) theme.Ramp
	// Rare, if set, picks edges that give a cell their colour even if others
	// outnumber them there.
	Rare func(edge int) bool
	// Dashed, if set, picks edges to draw broken, for terminals without colour.
	Dashed func(edge int) bool
	// Fresh edges are drawn over the others, in the brightest style.
	Fresh []model.Edge
	// Node, if set, gives a node's style and its name, if any. Nodes are drawn
	// where few enough are in view.
	Node func(i int) (theme.Role, string)
	// Classes, if set, names each of the groups that the nodes are in. Each name
	// is written once, where the nodes are too many to be drawn.
	Classes []string
	Groups  []uint8
	// Beside, if set, is the shading of a picture with more edges that is shown next
	// to this one. It is shared wherever this one would otherwise look as dense.
	Beside Shading
}

// A Shading is the scale of a picture that is drawn by density. The zero value is none.
type Shading struct {
	zoom, rows int   // of the view that it holds for
	full       int32 // the crossings of a cell that is as bright as any
	lit        int   // the dots that the picture shows
}

// A Picture is a network turned into dots. Making one takes time in
// proportion to the edges; showing it does not.
type Picture struct {
	View    View
	Shading Shading // set if the edges were too many to draw one by one

	edges, fresh *cells.Dots
	ends         [][2]int // cells in which fresh edges end
	named        bool     // whether the nodes have their names
	nodes, tags  []node
}

// ByDensity reports whether the edges were too many to draw one by one.
func (p *Picture) ByDensity() bool { return p.Shading != Shading{} }

// maxFresh is the most edges that stand out as new; more would hide the rest.
const maxFresh = 60

// rareVotes is how many other edges a rare one outweighs.
const rareVotes = 8

// Picture draws the network as a view sees it.
func (n Network) Picture(v View) *Picture {
	p := &Picture{View: v, edges: cells.NewDots(v.Columns, v.Rows), fresh: cells.NewDots(v.Columns, v.Rows)}
	project, counts := v.Projection(), newRaster(v.Columns, v.Rows)
	for i, e := range n.Edges {
		x0, y0 := project(n.Points[e.S])
		x1, y1 := project(n.Points[e.T])
		ramp, dashed, dot := n.Ramp(i), n.Dashed != nil && n.Dashed(i), 0
		// An edge has one vote to share among its dots, or a few long ones would
		// hide many short ones.
		votes := float32(1 / (1 + max(math.Abs(x1-x0), math.Abs(y1-y0))))
		if n.Rare != nil && n.Rare(i) {
			votes *= rareVotes
		}
		for x, y := range p.edges.Path(x0, y0, x1, y1) {
			dot++
			if !dashed || dot%3 == 1 {
				counts.add(x, y, ramp, votes)
			}
		}
	}
	if n.Node != nil {
		p.nodes = n.nodesIn(v)
		p.named = v.roomy(p.nodes)
	}
	if n.Classes != nil && p.nodes == nil {
		p.tags = n.tagsIn(v)
	}
	full, lit := counts.crowding()
	if b := n.Beside; b.zoom == v.Zoom && b.rows == v.Rows && (full > 0 || lit > b.lit) {
		full = max(full, b.full)
	}
	lit = counts.paint(p.edges, full)
	if full > 0 {
		p.Shading = Shading{v.Zoom, v.Rows, full, lit}
	}

	for _, e := range n.Fresh[:min(len(n.Fresh), maxFresh)] {
		x0, y0 := project(n.Points[e.S])
		x1, y1 := project(n.Points[e.T])
		p.fresh.Line(x0, y0, x1, y1, theme.Fresh)
		if len(n.Fresh) <= maxFresh/4 {
			p.ends = append(p.ends, CellOf(x0, y0), CellOf(x1, y1))
		}
	}
	return p
}

// CellOf returns the column and row of the cell that holds a dot.
func CellOf(x, y float64) [2]int {
	return [2]int{int(math.Floor((x + 0.5) / cells.DotsAcross)), int(math.Floor((y + 0.5) / cells.DotsDown))}
}
