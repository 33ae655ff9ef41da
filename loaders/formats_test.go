package loaders_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/sglab/sglab/loaders"
)

const matpowerCase = `function mpc = tiny
%% mpc.branch = [ in a comment
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [ % 'quoted
	7	3	12/sqrt(3);
	2	1	20; 30, 1, 20
	4	4	20;
];
mpc.bus_name = { 'a}%'; 'b' };
mpc.branch = [
	7	2	0.5	0.1	0	0	0	0	0	0	1;
	2	7	0.5	0.1	0	0	0	0 ...
		0	0	1;
%{
	7	30	1	1	0	0	0	0	0	0	1;
%}
	2	30	0	0.25	0	0	0	0	0	0	1;
	7	30	1	1	0	0	0	0	0	0	0;
	4	30	1	1	0	0	0	0	0	0	1];
`

func TestMATPOWER(t *testing.T) {
	const want = "4: 7-2=20 2-30=4"
	checkAll(t, "case.txt", []reading{
		{name: "reactances", text: matpowerCase, want: want, note: "2 of the 5 branches"},
		{name: "resistances", text: matpowerCase, options: loaders.Options{Var: "r"}, want: "3: 7-2=4", note: "merged"},
		{name: "code", text: matpowerCase + "mpc.branch(:, 4) = 1;\n", want: want, note: "1 line of code, from line 21"},
		{name: "code after a matrix", text: strings.Replace(matpowerCase, "1];", "1] / 2;", 1), want: want, note: "code"},
		{name: "a series capacitor", text: strings.Replace(matpowerCase, "0.25", "-0.25", 1), want: want, note: "sign"},
		{text: strings.Replace(matpowerCase, "0.25", "1/4", 1), refusal: "not a plain number"},
		{text: strings.Replace(matpowerCase, "2\t30", "2\t31", 1), refusal: "not both buses"},
		{text: strings.Replace(matpowerCase, "0.25\t", "", 1), refusal: "line 18: this row has 10 values"},
		{text: strings.TrimSuffix(matpowerCase, "];\n"), refusal: "ends inside a matrix"},
		{text: matpowerCase, options: loaders.Options{Var: "b"}, refusal: "takes x or r"},
	})
	dir := t.TempDir()
	python(t, dir, "scipy.io")(`scipy.io.savemat('case.mat', {'mpc': {'baseMVA': 100, 'bus': [[5, 3], [6, 1]], 'branch': [[5, 6, 1, .5, 0, 0, 0, 0, 0, 0, 1]]}})`)
	reading{want: "2: 5-6=2"}.check(t, filepath.Join(dir, "case.mat"))
}

const spefNet = `// parasitics
*SPEF "IEEE 1481-1998"
*R_UNIT 2 KOHM
*NAME_MAP
*1 top/n
*12 u1
*D_NET *1 0.3
*CAP
1 *1:1 *1:2 0.1
*RES
1 in *1:1 0.25 // typical
2 *1:1 in 0.25
/* 3 in *1:2 1
*/
4 *1:2 *12:a 1:2:3
*INDUC
1 *1:1 *1:2 5
*END
`

func TestSPEF(t *testing.T) {
	checkAll(t, "net.txt", []reading{
		{name: "a net", text: spefNet, want: "3: in-top/n:1=0.004 top/n:1-u1:a=0.00025", note: "typical"},
		{text: strings.TrimSuffix(spefNet, "*END\n"), refusal: "cut short"},
		{text: strings.Replace(spefNet, "KOHM", "MOHM", 1), refusal: "line 11: no *R_UNIT"},
	})
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	checkAll(t, "graph.net", []reading{
		{text: "Creator \"igraph\"\nVersion 1\ngraph\n[\n node [ id 0 ]\n]\n", refusal: "GML"},
		{text: "/* a\n b */\nstrict digraph \"G\" {\n 0 -> 1 ;\n}\n", refusal: "DOT"},
		{text: "<?xml version='1.0'?>\n<gexf version=\"1.2\">", refusal: "GEXF"},
		{text: "*Network x\r\n*vertices 2\r\n*edges\r\n1 2 1\r\n", refusal: "Pajek"},
		{text: `{"nodes": [1, 2]}`, refusal: "JSON"},
		{text: "T\x00i\x00t\x00l\x00e\x00:\x00 \x00", refusal: "LTspice"},
		{text: zipped(t, "META-INF/manifest.xml", "", "content.xml", ""), refusal: "office document"},
		{name: "a comment like Pajek's", text: "*Network of resistors\n*vertices 2 and one edge\nR1 a b 2\n", want: "2: a-b=0.5"},
	})
}

