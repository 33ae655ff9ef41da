package loaders_test

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/sglab/sglab/loaders"
)

type options = loaders.Options

func encoded(t *testing.T, e encoding.Encoding, s string) string {
	t.Helper()
	s, err := e.NewEncoder().String(s)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	w.Write([]byte(s)) //nolint:errcheck // a buffer cannot fail
	w.Close()
	return b.String()
}

// TestOneTableInEveryDress tries each combination of the ways to save a table.
func TestOneTableInEveryDress(t *testing.T) {
	numbers := [][]string{{"1.5", "-2.25", "1234.5"}, {"0.125", "3", "4.5"}, {"7.5", "8.5", "9"}, {"2", "1.75", "6e-3"}}
	values := []string{"[1.5 -2.25 1234.5]", "[0.125 3 4.5]", "[7.5 8.5 9]", "[2 1.75 0.006]"}
	keys := [][]string{nil, {"node", "é", "b", "c", "d"}, {"", "0", "1", "2", "3"}, {"id", "1", "2", "3", "4"}}
	separators := []string{",", ";", "\t", " ", ", ", "|", "  "}
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	}
	count := 0
	for _, separator := range separators {
		for k, key := range keys {
			for dress := range 1 << 6 {
				has := func(bit int) bool { return dress>>bit&1 == 1 }
				var lines, want []string
				if has(0) {
					lines = append(lines, "Bench measurements", "")
				}
				if has(1) {
					lines = append(lines, "# Exported: 2024-05-06, 12:00")
				}
				for i, row := range append([][]string{{"m1", "m2", "m3"}}, numbers...) {
					line := strings.Join(row, "\x00")
					if has(2) && separator[0] != ',' {
						line = strings.ReplaceAll(line, ".", ",")
					}
					if key != nil {
						line = key[i] + "\x00" + line
					}
					if has(3) {
						line += "\x00"
					}
					if i > 0 || has(4) {
						lines = append(lines, strings.ReplaceAll(line, "\x00", separator))
					}
					if has(5) && i%2 == 0 {
						lines = append(lines, strings.Repeat(separator, i))
					}
				}
				for i, row := range values {
					if k == 1 || k == 2 {
						row = key[i+1] + row
					}
					want = append(want, row)
				}
				count++
				s := strings.Join(lines, []string{"\n", "\r\n", "\r"}[count%3])
				reading{want: strings.Join(want, " ")}.check(t, create(t, "t.txt", encoded(t, encodings[count%len(encodings)], s)))
				if t.Failed() {
					t.Fatalf("the table was %q", s)
				}
			}
		}
	}
}

