package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

// FuzzQuickRow checks the quick way against the general one.
func FuzzQuickRow(f *testing.F) {
	for _, line := range []string{"1.5,-2e+03, 3 ,,x\r", " 1 2\t3.e-07  a ", "1,5;-0;1.000,5;", "1e5\t\t.5\t1e+100", `"a",1`} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		for _, separator := range []byte(",; \t") {
			for _, s := range []style{pointStyle, commaStyle, anyStyle} {
				d := dialect{separator: separator}
				cells, rest := d.split(nil, line+"\n.", math.MaxInt)
				row := make([]float64, len(cells))
				if rest != "." || s.marks[0] == separator || !d.quickRow(row, line, s) {
					continue
				}
				for j, cell := range cells {
					if want := s.value(cell); math.Float64bits(row[j]) != math.Float64bits(want) {
						t.Errorf("%q cut at %q: cell %d is %g, want %g", line, separator, j, row[j], want)
					}
				}
			}
		}
	})
}

func TestPlainNumbersRoundCorrectly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 50_000 {
		s := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(60)-30), "efg"[i%3], random.IntN(20), 64)
		want, _ := strconv.ParseFloat(s, 64)
		if got, size := plainNumber(s, '.'); got != want || size != len(s) {
			t.Fatalf("%s is read as %g, from %d bytes", s, got, size)
		}
	}
}
