package loaders_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sglab/sglab/loaders"
)

func TestNetlists(t *testing.T) {
	bomb := "t\nX a b s40\n.subckt s0 p q\nR p q 1\n.ends\n"
	for i := range 40 {
		bomb += fmt.Sprintf(".subckt s%d p q\nX1 p m s%d\nX2 m q s%[2]d\n.ends\n", i+1, i)
	}
	checkAll(t, "c.sp", []reading{
		{name: "ground goes last", text: "divider\nR1 0 in 2\nr2 IN out 4\nR3 out GND 8\n.end\n", want: "3: in-out=0.25 in-0=0.5 out-0=0.125 ground"},
		{name: "no title", text: "R1 a b 2\nR2 b c 4\n", want: "3: a-b=0.5 b-c=0.25", note: "no title"},
		{name: "no title, worded name", text: "Rload a b 2\nR2 b c 4\n", want: "3: a-b=0.5 b-c=0.25"},
		{name: "no title, a parameter", text: "Rtop a b r\n.param r=2\nR2 b a 2\n", want: "2: a-b=1"},
		{name: "no title, a coefficient", text: "Rtop a b 2 tc=1\nR2 b c 4\n", want: "3: a-b=0.5 b-c=0.25"},
		{name: "no title, a source without a value", text: "Vin a 0\nR1 a b 2\n", want: "2: b-0=0.5 ground"},
		{name: "no title, an instance", text: "Xtop a b s\n.subckt s p q\nR1 p q 2\n.ends\n", want: "2: a-b=0.5"},
		{name: "title after an empty line", text: "\nThe divider\nR1 a b 2\n", want: "2: a-b=0.5"},
		{name: "library sections", text: "t\n.lib slow\nR1 a b 1\n.endl\nR2 a b 2\n", want: "2: a-b=0.5", note: ".lib"},
		{name: "only a subcircuit", text: "t\n.param r=2\n.subckt s p q\nR1 p q {r}\n.ends\n", want: "2: p-q=0.5", note: "nothing uses"},
		{name: "ground as a port", text: "t\n.subckt s p gnd\nR1 p gnd 2\n.ends\nX1 a b s\n", want: "2: a-0=0.5 ground", note: "not a port"},
		{text: "t\n.subckt s p\nR1 p m 1\n.ends\nX1 a s\nx1 b s\n", refusal: `line 6: there is already an instance called "x1"`},
		{name: "title like a card", text: "Resistor mesh test 1\nR2 b c 4\n", want: "2: b-c=0.25", note: "title"},
		{name: "title with a node in it", text: "Just a divider\nR2 a b 4\n", want: "2: a-b=0.25"},
		{name: "numbers", text: "*\nR1 10 2 1\nR2 2 1 2\n", want: "3: 1-2=0.5 2-10=1"},
		{name: "parallel", text: "*\nR1 a b 2\nR2 b a 2\nR3 a b 4 m=4\n", want: "2: a-b=2"},
		{
			name: "suffixes", text: "*\nR1 0 a 1k\nR2 0 b 2MEG\nR3 0 c 4M\nR4 0 d 5kOhm\nR5 0 e 1e-3k\nR6 0 f 2k5\nR7 0 g 10ohms\nR8 0 h 1µ\nR9 0 i 1000mil\n",
			want: "10: a-0=0.001 b-0=5e-07 c-0=250 d-0=0.0002 e-0=1 f-0=0.0004 g-0=0.1 h-0=1000000 i-0=39.3700787402 ground",
		},
		{name: "comments and continuations", text: "t\nR1 a ; why\n* aside\n+ b\n+2 $ two\nR2 b c r = 4 // four\n.control\nrun\n.endc\n.end\nR3 c d 1\n", want: "3: a-b=0.5 b-c=0.25"},
		{name: "shorts and opens", text: "t\nV1 a 0 DC 5\nR1 a b 2\nL1 b c 1u\nR2 c d 4\nR3 b c 1\nC1 d e 1p\nI1 0 d PULSE(0 1 0)\nR4 d f 0\n", want: "3: b-d=0.25 b-0=0.5 ground"},
		{
			name: "subcircuits", text: "t\n.global vdd\n.param unit=2\nX1 a b two\nx2 b 0 TWO r={unit*2}\n.subckt two p q params: r=unit\nXi p m one v='r'\nR2 m q {r}\n.subckt one s t v=1\nR1 s t {v}\nR9 s vdd {(1+1)**3}\n.ends\n.ends two\n",
			want: "6: a-X1.m=0.5 a-vdd=0.125 b-X1.m=0.5 b-vdd=0.125 b-x2.m=0.25 x2.m-0=0.25 ground",
		},
		{text: "t\nR1 a b 1\nD1 a b model\n", refusal: `line 3: "D1" is a diode`},
		{text: "Q1 c b e npn\nR1 c b 1\n", refusal: `line 1: "Q1" is a transistor`},
		{text: "t\nR1 a b\n", refusal: "has no value"},
		{text: "t\nR1 a b 1,5\n", refusal: "after its value"},
		{text: "t\nR1 a b -1\n", refusal: "not a positive"},
		{text: "R1 a b big\nR2 a b 1\n", refusal: "neither a number nor a parameter"},
		{text: "t\n.param p={p+1}\nR1 a b {p}\n", refusal: "defined by itself"},
		{text: "t\nX1 a b s\n", refusal: "is not defined"},
		{text: "t\nX1 a s\n.subckt s p q\n.ends\n", refusal: "has 1 node"},
		{text: "t\nX1 a s\n.subckt s p\nX2 p s\n.ends\n", refusal: "contains itself"},
		{text: "t\n.subckt s p\nR1 p 0 1\n", refusal: "no .ends"},
		{text: "t\n.include c.sp\n", refusal: "in a circle"},
		{text: "t\n.include gone.sp\n", refusal: "no such file"},
		{text: "t\nC1 a b 1\n", refusal: "no resistors"},
		{text: bomb, refusal: "past the limit"},
	})
}

