package loaders_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sglab/sglab/loaders"
)

// TestScrambledTables builds tables from the cells that steer a layout, which a
// fuzzer of bytes seldom finds. Each must be refused, or read as something valid.
func TestScrambledTables(t *testing.T) {
	const tables = 1000
	headings := strings.Split("time,node,,,voltage,current,value,unit,V,I,P,a (mA),v(a),i(a),from,to,r,length,status,parallel,lat,lon,label,run,0,phase,r_ohm_per_km,X1,Y1", ",")
	kinds := [][]string{{"a", "b", "c"}, {"0", "1"}, {"1.5", "-2.25", "3", "", "-9999"}, {"9:00", "9:15"}, {"V", "I", "mA"}, {"1k", "2 V", "3 Ω"}, {"R1", "R2", "R3", "r4"}, {""}, {"7", "8.5"}}
	roles := strings.Fields("node time voltage current power quantity unit label position end weight length parallel status ignored")
	random := rand.New(rand.NewPCG(5, 6))
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	for range tables {
		columns := make([][]string, 1+random.IntN(6))
		for j := range columns {
			columns[j] = kinds[random.IntN(len(kinds))]
		}
		var text strings.Builder
		separator, headers := pick([]string{",", ",", "\t", " "}), random.IntN(4)
		for i := range headers + 1 + random.IntN(8) {
			row := make([]string, len(columns))
			for j, cells := range columns {
				if i < headers || random.IntN(60) == 0 {
					cells = headings
				}
				row[j] = pick(cells)
			}
			text.WriteString(strings.Join(row, separator) + "\n")
		}
		o := options{Missing: loaders.Missing(pick([]string{"", "fill", "drop-nodes"}))}
		for range random.IntN(6) - 3 {
			o.Columns += fmt.Sprintf("%d=%s\n", 1+random.IntN(len(columns)), pick(roles))
		}
		checkValidOrRefused(t, text.String(), o)
	}
}

func checkValidOrRefused(t *testing.T, text string, o options) {
	t.Helper()
	defer func() {
		if cause := recover(); cause != nil {
			t.Fatalf("%v, reading %q with %+v", cause, text, o)
		}
	}()
	in, err := loaders.ReadFrom(t.Context(), strings.NewReader(text), "t.csv", o)
	switch {
	case err != nil:
	case in.Network != nil && in.Network.Validate() != nil,
		in.Measurements != nil && (in.Measurements.Validate() != nil || in.Measurements.X.Cols == 0 || strings.Contains(show(in), "NaN")):
		t.Errorf("read %s from %q with %+v", show(in), text, o)
	}
}