func TestTableLayouts(t *testing.T) {
	const (
		plain = "[1.5 2] [3 4.5] [5.5 7]"
		named = "a[1.5 2] b[3 4.5] c[5.5 7]"
		timed = "a[1.5 3 5.5] b[2 4.5 7]"
	)
	checkAll(t, "t.csv", []reading{
		{name: "gzipped", text: gzipped("1.5,2\n3,4.5\n5.5,7\n"), want: plain},
		{name: "one column", text: "volts\n1.5\n3\n", want: "[1.5] [3]"},
		{name: "small whole numbers", text: "1,2,3\n4,5,6\n7,8,9\n", want: "[1 2 3] [4 5 6] [7 8 9]", note: "--as network"},
		{name: "zeros and ones", text: "0,1,1\n1,0,0\n1,1,0\n0,0,1\n", want: "[0 1 1] [1 0 0] [1 1 0] [0 0 1]"},
		{name: "pandas", text: ",0,1\n0,1.5,2\n1,3,4.5\n2,5.5,7\n", want: "0[1.5 2] 1[3 4.5] 2[5.5 7]"},
		{name: "pandas without index", text: "0,1,2\n1.5,2.5,3.5\n4.5,5.5,1\n", want: "[1.5 2.5 3.5] [4.5 5.5 1]", note: "--header no"},
		{name: "header overruled", text: "0,1,2\n1.5,2.5,3.5\n", options: options{Header: loaders.No}, want: "[0 1 2] [1.5 2.5 3.5]"},
		{name: "header forced", text: "400,410\n1.5,2\n3,4.5\n5.5,7\n", options: options{Header: loaders.Yes}, want: plain},
		{name: "pandas with names", text: ",name,p,q\n0,a,1.5,2\n1,b,3,4.5\n2,c,5.5,7\n", want: named},
		{name: "R", text: "\"V1\" \"V2\"\n\"a\" 1.5 2\n\"b\" 3 4.5\n\"c\" 5.5 7\n", want: named},
		{name: "numbered headings", text: "node,1,2\na,1.5,2\nb,3,4.5\nc,5.5,7\n", want: named},
		{name: "years", text: "country,2001,2002,2003\na,1.5,2.5,3.5\nb,3,4.5,1.5\n", want: "a[1.5 2.5 3.5] b[3 4.5 1.5]"},
		{name: "dates as headings", text: "site,2024-01-01,2024-01-02\na,1.5,2\nb,3,4.5\nc,5.5,7\n", want: named},
		{name: "names last", text: "q,p,node\n1.5,2,a\n3,4.5,b\n5.5,7,c\n", want: named},
		{name: "circuit names", text: "1,1.5,2\nout,3,4.5\n0,5.5,7\n", want: "1[1.5 2] out[3 4.5] 0[5.5 7]"},
		{name: "awkward names", text: "n,p\n\"a,\"\"b\"\"\",1.5\n\"two\nlines\",2\nNA,3\n\"#4\",4\n", want: "a,\"b\"[1.5] two\nlines[2] NA[3] #4[4]"},
		{name: "names with spaces", text: "Room 1\t1.5\t2\nRoom 2\t3\t4.5\n", want: "Room 1[1.5 2] Room 2[3 4.5]"},
		{name: "repeated names", text: "node,p\na,1.5\na,2\n,3\n", want: "a[1.5] a (2)[2] 3[3]", note: "repeated"},
		{name: "index overruled", text: "1,2.5\n2,1.5\n3,0.5\n", options: options{Index: loaders.No}, want: "[1 2.5] [2 1.5] [3 0.5]"},
		{name: "index forced", text: "17,2.5\n4,1.5\n", options: options{Index: loaders.Yes}, want: "17[2.5] 4[1.5]"},
		{name: "numpy comments", text: "# p q\n1.5 2 # first\n3 4.5\n% aside\n5.5 7\n", want: plain},
		{name: "units and totals", text: "Details,Values,\nnode,p,q\n,V,-\na,1.5,2\nb,3,4.5\nc,5.5,7\nTotal,10,13.5\n", want: named, note: "footer"},
		{name: "dashes for units", text: "node,p,q\n,-,-\na,1.5,2\nb,3,4.5\nc,5.5,7\n", want: named},
		{name: "dates last", text: "b,a,date\n3,1.5,2024-01-01\n1,2.5,2024-01-02\n2,3.5,2024-01-03\n", want: "b[3 1 2] a[1.5 2.5 3.5]"},
		{name: "indented", text: ",1.5,2\n,3,4.5\n,5.5,7\n", want: plain},
		{name: "remarks", text: "node,p,q,Remarks\na,1.5,2,\nb,3,4.5,ok\nc,5.5,7,ok\n", want: named, note: "ignored"},
		{name: "Excel's hint", text: "sep=;\n1,5;2\n3;4,5\n5,5;7\n", want: plain},
		{name: "code fence", text: "```csv\n1.5,2\n3,4.5\n5.5,7\n```\n", want: plain},
		{name: "thousands", text: "\"1,234.5\",2\n\"1,000\",−4.5\n", want: "[1234.5 2] [1000 -4.5]"},
		{name: "continental thousands", text: "1.234,5;2\n1.000;4\u00a0000,5\n", want: "[1234.5 2] [1000 4000.5]"},
		{name: "three decimals", text: "18,312\t19,001\n17,500\t21,250\n", want: "[18.312 19.001] [17.5 21.25]", note: "--decimal"},
		{name: "one column with decimal commas", text: "volts\n1,5\n3\n-0,25\n", want: "[1.5] [3] [-0.25]"},
		{name: "one column, or two", text: "10,5\n30,25\n40,7\n", want: "[10 5] [30 25] [40 7]", note: "--decimal comma"},
		{name: "one column, as told", text: "10,5\n30,25\n", options: options{Decimal: loaders.Comma}, want: "[10.5] [30.25]"},
		{name: "one column and a separator", text: "volts;\n1,5;\n3,5;\n", want: "[1.5] [3.5]"},
		{name: "long title", text: "Table 1: node voltages (V)\nnode p q\na 1.5 2\nb 3 4.5\nc 5.5 7\n", want: named},
		{name: "long title alone", text: "the voltages at each node today\na 1.5 2\nb 3 4.5\nc 5.5 7\n", want: named},
		{name: "title with numbers", text: "Run 7 of 2024\nnode p q r\na 1.5 2 1\nb 3 4.5 1\n", want: "a[1.5 2 1] b[3 4.5 1]"},
		{name: "header repeated below gaps", text: "p,q,r\n1.5,,\np,q,r\n2.5,1,1\n3.5,1,2\n", want: "[1.5] [2.5] [3.5]"},
		{text: "p,q,r\n1.5,x,2\nerr,err,err\n2.5,1,1\n3.5,1,2\n1,1,1\n", refusal: "is not a number"},
		{name: "spaces and decimal commas", text: "1,5 2,5\n3,5 4,5\n5,5 700,5\n1,5 20,5\n", want: "[1.5 2.5] [3.5 4.5] [5.5 700.5] [1.5 20.5]"},
		{name: "title as wide as the table", text: "the node voltages\n1.5 2.5 3\n4 5.5 6\n", want: "[1.5 2.5 3] [4 5.5 6]"},
		{name: "units apart", text: "Time (s) a b\n0 1.5 2\n0.5 3 4.5\n1 5.5 7\n", want: timed},
		{name: "a logger's long first line", text: "TOA5,Hut,CR1000,7,OS,CPU:p\nTIMESTAMP,RECORD,a,b\nTS,RN,V,V\n,,Avg,Avg\n9:00,0,1.5,2\n9:01,1,3,4.5\n9:02,2,5.5,7\n", want: timed},
		{name: "row numbers beside zeros and ones", text: "0 0\n1 0\n2 1\n3 0\n4 1\n", want: "0[0] 1[0] 2[1] 3[0] 4[1]"},
		{text: "ERR,ERR,3.5\n1.6,2.6,1\n1.7,2.9,3.1\n1.7,2.1,2\n", refusal: `"ERR" is not a number`},
		{name: "decimal given", text: "987\t1,234\n2,500\t12\n", options: options{Decimal: loaders.Point}, want: "[987 1234] [2500 12]"},

		{name: "dates", text: "date,a,b\n2024-01-01,1.5,2\n2024-01-02,3,4.5\n2024-01-03,5.5,7\n", want: timed, note: "nodes are the 2 columns"},
		{name: "dates without header", text: "31 Jan 2024,1.5,2\n1 Feb 2024,3,4.5\n", want: "[1.5 3] [2 4.5]"},
		{name: "numbered sensors", text: "when,101,102\n12:00,1.5,2\n12:01,3,4.5\n", want: "101[1.5 3] 102[2 4.5]"},
		{name: "seconds", text: "Time (s),a,b\n0,1.5,2\n0.5,3,4.5\n1,5.5,7\n", want: timed},
		{name: "date and time", text: "stamp a b\n1/2/24 9:00 1.5 2\n1/2/24 9:30 3 4.5\n1/2/24 10:00 5.5 7\n", want: timed},
		{name: "Unix times", text: "1700000000,1.5,2\n1700000060,3,4.5\n1700000125,5.5,7\n", want: "[1.5 3 5.5] [2 4.5 7]"},
		{name: "logger", text: "Model,DL2,,\nRate,50,,\nNo.,Time,a,b\n,s,V,V\n1,0.0,1.5,2\n2,0.1,3,4.5\nNo.,Time,a,b\n3,0.2,5.5,7\nEnd of log\n", want: timed},
		{name: "ngspice", text: " time v(a) v(b)\n 0e0 1.5 2\n 1e-3 3 4.5\n 2e-3 5.5 7\n", want: timed},
		{name: "temperature is no time", text: "T,p\n1.5,2\n3,4.5\n2.5,7\n", want: "[1.5 2] [3 4.5] [2.5 7]"},
		{name: "nodes in columns", text: "a,b\n1.5,2\n3,4.5\n5.5,7\n", options: options{NodesIn: loaders.Columns}, want: timed},
		{name: "nodes in rows", text: "t,p\n9:00,1.5\n9:30,3\n", options: options{NodesIn: loaders.Rows}, want: "9:00[1.5] 9:30[3]"},

		{name: "labels last", text: "1.5,2,7\n3,4.5,8\n5.5,7,7\n", options: options{Labels: "last"}, want: plain + " /7/8/7"},
		{name: "labels by number", text: "x,1.5,2\ny,3,4.5\nx,5.5,7\n", options: options{Labels: "1"}, want: plain + " /x/y/x"},
		{name: "labels by name", text: "p,Kind,q\n1.5,x,2\n3,y,4.5\n5.5,x,7\n", options: options{Labels: "kind"}, want: plain + " /x/y/x"},
		{name: "unused labels", text: "1.5,2,x\n3,4.5,y\n5.5,7,x\n", want: plain, note: "--labels 3"},

		{text: "", refusal: "empty"},
		{text: "node,p,q\n", refusal: "no rows of numbers"},
		{text: "1.5,2,3\n", refusal: "only one node"},
		{text: "1.5,2,3\n4,5\n6,7,8\n9,1,2\n", refusal: "line 2 has 2 cells, but the other rows have 3"},
		{text: "1.5,2\n4,5,6\n6,7\n9,1\n", refusal: "line 2 has 3 cells"},
		{text: "1.5,2\n4,5,6\n6,7,8\n9,1,2\n", refusal: "line 1 has 2 cells"},
		{text: "p,q\n1.5,2\n3,about \x1b[4m\n5,6\n", refusal: `line 3, column 2 ("q"): "about \x1b[4m" is not a number`},
		{text: "about 1.5,2.5\n3,4\n5,6\n", refusal: "--header yes"},
		{text: "a,1.5x,2\nb,2.5x,3\n", refusal: `"1.5x" is not a number`},
		{text: "987\t1,234\n2,500\t12\n", refusal: "--decimal"},
		{text: "p,q\n1.5,2\n3,4\n", options: options{Labels: "r"}, refusal: `there is no column "r"`},
		{text: "1.5,inf\n2,3\n", refusal: "infinite"},
		{text: "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01", refusal: "neither text"},
		{text: gzipped("1.5,2\n3,4\n")[:20], refusal: "cut short"},
	})
}

