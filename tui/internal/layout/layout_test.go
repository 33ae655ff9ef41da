package layout

import (
	"slices"
	"testing"
)

func TestPanesTileTheBodyAndAreUsable(t *testing.T) {
	pages := map[string]func(Rect) []Rect{
		"Live": Live, "Graph": func(body Rect) []Rect { return Graph(body, false) },
		"Node":    func(body Rect) []Rect { return slices.DeleteFunc(Graph(body, true), Rect.Empty) },
		"Quality": Quality, "Runs": Runs, "Lesson": Lesson,
	}
	for width := 80; width <= 260; width += 3 {
		for height := 24; height <= 90; height++ {
			body := Split(width, height).Body
			for name, arrange := range pages {
				panes, area := arrange(body), 0
				for i, pane := range panes {
					area += pane.Dx() * pane.Dy()
					if !pane.In(body) || pane.Dx() < 24 || pane.Dy() < 9 {
						t.Fatalf("%s at %d × %d: pane %d is %v", name, width, height, i, pane)
					}
					for _, other := range panes[:i] {
						if pane.Overlaps(other) {
							t.Fatalf("%s at %d × %d: %v overlaps %v", name, width, height, pane, other)
						}
					}
				}
				if area != body.Dx()*body.Dy() {
					t.Fatalf("%s at %d × %d leaves a gap", name, width, height)
				}
			}
		}
	}
}
