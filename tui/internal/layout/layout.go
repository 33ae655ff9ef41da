// Package layout says where everything goes, as pure functions of the
// window's size.
package layout

import "image"

// A Rect is a rectangle of cells.
type Rect = image.Rectangle

// A Window is the parts of the screen around the page. Those that do not fit
// are empty.
type Window struct {
	Header, Alerts, Body, Timeline, Status, Hints Rect
	// Small is set when only one pane fits.
	Small bool
}

// Split divides a window.
func Split(width, height int) Window {
	w := Window{Body: image.Rect(0, 0, width, height), Small: width < 80 || height < 24}
	fromBottom := func(least int) (line Rect) {
		if height >= least {
			w.Body.Max.Y--
			line = image.Rect(0, w.Body.Max.Y, width, w.Body.Max.Y+1)
		}
		return line
	}
	w.Hints, w.Status, w.Timeline = fromBottom(10), fromBottom(6), fromBottom(30)
	if height > 0 {
		w.Header, w.Body.Min.Y = image.Rect(0, 0, width, 1), 1
	}
	return w
}

// WithAlerts takes up to so many lines from the top of the body, as far as it can spare them.
func (w Window) WithAlerts(lines int) Window {
	const linesPerAlert = 12
	w.Alerts, w.Body = cutTop(w.Body, min(lines, w.Body.Dy()/linesPerAlert))
	return w
}

// Alone gives the whole body to one of so many panes.
func Alone(body Rect, pane, panes int) []Rect {
	rects := make([]Rect, panes)
	rects[pane] = body
	return rects
}

// Live places the parameters, sensitivity, graph, edges and eigenvalues.
func Live(body Rect) []Rect {
	if body.Dx() < 104 || body.Dy() < 26 {
		top, bottom := cutTop(body, body.Dy()/2+1)
		parameters, rest := cutLeft(top, 24)
		sensitivity, graph := cutLeft(rest, rest.Dx()*54/100)
		edges, eigenvalues := cutLeft(bottom, bottom.Dx()/2)
		return []Rect{parameters, sensitivity, graph, edges, eigenvalues}
	}
	parameters, charts := cutLeft(body, max(25, min(34, body.Dx()/5)))
	top, bottom := cutTop(charts, charts.Dy()*58/100)
	sensitivity, graph := cutLeft(top, top.Dx()*43/100)
	edges, eigenvalues := cutLeft(bottom, sensitivity.Dx())
	return []Rect{parameters, sensitivity, graph, edges, eigenvalues}
}

// Graph places the learned graph, the one it is compared with and, if it is open,
// the inspector. Beside that, a narrow window leaves no room for the second.
func Graph(body Rect, inspecting bool) []Rect {
	if inspecting {
		graphs, inspector := cutLeft(body, body.Dx()-max(40, min(60, body.Dx()*2/5)))
		if graphs.Dx() < 100 {
			return []Rect{graphs, {}, inspector}
		}
		return append(Graph(graphs, false), inspector)
	}
	if body.Dx() < 2*body.Dy() { // a cell is twice as tall as it is wide
		top, bottom := cutTop(body, body.Dy()/2)
		return []Rect{top, bottom}
	}
	left, right := cutLeft(body, body.Dx()/2)
	return []Rect{left, right}
}

// Quality places two scatter plots, the scores, the objective and the times.
func Quality(body Rect) []Rect {
	top, bottom := cutTop(body, max(11, body.Dy()*56/100))
	scatters, scores := cutLeft(top, top.Dx()-max(28, min(52, top.Dx()*32/100)))
	first, second := cutLeft(scatters, scatters.Dx()/2)
	objective, times := cutLeft(bottom, bottom.Dx()/2)
	return []Rect{first, second, scores, objective, times}
}

// Runs places the table, the chart of error against density and the chosen run.
func Runs(body Rect) []Rect {
	table, bottom := cutTop(body, body.Dy()*52/100)
	chart, chosen := cutLeft(bottom, bottom.Dx()*56/100)
	return []Rect{table, chart, chosen}
}

// Lesson places the words and the picture.
func Lesson(body Rect) []Rect {
	words, picture := cutLeft(body, max(46, min(68, body.Dx()*44/100)))
	return []Rect{words, picture}
}

// Dialog centres a box of at most the given size.
func Dialog(window Rect, width, height int) Rect {
	size := image.Pt(min(width, window.Dx()), min(height, window.Dy()))
	corner := window.Min.Add(window.Size().Sub(size).Div(2))
	return Rect{Min: corner, Max: corner.Add(size)}
}

func cutLeft(r Rect, width int) (left, rest Rect) {
	left, rest = r, r
	left.Max.X = min(r.Max.X, r.Min.X+width)
	rest.Min.X = left.Max.X
	return left, rest
}

func cutTop(r Rect, height int) (top, rest Rect) {
	top, rest = r, r
	top.Max.Y = min(r.Max.Y, r.Min.Y+height)
	rest.Min.Y = top.Max.Y
	return top, rest
}