func TestGaps(t *testing.T) {
	const gappy = "node,p,q,r\na,1.5,,3\nb,4,5.5,6\nc,7,NaN,#N/A\nd,1,2,0\n"
	checkAll(t, "t.csv", []reading{
		{name: "default", text: gappy, want: "a[1.5] b[4] c[7] d[1]", note: "dropped 2 of the 3 measurements"},
		{name: "nodes", text: gappy, options: options{Missing: loaders.DropNodes}, want: "b[4 5.5 6] d[1 2 0]", note: `"a", "c"`},
		{name: "nodes keep their numbers", text: "1.5,\n2,3\n4,5\n", options: options{Missing: loaders.DropNodes}, want: "2[2 3] 3[4 5]"},
		{name: "in the currents", text: "1.5,2\n3,4\n", currents: "1,nan\n-1,0\n", want: "[1.5]|[1] [3]|[-1]"},
		{name: "driven node", text: "nan\n3\n4\n", currents: "1\n-1\n0\n", options: options{Missing: loaders.DropNodes}, want: "2[3] 3[4]", note: "left out"},
		{text: gappy, options: options{Missing: loaders.Refuse}, refusal: `node "a" in measurement "q" is missing`},
		{text: "1.5,\n,2\n3,4\n5,6\n", refusal: "--missing drop-nodes would keep them all, on 2 of the 4 nodes"},
	})
}

