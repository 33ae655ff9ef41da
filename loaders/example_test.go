package loaders_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/sglab/sglab/loaders"
)

// This converts a netlist to a list of edges.
func Example() {
	const netlist = `voltage divider
R1 in out 2k
R2 out 0 500
.end
`
	ctx := context.Background()
	in, err := loaders.ReadFrom(ctx, strings.NewReader(netlist), "divider.sp", loaders.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(in.Network.Nodes, "nodes")
	if err := loaders.WriteNetworkTo(ctx, os.Stdout, "csv", *in.Network); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 3 nodes
	// source,target,conductance
	// in,out,0.0005
	// out,0,0.002
}
