package topology

import (
	"fmt"
	"strings"

	"github.com/sglab/sglab/model"
)

// Match returns truth with its nodes numbered as those of g. Nodes are matched
// by name where both networks have names, and otherwise by position.
func Match(truth, g model.Graph) (model.Graph, error) {
	if truth.Nodes != g.Nodes {
		return model.Graph{}, fmt.Errorf("the networks have %d and %d nodes; they must have the same nodes", g.Nodes, truth.Nodes)
	}
	if truth.Names == nil && g.Names == nil {
		return truth, nil
	}
	nodes, err := locate(truth, g)
	switch {
	case err == nil: // including names 1 to N, in any order, against a network without names
		return Subgraph(truth, nodes), nil
	case truth.Names == nil || g.Names == nil:
		return truth, nil
	}
	return model.Graph{}, err
}

// locate finds each node of g in truth. Ground matches ground whatever each is
// called, and letter case is ignored where nothing matches as it is spelt,
// since SPICE does not keep it.
func locate(truth, g model.Graph) ([]int32, error) {
	named := truth.Nodes
	if truth.Ground && g.Ground {
		named--
	}
	exact, folded := make(map[string]int32, named), make(map[string]int32, named)
	for i := range named {
		exact[truth.Name(i)], folded[strings.ToLower(truth.Name(i))] = int32(i), int32(i)
	}
	nodes, taken := make([]int32, named, g.Nodes), make([]bool, named)
	for i := range named {
		node, ok := exact[g.Name(i)]
		if !ok {
			node, ok = folded[strings.ToLower(g.Name(i))]
		}
		if !ok || taken[node] {
			return nil, fmt.Errorf("node %q has no match in the true network; both must use the same names", g.Name(i))
		}
		nodes[i], taken[node] = node, true
	}
	if named < g.Nodes {
		nodes = append(nodes, int32(named))
	}
	return nodes, nil
}