func TestCurrents(t *testing.T) {
	const voltages, want = "node,p,q\na,1.5,2\nb,3,4\n", "a[1.5 2]|[1 2] b[3 4]|[-1 -2]"
	checkAll(t, "v.csv", []reading{
		{name: "by name", text: voltages, currents: "node;p;q\nB;-1;-2\na;1;2\n", want: want, note: "by name"},
		{name: "by heading", text: voltages, currents: "node,q,p\na,2,1\nb,-2,-1\n", want: want},
		{name: "other headings", text: voltages, currents: "node,r,p\na,1,2\nb,-1,-2\n", want: want, note: "other names"},
		{name: "by position", text: voltages, currents: "1,2\n-1,-2\n", want: want, note: "by position"},
		{name: "by number", text: "id,p\n1,1.5\n2,3\n", currents: "id,p\n2,-1\n1,1\n", want: "[1.5]|[1] [3]|[-1]"},
		{name: "in columns", text: "time,v(a),v(b)\n0,1.5,3\n1,2,4\n", currents: "i(b),i(a)\n-1,1\n-2,2\n", want: want},
		{name: "in the same file", text: "node,V1,I1,V2,I2\na,1.5,1,2,2\nb,3,-1,4,-2\n", want: want},
		{text: "node,X1,X2,Y1\na,1.5,1,2\nb,3,-1,4\n", refusal: "not in pairs"},
		{name: "only the driven nodes", text: voltages, currents: "a,1,2\n", want: "a[1.5 2]|[1 2] b[3 4]|[0 0]", note: "no current enters at the others"},
		{text: voltages, currents: "a,1,2\nc,1,2\nb,1,2\n", refusal: `"c" has currents but no voltages`},
		{text: voltages, currents: "a,1\nb,-1\n", refusal: "the same shape"},
	})
}

