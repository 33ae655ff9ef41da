package session

import (
	"context"
	"strings"
	"testing"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/model"
)

// runNext runs the oldest task that was asked for.
func (w *Work) runNext() {
	task := w.queue[0]
	w.queue = w.queue[1:]
	task().(ResultMsg)()
}

func echo(text string) func(context.Context) (string, error) {
	return func(ctx context.Context) (string, error) { return text, ctx.Err() }
}

func TestASlotNeverShowsAnotherRunsResult(t *testing.T) {
	var work Work
	var slot Slot[int, string]
	old, current := &Player{work: &work, ctx: t.Context(), serial: 1}, &Player{work: &work, ctx: t.Context(), serial: 2}
	slot.Get(old, 0, echo("old"))
	work.runNext()
	slot.Get(old, 1, echo("old, and late"))
	for range 2 {
		if r := slot.Get(current, 1, echo("current")); r.Ready {
			t.Fatalf("the current run was given %q", r.Value)
		}
		work.runNext()
	}
	if r := slot.Get(current, 1, echo("again")); !r.Current || r.Value != "current" || len(work.queue) > 0 {
		t.Errorf("got %+v, with %d tasks left", r, len(work.queue))
	}
}

func TestASlotSkipsToTheNewestRequest(t *testing.T) {
	for _, paused := range []bool{false, true} {
		var work Work
		var slot Slot[int, string]
		p := &Player{work: &work, ctx: t.Context(), serial: 1, Paused: paused}
		for key, text := range []string{"first", "skipped", "newest"} {
			slot.Get(p, key, echo(text))
		}
		work.runNext()
		if r := slot.Get(p, 2, echo("newest")); r.Current || r.Ready == paused {
			t.Errorf("paused %t: the request that was overtaken gave %+v", paused, r)
		}
		work.runNext()
		if r := slot.Get(p, 2, nil); r.Value != "newest" {
			t.Errorf("paused %t: got %+v", paused, r)
		}
	}
}

func TestAPanicInASlotIsItsError(t *testing.T) {
	var work Work
	var slot Slot[int, string]
	p := &Player{work: &work, ctx: t.Context(), serial: 1}
	slot.Get(p, 0, func(context.Context) (string, error) { panic("a fault") })
	work.runNext()
	if r := slot.Get(p, 0, nil); r.Err == nil || !strings.Contains(r.Err.Error(), "a fault") {
		t.Errorf("got %+v", r)
	}
}

func TestHistoryForgetsTheOldestRunsButNotPinnedOnes(t *testing.T) {
	var h History
	for seed := range 3 * lab.MaxRecords {
		h.Current = h.recordOf(lab.Job{Params: model.Params{Seed: seed}})
		h.Pin(h.Current)
	}
	if len(h.Records) != lab.MaxRecords || h.Records[maxPinned-1].Number != maxPinned || h.Records[maxPinned].Pinned || h.Records[lab.MaxRecords-1] != h.Current {
		t.Errorf("%d records, of which those around the last pin are %+v", len(h.Records), h.Records[maxPinned-1:maxPinned+1])
	}
}