// zipped and tarred pack files that are given as a name and its contents in turn.
func zipped(t testing.TB, files ...string) string {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for file := range slices.Chunk(files, 2) {
		w, err := archive.Create(file[0])
		if err == nil {
			_, err = w.Write([]byte(file[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	archive.Close()
	return b.String()
}

func tarred(t testing.TB, files ...string) string {
	var b bytes.Buffer
	archive := tar.NewWriter(&b)
	for file := range slices.Chunk(files, 2) {
		err := archive.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))})
		if _, failure := archive.Write([]byte(file[1])); cmp.Or(err, failure) != nil {
			t.Fatal(err, failure)
		}
	}
	archive.Close()
	return b.String()
}

func TestArchives(t *testing.T) {
	const edges, matrix = "source,target,weight\na,b,2\n", "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 3\n"
	outside := create(t, "outside.inc", "R1 a b 1\n")
	for _, pack := range []func(...string) string{
		func(files ...string) string { return zipped(t, files...) },
		func(files ...string) string { return gzipped(tarred(t, files...)) },
	} {
		checkAll(t, "archive", []reading{
			{name: "one usable file", text: pack("./README.txt", "hi", "__MACOSX/._e.csv", "x", "./e.csv.gz", gzipped(edges)), want: "2: a-b=2", note: "e.csv.gz"},
			{name: "SuiteSparse", text: pack("m/m_b.mtx", "x", "m/m.mtx", matrix), want: "2: 1-2=3"},
			{name: "chosen", text: pack("d/e.csv", edges, "m.mtx", matrix), options: loaders.Options{Var: "e.csv"}, want: "2: a-b=2"},
			{name: "includes", text: pack("d/top.sp", "t\n.inc ../part.inc\n", "part.inc", "R1 a b 4\n"), want: "2: a-b=0.25"},
			{text: pack("top.sp", "t\n.inc "+outside+"\n"), refusal: "in the archive"},
			{text: pack("e.csv", edges, "m.mtx", matrix), refusal: `"e.csv", "m.mtx"; choose one`},
			{text: pack("README", "hi"), refusal: "no file that could be data"},
			{text: pack("inner.zip", pack("e.csv", edges)), refusal: "archive in an archive"},
			{text: pack("m.mtx", matrix+"x\n"), refusal: `"m.mtx": line 4`},
			{text: pack("e.csv", edges)[:60], refusal: "cut short"},
		})
	}
	if !testing.Short() {
		checkAll(t, "a.zip", []reading{{text: zipped(t, "a.csv", strings.Repeat("1", 129<<20)), refusal: "unpacks to more than 128 MiB"}})
	}
}

// The files in testdata/pyarrow were written by pyarrow.parquet.write_table.
func TestParquet(t *testing.T) {
	const wide = "a[1.5 2 3] b[4 5 6] c[-0.25 1 2] d[7 8 9.5]" // double, int64, decimal and float, and then pandas' index of times
	for name, r := range map[string]reading{
		"wide-snappy": {want: wide}, "wide-zstd": {want: wide}, "wide-96": {want: wide},
		"edges":  {want: "3: 5-1152921504606846978=0.25 1152921504606846977-1152921504606846978=0.5"},
		"long":   {want: "a[1 3] b[2 4]", note: "gap"},
		"nested": {refusal: "lists or structs"},
	} {
		r.check(t, filepath.Join("testdata", "pyarrow", name+".parquet"))
	}
	type row struct {
		A float64 `parquet:"a,dict"`
	}
	var b bytes.Buffer
	if err := parquet.Write(&b, make([]row, 3)); err != nil {
		t.Fatal(err)
	}
	checkAll(t, "a.parquet", []reading{{text: b.String()[:b.Len()-1], refusal: "cut short"}})
}

const rawHeader = "Title: t\nDate: today\nPlotname: DC transfer characteristic\nFlags: real\nNo. Variables: 4\nNo. Points: 2\nVariables:\n" +
	"\t0\tv(v-sweep)\tvoltage\n\t1\tv(a)\tvoltage\n\t2\ti(v1)\tcurrent\n\t3\tb\tvoltage\n"

var rawfiles = []string{
	rawHeader + "Values:\n 0\t9\n\t1\n\t9\n\t3\n\n 1\t8\n\t2\n\t8\n\t4e0\n",
	rawHeader + "Binary:\n" + packed(binary.LittleEndian, []float64{9, 1, 9, 3, 8, 2, 8, 4}),
}

func TestRawfiles(t *testing.T) {
	for _, raw := range rawfiles {
		other := strings.Replace(raw, "v(a)", "v(c)", 1)
		checkAll(t, "a.raw", []reading{
			{name: "one plot", text: raw, want: "a[1 2] b[3 4]"},
			{name: "two plots", text: raw + raw, want: "a[1 2 1 2] b[3 4 3 4]"},
			{name: "chosen", text: raw + other, options: loaders.Options{Var: "2"}, want: "c[1 2] b[3 4]"},
			{text: raw + other, refusal: "not of the same nodes"},
			{text: strings.Replace(raw, "Points: 2", "Points: 2000000", 1), refusal: "promises more"},
		})
	}
}

func TestRawfilesFromNgspice(t *testing.T) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("needs ngspice")
	}
	for _, c := range []struct {
		commands string
		reading
	}{
		{"op", reading{want: "a[1] b[0.5]"}},
		{"dc V1 2 4 2", reading{want: "a[2 4] b[1 2]"}},
		{"set appendwrite\nac lin 2 1 2\nwrite out.raw\nop", reading{want: "a[1] b[0.5]", note: "complex"}},
		{"ac lin 2 1 2", reading{refusal: "complex"}},
	} {
		for _, filetype := range []string{"ascii", "binary"} {
			cmd := exec.CommandContext(t.Context(), "ngspice", "-b")
			cmd.Dir = t.TempDir()
			cmd.Stdin = strings.NewReader("t\nV1 a 0 dc 1 ac 1\nR1 a b 1\nR2 b 0 1\n.control\nset filetype=" + filetype + "\n" + c.commands + "\nwrite out.raw\nquit\n.endc\n.end\n")
			if out, err := cmd.CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, out)
			}
			c.check(t, filepath.Join(cmd.Dir, "out.raw"))
		}
	}
}

