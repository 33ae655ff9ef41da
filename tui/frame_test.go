package tui

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"github.com/sglab/sglab/internal/support/parallel"
	"github.com/sglab/sglab/model"
)

func TestAPausedOrFinishedScreenHasNothingToDo(t *testing.T) {
	t.Parallel()
	r := newRig(t, Options{Input: small})
	r.typed(" ")
	r.rest()
	if r.Player.Cursor() != 0 {
		t.Errorf("paused, the cursor went on to %d", r.Player.Cursor())
	}
	r.typed("}")
	for _, page := range "12345" {
		r.typed(string(page))
		r.rest()
	}
}

func TestEveryFrameIsExactlyItsWindow(t *testing.T) {
	t.Parallel()
	for turn, options := range []Options{{Input: "grid:2"}, {Input: "cloud:40", ASCII: true}, {Input: small}} {
		r := newRig(t, options)
		r.typed("}")
		for _, keys := range []string{"1", "2", "e", "l", "3", "4", "5", "llll", "ll", "?", "?n", "no"} {
			r.typed(keys)
			r.rest()
			for i, width := range []int{0, 1, 2, 3, 5, 9, 21, 50, 80, 104, 171} {
				for j, height := range []int{1, 2, 3, 4, 6, 10, 24, 30, 61} {
					if (i+j)%3 != turn { // the inputs share out the sizes
						continue
					}
					r.send(tea.WindowSizeMsg{Width: width, Height: height})
					r.send(tea.KeyPressMsg{Code: tea.KeyTab})
					lines := strings.Split(r.frame, "\n")
					if len(lines) != height || slices.ContainsFunc(lines, func(line string) bool { return lipgloss.Width(line) != width }) {
						t.Fatalf("%s after %q does not fill %d × %d:\n%s", options.Input, keys, width, height, r.frame)
					}
				}
			}
			r.send(tea.WindowSizeMsg{Width: 120, Height: 36})
		}
	}
}

// BenchmarkFrame times a message and the frame after it at 120 × 36, on each
// page at the end of a run.
func BenchmarkFrame(b *testing.B) {
	for _, input := range []string{"torus:60", "grid:388"} {
		b.Run(input, func(b *testing.B) {
			r := newRig(b, Options{Input: input})
			r.typed("}")
			for i, page := range r.pages {
				r.typed(fmt.Sprint(i + 1))
				r.rest()
				b.Run(string(page.Scopes()[0]), func(b *testing.B) {
					for b.Loop() {
						r.Update(nil)
						r.View()
					}
				})
			}
			// These change a table in every frame, which is the most that Lip Gloss is asked for.
			r.keys("2", "/", "99", "enter", "a")
			b.Run("Scrolling", func(b *testing.B) {
				for b.Loop() {
					r.graph.At.Row = (r.graph.At.Row + 1) % 200
					r.Update(nil)
				}
			})
			r.keys("4")
			b.Run("Sorting", func(b *testing.B) {
				for b.Loop() {
					r.Update(tea.KeyPressMsg{Code: tea.KeyRight})
				}
			})
		})
	}
}

// BenchmarkKey times a key, from the terminal to its effect on the terminal's
// screen, while a network of 150,544 nodes is being learned and drawn. A small
// β and a large r keep the run going throughout.
func BenchmarkKey(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	parallel.StayResponsive() // as the command does
	p := model.DefaultParams()
	p.Beta, p.R = 1e-6, 10
	c := launch(b, Options{Input: "grid:388", Params: p})
	c.expect("s_max")
	var times []time.Duration
	for b.Loop() {
		key, chosen := down, "▸ r "
		if len(times)%2 == 1 {
			key, chosen = up, "▸ k "
		}
		start := time.Now()
		c.press(key)
		c.until(chosen, func(screen string) bool { return strings.Contains(screen, chosen) })
		times = append(times, time.Since(start))
		time.Sleep(time.Duration(20+len(times)%17) * time.Millisecond) // so that keys fall anywhere in a frame
	}
	if !strings.Contains(c.screen(), "+  pace") {
		b.Fatalf("the run was over before the benchmark:\n%s", c.screen())
	}
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	for unit, rank := range map[string]int{"ms-median": len(times) / 2, "ms-p95": len(times) * 95 / 100, "ms-worst": len(times) - 1} {
		b.ReportMetric(times[rank].Seconds()*1000, unit)
	}
}
