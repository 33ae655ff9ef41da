package loaders_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

func testData(t *testing.T) string {
	dir := os.Getenv("SGLAB_TESTDATA")
	if dir == "" {
		t.Skip("needs SGLAB_TESTDATA")
	}
	return dir
}

func TestPublishedFiles(t *testing.T) {
	dir := testData(t)
	for file, want := range map[string]string{
		"networks/G2_circuit.mat":                   "150102 nodes, 288286 edges",
		"networks/ibmpg1.spice":                     "16328 nodes, 30027 edges",
		"networks/iccad23_testcase11.sp":            "9928 nodes, 10860 edges",
		"networks/1138_bus.mtx":                     "1138 nodes, 1458 edges",
		"networks/minnesota.mat":                    "2642 nodes, 3303 edges, positions",
		"networks/airfoil.mat":                      "4253 nodes, 12289 edges, positions",
		"networks/add20.graph":                      "2395 nodes, 7462 edges",
		"formats/metis/test.mgraph":                 "766 nodes, 1314 edges",
		"formats/edgelist/comments.edgelist":        "10 nodes, 10 edges",
		"signals/animals.mat":                       "33 × 102 from Elephant",
		"signals/intelTemperatureTrain.csv":         "50 × 144 from 1",
		"signals/pendigits.tes":                     "3498 × 17 from 1",
		"signals/sea_surface_temperature.mat":       "100 × 1733 from 1",
		"signals/stock_prices.csv":                  "20 × 896 from GOOG",
		"feeders/uk_meters.csv":                     "55 × 200 from load_32_ph_1",
		"formats/lvm/short.lvm":                     "2 × 10 from Excitation (Trigger)",
		"formats/lvm/with_comments.lvm":             "3 × 9 from Pressão ABS. (MPa)",
		"formats/lvm/no_decimal_separator.lvm":      "3 × 4 from ax",
		"formats/other/cyto_full_target.csv":        "11 nodes, 18 edges",
		"formats/other/distances_bay_2017.csv":      "325 nodes, 7375 edges",
		"formats/mat/matjl_v7.3_array.mat":          "v7.3",
		"formats/npy/nans_inf.npy":                  "infinite",
		"formats/mtx/kepner_gilbert_graph.mtx":      "not symmetric",
		"formats/mat/test3dmatrix_7.4_GLNX86.mat":   "3 dimensions",
		"formats/mat/testcomplex_7.4_GLNX86.mat":    "values are complex",
		"formats/npy/data_float64_2x3x4_corder.npy": "3 dimensions",
	} {
		in, err := loaders.Read(t.Context(), filepath.Join(dir, file), loaders.Options{})
		got := strings.TrimPrefix(fmt.Sprint(err), filepath.Join(dir, file))
		if g := in.Network; g != nil {
			got = fmt.Sprintf("%d nodes, %d edges", g.Nodes, len(g.Edges))
			if g.Positions != nil {
				got += ", positions"
			}
		} else if m := in.Measurements; m != nil {
			got = fmt.Sprintf("%d × %d from %s", m.X.Rows, m.X.Cols, m.Name(0))
		}
		if got != want && (err == nil || !strings.Contains(got, want)) {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

// TestEveryMatrixAsSciPyReadsIt compares each value of each real matrix in the
// formats' own test files.
func TestEveryMatrixAsSciPyReadsIt(t *testing.T) {
	dir := filepath.Join(testData(t), "formats")
	listing := python(t, dir, "glob, io, numpy as np, scipy.io, scipy.sparse as sp")(`
def show(file, name, a):
    if sp.issparse(a):
        a = a.toarray()
    if isinstance(a, np.ndarray) and a.ndim == 2 and a.dtype.kind in 'biuf' and max(a.shape) > 1 and a.size:
        axis = 'rows' if len(a) > 1 else 'columns'
        a = a if len(a) > 1 else a.T
        print(file, name, axis, *a.shape, *a.astype(float).ravel().tolist())
    elif isinstance(a, np.ndarray) and a.dtype.names:
        for field in a.dtype.names:
            show(file, name + '.' + field, a[field][0, 0])
for file in glob.glob('mat/*'):
    if scipy.io.matlab.matfile_version(file)[0] < 2:
        for name, a in scipy.io.loadmat(file).items():
            show(file, name, a)
for file in glob.glob('mtx/*'):
    show(file, '-', scipy.io.mmread(io.StringIO(open(file).read())))
for file in glob.glob('npy/*'):
    a = np.load(file)
    for name, a in a.items() if file.endswith('z') else [('-', a)]:
        show(file, name, a)
`)
	if count := strings.Count(listing, "\n"); count < 60 {
		t.Errorf("SciPy found only %d matrices", count)
	}
	for line := range strings.Lines(listing) {
		fields := strings.Fields(line)
		var numbers []float64
		for _, field := range fields[3:] {
			v, _ := strconv.ParseFloat(field, 64)
			numbers = append(numbers, v)
		}
		want := model.Measurements{X: model.Matrix{Rows: int(numbers[0]), Cols: int(numbers[1]), Data: numbers[2:]}}
		o := options{As: loaders.AsMeasurements, Var: strings.Trim(fields[1], "-"), NodesIn: loaders.Axis(fields[2])}
		reading{options: o, want: show(model.Input{Measurements: &want})}.check(t, filepath.Join(dir, fields[0]))
	}
}
