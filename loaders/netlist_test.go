package loaders_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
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

func TestIncludedNetlist(t *testing.T) {
	path := create(t, "top.txt", "top\n.include \"part one.inc\"\nR2 b c 4\n.end\n")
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
	checkAll(t, "g.xml", []reading{
		{name: "resistances", text: graph(ohms, `<node id="b"/><node id="a"/><edge source="a" target="b"><data key="d0">2</data></edge><edge source="a" target="c"/>`), want: "3: b-a=0.5 a-c=0.25"},
		{text: graph(ohms, `<edge source="a" target="b"><data key="d0">x</data></edge>`), refusal: "not a number"},
		{text: graph("", `<node id="a"><graph/></node>`), refusal: "nested"},
		{text: graph("", `<edge source="a" target="b"/>`)[:90], refusal: "syntax error"},
	})
}

func TestTerminalsAreWhereSourcesAttach(t *testing.T) {
	const netlist = `t
I1 LOAD 0 1m
Vdd pad 0 1.8
Vvia b c DC 0
Vfloat e f AC 1
I2 nowhere load 1
X1 c s
.subckt s p
R1 p m 1
I1 m 0 1
.ends
R1 pad b 1
R2 c load 1
R3 load e 1
R4 f 0 1
`
	in, err := loaders.Read(t.Context(), create(t, "c.sp", netlist), loaders.Options{})
	if want := []string{"load", "e", "X1.m"}; err != nil || !slices.Equal(in.Terminals, want) {
		t.Errorf("got %q and %v, want %q", in.Terminals, err, want)
	}
}
