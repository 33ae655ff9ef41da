package page

import (
	"math"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/chart"
)

// How the Graph page's camera moves. It stays put until there is a picture.

const maxZoom = 24 // steps of √2, which is 4096 times

// centreOf returns the point of a picture's drawing that a camera is aimed at.
func (r rendering) centreOf(c lab.Camera) model.Point {
	p := r.pointOf(c.Node)
	return model.Point{X: p.X + c.Offset.X, Y: p.Y + c.Offset.Y}
}

func (g *Graph) centre() model.Point {
	if g.left.drawing == nil {
		return model.Point{}
	}
	view := g.left.View
	view.Camera = chart.Camera{Centre: g.left.centreOf(g.At.Camera), Zoom: g.At.Camera.Zoom}
	return view.Confined().Centre
}

// aim centres the view on a point, and ties it to the nearest node.
func (g *Graph) aim(at model.Point) {
	c := &g.At.Camera
	c.Node = g.left.drawing.Nearest(at)
	node := g.left.pointOf(c.Node)
	c.Offset = model.Point{X: at.X - node.X, Y: at.Y - node.Y}
}

func (g *Graph) pan(x, y float64) {
	if g.left.drawing != nil && g.At.Camera.Zoom > 0 {
		at := g.centre()
		g.aim(model.Point{X: at.X + x, Y: at.Y + y})
	}
}

// zoomIn closes in on the chosen node, or else on the middle.
func (g *Graph) zoomIn() {
	g.zoom(1, g.centre())
	if node, _, ok := g.chosen(); ok {
		g.follow(node)
	}
}

// zoom magnifies by so many steps. It keeps one point where it is, unless that
// would leave no node well inside the view.
func (g *Graph) zoom(steps int, fixed model.Point) {
	if g.left.drawing == nil {
		return
	}
	c, at, before := &g.At.Camera, g.centre(), chart.Magnification(g.At.Camera.Zoom)
	c.Zoom = max(0, min(maxZoom, c.Zoom+steps))
	if c.Zoom == 0 {
		*c = lab.Camera{}
		return
	}
	share := 1 - before/chart.Magnification(c.Zoom)
	g.aim(model.Point{X: at.X + share*(fixed.X-at.X), Y: at.Y + share*(fixed.Y-at.Y)})
	reach := g.halfView(c.Zoom) / 2
	c.Offset = model.Point{X: max(-reach, min(reach, c.Offset.X)), Y: max(-reach, min(reach, c.Offset.Y))}
}

// halfView returns the distance in the drawing from the middle of the view to
// its nearest edge.
func (g *Graph) halfView(zoom int) float64 {
	view := g.left.View
	view.Zoom = zoom
	across, down := view.Scale()
	return min(float64(view.Columns*cells.DotsAcross)/across, float64(view.Rows*cells.DotsDown)/down) / 2
}

// follow centres a view that is zoomed in on a node.
func (g *Graph) follow(node int) {
	if zoom := g.At.Camera.Zoom; zoom > 0 {
		g.At.Camera = lab.Camera{Zoom: zoom, Node: node}
	}
}

// arrive zooms in on a node that was picked from a list, once there is a picture
// to tell how far: until the nodes around it can be told apart, with their names.
func (g *Graph) arrive() {
	if !g.inspector.travelling || g.s.Following {
		return
	}
	g.inspector.travelling = false
	view, node, zoom := g.left.View, g.At.Node, 0
	// The largest circle in the view covers π/8 of its width squared, in cells.
	width := min(view.Columns, 2*view.Rows)
	count := max(4, width*width/3/chart.RoomFor(g.s.Player.Problem.Data.Name(node)))
	if len(g.left.drawing.Points) > 2*count {
		here, there := g.left.pointOf(node), g.left.pointOf(g.inspector.companion)
		if radius := max(g.left.drawing.Radius(node, count), 1.6*math.Hypot(here.X-there.X, here.Y-there.Y)); radius > 0 {
			zoom = int(math.Ceil(2 * math.Log2(g.halfView(0)/radius)))
		}
	}
	g.At.Camera = lab.Camera{Zoom: max(0, min(maxZoom, zoom)), Node: node}
	g.s.Redraw()
}

// answerMouse lets it drag the picture, zoom on the point under it, and pick a node.
func (g *Graph) answerMouse(b cells.Box, shown rendering) {
	b.On(cells.Tap|cells.Drag|cells.Wheel, func(p cells.Pointer) {
		if !g.s.MaySteer() {
			return
		}
		view := shown.View
		if p.Gesture != cells.Tap { // the picture may lag behind the camera
			view.Camera = chart.Camera{Centre: g.centre(), Zoom: g.At.Camera.Zoom}
		}
		switch under := view.PointAt(p.X, p.Y); p.Gesture {
		case cells.Tap:
			g.open(lab.GraphPosition{Node: shown.nodeNear(under)})
		case cells.Drag:
			from := view.PointAt(p.X-p.DX, p.Y-p.DY)
			g.pan(from.X-under.X, from.Y-under.Y)
		default:
			g.zoom(-p.DY, under)
		}
	})
}
