package loaders_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sglab/sglab/loaders"
)

// A netlistMaker writes random netlists in which each of the nodes n0, n1, …
// has one resistance to ground. It avoids what ngspice 39 refuses or garbles: a
// sign between an operator and a name, and a conditional inside a conditional.
type netlistMaker struct {
	*rand.Rand
	strings.Builder
}

func (m *netlistMaker) pick(choices ...string) string { return choices[m.IntN(len(choices))] }

func (m *netlistMaker) operand(names []string, depth int) string {
	switch kind := m.IntN(10); {
	case depth > 0 && kind < 2:
		return "(" + m.expression(names, depth-1) + ")"
	case depth > 0 && kind == 2:
		return m.pick("abs", "sin", "atan", "tanh", "sgn", "sqr", "half") + "(" + m.expression(names, depth-1) + ")"
	case depth > 0 && kind == 3:
		return m.pick("min", "max") + "(" + m.expression(names, depth-1) + "," + m.expression(names, depth-1) + ")"
	case depth > 0 && kind == 4:
		return fmt.Sprintf("(%s %s 2.1 ? %s : 7)", m.operand(names, 0), m.pick("<", ">=", "!=", "&&"), m.operand(names, 0))
	case kind < 8 && len(names) > 0:
		return m.pick(names...)
	}
	return m.pick("2", "3", "1.5", ".25", "4e-1", "0.002k", "1500m", "5Ohm")
}

func (m *netlistMaker) expression(names []string, depth int) string {
	s := m.pick("", "", "", "-") + m.operand(names, depth)
	for range m.IntN(4) {
		s += m.pick("", " ") + m.pick("+"+m.operand(names, depth), "- "+m.operand(names, depth), "*"+m.operand(names, depth),
			"/"+m.pick("2", "-4", "(1+2)"), "+-3", m.pick("**", "^")+m.pick("2", "0.5", "1.5"))
	}
	return s
}

// positive returns a value from 1 to 5 that depends on all of an expression.
func (m *netlistMaker) positive(names ...string) string {
	if m.IntN(4) == 0 {
		return m.pick("2", "3.5", "0.004k")
	}
	return fmt.Sprintf(m.pick("{%s}", "'%s'"), "3+atan("+m.expression(names, 1)+")")
}

// some returns assignments to a random choice of the names.
func (m *netlistMaker) some(names []string, value func() string) (s string) {
	for _, name := range names {
		if m.IntN(2) == 0 {
			s += m.pick(" ", " ", "\n+ ") + name + m.pick("=", " = ") + value()
		}
	}
	return s
}

func (m *netlistMaker) netlist(nodes int) string {
	all := []string{"a", "b", "c"}
	fmt.Fprintf(m, "title\n.func half(x) {x/2}\n.param a=%s\n.param b=%s\n.param c = 1 + (a + b) / 2\n", m.positive(), m.positive("a"))
	fmt.Fprintf(m, ".model film r(rsh=%s narrow=0.1u tc1=2m)\n%s\n", m.positive(all...), m.pick("", ".temp 60", ".options temp=10 tnom=20"))
	value := func() string { return m.positive(all...) }
	element := func(name, from, to string, subcircuits int) {
		if m.IntN(3) > 0 && subcircuits > 0 {
			fmt.Fprintf(m, "X%s %s %s s%d%s\n", name, from, to, m.IntN(subcircuits), m.some(all[:2], value))
			return
		}
		fmt.Fprintf(m, "R%s %s %s %s%s\n", name, from, to, m.pick(value(), value(), "r="+value(), "film l=3u w=1u", "2k film"),
			m.some([]string{"m", "scale", "dtemp", "tc2"}, func() string { return m.pick("2", "0.5") }))
	}
	const subcircuits = 3
	for i := range subcircuits {
		fmt.Fprintf(m, ".subckt s%d p q %sa=%s b=%s\n", i, m.pick("", "params: "), m.positive(), m.pick("2", "{a}", "{b*2}"))
		element("1", "p", "q", i)
		element("2", "q", "p", i)
		m.WriteString(".ends\n")
	}
	for i := range nodes {
		if i%2 == 0 {
			element(strconv.Itoa(i), fmt.Sprint("n", i), "0", subcircuits)
		} else {
			fmt.Fprintf(m, "R%d n%[1]d 0 {1+abs(%s)}\n", i, m.expression(all, 2))
		}
		fmt.Fprintf(m, "I%d 0 n%[1]d 1\n", i)
	}
	return m.String() + ".control\nset numdgt=12\nop\nprint all\n.endc\n.end\n"
}

func TestNetlistsEvaluateAsInNgspice(t *testing.T) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("needs ngspice")
	}
	const netlists, nodes = 30, 12
	for seed := range uint64(netlists) {
		netlist := (&netlistMaker{Rand: rand.New(rand.NewPCG(seed, 0))}).netlist(nodes)
		path := create(t, "random.sp", netlist)
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		out, _ := exec.CommandContext(ctx, "ngspice", "-b", path).CombinedOutput() // it fails where there is no .print
		cancel()
		volts := map[string]float64{}
		for _, row := range regexp.MustCompile(`(?m)^(n\d+) = (\S+)`).FindAllStringSubmatch(string(out), -1) {
			volts[row[1]], _ = strconv.ParseFloat(row[2], 64)
		}
		in, err := loaders.Read(t.Context(), path, loaders.Options{})
		if err != nil || len(volts) != nodes || len(in.Network.Edges) != nodes {
			t.Fatalf("seed %d: %v\n%s\n%s", seed, err, netlist, out)
		}
		for _, e := range in.Network.Edges {
			if name := in.Network.Name(int(e.S)); !(math.Abs(volts[name]*e.W-1) < 1e-8) {
				t.Fatalf("seed %d: %s has %g ohms, and %g in ngspice\n%s", seed, name, 1/e.W, volts[name], netlist)
			}
		}
	}
}
