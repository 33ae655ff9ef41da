package loaders_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/sglab/sglab/loaders"
)

// Three nodes in two measurements, without and with their currents.
const (
	volts     = "a[1.5 2] b[3 4.5] c[5.5 7]"
	voltsAmps = "a[1.5 2]|[1 2] b[3 4.5]|[0.5 -3] c[5.5 7]|[-1.5 1]"
)

// lines turns "a,b / c,d" into two lines.
func lines(s string) string { return strings.ReplaceAll(s, " / ", "\n") + "\n" }

// checkLines is checkAll for texts and currents in the form that lines takes. A
// reading that expects no warning must give none.
func checkLines(t *testing.T, readings []reading) {
	t.Helper()
	for i, r := range readings {
		readings[i].text, readings[i].quiet = lines(r.text), r.warning == ""
		if r.currents != "" {
			readings[i].currents = lines(r.currents)
		}
	}
	checkAll(t, "t.csv", readings)
}

func TestLongTablesInAnyOrder(t *testing.T) {
	rows := [][]string{
		{"a", "2024-03-05 09:45", "1.5", "1"}, {"b", "2024-03-05 09:45", "3", "0.5"}, {"c", "2024-03-05 09:45", "5.5", "-1.5"},
		{"a", "2024-03-05 10:00", "2", "2"}, {"b", "2024-03-05 10:00", "4.5", "-3"}, {"c", "2024-03-05 10:00", "7", "1"},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, header := range [][]string{
		{"node", "time", "voltage", "current"}, {"Meter ID", "Timestamp", "U (V)", "I [A]"}, {"who", "when", "V", "I"},
		{"node", "time", "value"}, {"variable", "date", "reading"}, {"who", "when", "what"}, {"", "", ""},
	} {
		for range 10 {
			random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
			order := random.Perm(len(header))
			var text strings.Builder
			for _, row := range append([][]string{header}, rows...) {
				for _, j := range order {
					text.WriteString(row[j] + ",")
				}
				text.WriteString("\n")
			}
			in, err := loaders.ReadFrom(t.Context(), strings.NewReader(text.String()), "t.csv", options{})
			if err != nil {
				t.Fatalf("%v in\n%s", err, &text)
			}
			nodes := strings.SplitAfter(show(in)+" ", "] ")
			slices.Sort(nodes)
			if got, want := strings.TrimSpace(strings.Join(nodes, "")), map[int]string{3: volts, 4: voltsAmps}[len(header)]; got != want || in.Warnings != nil {
				t.Fatalf("got %s and %q, want %s, from\n%s", got, in.Warnings, want, &text)
			}
		}
	}
}

func TestLongTables(t *testing.T) {
	const unnamed = "time,node,p,q / 0,a,1.5,1 / 0,b,3,0.5 / 0,c,5.5,-1.5 / 1,a,2,2 / 1,b,4.5,-3 / 1,c,7,1"
	checkLines(t, []reading{
		{name: "runs joined", text: "node,voltage,current / a,1.5,1 / b,3,0.5 / c,5.5,-1.5 / node,voltage,current / a,2,2 / b,4.5,-3 / c,7,1", want: voltsAmps},
		{name: "node by node", text: "node,V / a,1.5 / a,2 / b,3 / b,4.5 / c,5.5 / c,7", want: volts},
		{name: "melted", text: "node,variable,value / a,m1,1.5 / b,m1,3 / c,m1,5.5 / a,m2,2 / b,m2,4.5 / c,m2,7", want: volts},
		{name: "stacked", text: "node,,0 / a,m1,1.5 / a,m2,2.5 / b,m1,3.5 / b,m2,4.5", want: "a[1.5 2.5] b[3.5 4.5]"},
		{name: "numbers for both", text: "run,bus,vm_pu / 1,20,3 / 1,10,1.5 / 0,10,2 / 0,20,4.5", want: "10[2 1.5] 20[4.5 3]"},
		{name: "a row for each quantity", text: "time,node,kind,value,unit / 0,a,V,1.5,V / 0,b,V,3,V / 0,a,I,5,mA / 0,b,I,-5,mA / 1,a,V,2,V / 1,b,V,1,V / 1,a,I,1,A / 1,b,I,-1,A", want: "a[1.5 2]|[0.005 1] b[3 1]|[-0.005 -1]"},
		{name: "power", text: "time,node,voltage,p_kw,q_kvar / 0,a,200,1,9 / 0,b,100,-0.5,9 / 1,a,250,1,9 / 1,b,125,-0.5,9", want: "a[200 250]|[5 4] b[100 125]|[-5 -4]"},
		{name: "phases", text: "time,meter,phase,voltage / 0,a,L1,1.5 / 0,a,L2,2.5 / 0,b,L1,3 / 0,b,L2,4 / 1,a,L1,5 / 1,a,L2,6 / 1,b,L1,7 / 1,b,L2,8", want: "a L1[1.5 5] a L2[2.5 6] b L1[3 7] b L2[4 8]"},
		{name: "a missing row", text: "time,node,voltage / 0,a,1.5 / 0,b,3 / 0,c,5.5 / 1,a,9 / 1,c,9 / 2,a,2 / 2,b,4.5 / 2,c,7", want: volts, warning: "dropped 1 of the 3"},
		{name: "clocks that differ", text: "time,node,voltage / 9:00:01,a,1.5 / 9:00:02,b,3 / 9:00:03,c,5.5 / 9:15:01,a,2 / 9:15:02,b,4.5 / 9:15:03,c,7", want: volts, warning: "read at different times"},
		{name: "currents only where they enter", text: "time,a,b,c / 0,1.5,3,5.5 / 1,2,4.5,7", currents: "time,node,current / 0,a,1 / 0,b,-1 / 1,c,2 / 1,a,-2", want: "a[1.5 2]|[1 -2] b[3 4.5]|[-1 0] c[5.5 7]|[0 2]"},
		{name: "chosen by --var", text: unnamed, options: options{Var: "p,q"}, want: voltsAmps},
		{name: "chosen by --column", text: unnamed, options: options{Columns: "p=voltage\n4=current"}, want: voltsAmps},
		{text: "time,node,g,h / 0,a,1.5,1 / 0,b,3,0.5 / 1,a,2,2 / 1,b,4.5,-3", refusal: "choose with --column NAME=voltage"},
		{text: "node,voltage / a,1.5 / b,3 / a,2 / b,4.5 / a,1", refusal: "not equally often"},
		{name: "a log with a state is wide", text: "time,mode,a,b,c / 0,on,1.5,3,5.5 / 1,on,2,4.5,7", want: volts},
	})
}

func TestQuantitiesAndUnits(t *testing.T) {
	const rows = " / 9:00,1.5,3,5.5,1000,500,-1500 / 9:15,2,4.5,7,2000,-3000,1000"
	var readings []reading
	for _, form := range [][2]string{
		{"%s (V)", "%s (mA)"}, {"%s（V）", "%s（mA）"}, {"%s", "%s [mA]"}, {"V_%s", "I_%s_mA"}, {"%s_V", "%s_mA"}, {"%s/V", "%s/mA"},
		{"Voltage %s", "Current %s (mA)"}, {"%s.voltage", "%s.current_ma"}, {"U %s [V]", "I %s [mA]"},
	} {
		header := "time"
		for _, f := range form {
			header += fmt.Sprintf(strings.Repeat(","+f, 3), "a", "b", "c")
		}
		readings = append(readings, reading{name: header, text: header + rows, want: voltsAmps})
	}
	checkLines(t, append(readings, []reading{
		{name: "a row of units", text: "time,a,b,c,a,b,c / ,V,V,V,mA,mA,mA" + rows, want: voltsAmps},
		{name: "pandas' two rows", text: ",V,V,V,I (mA),I (mA),I (mA) / ,a,b,c,a,b,c / time,,,,,," + rows, want: voltsAmps},
		{name: "merged cells", text: ",Voltage,,,Current (mA),, / time,a,b,c,a,b,c" + rows, want: voltsAmps},
		{name: "names above", text: ",a,,b, / time,V,I,V,I / 0,1.5,1,3,-1 / 1,2,2,4.5,-2", want: "a[1.5 2]|[1 2] b[3 4.5]|[-1 -2]"},
		{name: "in cells", text: "time,a,b,c / 9:00,1500 mV,3V,5.5 V / 9:15,2 V,4.5V,0.007 kV", want: volts},
		{name: "in cells with commas", text: "node;p;q / a;1,5 V;2 V / b;3 V;4,5 V / c;5500 mV;7 V", want: volts},
		{name: "names like amounts", text: "5V,1.5,2 / 3V3,3,4.5 / 1k,5.5,7", want: "5V[1.5 2] 3V3[3 4.5] 1k[5.5 7]"},
		{name: "letters in names", text: "time,bus_U,bus_V,bus_W / 0,1.5,3,5.5 / 1,2,4.5,7", want: "bus_U[1.5 2] bus_V[3 4.5] bus_W[5.5 7]"},
		{name: "features", text: "name,power (kW),mass / a,1.5,2 / b,3,4.5 / c,5.5,7", want: volts},
		{name: "a thermometer among meters", text: "time,a (VDC),b (VDC),room (C),c (VDC) / 0,1.5,3,21,5.5 / 1,2,4.5,22,7", want: volts, warning: `"room (C)") is ignored`},
		{name: "a file of mA", text: "node,p,q / a,1.5,2 / b,3,4.5 / c,5.5,7", currents: "node,p (mA),q (mA) / a,1000,2000 / b,500,-3000 / c,-1500,1000", want: voltsAmps},
		{name: "marked names in two files", text: "time,V_a,V_b / 0,1.5,3", currents: "time,I_b,I_a / 0,-1,1", want: "V_a[1.5]|[1] V_b[3]|[-1]"},
		{name: "the files swapped", text: "node,p (A),q (A) / a,1.5,2 / b,3,4.5 / c,5.5,7", want: volts, warning: "does not seem to hold a voltage"},
		{name: "some nodes driven", text: "time,v(a),v(b),v(c),i(a),i(c) / 0,1.5,3,5.5,1,-1", want: "a[1.5]|[1] b[3]|[0] c[5.5]|[-1]", warning: "none enters there"},
		{name: "by rule", text: "0,1.5,3,1000,-1000 / 1,2,4.5,500,-500", options: options{Columns: "1=time\n4-last=current:mA"}, want: "[1.5 2]|[1 0.5] [3 4.5]|[-1 -0.5]"},
		{text: "time,a,b / 0,1.5 V,3 V / 1,2 A,4 V / 2,2 V,4 V", refusal: `"2 A" is not a number`},
		{text: "time,a,b / 0,1.5,3", options: options{Columns: "z*=ignored"}, refusal: `there is no column "z*"`},
	}...))
}

func TestWhereTheNodesAre(t *testing.T) {
	const rows, unnamed = " / 1.5,3,5.5 / 2,4.5,7", "[1.5 3 5.5] [2 4.5 7]"
	checkLines(t, []reading{
		{name: "steps", text: "timestep,a,b,c / 0,1.5,3,5.5 / 1,2,4.5,7", want: volts},
		{name: "steps last and shuffled", text: "a,b,c,time_step,status / 1.5,3,5.5,70,ok / 2,4.5,7,12,ok", want: volts},
		{name: "headed as nodes", text: "bus1,bus2,bus3" + rows, want: "bus1[1.5 2] bus2[3 4.5] bus3[5.5 7]"},
		{name: "headed as measurements", text: "m1,m2,m3" + rows, want: unnamed},
		{name: "in doubt", text: "a,b,c" + rows, want: unnamed, warning: "--nodes-in columns"},
		{name: "sensors' numbers", text: "7738,7675,7174 / 1.5,3.5,5.5 / 2.5,4.5,7.5", want: "7738[1.5 2.5] 7675[3.5 4.5] 7174[5.5 7.5]", warning: "--header no"},
		{name: "perhaps sensors' numbers", text: "7,3,5 / 1.5,3.5,5.5 / 2.5,4.5,7.5", want: "[7 3 5] [1.5 3.5 5.5] [2.5 4.5 7.5]", warning: "--header yes"},
	})
}

func TestInstrumentExports(t *testing.T) {
	const labVIEW = "LabVIEW Measurement\t / Decimal_Separator\t, / ***End_of_Header***\t / \t / Channels\t3\t\t / Y_Unit_Label\tVolts\tmV\tVolts / " +
		"Time\t10:00:00,1\t10:00:00,1\t10:00:00,1 / ***End_of_Header*** / X_Value\ta\tb\tc\tComment / "
	const rule = "----------------------"
	checkLines(t, []reading{
		{name: "LabVIEW", text: labVIEW + "0,000\t1,5\t3000\t5,5\tok / 0,001\t2\t4500\t7", want: volts},
		{name: "LabVIEW without times, in segments", text: labVIEW + "\t1,5\t3000\t5,5 / \t / Channels\t3 / Samples\t1\t1\t1 / ***End_of_Header*** / X_Value\ta\tb\tc\tComment / \t2\t4500\t7", want: volts},
		{name: "Keysight", text: "Name:,run / Scan,Time,a (VDC),Alarm a,b (VDC),Alarm b,c (VDC),Alarm c / 1,3/5/2024 10:00:00:016,1.5,0,3,0,5.5,0 / 2,3/5/2024 10:00:01:016,2,0,4.5,1,7,0", want: volts},
		{name: "LTspice's steps", text: "time\tV(a)\tV(b)\tV(c) / Step Information: K=1  (Run: 1/2) / 0\t1.5\t3\t5.5 / Step Information: K=2  (Run: 2/2) / 0\t2\t4.5\t7", want: volts},
		{name: "LTspice's sweep and branches", text: "v1\tV(a)\tV(b)\tV(c)\tI(R1) / 0\t1.5\t3\t5.5\t9 / 1\t2\t4.5\t7\t9", want: volts, warning: `"I(R1)") is ignored`},
		{name: "ngspice's wrdata", text: " 0 1.5 0 3 0 5.5 / 1e-3 2 1e-3 4.5 1e-3 7", want: "[1.5 2] [3 4.5] [5.5 7]"},
		{name: "ngspice's print", text: "  title / " + rule + " / Index   v(a)   v(b)   v(c) / " + rule + " / 0\t1.5\t3\t5.5\t / \f / Index   v(a)   v(b)   v(c) / " + rule + " / 1\t2\t4.5\t7\t", want: volts},
	})
}

func TestPositions(t *testing.T) {
	for _, text := range []string{
		"meter,lat,lon,m1 / a,52,4,1.5 / b,53,5,2.5",
		"node,m1,m2,y,x / a,1.5,1,52,4 / b,2.5,1,53,5",
		"time,node,voltage,Latitude,Longitude / 0,a,1.5,52,4 / 0,b,2.5,53,5 / 1,a,1,52,4 / 1,b,1,53,5",
	} {
		in, err := loaders.Read(t.Context(), create(t, "t.csv", lines(text)), options{})
		if err != nil || fmt.Sprint(in.Measurements.Positions) != "[{4 52} {5 53}]" || slices.Max(in.Measurements.X.Data) != 2.5 {
			t.Errorf("%s: got %+v, %v", text, in.Measurements, err)
		}
	}
	checkLines(t, []reading{{name: "points are data", text: "name,x,y / a,1.5,2 / b,3,4.5 / c,5.5,7", want: volts}})
}

func TestValuesThatAreNoReadings(t *testing.T) {
	var readings []reading
	for _, code := range []string{"9.9E+37", "-9.90000000E+37", "9.91e37", "-9999", "-999.9", "32767"} {
		readings = append(readings, reading{name: code, text: "time,a,b,c / 0,1.5,3,5.5 / 1,2," + code + ",6 / 2,2,4.5,7", want: volts, warning: "an overload or a gap"})
	}
	checkLines(t, append(readings, []reading{
		{name: "in words", text: "time,a,b,c / 0,1.5,3,5.5 / 1,2,OVLD,6 / 2,2,4.5,7", want: volts, warning: "dropped 1"},
		{name: "in mV", text: "time,a,b (mV),c / 0,1.5,3000,5.5 / 1,2,-9999,6 / 2,2,4500,7", want: volts, warning: "-9999 is taken"},
		{name: "within the range", text: "a,9999,10010.5 / b,10002,10004", want: "a[9999 10010.5] b[10002 10004]"},
		{name: "look-alikes", text: "node,m1 / Bus,1.5 / bus,2", want: "Bus[1.5] bus[2]", warning: "differ only in letter case"},
		{name: "accents", text: "from,to / \u00e9,b / b,e\u0301", want: "3: \u00e9-b=1 b-e\u0301=1", warning: "Unicode form"},
	}...))
	text := "time,a,b\n"
	for i := range 12 {
		text += fmt.Sprintf("%d,230.%d,229.%[2]d\n", i, i+1)
	}
	for typo, want := range map[string]int{"230.5": 0, "2305": 1, "23.05": 1} {
		in, err := loaders.Read(t.Context(), create(t, "t.csv", strings.Replace(text, "230.5", typo, 1)), options{})
		if err != nil || strings.Count(strings.Join(in.Warnings, ""), `node "a" in measurement "4" is `+typo) != want {
			t.Errorf("%s: got %q, %v", typo, in.Warnings, err)
		}
	}
}

func TestALastColumnThatMayBeClassesIsDoubted(t *testing.T) {
	var text strings.Builder
	for i := range 40 {
		fmt.Fprintf(&text, "%d.5,%d.25,%d.75,%d\n", i*7%41, i*11%43, i*13%47, i%3)
	}
	path := create(t, "t.csv", text.String())
	for labels, want := range map[string]int{"": 1, "last": 0} {
		in, err := loaders.Read(t.Context(), path, options{Labels: labels})
		if err != nil || strings.Count(strings.Join(in.Warnings, ""), "--labels last") != want {
			t.Errorf("with the labels %q: got %q, %v", labels, in.Warnings, err)
		}
	}
}

func TestJoinsOnTime(t *testing.T) {
	const voltages = "time,a,b / 2024-03-05 12:45,9,9 / 2024-03-05 13:00,1.5,3 / 2024-03-05 13:15,2,4.5"
	const want = "a[1.5 2]|[1 2] b[3 4.5]|[-1 -2]"
	var readings []reading
	for _, times := range [][3]string{
		{"2024-03-05 13:00", "2024-03-05 13:15", "2024-03-05 13:30"},
		{"2024-03-05T14:00:00+01:00", "2024-03-05T14:15:00+01:00", "2024-03-05T14:30:00+01:00"},
		{"3/5/2024 1:00 PM", "3/5/2024 1:15 PM", "3/5/2024 1:30 PM"},
		{"05/03/2024 13:00", "05/03/2024 13:15", "05/03/2024 13:30"},
		{"05.03.24 13:00:02", "05.03.24 13:14:59", "05.03.24 13:30:01"},
		{"1709643600", "1709644500", "1709645400"},
	} {
		currents := fmt.Sprintf("time,b,a / %s,-1,1 / %s,-2,2 / %s,9,9", times[0], times[1], times[2])
		readings = append(readings, reading{name: times[0], text: voltages, currents: currents, want: want, warning: "the 2 that they share are kept"})
	}
	checkLines(t, append(readings, []reading{
		{name: "no time shared", text: "time,a,b / 0,1.5,3 / 1,2,4.5", currents: "time,a,b / 7,1,-1 / 8,2,-2", want: want, warning: "matched by position"},
		{text: voltages, currents: "time,a,b / 2025-01-01,1,-1", refusal: "none of its 1 times"},
	}...))
}

func TestSeveralFiles(t *testing.T) {
	for _, c := range []struct {
		name  string
		texts []string
		want  string
	}{
		{"one for each measurement", []string{"node,V,I / a,1.5,1 / b,3,0.5 / c,5.5,-1.5", "node,V,I / c,7,1 / a,2,2 / b,4.5,-3"}, voltsAmps},
		{"each a row", []string{"a,b,c / 1.5,3,5.5", "c,b,a / 7,4.5,2"}, volts},
		{"one for each day", []string{"date,a,b,c / 2024-01-01,1.5,3,5.5", "date,a,b,c / 2024-01-02,2,4.5,7"}, volts},
		{"one for each node", []string{"time,V / 0,1.5 / 1,2", "time,V / 1,4.5 / 0,3", "time,V / 0,5.5 / 1,7 / 2,9"}, volts},
		{"without names", []string{"1.5 / 3", "2 / 4.5"}, "[1.5 2] [3 4.5]"},
		{"of other lengths", []string{"1.5 / 3", "2 / 4.5 / 7"}, "b.csv: it has 3 nodes"},
		{"with and without currents", []string{"node,V,I / a,1.5,1 / b,3,-1", "node,V / a,1.5 / b,3"}, "b.csv: either this file"},
		{"a network", []string{"1.5 / 3", "from,to / a,b"}, "b.csv: this looks like a network"},
	} {
		var paths []string
		for k, text := range c.texts {
			paths = append(paths, create(t, string(rune('a'+k))+".csv", lines(text)))
		}
		in, err := loaders.ReadAll(t.Context(), paths, options{})
		if err != nil && !strings.Contains(err.Error(), c.want) || err == nil && (show(in) != c.want || !slices.Equal(in.Files, paths[1:])) {
			t.Errorf("%s: got %+v, %v, want %s", c.name, in.Measurements, err, c.want)
		}
	}
}

// TestFillBeatsTheMean hides a twentieth of the values of signals of rank 3.
func TestFillBeatsTheMean(t *testing.T) {
	for _, shape := range [][2]int{{12, 200}, {200, 12}, {110, 130}} {
		random := rand.New(rand.NewPCG(3, 4))
		var text strings.Builder
		var truth []float64
		hidden := 0
		for i := range shape[0] {
			for j := range shape[1] {
				x, y := float64(i), float64(j)
				truth = append(truth, 230+math.Sin(x)*math.Cos(y/3)+math.Cos(2*x)*math.Sin(y)+0.01*random.NormFloat64())
				if random.IntN(20) == 0 {
					text.WriteString("NaN ")
					hidden++
				} else {
					fmt.Fprint(&text, truth[len(truth)-1], " ")
				}
			}
			text.WriteString("\n")
		}
		in, err := loaders.Read(t.Context(), create(t, "t.txt", text.String()), options{Missing: loaders.Fill})
		if err != nil || len(in.Measurements.X.Data) != len(truth) || !strings.Contains(fmt.Sprint(in.Warnings), fmt.Sprint("filled ", hidden)) {
			t.Fatal(err, in.Warnings)
		}
		var squares, ofMean float64
		for k, v := range in.Measurements.X.Data {
			if v != truth[k] {
				squares, ofMean = squares+(v-truth[k])*(v-truth[k]), ofMean+(230-truth[k])*(230-truth[k])
			}
		}
		if ratio := math.Sqrt(squares / ofMean); !(ratio < 0.1) {
			t.Errorf("%v: the error is %.3g of that of the mean", shape, ratio)
		}
	}
	checkLines(t, []reading{
		{name: "a dead node is dropped", text: "node,p,q / a,1.5,2 / x,, / b,3,4.5 / c,5.5,7", options: options{Missing: loaders.Fill}, want: volts, warning: `dropped 1 of the 4 nodes`},
		{name: "currents keep their balance", text: "a,1.5,2 / b,3,4.5 / c,5.5,7", currents: "a,1,2 / b,0.5,NaN / c,-1.5,1", options: options{Missing: loaders.Fill}, want: voltsAmps, warning: "filled 1 gap"},
		{text: "node,p,q,r / a,,2,1 / b,3,,1 / c,5.5,7, / d,1,1,1 / e,1,1,1", refusal: "--missing fill would keep them all"},
	})
}

func TestLinesAndResistors(t *testing.T) {
	const want = "3: a-b=2 b-c=0.5"
	checkLines(t, []reading{
		{name: "units in cells", text: "source,target,resistance / a,b,500 mΩ / b,c,2 ohm", want: want},
		{name: "prefixes", text: "from,to,R / a,b,0R5 / b,c,0.002k", want: want},
		{name: "units apart", text: "a b 500 mΩ / b c 2 Ω", want: want},
		{name: "named resistors", text: "R1,a,b,0.5 / R2,b,c,2", want: want},
		{name: "MATPOWER's headings", text: "fbus,tbus,r,x,status / 1,2,0.5,1,1 / 2,3,2,1,1 / 1,3,1,1,0", want: "3: 1-2=2 2-3=0.5"},
		{name: "pandapower", text: ",from_bus,to_bus,length_km,r_ohm_per_km,x_ohm_per_km,parallel,in_service / 0,a,b,4,0.25,1,2,True / 1,b,c,8,0.25,1,1,True / 2,a,c,1,1,1,1,False", want: want},
		{name: "metres and km", text: "from,to,Length (m),R (Ω/km),state / a,b,2000,0.25,closed / b,c,500,4,closed / a,c,1,1,open", want: want},
		{name: "in capitals", text: "FROM BUS,TO BUS,LENGTH_KM,R Ohm Per Km / a,b,2,0.25 / b,c,0.5,4", want: want},
		{name: "no weights below their heading", text: "from,to,ohms / a,b, / b,c,", want: "3: a-b=1 b-c=1", warning: "weights is empty"},
		{name: "no lengths", text: "from,to,r_ohm_per_km / a,b,0.5 / b,c,2", want: want, warning: "no column holds lengths"},
		{name: "both ways to say it", text: "source,target,conductance,resistance / a,b,2,0.5 / b,c,0.5,2", want: want},
		{name: "by rule", text: "p,q,r,s / 0.5,a,9,b / 2,b,9,c", options: options{Columns: "q=end\ns=end\np=resistance"}, want: want},
		{name: "KONECT", text: "% sym positive / 1 2 2 1700000000 / 2 3 0.5 1700000977", want: "3: 1-2=2 2-3=0.5"},
		{name: "large numbers", text: "4001,4014,2.5 / 4014,4027,1 / 4027,4040,1 / 4001,4040,1", want: "4: 4001-4014=2.5 4001-4040=1 4014-4027=1 4027-4040=1"},
		{name: "an unknown header", text: "Gene,Partner / a,b / b,c / c,a", want: "3: a-b=1 a-c=1 b-c=1", warning: "--header no"},
		{name: "NetworkX's capitals", text: "a b {'Weight': 2.0} / b c {'Weight': 0.5}", want: want},
		{name: "NetworkX's resistance", text: "a b {'weight': 1, 'resistance': 0.5} / b c {'weight': 1, 'resistance': 2}", want: want},
		{text: "source,target,conductance / bus1,bus2,TBD / bus3,bus4,0.5 / bus2,bus3,4", refusal: "line 2, column 3"},
		{text: "bus1,bus2,TBD / bus2,bus3,0.5 / bus3,bus1,4", refusal: "line 1, column 3"},
	})
}

func TestWorkbookCellsKeepTheirTypes(t *testing.T) {
	edges := func(rows ...[]any) string {
		return workbook(t, sheet{"Edges", append([][]any{{"source", "target", "conductance", "about"}}, rows...)})
	}
	reading{want: "3: a-b=1.125 b-c=2.375"}.check(t, edges([]any{"a", "b", 1.125, "1,5"}, []any{"b", "c", 2.375, "ok"}))
	reading{options: options{Decimal: loaders.Comma}, want: "4: a-b=1.125 b-c=2.5 c-d=1125"}.check(t, edges([]any{"a", "b", 1.125}, []any{"b", "c", "2,5"}, []any{"c", "d", "1.125"}))

	book, err := excelize.OpenFile(edges([]any{"a", "b"}, []any{"b", "c"}))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "formulas.xlsx")
	for _, err := range []error{book.SetCellFormula("Edges", "D3", "1/50"), book.SetCellFormula("Edges", "D4", "1/20"), book.SaveAs(path)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	reading{refusal: "row 3, column 4 (\"conductance\"): the formulas have no saved values"}.check(t, path)
}

// FuzzLayout reads any text with any rule, and as its own currents.
func FuzzLayout(f *testing.F) {
	for _, seed := range [][2]string{
		{"time,node,kind,value,unit / 0,a,V,1.5,V / 0,b,V,3,V / 0,a,I,5,mA / 1,a,V,2,V / 1,b,V,,V", ""},
		{",V,,I, / ,a,b,a,b / time,,,, / 9:00,1 mV,2,3,-9999 / 9:15,1,2,3,4", "2-3=voltage:kV"},
		{"from,to,len (m),r_ohm_per_km,status / a,b,2,4k7,1 / b,c,1,2,0", "len*=length"},
		{"node,lat,lon,V,P,label / a,1,2,3,4,x / b,1,2,3,4,y / a,1,2,3,4,x / b,1,2,3,4,y", "1=node"},
		{"LabVIEW Measurement\t / Y_Unit_Label\tmV / X_Value\ta\tb\tComment / \t1\t2 / \t3\t4", "last=quantity"},
		{"R1 0 1 5 / R2 1 2 1k", "2=end\n3=end"},
	} {
		f.Add(lines(seed[0]), seed[1], uint8(0))
	}
	f.Fuzz(func(t *testing.T, text, rules string, choice uint8) {
		o := options{Columns: rules, Missing: []loaders.Missing{"", loaders.Fill, loaders.DropNodes}[choice%3]}
		paths := []string{create(t, "t.csv", text)}
		switch choice / 3 % 3 {
		case 1:
			o.Power, o.Source = paths[0], "1"
		case 2:
			paths = append(paths, paths[0])
		}
		in, preview, err := loaders.Inspect(t.Context(), paths, o)
		if preview != nil && slices.ContainsFunc(preview.Rows, func(row []string) bool { return len(row) != len(preview.Columns) }) {
			t.Errorf("the preview is ragged: %v", preview)
		}
		if said := fmt.Sprint(in.Notes, err); strings.ContainsAny(said, "\n\r\x1b") {
			t.Errorf("said %q", said)
		}
		if m := in.Measurements; m != nil && (m.Validate() != nil || m.X.Cols == 0 || slices.ContainsFunc(slices.Concat(m.X.Data, m.Y.Data), func(v float64) bool { return math.IsNaN(v - v) })) {
			t.Errorf("read %v", m)
		}
	})
}
