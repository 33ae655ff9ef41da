package loaders_test

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func TestSubcircuitIsWrittenAsItWasReleased(t *testing.T) {
	path, g := filepath.Join(t.TempDir(), "block.sp"), releasedNetwork()
	if err := loaders.WriteCircuit(t.Context(), path, loaders.Circuit{Graph: g, Ports: 3, Subcircuit: "block"}); err != nil {
		t.Fatal(err)
	}
	got, _ := os.ReadFile(path)
	if want, err := os.ReadFile("testdata/released/subcircuit-1.sp"); err != nil || !bytes.Equal(got, want) {
		t.Errorf("with the error %v:\n%s", err, got)
	}
	for name, pins := range map[string]int{"a b": 1, "x\n.include y": 1, "GND": 1, "ground_as_a_pin": 5, "negative": -1} {
		if loaders.WriteCircuit(t.Context(), path, loaders.Circuit{Graph: g, Ports: pins, Subcircuit: name}) == nil {
			t.Errorf("%q was written with %d pins", name, pins)
		}
	}
}

// A chain of 1 Ω resistors runs through all the ports to ground, and 1 A goes in at its head.
func TestPortsKeepTheNamesThatSpiceReads(t *testing.T) {
	kept := strings.Fields("vdd! bus[3] net<12> /top/x1:2 n#1 +5V -12v a-b x1.n")
	replaced := []string{"a//b", "a--b", "params:", "a;b", "$x", "a=b", "f(x)", "{x}", "'x'", "+", "-0", "007", "a\n.end", "GND"}
	g := model.Graph{NodeInfo: model.NodeInfo{Names: slices.Concat(kept, replaced, []string{"0"}), Ground: true}}
	g.Nodes = len(g.Names)
	for i := range int32(g.Nodes - 1) {
		g.Edges = append(g.Edges, model.Edge{S: i, T: i + 1, W: 1})
	}
	var pins string
	for i := range g.Edges {
		pins += fmt.Sprintf(" p%d", i)
	}
	for subcircuit, cards := range map[string]string{"": "V1 p0 vdd! 0\n", "block": "X1" + pins + " block\n"} {
		path := filepath.Join(t.TempDir(), "ports.sp")
		if err := loaders.WriteCircuit(t.Context(), path, loaders.Circuit{Graph: g, Ports: g.Nodes - 1, Subcircuit: subcircuit}); err != nil {
			t.Fatal(err)
		}
		text, _ := os.ReadFile(path)
		if got := strings.Count(string(text), "* node "); got != len(replaced) {
			t.Errorf("%d names were replaced, want %d:\n%s", got, len(replaced), text)
		}
		if in, err := loaders.Read(t.Context(), path, loaders.Options{}); err != nil || !maps.Equal(byNames(*in.Network), byNames(g)) {
			t.Errorf("it reads back as %+v, with the error %v", in.Network, err)
		}
		if _, err := exec.LookPath("ngspice"); err != nil {
			continue
		}
		cmd := exec.CommandContext(t.Context(), "ngspice", "-b")
		cmd.Dir, cmd.Stdin = filepath.Dir(path), strings.NewReader("title\n.include ports.sp\n"+cards+"I1 0 p0 1\n.op\n.end\n")
		out, err := cmd.CombinedOutput()
		if !regexp.MustCompile(fmt.Sprintf(`\bp0\s+%s`, regexp.QuoteMeta(fmt.Sprintf("%e", float64(len(g.Edges)))))).Match(out) {
			t.Errorf("ngspice does not find %d V, and ends with %v:\n%s", len(g.Edges), err, out)
		}
	}
}
