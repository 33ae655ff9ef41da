package cli

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/run"
)

func TestNgspiceFindsTheErrorsOfAReduction(t *testing.T) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("needs ngspice")
	}
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	netlist, nodes := supplyMesh(random)
	var ports []string
	for i := 1; i < len(nodes); i += 4 {
		ports = append(ports, nodes[i])
	}
	pins := strings.Join(ports, " ")
	for name, text := range map[string]string{"true.sp": netlist, "ports.txt": pins, "use.sp": ".include block.sp\nX1 " + pins + " block\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "sglab", "reduce", "true.sp", "--ports", "ports.txt", "--density", "2", "--subckt", "block", "-o", "block.sp", "--json")
	cmd.Dir = dir
	out, err := cmd.Output()
	var report run.ReduceReport
	if err == nil {
		err = json.Unmarshal(out, &report)
	}
	if err != nil || report.After.Resistors != 26 {
		t.Fatalf("%v\n%s", err, out)
	}

	// A load on each port in turn gives the voltages under any loads. Ground comes last.
	n := len(ports) + 1
	var responses [2][][]float64
	for k, netlist := range []string{"true.sp", "use.sp"} {
		for i := range ports {
			currents := make([]float64, len(ports))
			currents[i] = 1
			responses[k] = append(responses[k], append(operatingPoint(t, dir, netlist, ports, currents), 0))
		}
		responses[k] = append(responses[k], make([]float64, n))
	}
	errorUnder := func(current func() float64, centred bool) float64 {
		var gap, size float64
		for range 5000 {
			y, v := make([]float64, n), [2][]float64{make([]float64, n), make([]float64, n)}
			for i := range y {
				y[i] = current()
			}
			for k := range v {
				if centred {
					floats.AddConst(-floats.Sum(y)/float64(n), y)
				}
				for i, column := range responses[k] {
					floats.AddScaled(v[k], y[i], column)
				}
				if centred {
					floats.AddConst(-floats.Sum(v[k])/float64(n), v[k])
				}
			}
			gap, size = gap+math.Pow(floats.Distance(v[0], v[1], 2), 2), size+floats.Dot(v[0], v[0])
		}
		return math.Sqrt(gap / size)
	}
	var misses []float64
	for i := range n {
		for j := range i {
			resistance := func(g [][]float64) float64 { return g[i][i] + g[j][j] - 2*g[i][j] }
			misses = append(misses, math.Abs(resistance(responses[1])/resistance(responses[0])-1))
		}
	}
	slices.Sort(misses)

	for name, c := range map[string]struct{ said, found, within float64 }{
		"voltage":    {float64(report.VoltageError), errorUnder(random.NormFloat64, true), 0.03},
		"load":       {float64(report.LoadError), errorUnder(random.Float64, false), 0.25}, // sglab tries only 16 loads
		"resistance": {float64(report.ResistanceError), misses[(len(misses)-1)/2], 0.01},
	} {
		if !(math.Abs(c.said/c.found-1) < c.within) || c.found > 0.15 {
			t.Errorf("the %s error is said to be %g, and ngspice finds %g", name, c.said, c.found)
		}
	}
}
