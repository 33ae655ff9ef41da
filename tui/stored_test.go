package tui

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/lab"
)

func TestRunsComeBackOnlyForTheSameData(t *testing.T) {
	t.Parallel()
	ladder := func(ohms int) (netlist string) {
		for i := range 12 {
			netlist += fmt.Sprintf("R%d a%d a%d %d\n", i, i, (i+1)%12, ohms+i)
		}
		return "ladder\n" + netlist
	}
	options := Options{Input: writeFile(t, "ladder.sp", ladder(1)), RunsFolder: filepath.Join(t.TempDir(), "state")}
	simulate(t, lab.Host{}, options, func(_ *testing.T, r *rig) {
		r.keys("right", "}", "right", "}", "right", "}", "left", "left", "}", "4").shows("2 of 4")
		r.keys("down", "p", "down", "d").shows("3 runs")
	})
	simulate(t, lab.Host{}, options, func(t *testing.T, r *rig) {
		r.keys("4").shows("3 runs", `▶ +1 +5 +5 `, ` 2 +6 +5 .* 100% .*(converged|exhausted)`, `◆ +3 +7 +5 `)
		if err := os.WriteFile(options.Input, []byte(ladder(100)), 0o600); err != nil {
			t.Fatal(err)
		}
		r.keys("r", "}").shows("1 run\\.")
	})
	simulate(t, lab.Host{}, options, func(_ *testing.T, r *rig) { r.keys("4").shows("1 run\\.") })

	files, _ := filepath.Glob(filepath.Join(options.RunsFolder, "runs-*.json"))
	for _, path := range files {
		if err := os.Truncate(path, 40); err != nil {
			t.Fatal(err)
		}
	}
	simulate(t, lab.Host{}, options, func(_ *testing.T, r *rig) { r.shows("earlier runs was damaged", "■ ") })
	simulate(t, lab.Host{}, options, func(_ *testing.T, r *rig) { r.shows("not damaged") })
}

func TestQuittingKeepsTheRunAndHandsItToTheHost(t *testing.T) {
	t.Parallel()
	var last lab.Record
	folder := t.TempDir()
	host := lab.Host{Engine: lab.New(lab.Config{}), Parting: func(r lab.Record) { last = r }}
	c := launchIn(t, setup{width: 80, height: 24, host: host}, Options{Input: small, RunsFolder: folder})
	c.press(right, end)
	c.expect(`k +6`, "Converged")
	c.press("q")
	if err := c.expectExit(); err != nil || last.Job.Params.K != 6 || last.Report == nil {
		t.Fatalf("got %+v and the error %v", last, err)
	}
	stored, err := lab.Store{Folder: folder}.Load(last.Digest)
	if err != nil || !slices.ContainsFunc(stored, func(r lab.Record) bool { return r.Job.Params == last.Job.Params }) {
		t.Errorf("the store has %+v, and the error %v", stored, err)
	}
}

func TestAStoreThatCannotBeWrittenIsAWarning(t *testing.T) {
	t.Parallel()
	options := Options{Input: small, RunsFolder: filepath.Join(writeFile(t, "file", ""), "state")}
	simulate(t, lab.Host{}, options, func(_ *testing.T, r *rig) { r.shows("runs cannot be kept", "■ converged") })
}

func TestTheTableIsSavedAsASweep(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "runs.csv")
	simulate(t, lab.Host{}, Options{Input: small}, func(t *testing.T, r *rig) {
		r.keys("right", "}", "4", "s").shows("Save the table", "2 runs on grid:14", "grid-14-runs.csv")
		r.keys(path, "enter")
		text, _ := os.ReadFile(path)
		rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		if err != nil || len(rows) != 3 {
			t.Fatalf("wrote %q: %v", text, err)
		}
		want := headless(t, small, nil)
		for name, value := range map[string]any{"k": 5, "edges": want.Edges, "recall": want.Scores.Recall, "status": "converged"} {
			if got := rows[1][slices.Index(rows[0], name)]; got != fmt.Sprint(value) {
				t.Errorf("%s is %s, want %v", name, got, value)
			}
		}
	})
}

func TestPreparationsAreNotRankedTogether(t *testing.T) {
	t.Parallel()
	simulate(t, lab.Host{}, Options{Input: "cloud:60"}, func(_ *testing.T, r *rig) {
		r.keys("up", "up", "right", "}", "4").shows("likelihood", "Score against density.*prepare centre", "●2", "not [●○]1")
	})
}
