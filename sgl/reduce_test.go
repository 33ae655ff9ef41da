package sgl_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/internal/numeric/testnet"
	"github.com/sglab/sglab/internal/numeric/topology"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/sgl"
)

func ExampleReduce() {
	in, err := sample.Generate("grid:30")
	if err != nil {
		log.Fatal(err)
	}
	corners := []int32{0, 29, 870, 899}
	small, err := sgl.Reduce(context.Background(), *in.Network, corners, sgl.ReduceOptions{MaxError: 0.01})
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range small.Graph.Edges[:3] {
		fmt.Printf("%s to %s: %.2f ohms\n", small.Graph.Name(int(e.S)), small.Graph.Name(int(e.T)), 1/e.W)
	}
	fmt.Println(len(small.Graph.Edges), "resistors in place of", len(in.Network.Edges))
	// Output:
	// 1 to 30: 7.93 ohms
	// 1 to 871: 7.93 ohms
	// 1 to 900: 9.92 ohms
	// 6 resistors in place of 1740
}

func somePorts(n, count int) (ports []int32) {
	for _, node := range rand.New(rand.NewPCG(3, 4)).Perm(n)[:count] {
		ports = append(ports, int32(node))
	}
	return ports
}

// denseResponse returns the centred voltages at the ports for centred currents there.
func denseResponse(g model.Graph, ports []int32) *mat.Dense {
	inverse, n := testnet.Inverse(g), len(ports)
	response, centring := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i, s := range ports {
		for j, t := range ports {
			response.Set(i, j, inverse.At(int(s), int(t)))
			centring.Set(i, j, -1/float64(n))
		}
		centring.Set(i, i, 1-1/float64(n))
	}
	response.Product(centring, mat.DenseCopyOf(response), centring)
	return response
}

// reduceSoundly checks what holds for any connected network without a ground,
// and returns the reduction with its true voltage error.
func reduceSoundly(t *testing.T, g model.Graph, ports []int32, o sgl.ReduceOptions) (sgl.Reduction, float64) {
	t.Helper()
	r, err := sgl.Reduce(t.Context(), g, ports, o)
	if err == nil {
		err = r.Graph.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	limit := len(g.Edges)
	if o.Density > 0 {
		limit = min(limit, max(len(ports)-1, int(o.Density*float64(len(ports))+1e-6)))
	}
	distinct := len(topology.Distinct(slices.Clone(r.Graph.Edges)))
	if _, pieces := topology.Largest(r.Graph); pieces != 1 || len(r.Graph.Edges) > limit || distinct != len(r.Graph.Edges) {
		t.Fatalf("%d pieces and %d edges, %d of them distinct; want at most %d", pieces, len(r.Graph.Edges), distinct, limit)
	}
	first := make([]int32, len(ports))
	for i, node := range ports {
		first[i] = int32(i)
		if r.Graph.Name(i) != g.Name(int(node)) {
			t.Fatalf("the port %s became %s", g.Name(int(node)), r.Graph.Name(i))
		}
	}
	truth := testnet.Gap(denseResponse(r.Graph, first), denseResponse(g, ports))
	if !(math.Abs(r.VoltageError-truth) <= 0.03*truth+1e-8) {
		t.Errorf("the voltage error is said to be %g, but is %g", r.VoltageError, truth)
	}
	return r, truth
}

func twoHubs(leaves int) model.Graph {
	g := model.Graph{Nodes: leaves + 2}
	for i := range int32(leaves) {
		g.Edges = append(g.Edges, model.Edge{S: i, T: int32(leaves) + i%2, W: 1}, model.Edge{S: i, T: int32(leaves) + 1 - i%2, W: 0.01})
	}
	return g
}

func TestReduce(t *testing.T) {
	const exact = 1e-8
	mesh, tree := meshOf(t, "grid:18", 1), testnet.Random(1, 200, 0, 1)
	for name, c := range map[string]struct {
		g                model.Graph
		ports            []int32
		density, maxTrue float64
	}{
		"a mesh":              {mesh, somePorts(324, 80), 4, 0.025},
		"a sparser mesh":      {mesh, somePorts(324, 80), 2, 0.09},
		"below a tree":        {mesh, somePorts(324, 40), 0.1, 0.6},
		"sampled currents":    {mesh, somePorts(324, 290), 1.5, 0.1},
		"every node":          {meshOf(t, "grid:9", 1), somePorts(81, 81), 1.5, 0.08},
		"two ports":           {mesh, somePorts(324, 2), 1, exact},
		"a handful":           {mesh, somePorts(324, 7), 3, exact},
		"above its own":       {mesh, somePorts(324, 100), 8, exact},
		"a tree":              {tree, somePorts(200, 50), 2, exact},
		"a tree, tightly":     {tree, somePorts(200, 50), 1.1, 0.2},
		"hubs":                {twoHubs(60), somePorts(60, 60), 1.2, 0.07},
		"a wide range":        {meshOf(t, "grid:14", 6), somePorts(196, 60), 3, 0.02},
		"in units of 1e-30 S": {mesh.Scaled(1e-30), somePorts(324, 80), 4, 0.025},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if _, truth := reduceSoundly(t, c.g, c.ports, sgl.ReduceOptions{Density: c.density}); truth > c.maxTrue {
				t.Errorf("the voltage error is %g, want at most %g", truth, c.maxTrue)
			}
		})
	}
}

