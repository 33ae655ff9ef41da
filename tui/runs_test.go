package tui

import (
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/tui/internal/keys"
)

func TestRunsAreSortedPinnedRestoredCopiedAndDeleted(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	row := func(number, r int) string {
		edges := headless(t, small, func(p *model.Params) { p.R = r }).Edges
		return fmt.Sprintf(` %d +5 +%d +1e-12 +0.001 +%d .*%%.*converged`, number, r, edges)
	}
	first, second := row(1, 5), row(2, 9)
	c.press(end)
	c.expect("Converged")
	c.press(down, enter, "9", enter, "4")
	c.expect(first + ".*\n│▶.*" + second)

	c.press(right, right, "v") // by r, descending
	c.expect("↓r", second+".*\n.*"+first)
	c.press(down, "p", "c")
	const command = "sglab learn grid:14 -k 5 -r 5 --tol 1e-12 --beta 0.001"
	c.expect("◆.*"+first, "Copied: "+command)
	c.until("the clipboard set", func(string) bool {
		return strings.Contains(c.written(), "]52;c;"+base64.StdEncoding.EncodeToString([]byte(command)))
	})
	c.press("1")
	c.expect("pinned")

	c.press("4", enter)
	c.expect("▶ ◆.*" + first)
	c.press("d")
	c.expect("▶.*"+second, "1 of 1")
	c.press("d")
	c.expect("The only run cannot be deleted")
	c.press("1")
	c.expect(`r +9`)
}

func TestOneKeySweepsTheChosenParameter(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.press(down, down, "4", "w")
	var rows []string
	for _, tol := range []float64{0.01, 0.1, 1, 10, 100} {
		edges := headless(t, small, func(p *model.Params) { p.Tol = tol }).Edges
		rows = append(rows, fmt.Sprintf(`5 +5 +%g +0.001 +%d .*converged`, tol, edges))
	}
	c.expect(append(rows, "6 runs. Press w to sweep tol")...)
	c.press("w")
	c.expect("Every step of tol has been run")

	c = launchUnder(t, stalled(), small)
	c.press("4", "w")
	c.expect("Sweeping: 14 runs to go")
	c.press("w")
	c.expect("Stopped the sweep", "1 of 1")
}

func TestOpeningKeepsTheRunUntilTheNewInputIsRead(t *testing.T) {
	t.Parallel()
	c := launch(t, Options{Input: small})
	c.press("o")
	c.expect(`plate:70 +[\d,]+ nodes +a triangulated plate`)
	c.press("missing.npz", enter)
	c.expect("Open a sample or a file", "missing.npz:.*no such file")
	c.press(escape)
	c.expect("sglab +grid:14", "▸ k")

	c.press("o", "ring:40", enter)
	c.expect("ring:40 · 40 nodes")
	path := measurementsFile(t, "from the bench.npz")
	c.press("o", filepath.Dir(path)+string(filepath.Separator))
	c.expect(`bench.npz +[\d,]+ kB`)
	c.press(tab, enter)
	c.expect("from the bench.npz · 196")
}

func TestAFileNameStaysText(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such names")
	}
	c := launch(t, Options{Input: measurementsFile(t, "\x1b]0;x\a電圧.npz")})
	c.expect(`\?\]0;x\?電圧.npz`)
	c.press("4")
	c.expect("sglab learn")
	if strings.Contains(c.written(), "\x1b]0;x") {
		t.Error("a file's name reached the terminal as an escape sequence")
	}
}

func TestSavingAsksBeforeOverwriting(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "learned.mtx")
	if err := os.WriteFile(path, []byte("precious"), 0o600); err != nil {
		t.Fatal(err)
	}
	c := launch(t, Options{Input: small})
	c.press(end)
	c.expect("Converged")
	c.press(home, "s", "learned.unknown", enter)
	c.expect(`learned.unknown:`)
	c.press(escape, "s", path, enter)
	c.expect("Overwrite it")
	c.press("n")
	c.expectGone("Overwrite it")
	if data, _ := os.ReadFile(path); string(data) != "precious" {
		t.Fatalf("after no, the file holds %q", data)
	}
	c.press(enter)
	c.expect("Overwrite it")
	c.press("y")
	c.expect("Saved")
	in, err := loaders.Read(t.Context(), path, loaders.Options{})
	if want := headless(t, small, nil).Edges; err != nil || len(in.Network.Edges) != want {
		t.Errorf("the file does not hold the %d edges of the result: %v", want, err)
	}
}

func TestHelpListsEveryKey(t *testing.T) {
	t.Parallel()
	c := launchIn(t, setup{width: 160, height: 40, host: lab.Host{Engine: lab.New(lab.Config{}), Suspends: true}}, Options{Input: small})
	c.press("?")
	for _, b := range keys.New() {
		if b.Scope != keys.Class {
			c.expect(regexp.QuoteMeta(b.Label) + " +" + regexp.QuoteMeta(b.Help))
		}
	}
	c.press("?")
	c.expectGone("Playback")
}
