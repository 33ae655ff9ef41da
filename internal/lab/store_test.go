package lab

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/sglab/sglab/model"
)

func recorded(t *testing.T, job Job) Record {
	r := finished(t.Context(), New(Config{}), job)
	record := Record{Job: job}
	var course Course
	course.Extend(r.State().Steps)
	record.Take(r.State(), course)
	record.Quality = must(r.Summary(t.Context()))
	return record
}

func seeded(r Record, seed int) Change {
	r.Job.Params.Seed = seed
	return Change{Record: r}
}

// The file was written by the first release that kept runs: of grid:4 with the
// defaults, and then, pinned, with k = 3 and full refinement.
func TestAReleasedFileOfRunsOpensWhole(t *testing.T) {
	now := recorded(t, jobFor("grid:4", nil))
	store := Store{t.TempDir()}
	if err := os.WriteFile(store.path(now.Digest), must(os.ReadFile("../../loaders/testdata/released/runs-1.json")), 0o600); err != nil {
		t.Fatal(err)
	}
	runs, err := store.Load(now.Digest)
	if err != nil || len(runs) != 2 {
		t.Fatalf("got %d runs: %v", len(runs), err)
	}
	plain, refined := runs[0], runs[1]
	alike := func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool { return near(x, y, 1e-6) })
	}
	if plain.Job.Params != now.Job.Params || plain.Traits != now.Traits || plain.Pinned || plain.Report.Edges != now.Report.Edges ||
		plain.Quality.Scores.Recall != now.Quality.Scores.Recall || !alike(plain.SMax, now.SMax) || !alike(plain.Added, now.Added) ||
		!alike(plain.Quality.Spectrum.Values, now.Quality.Spectrum.Values) {
		t.Errorf("the first run is %+v, and today it is %+v", plain, now)
	}
	if !refined.Pinned || refined.Job.Params.K != 3 || refined.Report.Edges != 24 || refined.Report.Refinement.Verdict != model.Exact {
		t.Errorf("the second run is %+v", refined)
	}
}

func TestProgramsAtOnceLoseNoneOfEachOthersRuns(t *testing.T) {
	const programs, each = 4, 5
	r, store := recorded(t, jobFor("grid:4", nil)), Store{filepath.Join(t.TempDir(), "new")}
	var running sync.WaitGroup
	for program := range programs {
		running.Go(func() {
			for i := range each {
				if err := store.Apply([]Change{seeded(r, 0), seeded(r, 1+program*each+i)}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	running.Wait()
	runs := must(store.Load(r.Digest))
	if len(runs) != 1+programs*each || !reflect.DeepEqual(runs[0].Quality.Scores, r.Quality.Scores) {
		t.Errorf("%d runs are left, of which the first is %+v", len(runs), runs[0])
	}
}

func TestAStoreKeepsWithinItsLimits(t *testing.T) {
	r, store := recorded(t, jobFor("grid:4", nil)), Store{t.TempDir()}
	for i := range maxStoreFiles + 5 {
		if err := os.WriteFile(store.path(fmt.Sprint(i)), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	changes := []Change{seeded(r, 0)}
	changes[0].Pinned = true
	for seed := range MaxRecords + 3 {
		changes = append(changes, seeded(r, 1+seed))
	}
	if err := store.Apply(changes); err != nil {
		t.Fatal(err)
	}
	runs, files := must(store.Load(r.Digest)), must(filepath.Glob(store.path("*")))
	if len(runs) != MaxRecords || !runs[0].Pinned || runs[1].Job.Params.Seed != 5 || len(files) != maxStoreFiles {
		t.Errorf("%d files, and %d runs from the seeds %d, %d", len(files), len(runs), runs[0].Job.Params.Seed, runs[1].Job.Params.Seed)
	}

	r.Report.Notes = []string{strings.Repeat("x", maxFileBytes/2)}
	if err := store.Apply([]Change{seeded(r, 1000), seeded(r, 1001)}); err != nil {
		t.Fatal(err)
	}
	if size := must(os.Stat(store.path(r.Digest))).Size(); size > maxFileBytes {
		t.Errorf("the file has %d bytes", size)
	}
}

func TestAFileThatCannotBeUsedIsNeverOverwritten(t *testing.T) {
	r := recorded(t, jobFor("grid:4", nil))
	good := must(encodeRuns([]Record{r}, r.Digest))
	changed := func(old, to string) []byte { return bytes.Replace(good, []byte(old), []byte(to), 1) }
	for name, test := range map[string]struct {
		text []byte
		ends string // the name that it ends up with
	}{
		"cut short":    {good[:len(good)/2], ".json.damaged"},
		"other data":   {changed(r.Digest, "0"), ".json.damaged"},
		"out of range": {changed(`"k":5`, `"k":-5`), ".json.damaged"},
		"no result":    {changed(`"report"`, `"lost"`), ".json.damaged"},
		"newer":        {changed(`"version":1,`, `"version":2,"runs":"changed",`), ".json"},
	} {
		store := Store{t.TempDir()}
		if err := os.WriteFile(store.path(r.Digest), test.text, 0o600); err != nil {
			t.Fatal(err)
		}
		if runs, err := store.Load(r.Digest); err == nil || runs != nil {
			t.Errorf("%s: got %d runs and the error %v", name, len(runs), err)
		}
		err := store.Apply([]Change{{Record: r}})
		kept, _ := os.ReadFile(strings.TrimSuffix(store.path(r.Digest), ".json") + test.ends)
		if !bytes.Equal(kept, test.text) || (err != nil) != (name == "newer") {
			t.Errorf("%s: storing gave %v, and left %q", name, err, kept)
		}
	}
}