func TestReduceMeetsAnErrorWithFewEdges(t *testing.T) {
	g, ports := meshOf(t, "grid:14", 1), somePorts(196, 30)
	for _, maxError := range []float64{5, 0.1, 0.01, 1e-7} {
		r, truth := reduceSoundly(t, g, ports, sgl.ReduceOptions{MaxError: maxError})
		edges := len(r.Graph.Edges)
		if truth > maxError {
			t.Errorf("asked for %g, and got %g", maxError, truth)
		}
		if edges == len(ports)-1 {
			continue
		}
		if _, fewer := reduceSoundly(t, g, ports, sgl.ReduceOptions{Density: 0.85 * float64(edges) / float64(len(ports))}); fewer <= maxError {
			t.Errorf("%g took %d edges, but far fewer give %g", maxError, edges, fewer)
		}
	}
}

func TestReduceTreatsEachPieceByItself(t *testing.T) {
	// a–1–b and c–2–ground in series, a lone port, and a piece without ports.
	g := model.Graph{
		Nodes: 9, NodeInfo: model.NodeInfo{Names: strings.Fields("a 1 b c 2 lone x y 0"), Ground: true},
		Edges: []model.Edge{{S: 0, T: 1, W: 1}, {S: 1, T: 2, W: 1}, {S: 3, T: 4, W: 4}, {S: 4, T: 8, W: 4}, {S: 6, T: 7, W: 1}},
	}
	r, err := sgl.Reduce(t.Context(), g, []int32{3, 8, 0, 2, 5, 0}, sgl.ReduceOptions{Density: 1})
	want := model.Graph{
		Nodes: 5, NodeInfo: model.NodeInfo{Names: strings.Fields("c a b lone 0"), Ground: true},
		Edges: []model.Edge{{S: 0, T: 4, W: 2}, {S: 1, T: 2, W: 0.5}},
	}
	if err != nil || !reflect.DeepEqual(r.Graph, want) || r.Ports != 4 || len(r.Notes) != 3 || !(r.VoltageError+r.LoadError+r.ResistanceError < 1e-12) {
		t.Errorf("got %+v, and the error %v", r, err)
	}
}

func TestReduceRefusals(t *testing.T) {
	g := meshOf(t, "grid:5", 0)
	for want, c := range map[string]struct {
		ports   []int32
		options sgl.ReduceOptions
	}{
		"at least 2 ports": {ports: []int32{3, 3}},
		"outside":          {ports: []int32{0, 25}},
		"not both":         {[]int32{0, 1}, sgl.ReduceOptions{Density: 2, MaxError: 0.1}},
		"positive":         {[]int32{0, 1}, sgl.ReduceOptions{Density: math.NaN()}},
	} {
		if _, err := sgl.Reduce(t.Context(), g, c.ports, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A countdown is a context that ends once it has been asked so often.
type countdown struct {
	context.Context
	left *atomic.Int64
}

func (c countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestReduceCanBeCancelledAnywhere(t *testing.T) {
	g, ports := meshOf(t, "grid:12", 1), somePorts(144, 20)
	for looks := int64(0); ; looks += 1 + looks/2 {
		ctx := countdown{t.Context(), new(atomic.Int64)}
		ctx.left.Store(looks)
		_, err := sgl.Reduce(ctx, g, ports, sgl.ReduceOptions{Density: 1.5})
		if ctx.left.Load() >= 0 && err == nil {
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d looks, the error is %v", looks, err)
		}
	}
}

func TestReduceDoesNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	g := meshOf(t, "grid:24", 1)
	var results []string
	for _, threads := range []int{1, 4} {
		runtime.GOMAXPROCS(threads)
		r, err := sgl.Reduce(t.Context(), g, somePorts(g.Nodes, 270), sgl.ReduceOptions{Density: 1.8})
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, fmt.Sprint(r))
	}
	if results[0] != results[1] {
		t.Error("the results differ")
	}
}
