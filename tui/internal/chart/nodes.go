package chart

import (
	"image"
	"slices"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/cells"
	"github.com/sglab/sglab/tui/internal/theme"
)

// cellsPerNode is the room that each node in view needs before nodes are drawn.
const cellsPerNode = 12

// longestName is the most cells that a name may take.
const longestName = 22

// RoomFor returns the cells that a node needs for its name not to hide the edges.
func RoomFor(name string) int { return 7 * (1 + min(len(name), longestName)) }

// roomy reports whether there is room for the names of all of some nodes.
func (v View) roomy(nodes []node) bool {
	const alwaysNamed = 12
	needed := 0
	for _, n := range nodes {
		needed += RoomFor(n.name)
	}
	return needed <= v.Columns*v.Rows || len(nodes) <= alwaysNamed
}

// A node is one that is drawn over its edges, or the tag of a class of them.
type node struct {
	cell  image.Point
	style theme.Role
	name  string
}

func (v View) cellOf(project func(model.Point) (x, y float64), p model.Point) (cell image.Point, inside bool) {
	at := CellOf(project(p))
	cell = image.Pt(at[0], at[1])
	return cell, cell.In(image.Rect(0, 0, v.Columns, v.Rows))
}

// nodesIn returns the nodes that a view sees, unless they would crowd it.
func (n Network) nodesIn(v View) (nodes []node) {
	project := v.Projection()
	for i, p := range n.Points {
		if cell, inside := v.cellOf(project, p); inside {
			style, name := n.Node(i)
			nodes = append(nodes, node{cell, style, name})
		}
		if len(nodes)*cellsPerNode > v.Columns*v.Rows {
			return nil
		}
	}
	return nodes
}

// tagsIn returns each class's name at the one of its nodes in view that is
// nearest to their median, so that classes are told apart without their colours.
func (n Network) tagsIn(v View) (tags []node) {
	project, members := v.Projection(), make([][]image.Point, len(n.Classes))
	for i, p := range n.Points {
		if cell, inside := v.cellOf(project, p); inside {
			members[n.Groups[i]] = append(members[n.Groups[i]], cell)
		}
	}
	for group, at := range members {
		if len(at) == 0 {
			continue
		}
		var median image.Point
		slices.SortFunc(at, func(a, b image.Point) int { return a.X - b.X })
		median.X = at[len(at)/2].X
		slices.SortStableFunc(at, func(a, b image.Point) int { return a.Y - b.Y })
		median.Y = at[len(at)/2].Y
		gap := func(p image.Point) int { return (p.X-median.X)*(p.X-median.X) + 4*(p.Y-median.Y)*(p.Y-median.Y) }
		tags = append(tags, node{slices.MinFunc(at, func(a, b image.Point) int { return gap(a) - gap(b) }), theme.Strong, n.Classes[group]})
	}
	return tags
}

// A labeller writes names where they cover nothing that has been taken.
type labeller struct {
	box   cells.Box
	taken []image.Rectangle
}

func (l *labeller) mark(at image.Point, style theme.Role, glyph rune) {
	l.box.Set(at.X, at.Y, style, glyph)
	l.taken = append(l.taken, image.Rectangle{at, at.Add(image.Pt(1, 1))})
}

// write tries the name at each of the places around a cell, and leaves it out if
// none is free. It starts with the side that a direction points to, or with
// none, over the cell.
func (l *labeller) write(n node, side image.Point) {
	name := l.box.Tail(n.name, longestName)
	width := l.box.Width(name)
	offsets := []image.Point{{2, 0}, {-1 - width, 0}, {-width / 2, -1}, {-width / 2, 1}, {0, -1}, {1 - width, -1}, {0, 1}, {1 - width, 1}}
	first := image.Pt([]int{-1 - width, -width / 2, 2}[1+side.X], side.Y)
	for _, offset := range append([]image.Point{first}, offsets...) {
		place := image.Rect(0, 0, width, 1).Add(n.cell.Add(offset))
		spaced := image.Rect(place.Min.X-1, place.Min.Y, place.Max.X+1, place.Max.Y)
		if place.In(image.Rect(0, 0, l.box.W, l.box.H)) && !slices.ContainsFunc(l.taken, spaced.Overlaps) {
			l.box.Print(place.Min.X, place.Min.Y, n.style, name)
			l.taken = append(l.taken, place)
			return
		}
	}
}

// A Pick is a node that stands out from a picture.
type Pick struct {
	At   model.Point
	Name string
}

// Draw shows the picture. With picks, it shows the first as a diamond, and its
// edge to the second if that is another node.
func (p *Picture) Draw(b cells.Box, picks ...Pick) {
	b.Paint(p.edges)
	b.Paint(p.fresh)
	project, names := p.View.Projection(), labeller{box: b}
	if len(picks) > 1 {
		edge := cells.NewDots(b.W, b.H)
		x0, y0 := project(picks[0].At)
		x1, y1 := project(picks[1].At)
		edge.Line(x0, y0, x1, y1, theme.Fresh)
		b.Paint(edge)
	}
	for _, n := range p.nodes {
		names.mark(n.cell, n.style, '●')
	}
	for _, end := range p.ends {
		b.Set(end[0], end[1], theme.Fresh, '•')
	}
	var picked []node
	for i, pick := range slices.Backward(picks) {
		if cell, inside := p.View.cellOf(project, pick.At); inside {
			names.mark(cell, theme.Fresh, []rune("◆◇")[i])
			picked = append(picked, node{cell, []theme.Role{theme.Badge, theme.Selected}[i], pick.Name})
		}
	}
	for i, n := range slices.Backward(picked) {
		// These may cover other nodes, but not each other or the edge between them.
		side := image.Pt(1, 0)
		if picked[len(picked)-1-i].cell.X > n.cell.X {
			side.X = -1
		}
		own := labeller{box: b, taken: slices.Clone(names.taken[len(p.nodes):])}
		own.write(n, side)
		names.taken = append(names.taken, own.taken[len(names.taken)-len(p.nodes):]...)
	}
	for _, n := range p.nodes {
		if p.named && !slices.ContainsFunc(picks, func(pick Pick) bool { return pick.Name == n.name }) {
			names.write(node{n.cell, theme.Muted, n.name}, image.Pt(1, 0))
		}
	}
	for _, tag := range p.tags {
		names.write(node{tag.cell, tag.style, " " + tag.name + " "}, image.Point{})
	}
}