func TestEdgeLists(t *testing.T) {
	const named = "3: a-b=2 b-c=0.5"
	checkAll(t, "e.txt", []reading{
		{name: "header", text: "source,target,conductance\na,b,2\nb,c,0.5\n", want: named},
		{name: "no header", text: "a b 2\nb c 0.5\n", want: named},
		{name: "no weights", text: "From;To\na;b\nb;c\n", want: "3: a-b=1 b-c=1"},
		{name: "only names", text: "a b\nb c\n", want: "3: a-b=1 b-c=1"},
		{name: "one edge", text: "source,target,conductance\n1,2,4\n", want: "2: 1-2=4"},
		{name: "resistances", text: "node1,node2,Resistance\na,b,0.5\nb,c,2\n", want: named, note: "resistances"},
		{name: "kilohms", text: "from,to,R (kΩ)\na,b,0.0005\nb,c,0.002\n", want: named},
		{name: "header in a comment", text: "# u v ohms\na b 0.5\nb c 2\n", want: named},
		{name: "Gephi", text: "Id,Source,Target,Type,Weight\n0,a,b,Undirected,2\n1,b,c,Undirected,0.5\n", want: named},
		{name: "chosen weights", text: "source,target,p,q\na,b,1,2\nb,c,1,0.5\n", options: options{Var: "q"}, want: named},
		{name: "NetworkX", text: "a b {'weight': 2.0}\nb c {'colour': 'red', 'weight': 0.5}\n", want: named},
		{name: "NetworkX with commas", text: "a,b,{'weight': 2.0}\nb,c,{'colour': 'red', 'weight': 0.5}\n", want: named},
		{name: "NetworkX with tabs", text: "a 1\tb\t{}\nb\tc\t{'weight': 0.5}\n", want: "3: a 1-b=1 b-c=0.5"},
		{name: "NetworkX's grids", text: "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", want: "3: (0, 0)-(0, 1)=1 (0, 1)-(1, 1)=1"},
		{name: "NetworkX's weighted grids", text: "(0, 0) (0, 1) 2\n(0, 1) (1, 1) 4\n", want: "3: (0, 0)-(0, 1)=2 (0, 1)-(1, 1)=4"},
		{text: "a b {'weight': 2}\nb c {'weight': -1}\n", refusal: "line 2, column 3"},
		{text: "a b\nb c 2\nc d 3\nd a 1\n", refusal: "line 1 has 2 cells"},
		{name: "decimal commas", text: "source;target;ohms\na;b;0,5\nb;c;2,0\n", want: named},
		{name: "padded numbers", text: "01,10\n10,02\n", options: options{As: loaders.AsNetwork}, want: "3: 01-10=1 02-10=1"},
		{name: "impedances", text: "from,to,impedance\na,b,0.5\nb,c,2\n", want: named},
		{
			name: "numbers far apart", text: "10 20\n20 30\n30 40\n40 50\n10 30\n20 40\n30 50\n10 40\n20 50\n10 50\n",
			want: "5: 10-20=1 10-30=1 10-40=1 10-50=1 20-30=1 20-40=1 20-50=1 30-40=1 30-50=1 40-50=1",
		},
		{name: "adjacency with its rows in another order", text: ",a,b,c\nb,2,0,0.5\na,0,2,0\nc,0,0.5,0\n", want: "3: b-a=2 b-c=0.5"},
		{name: "adjacency with loops", text: "1 2 0 0 0\n2 1 3 0 0\n0 3 1 4 0\n0 0 4 1 5\n0 0 0 5 1\n", want: "5: 1-2=2 2-3=3 3-4=4 4-5=5", note: "diagonal is ignored"},
		{text: "0 2 0 0 0\n2 0 3 0 0\n0 9 0 4 0\n0 0 4 0 5\n0 0 0 5 0\n", refusal: "give one triangle; if it holds measurements, use --as measurements"},
		{name: "a ring in METIS by another name", text: "4 4\n2 4\n1 3\n2 4\n1 3\n", want: "4: 1-2=1 1-4=1 2-3=1 3-4=1"},
		{name: "not METIS", text: "3 1\n2 3\n", want: "3: 1-3=1 2-3=1"},
		{name: "numbers", text: "3 2\n1 2\n", want: "3: 1-2=1 2-3=1", note: "--as measurements"},
		{name: "numbers from 0", text: "0 1 2.5\n1 2 1.5\n2 0 1.5\n3 0 1\n", want: "4: 0-1=2.5 0-2=1.5 0-3=1 1-2=1.5"},
		{name: "numpy.savetxt", text: "1.0e+00 2.0e+00 2.5e+00\n2.0e+00 3.0e+00 1.5e+00\n", want: "3: 1-2=2.5 2-3=1.5"},
		{name: "SNAP", text: "# Nodes: 3\n# FromNodeId\tToNodeId\n10\t200\n200\t30\n", want: "3: 10-200=1 30-200=1"},
		{name: "mixed names", text: "in 1 2\n1 2 4\n2 0 1\n", want: "4: in-1=2 1-2=4 2-0=1"},
		{name: "forced", text: "10 20\n30 40\n", options: options{As: loaders.AsNetwork}, want: "4: 10-20=1 30-40=1"},
		{name: "overruled", text: "3 2\n1 2\n", options: options{As: loaders.AsMeasurements}, want: "[3 2] [1 2]"},
		{name: "both directions", text: "a b 2\nb a 2\nb c 0.5\n", want: named, note: "both directions"},
		{name: "repeats", text: "a b 1\na b 1\nb c 0.125\nc b 0.375\nc c 9\n", want: named, note: "2 repeated edges"},
		{name: "adjacency", text: ",a,b,c\na,0,2,0\nb,2,0,0.5\nc,0,0.5,0\n", want: named},
		{name: "Laplacian", text: "2 -2 0\n-2 2.5 -.5\n0 -.5 .5\n", want: "3: 1-2=2 2-3=0.5"},
		{name: "METIS by another name", text: "4 4\n2 3\n1 3\n1 2 4\n3\n", want: "4: 1-2=1 1-3=1 2-3=1 3-4=1"},
		{text: strings.Repeat("1 2\n3 1\n2 4\n", 8), refusal: "say which with --as"},
		{text: "a b 2\nb c -1\n", refusal: "line 2, column 3: the weight -1"},
		{text: "source,target,resistance\na,b,0\n", refusal: "the resistance 0"},
		{text: "source,target,weight\na,b,\nb,c,1\n", refusal: "is not a number"},
		{text: "source,target,weight\na,b,1x\nb,c,2x\n", refusal: `"1x" is not a number`},
		{text: "source,target,weight\na,b,about 1\nb,c,1\nc,d,2\n", refusal: `"about 1" is not a number`},
		{text: "source,target,p,q\na,b,1,2\n", refusal: "--var"},
		{text: "a,1.5,2.5\nb,3,4\nc,1,1\n", options: options{As: loaders.AsNetwork}, refusal: "holds measurements"},
	})
}
