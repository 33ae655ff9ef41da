package loaders_test

import (
	"testing"

	"github.com/sglab/sglab/loaders"
)

func TestSource(t *testing.T) {
	const volts, want = "node,m1,m2\na,10,10\nb,8,5\nc,4,2.5\n", "a[10 10]|[3 7] b[8 5]|[-1 -3] c[4 2.5]|[-2 -4]"
	source := func(node string) loaders.Options { return loaders.Options{Source: node} }
	checkAll(t, "v.csv", []reading{
		{name: "its own current is replaced", text: volts, currents: "node,m1,m2\na,9,9\nb,-1,-3\nc,-2,-4\n", options: source("a"), want: want, note: `node "a" is the source`},
		{name: "by number, with gaps", text: volts, currents: "node,m1,m2\na,,NaN\nb,-1,-3\nc,-2,-4\n", options: source("1"), want: want},
		{name: "not listed", text: volts, currents: "node,m1,m2\nc,-2,-4\nb,-1,-3\n", options: source("A"), want: want},
		{name: "not listed, without names", text: "8,5.5\n10,10\n4,2.5\n", currents: "-1,-3\n-2,-4\n", options: source("2"), want: "[8 5.5]|[-1 -3] [10 10]|[3 7] [4 2.5]|[-2 -4]"},
		{text: volts, currents: volts, options: source("d"), refusal: `no voltages for a node "d"`},
		{text: volts, options: source("a"), refusal: "--source needs the currents"},
	})
}

func TestPower(t *testing.T) {
	watts := loaders.Options{Power: create(t, "p.csv", "node,m1,m2\nb,-8,-15\nc,-8,-10\n"), Source: "a"}
	checkAll(t, "v.csv", []reading{
		{name: "over the voltage", text: "node,m1,m2\na,10,10\nb,8,5\nc,4,2.5\n", options: watts, want: "a[10 10]|[3 7] b[8 5]|[-1 -3] c[4 2.5]|[-2 -4]", note: "r + x·tan φ"},
		{text: "node,m1,m2\na,10,10\nb,0,5\nc,4,2.5\n", options: watts, refusal: "is 0 V, so its -8 W give no current"},
	})
}