func TestSparseMatricesAsSciPyHasThem(t *testing.T) {
	const banner = "%%MatrixMarket matrix coordinate real general\n"
	checkAll(t, "a.mtx", []reading{
		{name: "repeats are summed first", text: banner + "3 3 4\n1 2 3\n2 3 1\n1 2 -1\n2 2 -5\n", want: "3: 1-2=2 2-3=1"},
		{text: banner + "20000000 50 1\n1 1 1\n", options: loaders.Options{As: loaders.AsMeasurements}, refusal: "little but zeros"},
	})
	dir := t.TempDir()
	python(t, dir, "scipy.io, scipy.sparse")(`scipy.io.savemat('a.mat', {'A': scipy.sparse.csc_matrix(([True, False, True], ([0, 0, 1], [1, 2, 2])), (3, 3))})`)
	reading{want: "3: 1-2=1 2-3=1"}.check(t, filepath.Join(dir, "a.mat"))
}

func FuzzMATPOWER(f *testing.F) { fuzz(f, "a.m", matpowerCase) }

func FuzzSPEF(f *testing.F) { fuzz(f, "a.spef", spefNet) }

func FuzzRawfile(f *testing.F) { fuzz(f, "a.raw", rawfiles...) }

func FuzzArchive(f *testing.F) {
	files := []string{"a.sp", "t\n.inc b.inc\n", "b.inc", "R1 a b 1\n"}
	fuzz(f, "a", zipped(f, files...), tarred(f, files...))
}

func FuzzParquet(f *testing.F) {
	var seeds []string
	for _, name := range []string{"long", "wide-96", "edges"} {
		contents, err := os.ReadFile(filepath.Join("testdata", "pyarrow", name+".parquet"))
		if err != nil {
			f.Fatal(err)
		}
		seeds = append(seeds, string(contents))
	}
	fuzz(f, "a.parquet", seeds...)
}
