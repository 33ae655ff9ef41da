package tui

import (
	"flag"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/sglab/sglab/model"
)

var fonts = flag.String("fonts", "", "remake the pictures in docs/img with the DejaVu fonts in this `folder`")

// TestPictures photographs the real program for the docs.
func TestPictures(t *testing.T) {
	if *fonts == "" {
		t.Skip("the pictures are remade only with -fonts")
	}
	t.Run("animation", animate)
	t.Run("stills", photograph)
}

func photograph(t *testing.T) {
	camera := newCamera(t, 12)
	c := launch(t, Options{})
	c.press(end)
	c.expect("Converged")
	c.press(home)
	for range 37 {
		c.press("]")
		c.settle()
	}
	camera.take(c, "live")
	c.press(end, "3")
	camera.take(c, "quality")
	c.press("1", down, "4", "w")
	c.expect("14 runs. Press w")
	c.press(strings.Repeat(down, 6), "p", down, down, strings.Repeat(left, 4), "v") // by voltage error
	camera.take(c, "runs")
	c.press("5", strings.Repeat(right, 4))
	camera.take(c, "lesson")

	c = launch(t, Options{Input: "cloud:1500"})
	c.press(end, "2")
	c.expect("real coordinates")
	c.press("cc")
	c.expect("opened out")
	camera.take(c, "graph")

	c = launch(t, Options{Input: "plate:24"})
	c.press(end, "2")
	camera.take(c, "marks")

	c = launch(t, Options{Input: "plate:24", Params: with(func(p *model.Params) { p.Refine, p.Noise = model.RefineFull, 0.02 })})
	c.press(end)
	c.expect("Held-out error")
	c.press("/", "80", enter)
	c.expect("Node 80")
	camera.take(c, "node")

	c = launch(t, Options{Input: "plate:50"})
	c.press(end)
	c.expect("Converged")
	c.press(strings.Repeat(down, 5), enter, "full", enter, end)
	c.expect("Exact: ")
	c.press("[[[[")
	camera.take(c, "refine")
}

// settle waits until the screen has stopped changing, and awaits nothing.
func (c *console) settle() {
	for before := -1; before != len(c.written()); time.Sleep(500 * time.Millisecond) {
		before = len(c.written())
	}
	c.expectGone("omputing|still |redrawing")
}

// animate films the demo: a run, a change of k, and a refinement. Its clock is a
// simulated one, so the pace is the program's own however busy the machine is.
func animate(t *testing.T) {
	film := film{camera: newCamera(t, 9)}
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, Options{})
		play := func(key rune, hold time.Duration) {
			r.send(tea.KeyPressMsg{Code: key})
			r.watch(film.add)
			film.add(r.frame, hold)
		}
		play('+', 1500*time.Millisecond)
		r.typed("+")
		play(tea.KeyRight, 1200*time.Millisecond)
		for r.Chosen.Name != "refine" {
			play(tea.KeyDown, 150*time.Millisecond)
		}
		r.typed("--")
		r.send(tea.KeyPressMsg{Code: tea.KeyRight})
		play(tea.KeyRight, 4*time.Second)
		r.shows("✓ exact")
	})
	film.save("sglab.gif", 1_500_000)
}

// watch is like rest, and reports each frame that stands for some time.
func (r *rig) watch(stands func(frame string, lasts time.Duration)) {
	for ; r.pending > 0; r.pending-- {
		frame, since := r.frame, time.Now()
		msg := <-r.messages
		if lasted := time.Since(since); lasted > 0 {
			stands(frame, lasted)
		}
		r.deliver(msg)
	}
}