func TestNetlistValues(t *testing.T) {
	var readings []reading
	for _, c := range []struct {
		cards string
		ohms  float64
		note  string
	}{
		{".param r = 1000 / (2 + 3)|R1 a 0 {r}", 200, ""},
		{".param p = 2 + 3, q = p * 2|R1 a 0 {q}", 10, ""},
		{"R1 a 0 {100+|+ 50}", 150, ""},
		{"R1 a 0 1d3", 1000, ""},
		{"R1 a 0 {2**3**2}", 64, "powers"},
		{"R1 a 0 {10+-2**2}", 14, "powers"},
		{"R1 a 0 {1==1 ? 7%4 : 5}", 3, ""},
		{"R1 a 0 {2mil}", 0.002, "milli"},
		{"R1 a 0 {agauss(10,1,3)}", 10, "nominal"},
		{".param f(x, y)={x*y}|R1 a 0 {f(1+2,3)}", 9, ""},
		{".subckt s p q params: r=50|R1 p q {r}|.ends|X1 a 0 s params:r=70", 70, ""},
		{".param r=300|.subckt s p q r={r}|R1 p q {r}|.ends|X1 a 0 s", 300, ""},
		{".param r=9|.subckt s p q k=1|R1 p q {r}|.ends|X1 a 0 s r=3", 9, "no parameter"},
		{".param r=9|.subckt s p q r=1 k=2|R1 p q {k}|.ends|X1 a 0 s r=3 k={r}", 3, "not the caller's"},
		{".subckt s p q m=1|R1 p q 100|.ends|X1 a 0 s m=4", 100, "multiplies nothing"},
		{".subckt s p q|R1 p q 100 m=2|.ends|X1 a 0 s m=4", 12.5, "multiplied"},
		{".subckt s p q|R1 p q 100|.ends|.subckt s p q|R1 p q 200|.ends|X1 a 0 s", 100, "defined again"},
		{".global a|.subckt s a q|R1 a q 100|.ends|X1 b 0 s", 100, "does not connect"},
		{"R1 a 0 RMOD 18k|.model RMOD RES(T_ABS=-273.15)", 18000, "T_ABS"},
		{"R1 a 0 2k RMOD|.model RMOD RES(r=2)", 2000, "PSpice"},
		{"R1 a 0 100 tc=0.01,0.001|.temp=37", 120, "37 °C"},
		{"R1 a 0 100|.options rshunt=100 nopage", 100, "shunt"},
		{"R1 a 0 100|.step param r 1 2 1", 100, ".step"},
		{"R1 a 0 100|.control|alter R1=5|.endc", 100, "not run"},
		{"R1 a 0 100|.lib gone.lib slow", 100, "no such file"},
		{".lib c.sp slow|.lib fast|R1 a 0 1|.endl|.lib slow|R1 a 0 2|.endl", 2, ""},
		{"L1 a 0 1m Rser=50|C1 a 0 1p Rpar=50", 25, "LTspice"},
	} {
		readings = append(readings, reading{
			name: c.cards, text: "t\n" + strings.ReplaceAll(c.cards, "|", "\n"), want: fmt.Sprintf("2: a-0=%.12g ground", 1/c.ohms), note: c.note,
		})
	}
	const library = ".subckt res a b\nR1 a b 1k\n.ends\n.subckt top p q r\nXI1 p q / res\nXI2 q r / res\n.ends\n"
	checkAll(t, "c.sp", append(readings,
		reading{name: "the unused subcircuit", text: library, want: "3: p-q=0.001 q-r=0.001"},
		reading{text: library + ".subckt other a\n.ends\n", refusal: `nothing uses the subcircuits "other", "top"`},
		reading{text: "t\n.func f(x) {f(x)+f(x)}\nR1 a b {f(1)}\n", refusal: "nested too deeply"},
		reading{text: "t\nR1 a b {v(a)}\n", refusal: "neither a number"},
		reading{text: "t\n.lib c.sp slow\n", refusal: "no section"},
	))
	checkAll(t, "c.txt", []reading{{name: "bare", text: "R1 0 1 0.5\nR2 1 2 2\n", want: "3: 1-2=0.5 1-0=2 ground", note: "--as measurements"}})
}

