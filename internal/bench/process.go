package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/sglab/sglab/model"
)

// usage is what one process took.
type usage struct {
	wall, megabytes float64
	output          []byte
}

func execute(ctx context.Context, command ...string) (usage, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	if err != nil {
		return usage{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
	}
	return usage{time.Since(start).Seconds(), peakBytes(cmd.ProcessState) / 1e6, output}, nil
}

func (b *bench) ours(args ...string) []string { return append([]string{b.file("sglab")}, args...) }

func (b *bench) theirs(args ...string) []string {
	return append([]string{b.python, b.file("baseline/main.py")}, args...)
}

// race runs the commands in turn, and returns the fastest run of each.
func (b *bench) race(ctx context.Context, commands ...[]string) ([]usage, error) {
	const patience = 20 // seconds, past which a command is not repeated
	best := make([]usage, len(commands))
	for round := range b.runs {
		for i, command := range commands {
			if best[i].wall > patience {
				continue
			}
			took, err := execute(ctx, command...)
			if err != nil {
				return nil, err
			}
			if round == 0 || took.wall < best[i].wall {
				best[i] = took
			}
		}
	}
	return best, nil
}

// A duel is both programs learning from the same measurements.
type duel struct {
	name, data string
	ours       struct {
		usage
		model.Report
	}
	theirs struct {
		usage
		Seconds, Neighbours, Loop float64
		Iterations                int
		SomeNeighbours            map[int32][]int32 `json:"some_neighbours"`
	}
}

// duel has the baseline measure a network, and both programs learn it into
// ours.mtx and theirs.mtx.
func (b *bench) duel(ctx context.Context, network, noise string, ourFlags, theirFlags []string) (*duel, error) {
	d := &duel{name: filepath.Base(network)}
	d.data = b.file(strings.ReplaceAll(d.name, ":", "") + "-" + noise + ".npz")
	if _, err := execute(ctx, b.theirs("measure", network, d.data, "--noise", noise)...); err != nil {
		return nil, err
	}
	took, err := b.race(ctx,
		append(b.ours("learn", d.data, "-o", b.file("ours.mtx"), "--json"), ourFlags...),
		append(b.theirs("learn", d.data, b.file("theirs.mtx")), theirFlags...))
	if err != nil {
		return nil, err
	}
	d.ours.usage, d.theirs.usage = took[0], took[1]
	if err := json.Unmarshal(took[0].output, &d.ours.Report); err != nil {
		return nil, err
	}
	return d, json.Unmarshal(took[1].output, &d.theirs)
}

// scores judges the last duel's two networks.
func (b *bench) scores(ctx context.Context, network string) (scores [2]model.Scores, err error) {
	for i, learned := range []string{"ours.mtx", "theirs.mtx"} {
		if scores[i], err = b.score(ctx, learned, network); err != nil {
			return scores, err
		}
	}
	return scores, nil
}

// score judges a network in the scratch folder.
func (b *bench) score(ctx context.Context, learned, network string) (scores model.Scores, err error) {
	took, err := execute(ctx, b.ours("compare", b.file(learned), network, "--json")...)
	if err == nil {
		err = json.Unmarshal(took.output, &scores)
	}
	return scores, err
}
