package refine_test

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
)

// loaded measures g by dense algebra, fed from its last node, under loads that
// follow one daily curve but for a share of their own.
func loaded(g model.Graph, seed uint64, m int, own float64) model.Measurements {
	x, y := model.NewMatrix(g.Nodes, m), testnet.Gaussian(seed, g.Nodes, m)
	source := y.Row(g.Nodes - 1)
	clear(source)
	for i := range g.Nodes - 1 {
		for j, v := range y.Row(i) {
			y.Row(i)[j] = -float64(1+i%3) * (1 + 0.5*math.Sin(6*float64(j)/float64(m))) * (1 + own*v)
		}
		floats.Sub(source, y.Row(i))
	}
	testnet.Dense(x).Mul(testnet.Inverse(g), testnet.Dense(y))
	return model.Measurements{X: x, Y: y}
}

// A tally compares a refined network with the truth, edge by edge.
type tally struct {
	precision, recall    float64
	certain, trueCertain int
	covered              int // true, certain edges within two standard errors
	right                int // certain edges whose conductance has six true digits
}

func (c *tally) add(t *testing.T, g model.Graph, report model.Report, truth model.Graph) {
	t.Helper()
	if len(report.Estimates) != len(g.Edges) {
		t.Fatalf("%d estimates for %d edges", len(report.Estimates), len(g.Edges))
	}
	want, found := map[uint64]float64{}, 0.0
	for _, e := range truth.Edges {
		want[topology.Key(e)] = e.W
	}
	for k, e := range g.Edges {
		w, isTrue := want[topology.Key(e)]
		if isTrue {
			found++
		}
		if report.Estimates[k].Status != model.Certain {
			continue
		}
		c.certain++
		if math.Abs(w/e.W-1) < 1e-6 {
			c.right++
		}
		if isTrue {
			c.trueCertain++
		}
		if isTrue && math.Abs(e.W-w) <= 2*float64(report.Estimates[k].StandardError) {
			c.covered++
		}
	}
	c.precision, c.recall = found/float64(len(g.Edges)), found/float64(len(truth.Edges))
}

func TestCorrelatedLoadsGiveTheNetwork(t *testing.T) {
	truth := network(t, "plate:24", 1)
	for _, own := range []float64{0.1, 0.01} {
		checkExact(t, loaded(truth, 1, 50, own), truth, 1e-7)
	}
}

func TestTheSupplyAndTheSignAreFound(t *testing.T) {
	truth := network(t, "grid:8", 1)
	for _, c := range []struct{ supply, sign float64 }{{230, 1}, {0, -1}, {230, -1}, {-48, 1}, {0, 1}} {
		data := againstGround(loaded(truth, 1, 30, 0.3))
		floats.AddConst(c.supply, data.X.Data)
		floats.Scale(c.sign, data.Y.Data)
		checkExact(t, data, truth, 1e-7)
		_, report := learn(t, data, model.RefineNone)
		if w := report.Warnings; mentions(w, "wrong sign") != (c.sign < 0) || mentions(w, fmt.Sprintf("about %g V", c.supply)) != (c.supply != 0) ||
			!mentions(w, "rise and fall together") {
			t.Errorf("%+v: the warnings are %q", c, w)
		}
	}
}

func TestThePapersSetUpHasNoWarnings(t *testing.T) {
	for seed := range uint64(60) {
		truth := grounded(testnet.Random(seed, 3+int(seed), int(seed), 2), 3)
		data := againstGround(drive(truth, seed, 4+int(seed*7%50), everywhere))
		data.X = disturbed(data.X, seed, []float64{0, 1e-3, 0.1}[seed%3])
		if _, report := learn(t, data, model.RefineNone); len(report.Warnings) > 0 {
			t.Errorf("seed %d: %q", seed, report.Warnings)
		}
	}
}

func TestUndrivenNodes(t *testing.T) {
	for _, truth := range []model.Graph{network(t, "grid:18", 0), network(t, "plate:22", 1)} {
		for _, share := range []float64{0.5, 0.25} {
			g, report := learn(t, simulate(t, truth, func(p *model.Params) { p.Driven = share }), model.RefineFull)
			var c tally
			c.add(t, g, report, truth)
			if c.precision < 0.98 || c.recall < 0.95 || c.right < c.certain*995/1000 || c.certain < len(g.Edges)*3/4 || report.Refinement.Verdict == model.Exact {
				t.Errorf("%g of %d nodes driven: %+v, %s", share, truth.Nodes, c, report.Refinement.Verdict)
			}
		}
	}
}

func TestAmbiguousPlacesAreNamed(t *testing.T) {
	truth := network(t, "grid:8", 1)
	truth.Nodes += 2 // a dead end, and a star inside a triangle
	truth.Edges = append(truth.Edges, topology.Between(5, 64, 1e6), topology.Between(18, 27, 1),
		topology.Between(18, 65, 2), topology.Between(19, 65, 3), topology.Between(27, 65, 4))
	g, report := learn(t, drive(truth, 1, 50, func(i, _ int) bool { return i < 64 }), model.RefineFull)
	var c tally
	c.add(t, g, report, truth)
	if c.right < c.certain || c.certain < 100 || !mentions(report.Notes, `dead ends at "65"`) || !mentions(report.Notes, `undriven nodes "66"`) {
		t.Errorf("%+v, and the notes %q", c, report.Notes)
	}
	if largest := slices.MaxFunc(g.Edges, func(a, b model.Edge) int { return cmp.Compare(a.W, b.W) }); largest.W > 100 {
		t.Errorf("%v has run off", largest)
	}
}

