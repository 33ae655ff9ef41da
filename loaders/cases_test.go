package loaders_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// TestMain makes the property tests repeatable, unless flags say otherwise.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "50", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// A reading is a file and what must come of it.
type reading struct {
	name, text string
	options    loaders.Options
	currents   string // the text of a second file
	want       string // as show puts it
	note       string // part of a note
	warning    string // part of a warning
	quiet      bool   // whether there must be no warning
	refusal    string // part of the error
}

// show puts a network as "3: 1-2=0.5 2-3=1", and measurements as "a[1 2] b[3 4]"
// with any currents after a bar. Names, /labels and ground appear if known.
func show(in model.Input) string {
	var parts []string
	var info model.NodeInfo
	if g := in.Network; g != nil {
		info, parts = g.NodeInfo, []string{fmt.Sprint(g.Nodes, ":")}
		for _, e := range g.Edges {
			parts = append(parts, fmt.Sprintf("%s-%s=%.12g", g.Name(int(e.S)), g.Name(int(e.T)), e.W))
		}
	} else {
		m := in.Measurements
		info = m.NodeInfo
		for i := range m.X.Rows {
			row := fmt.Sprint(m.X.Row(i))
			if m.HasCurrents() {
				row += fmt.Sprint("|", m.Y.Row(i))
			}
			if m.Names != nil {
				row = m.Names[i] + row
			}
			parts = append(parts, row)
		}
	}
	if info.Labels != nil {
		parts = append(parts, "/"+strings.Join(info.Labels, "/"))
	}
	if info.Ground {
		parts = append(parts, "ground")
	}
	return strings.Join(parts, " ")
}

func create(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func checkAll(t *testing.T, file string, readings []reading) {
	t.Helper()
	for _, r := range readings {
		t.Run(cmp.Or(r.name, r.refusal), func(t *testing.T) {
			if r.currents != "" {
				r.options.Currents = create(t, "currents.csv", r.currents)
			}
			r.check(t, create(t, file, r.text))
		})
	}
}

func (r reading) check(t *testing.T, path string) {
	t.Helper()
	in, err := loaders.Read(t.Context(), path, r.options)
	switch {
	case r.refusal != "" && err == nil:
		t.Errorf("%s: read %.300s, want an error with %q", path, show(in), r.refusal)
	case r.refusal != "":
		file, cause, _ := strings.Cut(err.Error(), ": ")
		if file != path && file != r.options.Currents || !strings.Contains(cause, r.refusal) || strings.ContainsAny(cause, "\n\x1b") {
			t.Errorf("got %q, want one line with the path and %q", err, r.refusal)
		}
	case err != nil:
		t.Error(err)
	case show(in) != r.want:
		t.Errorf("%s:\n got %s\nwant %s\n%q", path, show(in), r.want, in.Notes)
	case !strings.Contains(strings.Join(in.Notes, "\n"), r.note):
		t.Errorf("%s: the notes %q lack %q", path, in.Notes, r.note)
	case !strings.Contains(strings.Join(in.Warnings, "\n"), r.warning), r.quiet && len(in.Warnings) > 0:
		t.Errorf("%s: got the warnings %q, want %q", path, in.Warnings, r.warning)
	}
}

// python returns a function that runs a script in dir and returns its output.
// It skips the test unless some Python has the modules.
func python(t testing.TB, dir, modules string) func(script string) string {
	t.Helper()
	for _, program := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(program, "-c", "import "+modules).Run() != nil {
			continue
		}
		return func(script string) string {
			cmd := exec.Command(program, "-W", "ignore", "-c", "import "+modules+"\n"+script)
			cmd.Dir = dir
			out, err := cmd.CombinedOutput()
			if err != nil {
				t.Fatalf("python: %v\n%s", err, out)
			}
			return strings.TrimSpace(string(out))
		}
	}
	t.Skip("needs Python with " + modules)
	return nil
}
