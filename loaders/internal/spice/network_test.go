package spice

import (
	"maps"
	"slices"
	"testing"

	"github.com/sglab/sglab/loaders/internal/note"
)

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
	in, err := Read(t.Context(), netlist, "c.sp", nil, new(note.List))
	if want := []string{"load", "e", "f", "X1.m"}; err != nil || !slices.Equal(in.Terminals, want) {
		t.Errorf("got %q and %v, want %q", in.Terminals, err, want)
	}
	if want := map[string]string{"pad": "0", "c": "b", "f": "e"}; !maps.Equal(in.Aliases, want) {
		t.Errorf("got the aliases %q, want %q", in.Aliases, want)
	}
}