func TestIncludedNetlist(t *testing.T) {
	path := create(t, "top.txt", "top\n.incl \"part one.inc\"\nR2 b c 4\n.end\n")
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "part one.inc"), []byte("R1 a b 2\n.end\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	reading{want: "3: a-b=0.5 b-c=0.25"}.check(t, path)
}

func TestGraphML(t *testing.T) {
	graph := func(keys, body string) string {
		return `<?xml version="1.0" encoding="ISO-8859-1"?><graphml>` + keys + `<graph>` + body + `</graph></graphml>`
	}
	const ohms = `<key id="d0" for="edge" attr.name="resistance"><default>4</default></key>`
	const weight = `<key id="w" for="edge" attr.name="weight" attr.type="double"/>`
	const both = `<edge source="a" target="b"><data key="w">2</data></edge><edge source="b" target="a"><data key="w">2</data></edge>`
	const one = `<edge source="a" target="b"><data key="w">2</data></edge>`
	nodes := func(attribute string) string {
		return graph(`<key id="k" for="node" attr.name="`+attribute+`"/>`,
			`<edge source="n0" target="n1"/><node id="n1"><data key="k">v</data></node><node id="n0"><data key="k">u</data></node>`)
	}
	checkAll(t, "g.xml", []reading{
		{name: "directed edges mirror", text: graph(weight, both), want: "2: a-b=2"},
		{name: "undirected edges add", text: strings.Replace(graph(weight, both), "<graph>", `<graph edgedefault="undirected">`, 1), want: "2: a-b=4"},
		{name: "a value goes before a default", text: graph(ohms+weight, one), want: "2: a-b=2"},
		{name: "some weights", text: graph(weight, one+`<edge source="b" target="c"/>`), want: "3: a-b=2 b-c=1", note: "1 edge without a weight"},
		{name: "another attribute", text: graph(strings.Replace(weight, "weight", "value", 1), one), want: "2: a-b=1", note: `--var`},
		{name: "chosen", text: graph(strings.Replace(weight, "weight", "R_ohm", 1), one), options: loaders.Options{Var: "R_ohm"}, want: "2: a-b=0.5"},
		{name: "edges first", text: nodes("class"), want: "2: n0-n1=1 /u/v"},
		{name: "igraph's names", text: nodes("name"), want: "2: u-v=1"},
		{name: "resistances", text: graph(ohms, `<node id="b"/><node id="a"/><edge source="a" target="b"><data key="d0">2</data></edge><edge source="a" target="c"/>`), want: "3: b-a=0.5 a-c=0.25"},
		{text: graph(ohms, `<edge source="a" target="b"><data key="d0">x</data></edge>`), refusal: "not a number"},
		{text: graph("", `<node id="a"><graph/></node>`), refusal: "nested"},
		{text: graph("", `<edge source="a" target="b"/>`)[:90], refusal: "syntax error"},
	})
}
