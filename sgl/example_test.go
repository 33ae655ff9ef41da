package sgl_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/sglab/sglab/loaders"
	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
	"github.com/sglab/sglab/sgl"
)

// Learning from your own matrix, which has a row for each node.
func ExampleLearn() {
	data := model.Measurements{X: model.Matrix{Rows: 4, Cols: 3, Data: []float64{
		0.0, 0.1, 0.0,
		1.0, 1.1, 0.9,
		2.1, 2.0, 2.0,
		4.0, 4.2, 3.9,
	}}}
	data.Names = []string{"in", "a", "b", "out"}

	g, report, err := sgl.Learn(context.Background(), data, model.DefaultParams())
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range g.Edges {
		fmt.Printf("%s–%s %.2f\n", g.Name(int(e.S)), g.Name(int(e.T)), e.W)
	}
	fmt.Println(report.Stop)
	// Output:
	// in–a 1.07
	// a–b 0.93
	// b–out 0.25
	// converged
}

// Watching a run. A ring is a tree and one edge more, which the loop finds.
func ExampleLearner_Run() {
	ctx, p := context.Background(), model.DefaultParams()
	ring, err := sample.Generate("ring:100")
	if err != nil {
		log.Fatal(err)
	}
	data, err := sample.Measure(ctx, *ring.Network, p)
	if err != nil {
		log.Fatal(err)
	}
	learner, err := sgl.NewLearner(data)
	if err != nil {
		log.Fatal(err)
	}
	for step, err := range learner.Run(ctx, p) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %d edges, %d added\n", step.Phase, len(step.Graph.Edges), len(step.Added))
	}
	// Output:
	// loop: 99 edges, 1 added
	// loop: 100 edges, 0 added
	// done: 100 edges, 0 added
}

// Recovering a network exactly, scoring it, and saving it as a SPICE netlist.
func Example_save() {
	ctx, p := context.Background(), model.DefaultParams()
	p.Refine = model.RefineFull
	grid, err := sample.Generate("grid:10")
	if err != nil {
		log.Fatal(err)
	}
	data, err := sample.Measure(ctx, *grid.Network, p)
	if err != nil {
		log.Fatal(err)
	}
	g, report, err := sgl.Learn(ctx, data, p)
	if err != nil {
		log.Fatal(err)
	}
	scores, err := sgl.Compare(ctx, g, *grid.Network)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Refinement.Verdict, scores.Precision, scores.Recall)

	folder, err := os.MkdirTemp("", "sglab")
	if err != nil {
		log.Fatal(err)
	}
	path := filepath.Join(folder, "grid.sp")
	if err := loaders.WriteNetwork(ctx, path, g); err != nil {
		log.Fatal(err)
	}
	saved, err := loaders.Read(ctx, path, loaders.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(saved.Network.Edges), "resistors saved")
	os.RemoveAll(folder)
	// Output:
	// exact 1 1
	// 180 resistors saved
}

// From a gonum matrix to a network, and from the network back to gonum.
func Example() {
	ctx := context.Background()
	x := mat.NewDense(3, 2, []float64{3, 1, 2, 2, 0, 0}) // volts, a row for each node
	y := mat.NewDense(3, 2, []float64{1, -1, 0, 2, -1, -1})
	data, _ := sgl.FromMatrices(x, y)
	params := model.DefaultParams()
	params.Refine = model.RefineFull
	g, report, _ := sgl.Learn(ctx, data, params)
	circuit, _ := sgl.NewCircuit(ctx, g)
	ohms, _ := circuit.Resistances(ctx, [2]int{0, 2})
	fmt.Printf("%s: %.1f Ω\n", report.Refinement.Verdict, ohms[0])
	// Output: exact: 3.0 Ω
}
