package tui

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/keys"
)

// everyKey returns the bytes of all the keys in the table but those that quit.
func everyKey() (all []string) {
	named := map[string]string{
		"up": up, "down": down, "left": left, "right": right, "home": home, "end": end, "enter": enter, "esc": escape,
		"tab": tab, "shift+tab": "\x1b[Z", "space": " ", "pgup": "\x1b[5~", "pgdown": "\x1b[6~", "delete": "\x1b[3~",
		"backspace": "\x7f", "ctrl+z": "\x1a",
	}
	for _, b := range keys.New() {
		for _, name := range slices.Sorted(maps.Keys(b.Keys)) {
			if bytes, ok := named[name]; ok {
				all = append(all, bytes)
			} else if b.Keys[name] != keys.Quit {
				all = append(all, name)
			}
		}
	}
	return all
}

// ourGoroutines returns the stacks of the goroutines that the program started,
// apart from those among the stacks of before.
func ourGoroutines(before []string) []string {
	buffer := make([]byte, 1<<22)
	stacks := strings.Split(string(buffer[:runtime.Stack(buffer, true)]), "\n\n")
	return slices.DeleteFunc(stacks, func(stack string) bool {
		name, _, _ := strings.Cut(stack, "[")
		old := slices.ContainsFunc(before, func(other string) bool { return strings.HasPrefix(other, name) })
		return old || strings.Contains(stack, "testing.") || !strings.Contains(stack, "sglab/") && !strings.Contains(stack, "charm")
	})
}

// It does not run in parallel, so that the only goroutines about are its own.
func TestAStormLeavesTheRightResultAndNoGoroutine(t *testing.T) {
	before := ourGoroutines(nil) // Bubble Tea leaves its reader behind where another test quit with input pending
	for seed := range uint64(3) {
		var position atomic.Pointer[lab.Position]
		c := launchUnder(t, lab.Host{
			Engine: fenced{lab.New(lab.Config{})}, Publish: func(at lab.Position) { position.Store(&at) },
		}, "grid:9")
		random, all := rand.New(rand.NewPCG(seed, 0)), everyKey()
		for range 600 {
			switch x, y := 1+random.IntN(140), 1+random.IntN(45); random.IntN(24) {
			case 0:
				c.resize(x, y)
			case 1:
				c.resize(80+x/3, 24+y/3)
			case 2, 3: // a press, a drag or the wheel
				c.press(fmt.Sprintf("\x1b[<%d;%d;%dM", []int{0, 0, 32, 64, 65}[random.IntN(5)], x, y))
			case 4:
				c.press("\x1b[200~1e-3\n電\x1b[201~")
			case 5, 6:
				c.press(escape)
			case 7:
				c.press("1", down, right)
			default:
				c.press(all[random.IntN(len(all))])
			}
		}

		c.resize(120, 36)
		c.press(escape, escape, "o", "grid:9")
		c.expect("Open a sample", "grid:9_")
		c.press(enter)
		c.expectGone("Open a sample")
		c.press("1", end, "?")
		c.expect("Playback") // so every key has been taken
		c.press(escape)
		job := position.Load().Job
		c.expect(result(headless(t, job.Spec.Input, func(p *model.Params) { *p = job.Params }))...)
		c.press("q")
		if err := c.expectExit(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		c.close()
		for deadline := time.Now().Add(patience); len(ourGoroutines(before)) > 0; time.Sleep(10 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("seed %d leaked:\n%s", seed, strings.Join(ourGoroutines(before), "\n\n"))
			}
		}
	}
}
