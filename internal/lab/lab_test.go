package lab

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

func jobFor(input string, change func(*model.Params)) Job {
	job := Job{Spec: run.Spec{Input: input}, Params: model.DefaultParams()}
	if change != nil {
		change(&job.Params)
	}
	return job
}

// must returns a value that the test cannot go on without.
func must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}

func finished(ctx context.Context, l *Lab, job Job) *Run {
	r := must(l.Start(ctx, job))
	must(r.await(ctx))
	return r
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("never saw", what)
		}
	}
}

func (l *Lab) holding() (runs, watchers int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.runs {
		watchers += r.watchers
	}
	return len(l.runs), watchers
}

func TestARunIsSharedUntilItsLastWatcherLeaves(t *testing.T) {
	l := New(Config{Acquire: func(ctx context.Context) (func(), error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}})
	first, leaveFirst := context.WithCancel(t.Context())
	second, leaveSecond := context.WithCancel(t.Context())
	defer leaveSecond()
	job := jobFor("grid:5", nil)
	r := must(l.Start(first, job))
	if must(l.Start(second, job)) != r {
		t.Error("the same job was started twice")
	}
	leaveFirst()
	eventually(t, "one watcher left", func() bool { _, watchers := l.holding(); return watchers == 1 })
	if r.State().Done {
		t.Error("the run ended while it was being watched")
	}
	leaveSecond()
	<-r.Done()
	if !errors.Is(r.State().Err, context.Canceled) {
		t.Errorf("unwatched, the run ended with %v", r.State().Err)
	}
	if must(l.Start(t.Context(), job)) == r {
		t.Error("a cancelled run was handed out again")
	}
}

func TestUnwatchedRunsStayWithinTheMemoryLimit(t *testing.T) {
	size := finished(t.Context(), New(Config{}), jobFor("grid:12", nil)).State().bytes()
	l := New(Config{Memory: 3 * size})
	var job Job
	var last *Run
	for seed := range 12 {
		ctx, release := context.WithCancel(t.Context())
		job = jobFor("grid:12", func(p *model.Params) { p.Seed = seed })
		last = finished(ctx, l, job)
		release()
	}
	eventually(t, "every watcher leave", func() bool { _, watchers := l.holding(); return watchers == 0 })
	if runs, _ := l.holding(); runs < 2 || runs > 4 {
		t.Errorf("%d runs are held in the memory for about 3", runs)
	}
	if must(l.Start(t.Context(), job)) != last {
		t.Error("the latest run was not kept")
	}
}

func TestOneTurnAtATimeIsEnough(t *testing.T) {
	slot := make(chan struct{}, 1)
	var turns atomic.Int32
	l := New(Config{Acquire: func(ctx context.Context) (func(), error) {
		select {
		case slot <- struct{}{}:
			turns.Add(1)
			return func() { <-slot }, nil
		case <-time.After(time.Minute):
			return nil, errors.New("a turn was acquired twice")
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}})
	r := finished(t.Context(), l, LessonJob())
	if got, want := int(turns.Load()), len(r.State().Steps); got != want {
		t.Errorf("%d steps took %d turns", want, got)
	}
	must(r.Lesson(t.Context()))
	must(r.Summary(t.Context()))
	before := turns.Load()
	must(r.Summary(t.Context()))
	must(r.Drawing(t.Context(), Tree, Real))
	if turns.Load() != before || len(slot) > 0 {
		t.Error("what was remembered took another turn, or a turn was never ended")
	}
}

func TestAPanicBecomesTheRunsError(t *testing.T) {
	l := New(Config{Acquire: func(context.Context) (func(), error) { panic("a fault") }})
	r := must(l.Start(t.Context(), jobFor("grid:5", nil)))
	<-r.Opened()
	if _, err := r.await(t.Context()); err == nil || !strings.Contains(err.Error(), "a fault") {
		t.Errorf("got %v", err)
	}
}

func TestAFileThatChangesIsReadAgain(t *testing.T) {
	l, path := New(Config{}), filepath.Join(t.TempDir(), "network.mtx")
	for input, nodes := range map[string]int{"grid:4": 16, "grid:7": 49} {
		if err := loaders.WriteNetwork(t.Context(), path, *must(sample.Generate(input)).Network); err != nil {
			t.Fatal(err)
		}
		if got := finished(t.Context(), l, jobFor(path, nil)).State().Report().Nodes; got != nodes {
			t.Errorf("the file holds %d nodes, and the run %d", nodes, got)
		}
	}

	r, before := finished(t.Context(), l, jobFor(path, nil)), must(os.ReadFile(path))
	if err := l.Save(t.Context(), r, path, true); err == nil || string(must(os.ReadFile(path))) != string(before) {
		t.Errorf("saving over the input gave %v", err)
	}
	if err := l.Save(t.Context(), r, path+".csv", false); err != nil {
		t.Error(err)
	}
	if err := l.Save(t.Context(), r, path+".csv", false); !errors.Is(err, fs.ErrExist) {
		t.Errorf("saving twice gave %v", err)
	}
}

func TestCommand(t *testing.T) {
	job := jobFor("-it's mine.csv", func(p *model.Params) { p.K, p.Beta, p.M, p.Refine = 7, 1.0/3, 20, model.RefineFull })
	job.Spec.Truth, job.Spec.Read = "grid:9", loaders.Options{Currents: "$HOME/y.csv", NodesIn: loaders.Columns}
	const want = `sglab learn './-it'\''s mine.csv' --currents '$HOME/y.csv' --truth grid:9 --nodes-in columns ` +
		`-k 7 -r 5 --tol 1e-12 --beta 0.3333333333333333 --refine full -m 20`
	if got := job.Command(); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestCommandHasEveryOptionForReading(t *testing.T) {
	for field := range reflect.TypeFor[loaders.Options]().Fields() {
		job := jobFor("data.csv", func(*model.Params) {})
		reflect.ValueOf(&job.Spec.Read).Elem().FieldByIndex(field.Index).SetString("given")
		if !strings.Contains(job.Command(), " given ") {
			t.Errorf("%s is missing from: %s", field.Name, job.Command())
		}
	}
}
