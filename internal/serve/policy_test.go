package serve

import (
	"context"
	"errors"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sglab/sglab/internal/lab"
	"github.com/sglab/sglab/internal/run"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func TestPolicyAdmits(t *testing.T) {
	t.Chdir(t.TempDir())
	const square = "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 1\n3 2 2\n4 3 1\n4 1 3\n"
	if err := errors.Join(os.Mkdir("week", 0o700), os.WriteFile("week/a.mtx", []byte(square), 0o600), os.WriteFile("a.mtx", []byte(square), 0o600)); err != nil {
		t.Fatal(err)
	}
	teachers, first := model.DefaultParams(), run.Spec{Input: "week/a.mtx", Truth: "a.mtx"}
	teachers.K = 60
	s, err := newPolicy(t.Context(), []run.Spec{first, {Input: "grid:30"}, {Input: "a.mtx"}, first}, teachers, 400)
	if err != nil {
		t.Fatal(err)
	}
	if names := s.catalogue.Inputs; s.catalogue.Files || len(s.offers) != 3 || names[0].Name == names[2].Name {
		t.Errorf("the catalogue is %+v", s.catalogue)
	}

	for asked, want := range map[run.Spec]run.Spec{
		{Input: "a.mtx"}:      first,
		{Input: "week/a.mtx"}: first,
		{Input: "grid:+030"}:  {Input: "grid:30"},
		{Input: "torus:20", Truth: "a.mtx", Read: loaders.Options{Currents: "a.mtx"}}: {Input: "torus:20"},
	} {
		if job, err := s.admit(lab.Job{Spec: asked, Params: teachers}); err != nil || job.Spec != want {
			t.Errorf("%+v: got %+v and %v, want %+v", asked, job.Spec, err, want)
		}
	}
	for _, name := range []string{"", "week/../a.mtx", "week", "grid:/../a.mtx", "torus:21", "grid:1e9", "grid:-3", "grid:nan"} {
		if _, err := s.admit(lab.Job{Spec: run.Spec{Input: name}, Params: teachers}); err == nil {
			t.Errorf("%q was admitted", name)
		}
	}
	for want, change := range map[string]func(*model.Params){
		"k is at most 60":              func(p *model.Params) { p.K = 61 },
		"r is at most 50":              func(p *model.Params) { p.R = 51 },
		"m is at most 200":             func(p *model.Params) { p.M = 201 },
		"m is at most 100 on torus:20": func(p *model.Params) { p.M = 101 },
		"beta is at least 0.0001":      func(p *model.Params) { p.Beta = 1e-5 },
	} {
		job := lab.Job{Spec: run.Spec{Input: "torus:20"}, Params: teachers}
		change(&job.Params)
		if _, err := s.admit(job); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestIdenticalRunsAreComputedOnceAndTheCacheIsBounded(t *testing.T) {
	s, err := newPolicy(t.Context(), []run.Spec{{Input: "grid:8"}}, model.DefaultParams(), 400)
	if err != nil {
		t.Fatal(err)
	}
	var tasks atomic.Int32
	p := newScheduler(2)
	shared := lab.New(lab.Config{Memory: 1 << 20, Acquire: func(ctx context.Context) (func(), error) {
		tasks.Add(1)
		return p.enter(ctx)
	}})
	finish := func(name string, seed int) *lab.Run { // as a new visitor each time
		ctx, leave := context.WithCancel(t.Context())
		defer leave()
		job := lab.Job{Spec: run.Spec{Input: name}, Params: model.DefaultParams()}
		job.Params.Seed = seed
		r, err := (&engine{policy: s, lab: shared}).Start(ctx, job)
		if err != nil {
			t.Fatal(err)
		}
		<-r.Done()
		return r
	}
	first := finish("grid:12", 1)
	if before := tasks.Load(); finish("grid:012", 1) != first || tasks.Load() != before || before == 0 {
		t.Errorf("the same run took %d tasks, and then %d more", before, tasks.Load()-before)
	}
	for seed := range 12 { // each holds more than 100 kB
		finish("grid:12", 2+seed)
	}
	if finish("grid:12", 1) == first {
		t.Error("a run was kept beyond the limit")
	}
}
