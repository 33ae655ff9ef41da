package loaders_test

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// fuzz checks that any file is either refused in one line or read as something
// valid.
func fuzz(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	path := filepath.Join(f.TempDir(), name)
	f.Fuzz(func(t *testing.T, contents []byte) {
		if err := os.WriteFile(path, contents, 0o644); err != nil {
			t.Fatal(err)
		}
		in, err := loaders.Read(t.Context(), path, loaders.Options{})
		said := strings.Join(in.Notes, " ")
		switch {
		case err != nil:
			said, err = err.Error(), nil
		case in.Network != nil:
			err = in.Network.Validate()
		default:
			err = in.Measurements.Validate()
		}
		if err != nil || strings.ContainsAny(said, "\n\r\x1b") {
			t.Errorf("error %v after saying %q", err, said)
		}
	})
}

// written returns the bytes that sglab writes for a small network.
func written(f *testing.F, name string) string {
	path := filepath.Join(f.TempDir(), name)
	g := model.Graph{Nodes: 3, Edges: []model.Edge{{S: 0, T: 1, W: 2}, {S: 1, T: 2, W: 0.5}}}
	g.Names, g.Ground = []string{"a", "b c", "0"}, true
	if err := loaders.WriteNetwork(f.Context(), path, g); err != nil {
		f.Fatal(err)
	}
	contents, err := os.ReadFile(path)
	if err != nil {
		f.Fatal(err)
	}
	return string(contents)
}

func FuzzMETIS(f *testing.F) {
	fuzz(f, "a.graph", "3 2\n2\n1 3\n2\n", "% c\n3 2 111 2\n9 8 8 2 5\n9 8 8 1 5 3 7\n9 8 8 2 7\n")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzz(f, "a.mtx", written(f, "a.mtx"), "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n")
}

func FuzzNumPy(f *testing.F) {
	fuzz(f, "a.npz", written(f, "a.npz"), npyFile("'>f2'", "2, 2", "12345678"), npyFile("'<U1'", "2,", "a\x00\x00\x00b\x00\x00\x00"))
}

func FuzzTable(f *testing.F) {
	fuzz(f, "a.txt", written(f, "a.csv"), "1 2\n2 3\n", "a b {'weight': 2}\n", "\xff\xfe1\x00\n\x002\x00",
		"Title\n# note\ndate;a;b;\n;V;V\n1.2.2024;1,5;\n2.2.2024;\"3\";1.000,5\nTotal;4;4\n",
		",node,X1,Y1,label\n0,\"a\n\",1.5,NaN,x\n1,b,2,3,y\n", ",a,b\na,0,1\nb,1,0\n")
}

func FuzzMAT(f *testing.F) {
	fuzz(f, "a.mat", written(f, "a.mat"), level4(binary.BigEndian, 2, "A", 2, 3, 1, 2, 2, 2, 5, 0), level4(binary.LittleEndian, 0, "X", 2, 1, 1, 2),
		level5(binary.BigEndian, false), level5(binary.LittleEndian, true))
}

func FuzzNetlist(f *testing.F) {
	fuzz(f, "a.sp", written(f, "a.sp"), "R1 a 0 4k7 m=2\n+ tc1=1 $ c\nV1 a b 0\n.param u={2*(1+1)}\nX1 a c s r=u\n.subckt s p q r=1\nR p q 'r'\n.ends\n",
		"t\n.func f(x) {x>1 ? -x**2 : max(x,1)}\n.temp 30\n.opt tnom=2\n.model m r(rsh=1 tc1=1)\nR1 a b m l=1 tc=1,2\nR2 a 0 {f(1)}\nL1 b c 1 Rser=1\n.lib a.sp s\n.lib s\n.endl\n")
}

func FuzzGraphML(f *testing.F) { fuzz(f, "a.graphml", written(f, "a.graphml")) }
