package sample_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sglab/sglab/model"
	"github.com/sglab/sglab/sample"
)

// Generating a network, and simulating measurements on it.
func Example() {
	in, err := sample.Generate("grid:10")
	if err != nil {
		log.Fatal(err)
	}
	data, err := sample.Measure(context.Background(), *in.Network, model.DefaultParams())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(in.Network.Edges), "resistors;", data.X.Rows, "nodes ×", data.X.Cols, "measurements")
	// Output: 180 resistors; 100 nodes × 50 measurements
}