func TestCertainEdgesAreTrueAndTheirErrorsHonest(t *testing.T) {
	if testing.Short() {
		t.Skip("needs time")
	}
	for _, noise := range []float64{1e-5, 1e-3, 0.01} {
		var c tally
		for _, truth := range []model.Graph{network(t, "grid:16", 1), network(t, "plate:18", 1)} {
			data := drive(truth, 1, 50, everywhere)
			data.X = disturbed(data.X, 1, noise)
			g, report := learn(t, data, model.RefineFull)
			c.add(t, g, report, truth)
		}
		if coverage := float64(c.covered) / float64(c.trueCertain); c.certain < 500 || c.trueCertain < c.certain*99/100 || coverage < 0.91 || coverage > 0.99 {
			t.Errorf("noise %g: %+v", noise, c)
		}
	}
}

// street returns a tree of long chains.
func street(seed uint64, n int) model.Graph {
	g, random := model.Graph{Nodes: n}, rand.New(rand.NewPCG(seed, 5))
	for i := 1; i < n; i++ {
		up := i - 1
		if random.IntN(4) == 0 {
			up = random.IntN(i)
		}
		g.Edges = append(g.Edges, topology.Between(int32(n-1-i), int32(n-1-up), 1+4*random.Float64()))
	}
	return g
}

func TestOnlyARadialNetworkComesBackAsATree(t *testing.T) {
	tree := street(1, 30)
	looped := tree.WithEdges(append(slices.Clip(tree.Edges), topology.Between(0, 28, 2)))
	for _, truth := range []model.Graph{tree, looped} {
		data := loaded(truth, 1, 200, 0.3)
		data.X = disturbed(data.X, 1, 1e-3)
		g, report := learn(t, data, model.RefineFull)
		var c tally
		c.add(t, g, report, truth)
		if c.recall < 0.96 || (len(g.Edges) == g.Nodes-1) != (len(truth.Edges) == g.Nodes-1) || !mentions(report.Notes, "speaks only for currents like those") {
			t.Errorf("%d edges for %d: %+v, and the notes %q", len(g.Edges), len(truth.Edges), c, report.Notes)
		}
	}
}

// integers returns a vector of int64 from an .npz file.
func integers(t *testing.T, path, name string) []int64 {
	t.Helper()
	archive, err := zip.OpenReader(path)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	file, err := fs.ReadFile(archive, name+".npy")
	header, body, _ := bytes.Cut(file, []byte(" \n"))
	values := make([]int64, len(body)/8)
	if _, failed := binary.Decode(body, binary.LittleEndian, values); err != nil || failed != nil || !bytes.Contains(header, []byte("<i8")) {
		t.Fatalf("%s in %s is no vector of int64: %q, %v", name, path, header, err)
	}
	return values
}

func TestRealFeeders(t *testing.T) {
	dir := os.Getenv("SGLAB_TESTDATA")
	if dir == "" || testing.Short() {
		t.Skip("needs SGLAB_TESTDATA and time")
	}
	for name, underNoise := range map[string]float64{"case33bw": 31, "case69": 50, "eulv": 85} {
		path := filepath.Join(dir, "feeders", name+".npz")
		in, err := loaders.Read(t.Context(), path, loaders.Options{Power: path, Source: "1"})
		if err != nil {
			t.Fatal(err)
		}
		data, truth := *in.Measurements, model.Graph{}
		from, to := integers(t, path, "s"), integers(t, path, "t")
		for k := range from {
			truth.Edges = append(truth.Edges, topology.Between(int32(from[k]), int32(to[k]), 1))
		}
		for _, least := range []float64{float64(len(truth.Edges)), underNoise} {
			g, report := learn(t, data, model.RefineFull)
			var c tally
			c.add(t, g, report, truth)
			if math.Round(c.recall*float64(len(truth.Edges))) < least || len(g.Edges) != len(truth.Edges) || c.trueCertain < c.certain {
				t.Errorf("%s, for %g lines: %d edges, %+v", name, least, len(g.Edges), c)
			}
			data.X = disturbed(data.X, 1, 1e-4)
		}
	}
}

func TestExactIsNeverWrongInTheField(t *testing.T) {
	cases, exact := 200, 0
	if testing.Short() {
		cases = 40
	}
	for seed := range uint64(cases) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 4 + random.IntN(24)
		truth, m := testnet.Random(seed, n, random.IntN(2)*random.IntN(2*n), 2), 2+random.IntN(n+12)
		share := []float64{1, 1, 0.8, 0.4}[random.IntN(4)]
		data := drive(truth, seed, m, func(i, _ int) bool { return float64(n-i) <= max(2, share*float64(n)) })
		if random.IntN(2) == 0 {
			data = loaded(truth, seed, m, math.Pow(10, -3*random.Float64()))
		}
		data.X = disturbed(data.X, seed, []float64{0, 0, 1e-8, 1e-5}[random.IntN(4)])
		if random.IntN(2) == 0 {
			data = againstGround(data)
			floats.AddConst(230, data.X.Data)
		}
		g, report := learn(t, data, model.RefineFull)
		if r := report.Refinement; (r.Advice == "") != (r.Verdict == model.Exact) || len(report.Estimates) != len(g.Edges) {
			t.Errorf("seed %d: %+v, with %d estimates for %d edges", seed, r, len(report.Estimates), len(g.Edges))
		}
		if report.Refinement.Verdict != model.Exact {
			continue
		}
		exact++
		if off := laplacianError(g, testnet.Laplacian(truth)); !(off < 1e-3) {
			t.Errorf("seed %d: exact, but off by %g (%d nodes, M = %d) %q", seed, off, n, m, report.Notes)
		}
	}
	if exact < cases/10 {
		t.Errorf("only %d of %d cases were exact", exact, cases)
	}
}
